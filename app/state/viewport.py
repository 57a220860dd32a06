"""The part of the alignment that one pane shows, and all arithmetic between cells and pixels.

Coordinates are those of the pane's canvas. They are floats, but fall on whole device pixels at any screen scale.
"""

import math

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, Signal

from ...engine.model import Alignment
from ..work.session import Session
from .selection import Cell
from .view_state import ViewState

CELL_ASPECT = 0.72  # width over height
SMALLEST_LETTERS = 10  # lower cells are colour only


class Viewport(QObject):
    """The scroll position and cell size of one pane, and the scene that it shows."""

    changed = Signal()  # anything at all
    columns_moved = Signal()  # what the ruler and tracks show
    rows_moved = Signal()  # what the names and the gutter show

    def __init__(self, session: Session, state: ViewState, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._session, self._state = session, state
        self.scene = session.scene
        self.x = self.y = 0.0  # how far it is scrolled
        self.width = self.height = 0
        self.columns = self.lines = range(0)  # those in view, even in part
        self.pixel_ratio = 1.0
        self.anchor: tuple[int, int] | None = None  # a (row, residue) that keeps its place when the scene changes
        self.zoom_focus: QPointF | None = None  # the point that keeps its place when the zoom changes
        self._drift = 0.0  # how far the anchor has scrolled the view
        self._releasing = False
        self._measure()
        session.status_changed.connect(self._follow_edits)
        session.scene_changed.connect(self._follow_scene)
        state.zoom_changed.connect(self._rescale)
        state.row_padding_changed.connect(self._rescale)

    @property
    def alignment(self) -> Alignment:
        return self.scene.alignment

    @property
    def shows_letters(self) -> bool:
        return self._state.zoom >= SMALLEST_LETTERS

    @property
    def rows(self) -> np.ndarray:
        """The alignment rows in view, from the top."""
        lines = self.lines
        return self.scene.rows[lines.start : lines.stop]

    @property
    def content_height(self) -> float:
        return len(self.scene.rows) * self.row_height

    @property
    def largest_x(self) -> float:
        return max((self.alignment.width + 1) * self.cell_width - self.width, 0)

    @property
    def largest_y(self) -> float:
        return max(self.content_height - self.height, 0)

    def x_of(self, column: float) -> float:
        """The left edge of a column, in view or not."""
        return column * self.cell_width - self.x

    def y_of_line(self, line: float) -> float:
        """The top of a line, in view or not."""
        return line * self.row_height - self.y

    def y_of(self, row: int) -> float | None:
        """The top of a row, in view or not; None if it is hidden."""
        line = int(self.scene.lines[row])
        return None if line < 0 else self.y_of_line(line)

    def rect(self, row: int, start: int, stop: int | None = None) -> QRectF:
        """One cell, or columns `start` to `stop` of a row, without the row's padding. Null if the row is hidden."""
        top = self.y_of(row)
        count = 1 if stop is None else stop - start
        return QRectF() if top is None else QRectF(self.x_of(start), top, count * self.cell_width, self.cell_height)

    def column_at(self, x: float) -> int:
        """The column at this x, which may lie outside the alignment."""
        return math.floor((x + self.x) / self.cell_width)

    def line_at(self, y: float) -> int:
        """The line at this y, which may lie outside the alignment."""
        return math.floor((y + self.y) / self.row_height)

    def cell_at(self, point: QPointF) -> Cell | None:
        """The cell at a point, or None outside the alignment."""
        line, column = self.line_at(point.y()), self.column_at(point.x())
        inside = 0 <= line < len(self.scene.rows) and 0 <= column < self.alignment.width
        return Cell(int(self.scene.rows[line]), column) if inside else None

    def nearest_cell(self, point: QPointF) -> Cell | None:
        """The cell nearest to a point, or None if there are no cells at all."""
        if not (len(self.scene.rows) and self.alignment.width):
            return None
        line = min(max(self.line_at(point.y()), 0), len(self.scene.rows) - 1)
        return Cell(int(self.scene.rows[line]), min(max(self.column_at(point.x()), 0), self.alignment.width - 1))

    def scroll_to(self, x: float | None = None, y: float | None = None, *, clamp: bool = True) -> None:
        """Scroll to an offset in pixels. With `clamp`, the view goes no further beyond the alignment than it is.

        It can lie beyond the alignment's ends while an anchor holds a residue still.
        """
        x, y = self.x if x is None else x, self.y if y is None else y
        if clamp:
            x = min(max(x, min(self.x, 0)), max(self.x, self.largest_x))
            y = min(max(y, 0), self.largest_y)
        x, y = self._snapped(x), self._snapped(y)
        sideways, upright = x != self.x, y != self.y
        self.x, self.y = x, y
        self._announce(columns=sideways, rows=upright)

    def reveal(self, row: int | None, column: int | None) -> None:
        """A step just out of view scrolls as little as it must; a jump puts its target in the middle."""
        x = y = None
        if column is not None:
            x = _revealing(self.x, self.width, column * self.cell_width, self.cell_width)
        if row is not None and self.scene.lines[row] >= 0:
            y = _revealing(self.y, self.height, int(self.scene.lines[row]) * self.row_height, self.row_height)
        self.scroll_to(x, y)

    def release_anchor(self, *, restore: bool = False) -> None:
        """Stop holding a residue still. With `restore`, take back the scrolling that holding it caused."""
        drift, self._drift, self.anchor, self._releasing = self._drift, 0.0, None, False
        if restore:
            self._settle(self.x - drift, self.y)

    def release_anchor_after_edits(self) -> None:
        """Keep holding the residue until the edits under way have ended."""
        self._releasing = True

    def resize(self, width: int, height: int, pixel_ratio: float) -> None:
        """Follow the canvas's size and the screen's scale."""
        if (width, height, pixel_ratio) != (self.width, self.height, self.pixel_ratio):
            self.width, self.height, self.pixel_ratio = width, height, pixel_ratio
            self._measure()
            self._settle(self.x, self.y)

    def _measure(self) -> None:
        zoom = self._state.zoom
        self.cell_width = self._snapped(zoom * CELL_ASPECT)
        self.cell_height = self._snapped(zoom)
        self.row_height = self.cell_height + self._snapped(self._state.row_padding)

    def _rescale(self) -> None:
        focus = self.zoom_focus or QPointF()
        column, line = (self.x + focus.x()) / self.cell_width, (self.y + focus.y()) / self.row_height
        self._measure()
        self._settle(column * self.cell_width - focus.x(), line * self.row_height - focus.y())

    def _follow_scene(self) -> None:
        old, self.scene = self.scene, self._session.scene
        if self.anchor is not None and old.alignment.sequences == self.alignment.sequences:
            shift = self.alignment.column_of(*self.anchor) - old.alignment.column_of(*self.anchor)
            self._drift += shift * self.cell_width
            self.x = self._snapped(self.x + shift * self.cell_width)
            self._announce(columns=True, rows=old.rows is not self.scene.rows)
        else:
            self._settle(self.x, self.y)

    def _follow_edits(self) -> None:
        if self._releasing and not self._session.editing:
            self.release_anchor()

    def _settle(self, x: float, y: float) -> None:
        self.x = self._snapped(min(max(x, 0), self.largest_x))
        self.y = self._snapped(min(max(y, 0), self.largest_y))
        self._announce(columns=True, rows=True)

    def _announce(self, *, columns: bool, rows: bool) -> None:
        self.columns = _in_view(self.x, self.width, self.cell_width, self.alignment.width)
        self.lines = _in_view(self.y, self.height, self.row_height, len(self.scene.rows))
        if columns:
            self.columns_moved.emit()
        if rows:
            self.rows_moved.emit()
        if columns or rows:
            self.changed.emit()

    def _snapped(self, length: float) -> float:
        return round(length * self.pixel_ratio) / self.pixel_ratio


def _in_view(offset: float, length: float, step: float, count: int) -> range:
    first = min(max(math.floor(offset / step + 1e-6), 0), count)
    return range(first, max(min(math.ceil((offset + length) / step - 1e-6), count), first))


def _revealing(offset: float, length: float, position: float, size: float) -> float:
    least = min(max(offset, position + size - length), position)
    return least if abs(least - offset) <= 2 * size else position + (size - length) / 2
