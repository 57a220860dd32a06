"""How much the consistency method takes on. Nothing here loads a kernel."""

from collections.abc import Iterable

LONGEST_POSSIBLE = 50_000
LONGEST_CHOSEN = 6_000  # `auto` leaves longer sequences, such as genomes, to the progressive method
MOST_CLADES = 1200  # a larger family is first reduced to this many clades of near-copies
MOST_CELLS_CHOSEN = 15_000_000_000  # the mean squared length times the number of clades, which the time follows


def suits_auto(lengths: Iterable[int]) -> bool:
    """Whether sequences of these lengths are aligned soon enough to choose the method unasked."""
    sizes = [int(length) for length in lengths]
    cells = sum(size * size for size in sizes) * min(MOST_CLADES / len(sizes), 1)
    return max(sizes) <= LONGEST_CHOSEN and cells <= MOST_CELLS_CHOSEN
