"""How long the sequences of the consistency method may be. Nothing here loads a kernel."""

from collections.abc import Iterable

LONGEST_POSSIBLE = 50_000
LONGEST_CHOSEN = 6_000  # `auto` leaves longer sequences, such as genomes, to the progressive method
MOST_CELLS_CHOSEN = 30_000_000_000  # the sum of the squared lengths, which the time follows


def suits_auto(lengths: Iterable[int]) -> bool:
    """Whether sequences of these lengths are aligned soon enough to choose the method unasked."""
    sizes = [int(length) for length in lengths]
    return max(sizes) <= LONGEST_CHOSEN and sum(size * size for size in sizes) <= MOST_CELLS_CHOSEN
