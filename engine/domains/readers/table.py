"""A plain table with a sequence name, a start and an end in each row, with or without column headings."""

import re
from collections import Counter
from itertools import filterfalse, islice, pairwise
from typing import NamedTuple

from ...errors import InputError
from .annotation_file import NO_POSITIONS, AnnotationFile
from .delimited import Row
from .numbers import optional_score, position, span
from .records import FROM_ONE, FROM_ZERO, Reading, Record, Span

# Headings, best first.
_NAMES = ["seqid", "sequenceid", "sequencename", "seqname", "accession", "sequence", "seq", "protein", "proteinid"]
_NAMES += ["entry", "id", "chrom", "chromosome", "gene", "name"]
_LABELS = ["label", "domain", "domainname", "shortname", "feature", "featurename", "family", "motif", "annotation"]
_LABELS += ["hmmname", "name", "description", "note", "type"]
_CONFIRMING_ROWS = 5  # below a heading, of which one must have a start and an end
_SCORES = ("score", "bitscore", "evalue")
_PREFIX, _SUFFIX = "(?:seq|domain|ali|aln|env|chrom)?", "(?:pos|position|residue|aa|nt|bp)?(?:[01]based)?"
_START = re.compile(f"{_PREFIX}(?:start|from|begin|first){_SUFFIX}")
_END = re.compile(f"{_PREFIX}(?:end|to|stop|last){_SUFFIX}")


class _Columns(NamedTuple):
    name: int
    start: int
    end: int
    label: int | None
    score: int | None = None
    width: int | None = None  # of the heading


def read(file: AnnotationFile, first: int = 1) -> Reading | None:
    """`first` is the number of a sequence's first residue, unless the heading says otherwise."""
    headings = (
        _headings(file) or [index for index in _worded_as_headings(file) if not file.is_comment(file.rows[index])][:1]
    )
    if not headings:
        return _read_without_heading(file)
    firsts = {_first_residue(file.rows[index], first) for index in headings}
    if len(firsts) > 1:
        raise InputError("its headings disagree on whether to count from 0 or 1", line=file.rows[headings[-1]].line)
    reading = Reading("a table", FROM_ONE if 1 in firsts else FROM_ZERO)
    for row in file.rows[: headings[0]]:
        if not file.is_comment(row) and any(map(file.is_known, row.cells)):
            reading.remark("Left out because they stand above the heading", row.line)
    for index, stop in pairwise([*headings, len(file.rows)]):  # several, where tables were joined
        body = [row for row in file.rows[index + 1 : stop] if not file.is_comment(row)]
        heading = _over_its_columns(file.rows[index], body)
        columns = _named_columns(heading, body, file)
        if len(_matching(heading, _START)) > 1 and not reading.guesses:
            chosen = f"{heading.cells[columns.start]} and {heading.cells[columns.end]}"
            reading.guesses.append(f"Of several columns of positions, {chosen} were taken.")
        _add_records(body, columns, file, reading)
    return reading


def has_heading(file: AnnotationFile) -> bool:
    """Whether a row names a start column and an end column."""
    return bool(_headings(file))


def has_bed_heading(file: AnnotationFile) -> bool:
    """Whether the heading agrees with BED: start and end in columns 2 and 3, and no word of counting from 1."""
    heading = file.rows[_headings(file)[0]]
    heading = _over_its_columns(heading, file.body[-1:])
    return _start_and_end(heading) == (1, 2) and _first_residue(heading, 0) == 0


def zero_based_span(start: str, end: str, line: int, reading: Reading) -> Span | None:
    """The borders in two cells that count as BED does. None, with a remark, for a place between two residues."""
    low, high = position(start, "start", line), position(end, "end", line)
    if high < low:
        raise InputError(f"{low} to {high} holds no residue; the start must come before the end", line=line)
    if high == low:
        reading.remark("Left out because they have no length, and lie between two residues", line)
        return None
    return low + 1, high


def _add_records(rows: list[Row], columns: _Columns, file: AnnotationFile, reading: Reading) -> None:
    for row in rows:
        name, start, end = (row.cell(column) for column in columns[:3])
        is_title = not (reading.records or file.is_known(name) or re.search(r"\d", start + end))
        if is_title or not (start or end):
            reading.remark(NO_POSITIONS, row.line)
            continue
        if not name:
            raise InputError("the sequence name is missing", line=row.line)
        label = row.cell(columns.label)
        if columns.width and any(row.cells[columns.width :]):
            if file.delimiter == " " and columns.label == columns.width - 1:  # a label of several words
                label = " ".join(row.cells[columns.label :])
            else:
                reading.remark("More cells than headings, so check the borders and labels", row.line)
        if reading.counting == FROM_ONE:
            borders: Span | None = span(start, end, row.line)
        else:
            borders = zero_based_span(start, end, row.line, reading)
        if borders:
            score = optional_score(row.cell(columns.score))
            reading.records.append(Record(row.line, name, *borders, label, score=score))


def _worded_as_headings(file: AnnotationFile) -> list[int]:
    """The places in `file.rows` of those with words such as start and end. A comment or a title may have them too."""
    return [index for index, row in enumerate(file.rows) if _start_and_end(row)]


def _headings(file: AnnotationFile) -> list[int]:
    """The places of the rows that name a start and an end column, where the rows below do have numbers."""
    worded, confirmed = _worded_as_headings(file), []
    for index in worded:
        following = (file.rows[below] for below in range(index + 1, len(file.rows)))
        body = list(islice(filterfalse(file.is_comment, following), _CONFIRMING_ROWS))
        columns = _start_and_end(_over_its_columns(file.rows[index], body))
        if columns and any(row.has_numbers(*columns) for row in body):
            confirmed.append(index)
    repeated = [index for index in worded if confirmed and file.rows[index].cells == file.rows[confirmed[0]].cells]
    return sorted({*confirmed, *repeated})


def _over_its_columns(heading: Row, body: list[Row]) -> Row:
    """A comment's lone # heads no column, and R writes no heading above its row names."""
    cells, columns = heading.cells, _start_and_end(heading)
    if not (body and columns) or any(row.has_numbers(*columns) for row in body):
        return heading
    if cells[0] == "#":
        return Row(heading.line, cells[1:])
    return Row(heading.line, ["", *cells]) if all(len(row.cells) == len(cells) + 1 for row in body) else heading


def _matching(heading: Row, pattern: re.Pattern[str]) -> list[int]:
    return [column for column, key in enumerate(heading.keys) if pattern.fullmatch(key)]


def _start_and_end(heading: Row) -> tuple[int, int] | None:
    """The first start column and its own end column: "ali from" goes with "ali to", whatever stands between."""
    if sum(map(str.isdigit, heading.cells)) > 1:  # a record
        return None
    if not ((starts := _matching(heading, _START)) and (ends := _matching(heading, _END))):
        return None
    prefixes = [re.split("start|from|begin|first|end|to|stop|last", key)[0] for key in heading.keys]
    pairs = [(start, end) for start in starts for end in ends]
    return next((pair for pair in pairs if prefixes[pair[0]] == prefixes[pair[1]]), pairs[0])


def _first_residue(heading: Row, default: int) -> int:
    """0 or 1, if the heading of the start says so. chromStart is BED's own word."""
    start = _matching(heading, _START)[0]
    if stated := re.search(r"([01]|zero|one)[-_ ]?(based|indexed)", heading.cells[start].lower()):
        return int(stated[1] in ("1", "one"))
    return 0 if heading.keys[start] == "chromstart" else default


def _named_columns(heading: Row, body: list[Row], file: AnnotationFile) -> _Columns:
    keys, borders = heading.keys, _start_and_end(heading)
    assert borders
    others = [column for column in range(len(keys)) if column not in borders]
    if not others:
        raise InputError("the table needs a column of sequence names beside start and end", line=heading.line)

    # "name" heads the sequence in one table and the domain in the next, so the contents decide.
    def as_names(column: int) -> tuple[int, int]:
        rank = _NAMES.index(keys[column]) if keys[column] in _NAMES else len(_NAMES)
        return sum(file.is_known(row.cell(column)) for row in body), -rank

    # Sequences may be called 1, 2, 3, and so may a table's rows or its domains.
    headed_as_names = [column for column in others if keys[column] in _NAMES and as_names(column)[0]]
    name = max(headed_as_names or others, key=as_names)
    others.remove(name)
    headed = [column for word in _LABELS for column in others if keys[column] == word]
    wordy = [column for column in others if any(re.search(r"[^\W\d]{2}", row.cell(column)) for row in body)]
    score = next((column for column in others if keys[column] in _SCORES), None)
    return _Columns(name, *borders, next(iter(headed + wordy), None), score, len(keys))


def _read_without_heading(file: AnnotationFile) -> Reading | None:
    """The columns are `name start end [label]` or `name label start end`, whichever more rows fit."""
    starts = Counter(next((start for start in (1, 2) if row.has_numbers(start, start + 1)), 0) for row in file.body)
    if not (starts[1] or starts[2]):
        return None
    columns = _Columns(0, 1, 2, 3) if starts[1] >= starts[2] else _Columns(0, 2, 3, 1)
    guess = f"It has no heading, so columns {columns.start + 1} and {columns.end + 1} were taken as start and end."
    if columns.start == 1 and file.delimiter in "\t ":
        guess += " If it is BED, which counts from 0, name the file .bed."
    reading = Reading("a table", guesses=[guess])
    _add_records(file.body, columns, file, reading)
    return reading
