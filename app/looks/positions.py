"""Positions in words. For a row named like P1/11-20, the true numbers stand beside the row's own."""

from ...engine.model import Alignment, Sequence, Stretch
from ...engine.model.numbering import numbering_of, source_number, true_range
from .wording import shortened

LONGEST_SOURCE = 24  # characters


def in_source(sequence: Sequence, first: int, last: int | None = None) -> str:
    """Where residues (from 1, inclusive) lie in their source, as " (14 in P1)". Empty if that tells nothing new."""
    if (numbering := numbering_of(sequence)) is None:
        return ""
    last = first if last is None else last
    if first == last and not sequence.codons:
        start = end = source_number(sequence, first - 1)
    else:
        found = true_range(sequence, range(first - 1, last))
        start, end = found[0][1:] if found else (None, None)
    source = shortened(numbering.source, LONGEST_SOURCE)
    if start is None:
        return f" (not in {source})"
    if (start, end) == (first, last) and not (sequence.codons or numbering.minus_strand):
        return ""
    numbers = f"{start:,}" if start == end else f"{start:,}–{end:,}"
    return f" ({'bases ' * bool(sequence.codons)}{numbers} in {source}{', minus strand' * numbering.minus_strand})"


def stretch_in_source(stretch: Stretch, alignment: Alignment) -> str:
    """`in_source` for a stretch of a row of `alignment`."""
    if (row := alignment.row_of.get(stretch.name)) is None:
        return ""
    return in_source(alignment.sequences[row], stretch.start, stretch.end)
