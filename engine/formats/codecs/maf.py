"""UCSC's Multiple Alignment Format: blocks that start with an `a` line and have an `s` line for each sequence."""

import re

from ...errors import InputError
from ...fileio.text import numbered_lines
from ..records.contents import Contents, Record, note_skipped, shown
from ..records.letters import clean, looks_like_prose
from .genome_blocks import Piece, joined

SIGNATURE = re.compile(
    r"^[ \t]*+(?:##maf\b|a(?:[ \t].*+)?\n\s*+s\s++\S++\s++[0-9]++\s++[0-9]++\s++[+-]\s)", re.MULTILINE
)

_ROW = re.compile(r"s\s+(\S+)\s+([0-9]{1,15})\s+([0-9]{1,15})\s+([+-])\s+([0-9]{1,15})\s+(\S+)")
_CONTEXT_LINES = ("i", "e", "q", "p")  # on the neighbourhood, absence and quality of rows


def read(text: str) -> Contents:
    """All blocks as one alignment. Rows are named by their ranges on the plus strand, counted from 1."""
    blocks: list[list[Piece]] = []
    context, remarks = [], []
    for number, line in numbered_lines(text):
        kind = "".join(line.split(None, 1)[:1])
        if kind == "a":
            blocks.append([])
        elif kind == "s":
            if not blocks:
                raise InputError("a block starts with an 'a' line, which is missing above this row", line=number)
            blocks[-1].append(_piece(line.strip(), number))
        elif kind in _CONTEXT_LINES:
            context.append((number, line))
        elif kind and not kind.startswith(("#", "track")):
            if blocks and not looks_like_prose(line):
                raise InputError(f"a line of MAF starts with a, s, i, e or q, not {shown(kind)}", line=number)
            remarks.append((number, line))
    if not any(blocks):
        raise InputError("this MAF file has no aligned sequences")
    notes: list[str] = []
    note_skipped(notes, "MAF's lines on context and quality were", context)
    note_skipped(notes, "The text outside the blocks was", remarks)
    return joined([block for block in blocks if block], notes)


def _piece(line: str, number: int) -> Piece:
    """MAF counts from 0, and on the minus strand from the far end of the source."""
    if not (found := _ROW.fullmatch(line)):
        raise InputError("an 's' line gives a source, start, size, strand, source size and residues", line=number)
    source, start, size, total = found[1], int(found[2]), int(found[3]), int(found[5])
    record = Record(source, clean(found[6], number, keep_dots=True), line=number)
    if len(record.text) - record.text.count("-") != size:
        record.text = record.text.replace(".", "-")  # the size tells dots that are gaps from those for identity
    piece = Piece(record, total - start if found[4] == "-" else start + 1, found[4] == "-")
    if piece.length != size:
        cause = f"{shown(source)} has {piece.length:,} residues, but its line announces {size:,}"
        raise InputError(f"{cause}; is the file cut short?", line=number)
    if piece.minus_strand and start + size > total:
        raise InputError(f"this row reaches past the {total:,} residues of {shown(source)}", line=number)
    return piece
