"""An annotation file as the readers see it: its lines, cut into rows in the ways that their formats need."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import PurePath

from ...fileio.text import numbered_lines, tidy
from .delimited import Row, choose_delimiter, split_rows
from .records import Reading

Shape = Callable[[Row], bool]  # whether a row looks like a record of some format

_LOOKED_AT = 10  # a format shows within so many rows, even under a title and headings
NO_POSITIONS = "Left out because they have no start and end"


class AnnotationFile:
    """The text to read, and what the readers may ask about the document that it is meant for."""

    def __init__(self, text: str, path: str, row_names: Sequence[str], is_known: Callable[[str], bool]) -> None:
        self.name = PurePath(path).name.lower()
        self.row_names = row_names
        self.is_known = is_known  # whether a name stands for one of the document's sequences
        self._hash_names = {name for name in row_names if name.startswith("#")}
        # GFF3 may end with the sequences themselves.
        text = re.split(r'(?m)^"?##FASTA|^>.*\n+[A-Za-z*-]+$', tidy(text), maxsplit=1)[0]
        self.lines = [(number, line) for number, line in numbered_lines(text) if line.strip()]

    @cached_property
    def delimiter(self) -> str:
        return choose_delimiter(self.lines)

    @cached_property
    def rows(self) -> list[Row]:
        """Cut at the file's delimiter, without the empty columns that a spreadsheet may have on the left."""
        rows = list(split_rows(self.lines, self.delimiter))
        margin = min((next(k for k, cell in enumerate(row.cells) if cell) for row in self._data(rows)), default=0)
        trimmed = (Row(line, cells if any(cells[:margin]) else cells[margin:]) for line, cells in rows)
        return list(trimmed) if margin else rows

    @cached_property
    def body(self) -> list[Row]:
        """The rows that are not comments."""
        return self._data(self.rows)

    def is_comment(self, row: Row) -> bool:
        first = next(cell for cell in row.cells if cell)
        return first.startswith("#") and first not in self._hash_names

    def has_shape(self, shape: Shape) -> bool:
        """Whether one of the first rows looks like a record of some format."""
        return any(map(shape, self.body[:_LOOKED_AT]))

    def cut_for(self, shape: Shape, delimiters: str) -> list[Row]:
        """The rows that are not comments, cut at the first of `delimiters` that shows the shape; else none."""
        opening = [line for line in self.lines if not line[1].startswith("#")][:_LOOKED_AT]
        for delimiter in delimiters:
            if any(map(shape, split_rows(opening, delimiter))):
                return self._data(list(split_rows(self.lines, delimiter)))
        return []

    def without_headings(self, rows: list[Row], start: int, end: int, reading: Reading) -> list[Row]:
        """Drop the title and column headings that someone has put above records with positions in these columns."""
        has_position = [row.has_numbers(start) or row.has_numbers(end) for row in rows[:_LOOKED_AT]]
        first = has_position.index(True) if any(has_position) else 0
        for row in rows[:first]:
            if any(map(self.is_known, row.cells)):
                reading.remark(NO_POSITIONS, row.line)
        headings = [row.cells for row in rows[:first]]  # they come again where files were joined
        return [row for row in rows[first:] if row.cells not in headings]

    def _data(self, rows: list[Row]) -> list[Row]:
        return [row for row in rows if not self.is_comment(row)]
