"""A2M and A3M: FASTA in which upper case and `-` fill the match columns and lower case is inserted between them.

A2M pads the inserts with dots; A3M leaves the dots out.
"""

import re
from collections.abc import Iterator
from string import ascii_lowercase

import numpy as np

from ...errors import InputError
from ...fileio import limits
from ...model import GAP, Markup
from ...runtime.jobs import check_cancelled
from ..records.contents import Contents, Record, shown, wrapped
from ..records.letters import clean
from . import fasta

_LOWER = ascii_lowercase.encode()
_DOT = ord(".")
_TRACK_HEADER = re.compile(rf"^>(?:{'|'.join(fasta.MARK_ROWS)})\s", re.MULTILINE)


def read(text: str) -> Contents:
    notes: list[str] = []
    records, marks = [], []
    for line, header, body in fasta.entries(text, notes):
        if (tag := header.partition(" ")[0]) in fasta.MARK_ROWS:
            marks.append((tag, "".join(body.split()), line))
        else:
            records.append(fasta.parse_entry(line, header, body, keep_dots=True))
    if _already_aligned(records):
        matches = np.arange(width := len(records[0].text))
        for record in records:
            record.text = clean(record.text)
    else:
        matches, width = expand_inserts(records)
    tracks = tuple((tag, _spread(tag, row, line, matches, width)) for tag, row, line in marks)
    return Contents(records, True, Markup(tracks=tracks), notes=notes)


def _already_aligned(records: list[Record]) -> bool:
    """With its dots, or plain aligned FASTA in a file that is named .a2m."""
    if len({len(record.text) for record in records}) != 1:
        return False
    dotted = any("." in record.text for record in records)
    caseless = all(record.text == record.text.lower() for record in records)
    return dotted or caseless or len({_match_count(record.text) for record in records}) > 1


def read_fasta_or_a3m(text: str) -> Contents:
    """For a file whose name does not say which it is."""
    if _TRACK_HEADER.search(text, 0, 2**16):
        return read(text)
    contents = fasta.read(text)
    records = contents.records
    if len({len(record.text) for record in records}) > 1:
        matches = _match_count(records[0].text)
        if records[0].text.strip(ascii_lowercase + "-") and all(_match_count(r.text) == matches for r in records):
            expand_inserts(records)
            contents.aligned = True
            contents.notes.append("This was read as A3M: lower-case letters are inserts between the aligned columns.")
    return contents


def expand_inserts(records: list[Record]) -> tuple[np.ndarray, int]:
    """Make room for the longest insert at each place. Returns the columns of the match states, and the width."""
    for record in records:
        record.text = record.text.replace(".", "").replace("~", "-")
    count = _match_count(records[0].text) if records else 0
    room = np.zeros(count + 1, np.int64)
    for record in records:
        if (own := _match_count(record.text)) != count:
            raise InputError(
                f"{shown(record.name)} has {own:,} match columns (upper case or '-'), but "
                f"{shown(records[0].name)} has {count:,}",
                line=record.line,
            )
        if len(record.text) > count:
            _, inserted = _letters(record.text)
            np.maximum(room, np.bincount(np.cumsum(~inserted)[inserted], minlength=count + 1), out=room)
    matches, width = np.cumsum(room[:-1]) + np.arange(count), count + int(room.sum())
    limits.check_shape(len(records), width)
    starts = np.concatenate([[0], matches + 1])
    for record in records if width > count else ():
        check_cancelled()
        letters, inserted = _letters(record.text)
        row = np.full(width, GAP, np.uint8)
        row[matches] = letters[~inserted]
        places = np.cumsum(~inserted)[inserted]
        row[starts[places] + np.arange(len(places)) - np.searchsorted(places, places)] = letters[inserted]
        record.text = row.tobytes().decode("ascii")
    return matches, width


def _match_count(row: str) -> int:
    return len(row.encode("ascii").translate(None, _LOWER))


def _letters(row: str) -> tuple[np.ndarray, np.ndarray]:
    """The codes of a row, and which of them are lower case."""
    letters = np.frombuffer(row.encode("ascii"), np.uint8)
    return letters, letters >= ord("a")


def _spread(tag: str, marks: str, line: int, matches: np.ndarray, width: int) -> str:
    if len(marks) != len(matches):
        raise InputError(f"{tag} has {len(marks):,} marks for {len(matches):,} columns", line=line)
    spread = np.full(width, ".")
    spread[matches] = list(marks)
    return "".join(spread)


def write(contents: Contents, dots: bool = True) -> Iterator[str]:
    title = "A2M" if dots else "A3M"
    fasta.fit_headers(contents, title)
    inserts = _insert_columns(contents)
    recased = loose = False
    for record in contents.records:
        upper, lower = (_letters(text)[0] for text in (record.text.upper(), record.text.lower().replace("-", ".")))
        letters = np.where(inserts, lower, upper)
        row = letters.tobytes().decode("ascii")
        recased = recased or row.replace(".", "-") != record.text
        loose = loose or bool(((letters[:-1] == _DOT) & (letters[1:] >= ord("a"))).any())
        yield f">{record.header}\n{wrapped(row) if dots else row.replace('.', '')}\n"
    if recased:
        contents.notes.append(f"{title} tells match columns from inserts by letter case, so some letters changed case.")
    if loose and not dots:
        contents.notes.append("A3M does not record how inserts are aligned with each other.")


def _insert_columns(contents: Contents) -> np.ndarray:
    """Those asked for, else those of an RF line, else those that letter case marks beyond doubt."""
    upper, lower, caseless = np.zeros((3, contents.width), bool)
    for record in contents.records:
        letters, inserted = _letters(record.text)
        lower |= inserted
        upper |= ~inserted & (letters != GAP)
        caseless |= (letters == ord("*")) | (letters == ord("?"))
    if reference := contents.reference or dict(contents.markup.tracks).get("RF"):
        return np.isin(list(reference), list(".-~_")) & ~caseless
    return lower if upper.any() and not (upper & lower).any() else np.zeros_like(lower)
