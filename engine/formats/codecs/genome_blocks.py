"""Joining the blocks of a genome alignment (MAF, XMFA) into one alignment, with a row for each source sequence."""

from collections import Counter
from itertools import accumulate, pairwise
from typing import NamedTuple

from ...fileio import limits
from ...model import Markup
from ...model.numbering import Numbering, SourceRange
from ...runtime.jobs import check_cancelled
from ..records.contents import Contents, Record, listed, require_equal_lengths, shown
from ..records.signs import settle_signs

BLOCK_TRACK = "block"  # the last digit of each column's block number


class Piece(NamedTuple):
    """One row of one block. The record's name is that of the source sequence."""

    record: Record
    start: int  # of the first residue, on the plus strand and from 1; 0 if that is not known
    minus_strand: bool

    @property
    def length(self) -> int:
        return len(self.record.text) - self.record.text.count("-")

    @property
    def end(self) -> int:
        return self.start + (self.length - 1) * (-1 if self.minus_strand else 1)


def joined(blocks: list[list[Piece]], notes: list[str]) -> Contents:
    """The blocks side by side, in the file's order. A row has gaps in the blocks that lack its source."""
    widths, rows = [], dict[tuple[str, int], dict[int, Piece]]()
    dot_notes: list[str] = []
    for index, block in enumerate(blocks):
        check_cancelled()
        records = [piece.record for piece in block]
        require_equal_lengths(records)
        settle_signs(records, dot_notes)
        widths.append(len(records[0].text))
        copies: Counter[str] = Counter()
        for piece in block:
            copies[piece.record.name] += 1
            rows.setdefault((piece.record.name, copies[piece.record.name]), {})[index] = piece
    offsets = list(accumulate(widths, initial=0))
    limits.check_shape(len(rows), offsets[-1])
    records = [_row(pieces, offsets) for pieces in rows.values()]
    notes += dot_notes[:1]
    if len(blocks) == 1:
        return Contents(records, True, notes=notes)
    notes.append(
        f"The {len(blocks):,} blocks were joined side by side; the line '{BLOCK_TRACK}' shows where each lies."
    )
    if broken := [shown(source) for (source, _), pieces in rows.items() if not _contiguous(_filled(pieces))]:
        notes.append(f"Some rows join pieces that are not neighbours in their source: {listed(broken)}.")
    marks = "".join(str(number % 10) * width for number, width in enumerate(widths, 1))
    return Contents(records, True, Markup(tracks=((BLOCK_TRACK, marks),)), notes=notes)


def _filled(pieces: dict[int, Piece]) -> list[Piece]:
    return [piece for piece in pieces.values() if piece.length]


def _steps(pieces: list[Piece]) -> list[int]:
    """How far along its strand each piece starts from the end of the one before: 1 for neighbours."""
    return [
        (b.start - a.end) * (-1 if a.minus_strand else 1) if a.minus_strand == b.minus_strand else 0
        for a, b in pairwise(pieces)
    ]


def _contiguous(pieces: list[Piece]) -> bool:
    return all(step == 1 for step in _steps(pieces))


def _row(pieces: dict[int, Piece], offsets: list[int]) -> Record:
    """Named `source/start-end` if its pieces follow each other along one strand, and by its source alone if not."""
    parts, reached = [], 0
    for index, piece in pieces.items():
        parts += ["-" * (offsets[index] - reached), piece.record.text]
        reached = offsets[index + 1]
    first, filled = next(iter(pieces.values())).record, _filled(pieces)
    record = Record(first.name, "".join(parts).ljust(offsets[-1], "-"), line=first.line)
    if filled and all(piece.start for piece in filled) and all(step > 0 for step in _steps(filled)):
        record.name = str(SourceRange(first.name, filled[0].start, filled[-1].end))
        if not _contiguous(filled):
            runs = tuple((piece.start, piece.length) for piece in filled)
            record.numbering = Numbering(first.name, runs, filled[0].minus_strand)
    return record
