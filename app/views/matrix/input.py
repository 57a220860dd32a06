"""Mouse and keys on the DP matrix. It pans and zooms by itself, and turns all else into intents."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QNativeGestureEvent, QWheelEvent

from ....engine.repair.outcome import Box
from ...state.constraint_kinds import is_given_by_stretches
from ..widgets.mouse import DRAG_DISTANCE, notches, pinch_factor, swiped_pixels
from .axes import domain_at
from .data_layers import Diagonal
from .picking import diagonal_at, mark_at

if TYPE_CHECKING:
    from ....engine.matrix.chart import Mark
    from .plot import MatrixPlot

ZOOM_A_NOTCH = 1.35
SNAP = 2.5  # pixels; among cells too small to aim at, the best one this near is meant
Key = Qt.Key
_STEPS = {Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0), Key.Key_Left: (0, -1), Key.Key_Right: (0, 1)}
_ZOOMS = {Key.Key_Plus: 2.0, Key.Key_Equal: 2.0, Key.Key_Minus: 0.5}
_KEYS = {*_STEPS, *_ZOOMS, Key.Key_0, Key.Key_Return, Key.Key_Enter, Key.Key_Delete, Key.Key_Backspace}


class MatrixInput(QObject):
    """Filters the plot's events, and emits what the user points at, clicks and drags."""

    pointed = Signal(object, object)  # (row, column) or None; the Mark, Diagonal or AxisDomain there, or None
    pin_asked = Signal(int, int, int)  # row, column, length
    picked = Signal(object)  # a Mark or an AxisDomain
    boxed = Signal(object)  # a Box of cells was selected
    mark_dragged = Signal(object, int, int)  # by so many rows and columns
    mark_dropped = Signal(object, int, int)
    drag_cancelled = Signal()
    removal_asked = Signal()
    menu_asked = Signal(QPoint, object, object)  # where on the screen, then as in `pointed`

    def __init__(self, plot: MatrixPlot) -> None:
        super().__init__(plot)
        self._plot = plot
        self._press: QPointF | None = None
        self._last = QPointF()
        self._mode: Literal["pan", "box", "mark"] = "pan"
        self._mark: Mark | None = None
        self._anchor = self._shift = self._cursor = (0, 0)
        self._dragging = False
        plot.installEventFilter(self)
        plot.viewport().installEventFilter(self)
        plot.viewport().setMouseTracking(True)

    @property
    def pinnable(self) -> bool:
        """Where one sample stands for many cells, a click zooms in instead of guessing which was meant."""
        picture = self._plot.picture
        return bool(picture and picture.heat and picture.heat.tile.grid.exact)

    def cancel(self) -> None:
        """End any press or drag without effect."""
        moving, self._press, self._dragging = self._dragging and self._mode == "mark", None, False
        if moving:
            self.drag_cancelled.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.FocusOut, QEvent.Type.Hide):
            self.cancel()
        elif kind == QEvent.Type.Leave and not self._dragging:
            self.pointed.emit(None, None)
        elif isinstance(event, QKeyEvent) and self._plot.picture:
            return self._key(event)
        elif isinstance(event, QContextMenuEvent) and self._plot.picture:
            by_key = event.reason() == QContextMenuEvent.Reason.Keyboard
            point = self._plot.frame.point(*self._cursor) + QPointF(1, 1) if by_key else QPointF(event.pos())
            self.menu_asked.emit(self._plot.mapToGlobal(point.toPoint()), *self._under(point))
            return True
        elif isinstance(event, QMouseEvent | QWheelEvent | QNativeGestureEvent):
            if self._plot.picture:
                self._mouse(event)
            return True
        return False

    def _mouse(self, event: QMouseEvent | QWheelEvent | QNativeGestureEvent) -> None:
        point, kind = event.position(), event.type()
        if isinstance(event, QWheelEvent):
            self._wheel(event)
        elif isinstance(event, QNativeGestureEvent):
            if factor := pinch_factor(event):
                self._plot.zoom_by(factor, point)
        elif kind == QEvent.Type.MouseMove:
            self._move(point)
        elif event.button() != Qt.MouseButton.LeftButton:
            self.cancel()
        elif kind == QEvent.Type.MouseButtonPress:
            self._begin(point, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif kind == QEvent.Type.MouseButtonRelease and self._press is not None:
            self._end(point)

    def _wheel(self, event: QWheelEvent) -> None:
        point, plot, pixels = event.position(), self._plot, swiped_pixels(event)
        if pixels is None or event.phase() == Qt.ScrollPhase.NoScrollPhase or event.modifiers():
            plot.zoom_by(ZOOM_A_NOTCH ** notches(event).y(), point)
        else:  # two fingers on a trackpad
            plot.pan_by(pixels)
        self._move(point)

    def _begin(self, point: QPointF, boxing: bool) -> None:
        self._plot.setFocus()
        self._press = self._last = point
        self._anchor, self._shift = self._nearest(point), (0, 0)
        inside = self._plot.frame.area.contains(point)
        self._mark = mark_at(self._plot.frame, self._plot.picture, point) if inside and self._plot.picture else None
        movable = self._mark and is_given_by_stretches(self._mark.constraint)
        self._mode = "box" if boxing and inside else "mark" if movable else "pan"

    def _move(self, point: QPointF) -> None:
        if self._press is None or not (self._dragging or (point - self._press).manhattanLength() >= DRAG_DISTANCE):
            cell, thing = self._under(point)
            shape = Qt.CursorShape.PointingHandCursor if thing else Qt.CursorShape.CrossCursor
            self._plot.viewport().setCursor(shape if cell or thing else Qt.CursorShape.ArrowCursor)
            self.pointed.emit(cell, thing)
            return
        self._dragging = True
        (top, left), (row, column) = self._anchor, self._nearest(point)
        if self._mode == "box":
            self.boxed.emit(Box(min(top, row), min(left, column), max(top, row) + 1, max(left, column) + 1))
            return
        self._plot.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        if self._mode == "pan":
            self._plot.pan_by(point - self._last)
        elif self._shift != (row - top, column - left):
            self._shift = row - top, column - left
            self.mark_dragged.emit(self._mark, *self._shift)
        self._last = point

    def _end(self, point: QPointF) -> None:
        self._move(point)
        dragged, self._press, self._dragging = self._dragging, None, False
        if dragged and self._mode == "mark":
            self.mark_dropped.emit(self._mark, *self._shift)
        elif not dragged and self._mode != "box":
            self._activate(*self._under(point), point)

    def _activate(self, cell: tuple[int, int] | None, thing: object, point: QPointF) -> None:
        if isinstance(thing, Diagonal):
            self.pin_asked.emit(thing.down, thing.across, thing.length)
        elif thing:
            self.picked.emit(thing)
        elif cell and self.pinnable:
            self.pin_asked.emit(*cell, 1)
        elif cell:
            self._plot.zoom_by(6, point)

    def _key(self, event: QKeyEvent) -> bool:
        key, plain = Key(event.key()), not event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if not (self._dragging or (plain and key in _KEYS)):
            event.ignore()
            return event.type() == QEvent.Type.KeyPress
        event.accept()  # a shortcut override too: under a drag, no action may change the document
        if event.type() != QEvent.Type.KeyPress:
            return True
        point = self._plot.frame.point(self._cursor[0] + 0.5, self._cursor[1] + 0.5)
        visible = self._plot.frame.area.contains(point)
        if self._dragging:
            if key == Key.Key_Escape:
                self.cancel()
        elif key in _STEPS:
            stride = 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
            self._step(*(stride * step for step in _STEPS[key]))
        elif key in _ZOOMS:
            self._plot.zoom_by(_ZOOMS[key], point if visible else None)
        elif key == Key.Key_0:
            self._plot.fit()
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            self.removal_asked.emit()
        elif self._plot.picture and self._plot.picture.pointer == self._cursor:
            self.pin_asked.emit(*self._cursor, 1)
        return True

    def _step(self, rows: int, columns: int) -> None:
        row, column = self._cursor = self._clamped(self._cursor[0] + rows, self._cursor[1] + columns)
        self._plot.reveal(row + 0.5, column + 0.5)
        self.pointed.emit(self._cursor, None)

    def _under(self, point: QPointF) -> tuple[tuple[int, int] | None, object]:
        frame, picture = self._plot.frame, self._plot.picture
        if picture is None or not frame.area.contains(point):
            return None, picture and domain_at(frame, picture, point)
        self._cursor = self._snapped(point)
        return self._cursor, mark_at(frame, picture, point) or diagonal_at(frame, picture, point)

    def _snapped(self, point: QPointF) -> tuple[int, int]:
        frame, picture, (row, column) = self._plot.frame, self._plot.picture, self._nearest(point)
        if not (picture and (heat := picture.heat) and self.pinnable):
            return row, column
        rows, columns = int(SNAP / frame.cell_height), int(SNAP / frame.cell_width)
        return heat.best_near(row, column, rows, columns)

    def _nearest(self, point: QPointF) -> tuple[int, int]:
        return self._clamped(*map(math.floor, self._plot.frame.place(point)))

    def _clamped(self, row: int, column: int) -> tuple[int, int]:
        assert self._plot.picture
        chart = self._plot.picture.chart
        return min(max(row, 0), len(chart.down) - 1), min(max(column, 0), len(chart.across) - 1)
