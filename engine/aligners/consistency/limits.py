"""How large a family may be for comparing all its pairs. Nothing here loads a kernel."""

from collections.abc import Iterable

# DP cells, which the time follows, and pairs of a residue and a sequence, which the memory follows.
COMFORTABLE = 4_000_000_000, 8_000_000
POSSIBLE = 400_000_000_000, 50_000_000
LANES = 16  # fewer pairs than this cost as much as this many


def cells_of(lengths: Iterable[int]) -> int:
    """In one sweep over all pairs."""
    sizes = [int(length) for length in lengths]
    return (sum(sizes) ** 2 - sum(size * size for size in sizes)) // 2


def within(limit: tuple[int, int], lengths: Iterable[int]) -> bool:
    sizes = sorted(int(length) for length in lengths)
    cells = max(cells_of(sizes), LANES * cells_of(sizes[-2:]))
    return cells <= limit[0] and (sum(sizes) + 30 * len(sizes)) * len(sizes) <= limit[1]


def suits_auto(lengths: Iterable[int]) -> bool:
    return within(COMFORTABLE, lengths)
