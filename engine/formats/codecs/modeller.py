"""What MODELLER adds to PIR: `/` between chains, and signs such as `.` for ligands, ions and other block residues.

A chain break is read as a gap and a block residue as X. Tracks remember both, so that they can be written again.
"""

import re
from typing import NamedTuple

import numpy as np

from ...model import GAP
from ...model.follow import NO_MARK
from ..records import tags
from ..records.chains import LABELS, chain_track, chains_of
from ..records.contents import Contents, Record, listed, shown
from ..records.letters import clean

DESCRIPTION = re.compile(r"\s*(?:structure[A-Z]?|sequence)\s*:[^:]*:")
BREAK, BLOCK = "/", "."
BLOCK_MARK = "b"  # in a track, where a dot means no mark

_HETERO_CODES = re.compile(r"[.0-9$#@]")
_POSITION = re.compile(r"(?<!\S)[0-9]++(?![^\s])(?=[ \t]+\S)|(?<=\S[ \t])[0-9]++(?!\S)")


def record_of(name: str, residues: str, line: int, has_hetero: bool) -> Record:
    """From the lines of a PIR entry below its description. Dots are left in the row unless `has_hetero`."""
    signs = "".join(_POSITION.sub("", residues).split()) if has_hetero else ""
    if has_hetero:
        residues = _HETERO_CODES.sub("X", _POSITION.sub("", residues))
    parts = []
    for part in residues.split(BREAK):
        parts.append(clean(part, line, keep_dots=True))
        line += part.count("\n")
    record = Record(name, "-".join(parts))
    if len(parts) > 1:
        record.tracks += (chain_track([len(part) + 1 for part in parts[:-1]] + [len(parts[-1])]),)
        record.notes = ((tags.CHAIN_COUNT, str(len(parts))),)
    if _HETERO_CODES.search(signs):
        signs = "".join(sign for sign in signs if sign.isascii())
        marks = re.sub(r"[^0-9$#@.]", " ", signs).replace(BLOCK, BLOCK_MARK).replace(" ", NO_MARK)
        record.tracks += ((tags.HETERO, marks),)
    return record


def tell(records: list[Record], notes: list[str]) -> None:
    """Note which rows have chain breaks or block residues, and how those are shown."""
    for tag, what in (
        (tags.CHAIN, "The chain breaks ('/') of {} are shown as gaps"),
        (tags.HETERO, "The block residues ('.') and other hetero residues of {} are shown as X"),
    ):
        if names := [shown(record.name) for record in records if tag in dict(record.tracks)]:
            notes.append(f"{what.format(listed(names))}. PIR exports have them again.")


class _Break(NamedTuple):
    """A `/` belongs in one row, somewhere between two columns. -1 and the width stand for the row's ends."""

    row: int
    after: int
    before: int


def spelled_rows(contents: Contents) -> list[str]:
    """The rows with their block residues and chain breaks. Breaks that can share a column do."""
    rows = [_with_hetero(record) for record in contents.records]
    if not any(tags.CHAIN in dict(record.tracks) for record in contents.records):
        return _checked(rows, contents)
    width = contents.width
    cells = np.frombuffer("".join(row.ljust(width, "-") for row in rows).encode("ascii"), np.uint8)
    cells = cells.reshape(len(rows), width).copy()
    between, beside_empty = _breaks(contents.records, width)
    new_columns, new_rows = [], []
    for members, after, before in _overlapping(between):
        if after + 1 < before:
            cells[members, after + 1 + int((cells[:, after + 1 : before] == GAP).sum(axis=0).argmax())] = ord(BREAK)
        else:
            new_columns.append(before)
            new_rows.append(members)
    cells = np.insert(cells, new_columns, GAP, axis=1)
    for count, (column, members) in enumerate(zip(new_columns, new_rows, strict=True)):
        cells[members, column + count] = ord(BREAK)
    for row, *ends in beside_empty:
        after, before = ends + np.searchsorted(new_columns, ends, "right")
        part = cells[:, after + 1 : before]
        free = part[row] == GAP
        shared, empty = free & (part == ord(BREAK)).any(axis=0), (part == GAP).all(axis=0)
        if shared.any() or empty.any():
            part[row, (shared if shared.any() else empty).argmax()] = ord(BREAK)
    rows = [row.tobytes().decode("ascii") for row in cells]
    return _checked(rows if contents.aligned else [row.replace("-", "") for row in rows], contents)


def _with_hetero(record: Record) -> str:
    """A residue that has been typed over since it was read stays what it is now."""
    marks = dict(record.tracks).get(tags.HETERO)
    if not marks:
        return record.text
    return "".join(
        mark.replace(BLOCK_MARK, BLOCK) if letter in "Xx" and mark in BLOCK_MARK + "0123456789$#@" else letter
        for letter, mark in zip(record.text, marks.ljust(len(record.text), NO_MARK), strict=False)
    )


def _breaks(records: list[Record], width: int) -> tuple[list[_Break], list[_Break]]:
    """The breaks that separate residues, and those beside a chain that is all gaps, which never get a new column."""
    between, beside_empty = [], []
    for row, record in enumerate(records):
        chains = chains_of(record)
        label, after = 0, -1
        for chain in chains:
            steps = (chain.label - label) % len(LABELS)
            if after >= 0:
                between.append(_Break(row, after, chain.first))
            beside_empty += [_Break(row, after, chain.first)] * (steps - (after >= 0))
            label, after = chain.label, chain.last
        count = dict(record.notes).get(tags.CHAIN_COUNT, "")
        if count.isdecimal():
            beside_empty += [_Break(row, after, width)] * ((int(count[-9:]) - 1 - label) % len(LABELS))
    return between, beside_empty


def _overlapping(breaks: list[_Break]) -> list[tuple[list[int], int, int]]:
    """The fewest groups of breaks that can each stand in one place: their rows, and the columns around that place."""
    groups: list[tuple[list[int], int, int]] = []
    for row, after, before in sorted(breaks, key=lambda each: each.before):
        if groups and after < groups[-1][2]:
            rows, others_after, others_before = groups.pop()
            groups.append(([*rows, row], max(after, others_after), others_before))
        else:
            groups.append(([row], after, before))
    return groups


def _checked(rows: list[str], contents: Contents) -> list[str]:
    """MODELLER copies a block residue from the template in the same column, so note a target's that has none."""
    pairs = list(zip(contents.records, rows, strict=True))
    templates = [row for record, row in pairs if record.description.startswith("structure")]
    for record, row in pairs if templates else ():
        columns = [found.start() for found in re.finditer(re.escape(BLOCK), row)]
        if record.description.startswith("sequence") and any(
            all(template[column : column + 1] in "-/" for template in templates) for column in columns
        ):
            contents.notes.append(
                f"A block residue of {shown(record.name)} faces only gaps in the templates. MODELLER needs it in the "
                "column of the residue that it copies; pin the two together."
            )
    return rows
