"""What the parts of an alignment pane have in common: wheel, tooltips, and drags that scroll at the edges."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QHelpEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from ..looks.wording import plain_tooltip
from ..state.viewport import Viewport

if TYPE_CHECKING:
    from ..window import MainWindow

DRAG_DISTANCE = 4
NOTCH, LINES_A_NOTCH, COLUMNS_A_NOTCH = 120, 3, 8
EDGE_SCROLL_MS, EDGE_SCROLL_SHARE, EDGE_SCROLL_LIMIT = 16, 0.35, 80


class Surface(QWidget):
    def __init__(self, window: MainWindow, viewport: Viewport, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.main, self.viewport = window, viewport
        self.scrolls_itself = True  # false where whatever holds the pane moves it
        self._zoom_turn = 0
        self._beyond = QPointF()
        self._edge_timer = QTimer(self, interval=EDGE_SCROLL_MS)
        self._edge_timer.timeout.connect(self._scroll_at_edge)
        self._redraw_timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._redraw_timer.timeout.connect(self.update)
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def redraw(self) -> None:
        """Painting holds Python's lock, so a frame that is about to be replaced would only delay its successor."""
        self._redraw_timer.stop()
        if wait := self.main.session.preview_due_in:
            self._redraw_timer.start(math.ceil(wait * 1000))
        else:
            self.update()

    def tooltip_at(self, point: QPointF) -> str:
        return ""

    def shows_document(self) -> bool:
        """Ask before acting on a press: the columns of a preview are not the document's, so it only ends that."""
        if self.main.state.held_by_draft():
            return False
        session = self.main.session
        previewing = session.previewed is not None
        if previewing and not session.editing:
            session.clear_preview()
        return not previewing

    def follow_edge(self, point: QPointF | None, *, sideways: bool = True, upright: bool = True) -> None:
        """Keep scrolling while a drag is at `point` outside this widget; None stops it."""
        self._beyond = QPointF()
        if point is not None and self.scrolls_itself:
            self._beyond = QPointF(
                sideways * _overshoot(point.x(), self.width()), upright * _overshoot(point.y(), self.height())
            )
        if self._beyond.isNull():
            self._edge_timer.stop()
        elif not self._edge_timer.isActive():
            self._edge_timer.start()

    def scrolled_under_drag(self) -> None:
        """Other cells are under the pointer now."""

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), plain_tooltip(self.tooltip_at(QPointF(event.pos()))), self)
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        viewport = self.viewport
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._zoom_turn += event.angleDelta().y()
            steps = int(self._zoom_turn / NOTCH)
            self._zoom_turn -= steps * NOTCH
            viewport.zoom_focus = self.zoom_focus(event.position())
            self.main.state.step_zoom(steps)
            viewport.zoom_focus = None
            return
        if not self.scrolls_itself:
            event.ignore()  # whatever holds the pane scrolls it
            return
        precise = not event.pixelDelta().isNull()
        turn = QPointF(event.pixelDelta()) if precise else QPointF(event.angleDelta()) / NOTCH
        if not turn.x() and (event.modifiers() & Qt.KeyboardModifier.ShiftModifier or not viewport.largest_y):
            turn = QPointF(turn.y(), 0)
        across = 1 if precise else COLUMNS_A_NOTCH * max(viewport.cell_width, 8)
        down = 1 if precise else LINES_A_NOTCH * max(viewport.row_height, 12)
        viewport.scroll_to(viewport.x - turn.x() * across, viewport.y - turn.y() * down)
        self.scrolled_under_drag()

    def zoom_focus(self, point: QPointF) -> QPointF:
        """A point of this widget, on the canvas."""
        return QPointF()

    def _scroll_at_edge(self) -> None:
        self.viewport.scroll_to(self.viewport.x + self._beyond.x(), self.viewport.y + self._beyond.y())
        self.scrolled_under_drag()


def _overshoot(position: float, length: int) -> float:
    beyond = position - min(max(position, 0), length - 1)
    return (
        0 if not beyond else (min(abs(beyond) * EDGE_SCROLL_SHARE, EDGE_SCROLL_LIMIT) + 1) * (1 if beyond > 0 else -1)
    )
