"""Reading the place that a user asks to go to."""

import re

from ..constraints.validate import row_named, validate_stretch
from ..errors import InputError
from ..model import Alignment, Stretch
from ..model.numbering import numbering_of, residues_between, true_range
from ..model.sequence import quoted
from .edit import column_index

_PLACE = re.compile(r"(?:(.*)([:@]))?\s*([0-9][0-9,]{0,18})")


def place_named(text: str, alignment: Alignment, current_row: int | None) -> tuple[int | None, int | None]:
    """(row, column) from 0, for a column `120`, a residue `GRB2:57`, `:57` of the current row, or a row `GRB2`.

    With `@` for the colon, the number is the residue's true one, in the source of a row named like `P1/11-20`.
    The source's own name may stand for the row, and then the number is the true one with either sign.
    """
    text = text.strip()
    if not (place := _PLACE.fullmatch(text)) or (place[2] and text in alignment.row_of):
        return row_named(text, alignment), None
    name, position = (place[1] or "").strip(), int(place[3].replace(",", ""))
    if not place[2]:
        return None, column_index(alignment, position)
    if name and name not in alignment.row_of and (rows := _rows_cut_from(name, alignment)):
        return _true_place(sorted(rows, key=lambda row: row != current_row), position, alignment)
    row = row_named(name, alignment) if name else current_row
    if row is None:
        raise InputError(f"click a row first, or put its name before the {'colon' if place[2] == ':' else '@'}")
    if place[2] == "@" and numbering_of(alignment.sequences[row]):
        return _true_place([row], position, alignment)
    if place[2] == "@":
        raise InputError(f"{quoted(alignment.names[row])} has no range in its name that fits it, so use a colon")
    try:
        validate_stretch(Stretch(alignment.names[row], position, position), alignment)
    except InputError as error:
        if len(residues_between(alignment.sequences[row], position, position)):
            raise InputError(f"{error.cause}; for {position} of its source, write @{position}") from None
        raise
    return row, alignment.column_of(row, position - 1)


def _rows_cut_from(source: str, alignment: Alignment) -> list[int]:
    numberings = enumerate(map(numbering_of, alignment.sequences))
    return [row for row, numbering in numberings if numbering and numbering.source == source]


def _true_place(rows: list[int], number: int, alignment: Alignment) -> tuple[int, int]:
    """The first of `rows`, all cut from one source, that holds this residue of it; and the residue's column."""
    for row in rows:
        if len(found := residues_between(alignment.sequences[row], number, number)):
            return row, alignment.column_of(row, int(found[0]))
    spans = [held[0] for row in rows if (held := true_range(alignment.sequences[row]))]
    ranges = ", ".join(f"{span.start}-{span.end}" for span in spans[:5]) + ", …" * (len(spans) > 5)
    subject = "the row covers" if len(rows) == 1 else "its rows cover"
    raise InputError(f"residue {number} of {quoted(spans[0].source)} is not here: {subject} {ranges}")
