"""Reading PHYLIP, and PAML's dialect of it.

A file does not say how its names end or whether it is interleaved, so each reading is tried against the sizes in its
header.
"""

import re
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from ...errors import InputError
from ...fileio import limits
from ...fileio.text import line_at, numbered_lines
from ...model import Markup
from ..records.contents import Contents, Record, note_skipped, shown
from ..records.letters import GROUP_SIZES, clean, looks_like_sequence
from ..records.signs import settle_signs
from . import paml

HEADER = re.compile(r"^[ \t]*+([0-9]{1,30})[ \t]++([0-9]{1,30})((?:[ \t]++[A-Z]{1,3})*+)[ \t]*+$", re.MULTILINE | re.I)
STRICT_NAME = 10  # characters

_Lines = list[tuple[int, str]]
_Split = Callable[[str], tuple[str, str]]  # a line into its name and its residues
_Cells = Callable[[str, int], str]  # residues and their line number into a row
_NUMBER_AMONG_RESIDUES = "unexpected number among the residues"


class _Reading(NamedTuple):
    """The rows that one way of reading gives, and the lines that it leaves over after them."""

    records: list[Record]
    rest: _Lines


def _at_space(line: str) -> tuple[str, str]:
    name, *rest = line.split(None, 1)
    return name, "".join(rest)


def _at_ten(line: str) -> tuple[str, str]:
    return line[:STRICT_NAME].strip(), line[STRICT_NAME:]


def _at_two_spaces(line: str) -> tuple[str, str]:
    name, _, rest = line.strip().replace("\t", "  ").partition("  ")
    return name, rest


def _at_last_space(line: str) -> tuple[str, str]:
    name, _, rest = line.strip().rpartition(" ")
    return name.strip(), rest


def read(text: str, *, strict: bool = False, sequential: bool = False) -> Contents:
    """The first alignment of the file. `strict` rules out names of other lengths than ten; `sequential`, blocks."""
    header = HEADER.search(text)
    if header is None:
        raise InputError("a PHYLIP file starts with the number of sequences and the number of columns", line=1)
    first, height, width = line_at(text, header.start()), int(header[1]), int(header[2])
    if not height or not width or height * width > len(text):
        claim = f"{height:,} sequences of {width:,} columns"
        raise InputError(f"the header announces {claim}, which the file does not hold", line=first)
    limits.check_shape(height, width, first)
    options = {letter for word in header[3].upper().split() if not word.strip("CGIPS") for letter in word}
    if "P" in options:
        raise InputError("this is PAML's table of site patterns (option P), not an alignment", line=first)
    notes: list[str] = []
    note_skipped(notes, "The text before the header was", enumerate(text[: header.start()].split("\n"), 1))
    if another := _next_header(text, header.end(), height * width):
        notes.append(f"Only the first alignment was read; another starts at line {line_at(text, another)}.")
        text = text[:another]
    lines = [(number, line) for number, line in numbered_lines(text) if number > first and line.strip()]
    if ">" in text:
        note_skipped(notes, "The marks above the names were", (each for each in lines if each[1].strip() == ">"))
        lines = [each for each in lines if each[1].strip() != ">"]
    genes, lines = paml.split_off_genes(lines, options, width) if lines else ((), lines)
    if not lines:
        raise InputError("there are no sequences below the header", line=first)
    if genes:
        notes.append(f"PAML's option G became {len(genes):,} character sets.")
    layouts = [_sequential] if sequential or "S" in options else [_interleaved, _sequential]
    splits: list[_Split] = [_at_ten] if strict else [_at_space, _at_ten, _at_two_spaces, _at_last_space]
    records, rest = _only_reading(lines, height, width, splits, layouts[:1] if "I" in options else layouts, notes)
    note_skipped(notes, "The text after the sequences was", rest)
    settle_signs(records, notes, identity_is_usual=True)
    return Contents(records, True, Markup(column_sets=genes), notes=notes)


def _next_header(text: str, start: int, cells: int) -> int | None:
    """Where another alignment starts. Two numbers before the first can be complete are a ruler or PAML's genes."""
    found = HEADER.search(text, start + cells)
    return found.start() if found else None


def _only_reading(
    lines: _Lines,
    height: int,
    width: int,
    splits: list[_Split],
    layouts: list[Callable[..., _Reading]],
    notes: list[str],
) -> _Reading:
    """The first reading that uses every line, or else the one that leaves the fewest.

    Readings that skip numbers among the residues come last, as such a number may be the end of a name.
    """
    failures, fitting = [], []
    for cells, split in product((_without_numbers, _with_numbers), splits):
        readings = []
        for layout in layouts[: 1 if len(lines) == height else None]:
            try:
                reading = layout(lines, height, width, split, cells)
                _check_rest(reading, lines, width, split)
                readings.append(reading)
            except InputError as error:
                failures.append(error.with_traceback(None))  # which would keep its half-read rows alive
        if readings:
            fewest = min(len(reading.rest) for reading in readings)
            fitting.append(([reading for reading in readings if len(reading.rest) == fewest], split))
            if not fewest:
                break
    if not fitting:
        raise max(failures, key=lambda error: (error.cause != _NUMBER_AMONG_RESIDUES, error.line or 0))
    readings, split = min(fitting, key=lambda each: len(each[0][0].rest))
    if readings[0] != readings[-1]:
        if not _starts_block(lines, height):
            cause = "this can be read as interleaved or as sequential PHYLIP; add I or S to the header to say which"
            raise InputError(cause, line=lines[1][0])
        notes.append("This was read as interleaved PHYLIP. If it is sequential, add S to its header.")
    starts = {record.line for record in readings[0].records} if split is _at_ten and len(splits) > 1 else set()
    if any(re.match(r"\S\S", line[STRICT_NAME - 1 :]) for number, line in lines if number in starts):
        notes.append("Names run into the residues, so each was taken to end after ten characters.")
    return readings[0]


def _check_rest(reading: _Reading, lines: _Lines, width: int, split: _Split) -> None:
    """Remarks and trees may follow the sequences, set off by a blank line or a sign. More residues may not."""
    if not reading.rest:
        return
    (number, line), height = reading.rest[0], len(reading.records)
    set_off = number > lines[-len(reading.rest) - 1][0] + 1 or not line.strip()[0].isalpha()
    try:
        is_row = bool(_sequential(reading.rest, 1, width, split, _with_numbers))
    except InputError:
        is_row = False
    if is_row or not set_off:
        raise InputError(f"the header announces {height:,} sequences, but more follow", line=number)
    if split(line)[0] in {record.name for record in reading.records} or _is_residues(line):
        raise InputError(f"the header announces {width:,} columns, but more residues follow", line=number)


def _is_residues(line: str) -> bool:
    """Whether a line holds residues, in one piece or in equal groups, and perhaps a name before them."""
    *groups, last = words = [word for word in line.split() if not word.isdigit()] or ["0"]
    if looks_like_sequence(" ".join(words[1:])):
        return True
    regular = all(len(last) <= len(group) and len(group) in GROUP_SIZES for group in groups)
    letters = "".join(words)
    return regular and re.fullmatch(r"[A-Z*?.-]+|[a-z*?.-]+", letters) is not None and bool(letters.strip("*-"))


def _starts_block(lines: _Lines, height: int) -> bool:
    """Whether the first blank line follows one line of each sequence, and so marks an interleaved file."""
    return lines[height - 1][0] - lines[0][0] == height - 1 and lines[height][0] - lines[height - 1][0] > 1


def _with_numbers(text: str, line: int) -> str:
    return clean(text, line, keep_dots=True, keep_frameshifts=True)


def _without_numbers(text: str, line: int) -> str:
    row = _with_numbers(text, line)
    if len(row) != len("".join(text.split())):
        raise InputError(_NUMBER_AMONG_RESIDUES, line=line)
    return row


def _interleaved(lines: _Lines, height: int, width: int, split: _Split, cells: _Cells) -> _Reading:
    """The first block has the names; PAML's may have nothing else. Lines of numbers between blocks are rulers."""
    if len(lines) < height:
        raise InputError(f"the header announces {height:,} sequences, but there are {len(lines):,}", line=lines[-1][0])
    block = lines[:height]
    names = [split(line)[0] for _, line in block]
    pieces = [[cells(split(line)[1], number)] for number, line in block]
    length, used = len(pieces[0][0]), height
    while length < width and used < len(lines):
        if "".join(lines[used][1].split()).isdigit():
            used += 1
            continue
        block, used = lines[used : used + height], used + height
        if len(block) < height:
            raise InputError(f"the lines end in the middle of a block of {height:,} sequences", line=lines[-1][0])
        named_again = all(
            split(line)[0] == name and split(line)[1] for (_, line), name in zip(block, names, strict=True)
        )
        for (number, line), row in zip(block, pieces, strict=True):
            row.append(cells(split(line)[1] if named_again else line, number))
        length += len(pieces[0][-1])
    rows = zip(names, pieces, lines, block, strict=False)
    return _Reading([_record(name, row, width, first[0], last[0]) for name, row, first, last in rows], lines[used:])


def _sequential(lines: _Lines, height: int, width: int, split: _Split, cells: _Cells) -> _Reading:
    records: list[Record] = []
    waiting = iter(lines)
    for first, line in waiting:
        name, rest = split(line)
        pieces, last = [cells(rest, first)], first
        length = len(pieces[0])
        while length < width and (following := next(waiting, None)):
            last = following[0]
            pieces.append(cells(following[1], last))
            length += len(pieces[-1])
        records.append(_record(name, pieces, width, first, last))
        if len(records) == height:
            return _Reading(records, list(waiting))
    raise InputError(f"the header announces {height:,} sequences, but there are {len(records):,}", line=lines[-1][0])


def _record(name: str, pieces: list[str], width: int, first: int, last: int) -> Record:
    row = "".join(pieces)
    if len(row) != width:
        raise InputError(f"{shown(name)} has {len(row):,} columns, but the header announces {width:,}", line=last)
    return Record(name, row, line=first)
