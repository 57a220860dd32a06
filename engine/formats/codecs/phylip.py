"""PHYLIP. A file does not say how its names end or whether it is interleaved, so each reading is tried against
the sizes in its header."""

import re
from collections.abc import Callable
from itertools import product

from ...errors import InputError
from ...fileio import limits
from ...fileio.text import line_at, numbered_lines
from ..records.contents import Contents, Record, shown
from ..records.letters import clean, fill_matches

HEADER = re.compile(r"^[ \t]*+([0-9]{1,30})[ \t]++([0-9]{1,30})((?:[ \t]++[A-Z]{1,3})*+)[ \t]*+$", re.MULTILINE | re.I)
STRICT_NAME = 10

_Lines = list[tuple[int, str]]
_Split = Callable[[str], tuple[str, str]]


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
    """The options rule out other readings."""
    header = HEADER.search(text)
    if header is None:
        raise InputError("a PHYLIP file starts with the number of sequences and the number of columns", line=1)
    first, height, width = line_at(text, header.start()), int(header[1]), int(header[2])
    if not height or not width or height * width > len(text):
        claim = f"{height:,} sequences of {width:,} columns"
        raise InputError(f"the header announces {claim}, which the file does not hold", line=first)
    limits.check_shape(height, width, first)
    notes = []
    if another := HEADER.search(text, header.end()):
        notes.append(f"Only the first alignment was read; another starts at line {line_at(text, another.start())}.")
        text = text[: another.start()]
    lines = [(number, line) for number, line in numbered_lines(text) if number > first and line.strip()]
    if not lines:
        raise InputError("there are no sequences below the header", line=first)
    options = header[3].upper().split()
    layouts = [_sequential] if sequential or "S" in options else [_interleaved, _sequential]
    splits: list[_Split] = [_at_ten] if strict else [_at_space, _at_ten, _at_two_spaces, _at_last_space]
    records = _only_reading(lines, height, width, splits, layouts[:1] if "I" in options else layouts)
    _settle_dots(records, notes)
    return Contents(records, aligned=True, notes=notes)


def _only_reading(
    lines: _Lines, height: int, width: int, splits: list[_Split], layouts: list[Callable[..., list[Record]]]
) -> list[Record]:
    """Numbers among the residues are overlooked only if need be, as they may be the end of a name."""
    failures = []
    for cells, split in product((_without_numbers, _with_numbers), splits):
        readings = []
        for layout in layouts[: 1 if len(lines) == height else None]:
            try:
                readings.append(layout(lines, height, width, split, cells))
            except InputError as error:
                failures.append(error.with_traceback(None))  # which would keep its half-read rows alive
        if len(readings) > 1 and readings[0] != readings[1] and not _starts_block(lines, height):
            cause = "this can be read as interleaved or as sequential PHYLIP; add I or S to the header to say which"
            raise InputError(cause, line=lines[1][0])
        if readings:
            return readings[0]
    raise max(failures, key=lambda error: (error.line or 0) - error.cause.startswith("unexpected number") * 10**12)


def _starts_block(lines: _Lines, height: int) -> bool:
    """Whether the first blank line follows one line of each sequence, and so marks an interleaved file."""
    return lines[height - 1][0] - lines[0][0] == height - 1 and lines[height][0] - lines[height - 1][0] > 1


def _with_numbers(text: str, line: int) -> str:
    return clean(text, line, keep_dots=True)


def _without_numbers(text: str, line: int) -> str:
    row = _with_numbers(text, line)
    if len(row) != len("".join(text.split())):
        raise InputError("unexpected number among the residues", line=line)
    return row


def _interleaved(
    lines: _Lines, height: int, width: int, split: _Split, cells: Callable[[str, int], str]
) -> list[Record]:
    names, pieces = [], []
    for number, line in lines[:height]:
        name, rest = split(line)
        names.append(name)
        pieces.append([cells(rest, number)])
    if len(lines) % height:
        raise InputError(f"the lines end in the middle of a block of {height:,} sequences", line=lines[-1][0])
    for start in range(height, len(lines), height):
        block = lines[start : start + height]
        named_again = all(
            split(line)[0] == name and split(line)[1] for (_, line), name in zip(block, names, strict=True)
        )
        for (number, line), row in zip(block, pieces, strict=True):
            row.append(cells(split(line)[1] if named_again else line, number))
    rows = zip(names, pieces, lines, lines[-height:], strict=False)
    return [_record(name, row, width, first[0], last[0]) for name, row, first, last in rows]


def _sequential(
    lines: _Lines, height: int, width: int, split: _Split, cells: Callable[[str, int], str]
) -> list[Record]:
    records: list[Record] = []
    waiting = iter(lines)
    for first, line in waiting:
        if len(records) == height:
            raise InputError(f"the header announces {height:,} sequences, but more follow", line=first)
        name, rest = split(line)
        pieces, last = [cells(rest, first)], first
        length = len(pieces[0])
        while length < width and (following := next(waiting, None)):
            last = following[0]
            pieces.append(cells(following[1], last))
            length += len(pieces[-1])
        records.append(_record(name, pieces, width, first, last))
    if len(records) < height:
        raise InputError(
            f"the header announces {height:,} sequences, but there are {len(records):,}", line=lines[-1][0]
        )
    return records


def _record(name: str, pieces: list[str], width: int, first: int, last: int) -> Record:
    row = "".join(pieces)
    if len(row) != width:
        raise InputError(f"{shown(name)} has {len(row):,} columns, but the header announces {width:,}", line=last)
    return Record(name, row.replace("~", "-"), line=first)


def _settle_dots(records: list[Record], notes: list[str]) -> None:
    """To PAML and early PHYLIP a dot is the first row's letter; to other programs it is a gap."""
    dots = sum(record.text.count(".") for record in records)
    if dots and "." not in records[0].text:
        mostly_dots = 2 * dots > (len(records) - 1) * len(records[0].text)
        matches = mostly_dots or any("-" in record.text for record in records)
        line = next(record.line for record in records if "." in record.text)
        notes.append(
            f"Dots (first at line {line}) were read as {'the letter of the first row' if matches else 'gaps'}."
        )
        for record in records[1:] if matches else ():
            record.text = fill_matches(record.text, records[0].text, ".")
    for record in records:
        record.text = record.text.replace(".", "-")
