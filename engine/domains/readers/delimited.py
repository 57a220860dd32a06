"""Cutting lines into cells, as programs, people and spreadsheets write them.

Python's csv module does not serve here: after a lone quotation mark it reads the rest of the file as one cell.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError
from ...runtime.jobs import check_cancelled
from .numbers import whole_number

Line = tuple[int, str]  # its number and its text

_SAMPLE = 200  # lines that choose the delimiter
_MOST_LINES_IN_A_CELL = 50
_NUMERIC = re.compile(r"[-+]?\d[\d.,'’ ]*([eE][-+]?\d+)?")
_QUOTED = re.compile(r' *"((?:[^"]|"")*+)"')
_SPACED_RECORD = re.compile(r" *[^\s,;]+ +([^\s,;]+ +)?\d+ +\d+( |$)")  # name [label] start end


class Row(NamedTuple):
    """The cells of one line, without quotes and surplus spaces."""

    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        """Its text, or "" if the row has no such column."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def has_numbers(self, *columns: int) -> bool:
        return all(whole_number(self.cell(column)) is not None for column in columns)

    def require(self, count: int, format: str) -> None:
        if len(self.cells) < count:
            cause = f"{format} needs at least {count} columns, but this line has {len(self.cells)}"
            raise InputError(cause, line=self.line)

    @property
    def keys(self) -> list[str]:
        """The cells as column headings, reduced for comparing: "Start (aa)" is "start"."""
        return [re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[^a-z0-9]", "", cell.lower()) for cell in self.cells]


def choose_delimiter(lines: list[Line]) -> str:
    """The one that gives most lines two numbers. A space stands for any run of white space."""
    sample = [text for _, text in lines if not text.startswith("#")][:_SAMPLE]
    # The commas in BED's colours and blocks, and the bars in names, part nothing.
    unspaced = [text for text in sample if not _SPACED_RECORD.match(text)]
    fits = {mark: sum(_holds_positions(_cells(text, mark)) for text in unspaced) for mark in ";,|"}
    best = max(fits, key=fits.__getitem__)
    tabbed = [text for text in sample if "\t" in text]
    if len(tabbed) >= fits[best] and any(_holds_positions(_cells(text, "\t")) for text in tabbed):
        return "\t"
    # Spaces also part the words of a title or label, so they are the last resort.
    return best if fits[best] > len(sample) - len(unspaced) else " "


def split_rows(lines: list[Line], delimiter: str) -> Iterator[Row]:
    """The rows that hold anything."""
    index = 0
    while index < len(lines):
        check_cancelled()
        taken = _lines_in_row(lines, index, delimiter)
        cells = _cells(" ".join(text for _, text in lines[index : index + taken]), delimiter)
        if any(cells):
            yield Row(lines[index][0], cells)
        index += taken


def _holds_positions(cells: list[str]) -> bool:
    return sum(bool(_NUMERIC.fullmatch(cell)) for cell in cells) >= 2


def _cells(text: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        text = " ".join(text.split())
    pieces = (piece for piece, _ in _pieces(text, delimiter)) if '"' in text else text.split(delimiter)
    return [" ".join(piece.split()) for piece in pieces]


def _pieces(text: str, delimiter: str) -> Iterator[tuple[str, bool]]:
    """Each cell, and whether it was quoted. Quotation marks count only if they enclose a whole cell."""
    cell_end = re.compile(rf" *?(?:{re.escape(delimiter)}|()\Z)")
    start = 0
    while start <= len(text):
        if (quoted := _QUOTED.match(text, start)) and (end := cell_end.match(text, quoted.end())):
            yield quoted[1].replace('""', '"'), True
            start = end.end() + (end[1] is not None)
        else:
            stop = text.find(delimiter, start)
            stop = len(text) if stop < 0 else stop
            yield text[start:stop], False
            start = stop + 1


def _opens_quote(text: str, delimiter: str) -> bool:
    return any(not quoted and piece.lstrip().startswith('"') for piece, quoted in _pieces(text, delimiter))


def _lines_in_row(lines: list[Line], first: int, delimiter: str) -> int:
    """A spreadsheet's cell may hold line breaks. It is believed only if it closes, and would swallow no record."""
    text = lines[first][1]
    if delimiter == " " or '"' not in text or text.startswith("#") or not _opens_quote(text, delimiter):
        return 1
    for count, (_, following) in enumerate(lines[first + 1 : first + _MOST_LINES_IN_A_CELL], 2):
        inside = following.replace('""', "").partition('"')[0]
        if "\t" in inside or _holds_positions(_cells(inside, delimiter)):
            break
        text += " " + following
        if '"' in following and not _opens_quote(text, delimiter):
            return count
    return 1
