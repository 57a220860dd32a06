"""From the positions in an annotation file to the residues of a row.

A file counts along the sequence that it names: all of P1, or the 100 residues of P1/101-200. A row may be another part
of that sequence, on either strand, and may have been cut since. The true numbers of `model/numbering.py` join the two.
"""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..model import Sequence, Stretch
from ..model.numbering import SourceRange, numbering_of, range_in_name, residues_between, true_range
from .naming import Match, current_name
from .readers.records import Record, Span


class Placement(NamedTuple):
    """Where one record lies in one row."""

    sequence: Sequence
    stretch: Stretch
    renumbered: bool  # the row's own positions differ from the file's
    clipped: bool  # the row holds only a part of the feature
    named_length: int | None  # of the sequence that the file's name stands for, where that is known


class Placer:
    """Places the records of one sequence name in the rows that it matched."""

    def __init__(self, name: str, match: Match, true_numbers: bool) -> None:
        """With `true_numbers`, the file counts along the whole source even where its name has a range."""
        self._sequences, self._source, self._true_numbers = match.sequences, match.source, true_numbers
        span = range_in_name(name)
        self._span = span if span and min(span.start, span.end) >= 1 and not true_numbers else None
        # A chromosome's name may stand for thousands of rows, of which each record touches few.
        self._extents = {sequence.name: _extent(sequence) for sequence in match.sequences}
        self._lows, self._highs = np.array(list(self._extents.values())).T
        self._bears_name = np.array([match.source in (each.name, current_name(each)) for each in match.sequences])

    def place(self, record: Record) -> Iterator[Placement]:
        """In each row that holds any of the feature. A position beyond the named sequence puts it in none."""
        within_name = self._span is None or record.end <= self._span.length
        spans = [_in_source(segment, self._span) for segment in record.segments or [(record.start, record.end)]]
        touched = (self._lows <= max(map(max, spans))) & (self._highs >= min(map(min, spans)))
        for sequence in compress(self._sequences, touched | self._bears_name):
            if self._counts_along(sequence, record):
                if record.end <= len(sequence):
                    stretch = Stretch(sequence.name, record.start, record.end)
                    yield Placement(sequence, stretch, False, False, len(sequence))
            elif within_name and (placement := self._by_true_numbers(sequence, record, spans)):
                yield placement

    def _counts_along(self, sequence: Sequence, record: Record) -> bool:
        """Whether the file's positions are the row's own, as the row is now."""
        numbering = numbering_of(sequence)
        if numbering is None:  # unless the file names a part of a row that is whole
            return self._span is None or range_in_name(sequence.name) is not None
        if self._true_numbers or self._source == numbering.source != sequence.name:
            return False
        if self._span is None:  # the row was renamed; if to its source's name, only the length can tell which is meant
            return self._source != numbering.source or record.length == len(sequence)
        if sequence.codons:  # the range counts bases, but a file about this row counts its amino acids
            return record.length != self._span.length
        if len(sequence) == self._span.length:
            return False
        # The row has lost or gained residues, so the file describes either the row as exported or the whole range.
        if record.length is not None:
            return record.length == len(sequence)
        return self._source == current_name(sequence) != sequence.name

    def _by_true_numbers(self, sequence: Sequence, record: Record, spans: list[Span]) -> Placement | None:
        low, high = min(first for first, _ in spans), max(last for _, last in spans)
        if numbering_of(sequence) is None:
            residues = np.array([low - 1, high - 1] if high <= len(sequence) else [])
        else:
            residues = np.concatenate([residues_between(sequence, *span) for span in spans])
        if not len(residues):
            return None
        stretch = Stretch(sequence.name, int(residues.min()) + 1, int(residues.max()) + 1)
        first, last = self._extents[sequence.name]
        renumbered = (stretch.start, stretch.end) != (record.start, record.end)
        named_length = self._span.length if self._span else None
        return Placement(sequence, stretch, renumbered, low < first or high > last, named_length)


def _extent(sequence: Sequence) -> Span:
    """The lowest and the highest true number in a row."""
    if not (found := true_range(sequence)):
        return 1, len(sequence)
    return min(found[0].start, found[0].end), max(found[0].start, found[0].end)


def _in_source(segment: Span, span: SourceRange | None) -> Span:
    """The true numbers of positions that count along a named range."""
    first, last = segment
    if span is None:
        return segment
    if span.start <= span.end:
        return span.start + first - 1, span.start + last - 1
    return span.start - last + 1, span.start - first + 1
