"""Column numbers above the alignment. Clicking and dragging here selects columns."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ....engine import Pin
from ...looks import theme
from ...shell.context import ViewContext
from ...state.selection import Cell, Selection
from ...state.viewport import Viewport
from ..widgets.event_errors import reports_errors
from .constraint_colours import MOST_DETAILED, constraint_colour
from .pane_part import PanePart
from .text_cache import TextCache

HEIGHT, LABEL_ROOM, LABEL_HEIGHT = 26, 64, 14  # pixels; numbers lie at least LABEL_ROOM apart
STEPS = (5, 10, 20, 50, 100)  # columns from one number to the next; the smallest that leaves room is used


@reports_errors
class Ruler(PanePart):
    """The column numbers, with a mark for each pin and a band for the selected columns."""

    def __init__(self, context: ViewContext, viewport: Viewport, parent: QWidget) -> None:
        super().__init__(context, viewport, "Column ruler", parent)
        self._lettering = TextCache(Qt.TextElideMode.ElideNone)
        self._anchor: int | None = None
        self._point: QPointF | None = None  # while the button is down
        for signal in (viewport.columns_moved, context.layers.repaint_requested, context.state.pointer_changed):
            signal.connect(self.redraw)

    def paintEvent(self, event: QPaintEvent) -> None:
        viewport, colours, state = self.viewport, theme.current(), self.context.state
        step = next((step for step in STEPS if step * viewport.cell_width >= LABEL_ROOM), STEPS[-1])
        columns = viewport.columns
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.paper))
            if state.pointer:
                painter.fillRect(
                    self._band(range(state.pointer.column, state.pointer.column + 1)), QColor(colours.hover)
                )
            if state.selection and state.selection.kind != "rows":
                band = self._band(state.selection.columns)
                painter.fillRect(band, QColor(colours.accent_soft))
                if state.selection.kind == "columns":
                    painter.fillRect(band.adjusted(0, HEIGHT - 3, 0, 0), QColor(colours.accent))
            painter.fillRect(0, HEIGHT - 1, self.width(), 1, QColor(colours.line))
            lettering, room = self._lettering, viewport.width
            lettering.prepare(11, colours.muted, 2 * LABEL_ROOM, viewport.pixel_ratio)
            faint, origin, width = QColor(colours.faint), viewport.x_of(-0.5), viewport.cell_width
            for number in range(columns.start // step * step, columns.stop + 1, step):
                if columns.start < (number := max(number, 1)) <= columns.stop:
                    x, label = round(origin + number * width), f"{number:,}"
                    painter.fillRect(x, HEIGHT - 6, 1, 5, faint)
                    span = lettering.width(label, LABEL_HEIGHT)
                    lettering.draw(painter, label, min(max(x - span / 2, 1), room - span - 1), 4, LABEL_HEIGHT)
            if viewport.scene.snapshot.constraints:
                self._paint_pins(painter)

    def _paint_pins(self, painter: QPainter) -> None:
        """Pins show here too, since their rows may be out of view."""
        viewport, scene = self.viewport, self.viewport.scene
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for owner in scene.extents.within(range(len(scene.rows)), viewport.columns)[:MOST_DETAILED].tolist():
            constraint = scene.snapshot.constraints[owner]
            if isinstance(constraint, Pin):
                band = self._band(range(scene.extents.lefts[owner], scene.extents.rights[owner]))
                painter.setBrush(QColor(constraint_colour(constraint, self.context.state)))
                painter.drawRoundedRect(band.adjusted(0.5, HEIGHT - 7, -0.5, -2), 2.5, 2.5)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        state = self.context.state
        cell = self.viewport.nearest_cell(QPointF(event.position().x(), 0))
        if event.button() == Qt.MouseButton.LeftButton and cell and self.takes_press():
            self.context.focus_alignment()
            if not event.modifiers() & Qt.KeyboardModifier.ShiftModifier or self._anchor is None:
                self._anchor = cell.column
            self._point = event.position()
            state.selected_constraints, state.cursor = (), Cell(*cell)
            self.scrolled_under_drag()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._point is not None:
            self._point = event.position()
            self.follow_edge(self._point, upright=False)
            self.scrolled_under_drag()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._point = None
            self.follow_edge(None)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        cell, state = self.viewport.nearest_cell(QPointF(event.pos())), self.context.state
        if self._point is not None or not self.takes_press():
            return
        if cell and not (state.selection.kind == "columns" and cell.column in state.selection.columns):
            state.selection = Selection.of_columns(range(cell.column, cell.column + 1), self.viewport.scene)
        self.context.commands.context_menu("ruler").popup(event.globalPos())

    def scrolled_under_drag(self) -> None:
        if self._point is not None and self._anchor is not None and (cell := self.viewport.nearest_cell(self._point)):
            left, right = sorted((min(self._anchor, self.viewport.alignment.width - 1), cell.column))
            self.context.state.selection = Selection.of_columns(range(left, right + 1), self.viewport.scene)

    def tooltip_at(self, point: QPointF) -> str:
        column = self.viewport.column_at(point.x())
        return f"Column {column + 1:,}. Click or drag to select columns." if column in self.viewport.columns else ""

    def zoom_focus(self, point: QPointF) -> QPointF:
        return QPointF(point.x(), 0)

    def _band(self, columns: range) -> QRectF:
        left, right = (min(max(self.viewport.x_of(end), 0), self.width()) for end in (columns.start, columns.stop))
        return QRectF(left, 0, right - left, HEIGHT)
