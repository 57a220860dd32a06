"""The domain architecture of every sequence at a glance. Bands join the domains that a region holds together."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QFontMetrics,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from ....engine import Annotation, Region, Stretch
from ...looks import theme
from ...looks.wording import plain_tooltip
from ...shell.context import ViewContext
from ...views.widgets.event_errors import reports_errors
from ...views.widgets.mouse import DRAG_DISTANCE
from .bars import HINT, paint_domain
from .shown_domains import describe

if TYPE_CHECKING:
    from .actions import DomainActions

ROW, BAR, MARGIN = 30, 16, 8  # pixels: the heights of a sequence and of a domain, and the room at the sides
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}


@reports_errors
class DomainArchitecture(QAbstractScrollArea):
    """Draws each sequence as a line with its domains, which can be clicked and dragged onto one another."""

    def __init__(self, context: ViewContext, actions: DomainActions) -> None:
        super().__init__()
        self.setAccessibleName("Domain architecture")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setMouseTracking(True)
        self.verticalScrollBar().setSingleStep(ROW // 2)
        self._context, self._actions, self._shown = context, actions, actions.shown
        self._pressed: tuple[Annotation, QPointF] | None = None
        self._held_at: QPointF | None = None  # the pointer, during a drag
        self._target: Annotation | None = None
        self._left = self._scale = 1.0
        context.session.snapshot_changed.connect(self._measure)
        state = context.state
        for signal in (
            self._shown.changed,
            context.session.preview_changed,
            state.selection_changed,
            state.cursor_changed,
            state.faulty_constraints_changed,
        ):
            signal.connect(self.viewport().update)
        self._measure()

    def bar(self, stretch: Stretch) -> QRectF:
        scene = self._context.session.committed_scene
        middle = self._middle(int(scene.lines[scene.alignment.row_of[stretch.name]]))
        left = self._left + (stretch.start - 1) * self._scale
        return QRectF(left, middle - BAR / 2, max(len(stretch) * self._scale, 2), BAR)

    def domain_at(self, point: QPointF) -> Annotation | None:
        scene = self._context.session.committed_scene
        line = int((point.y() + self.verticalScrollBar().value()) // ROW)
        own = (
            self._shown.by_name.get(scene.alignment.names[scene.rows[line]], []) if 0 <= line < len(scene.rows) else []
        )
        return next(
            (each for each in reversed(own) if self.bar(each.stretch).adjusted(-1, -5, 1, 5).contains(point)), None
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        scene, colours = self._context.session.committed_scene, theme.current()
        first = self.verticalScrollBar().value() // ROW
        lines = range(first, min(first + self.viewport().height() // ROW + 2, len(scene.rows)))
        framed = self._target if self._held_at else self._shown.selected
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(colours.paper))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_bands(painter, lines)
            for line in lines:
                sequence, y = scene.alignment.sequences[scene.rows[line]], self._middle(line)
                painter.setFont(theme.label_font(12))
                painter.setPen(QColor(colours.ink))
                room = QRectF(MARGIN, y - ROW / 2, self._left - MARGIN - 4, ROW)
                name = painter.fontMetrics().elidedText(sequence.name, Qt.TextElideMode.ElideMiddle, int(room.width()))
                painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, name)
                painter.setPen(QPen(QColor(colours.faint), 2))
                painter.drawLine(QLineF(self._left + 1, y, self._left + len(sequence) * self._scale, y))
                painter.setFont(theme.label_font(10, bold=True))
                for each in self._shown.by_name.get(sequence.name, ()):
                    fill, outline = QColor(self._shown.colours[each.label]), colours.ink if each is framed else None
                    paint_domain(painter, self.bar(each.stretch), each.label, fill, outline)
            if self._pressed and self._held_at:
                moving, start = self._pressed
                ghost = self.bar(moving.stretch).translated(self._held_at - start)
                paint_domain(
                    painter, ghost, moving.label, theme.colour(self._shown.colours[moving.label], 0.7), colours.accent
                )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._measure()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._cancel()
        if event.button() == Qt.MouseButton.LeftButton and (domain := self.domain_at(event.position())):
            self._pressed = domain, event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, domain = event.position(), self.domain_at(event.position())
        if not self._pressed:
            self.viewport().setCursor(Qt.CursorShape.OpenHandCursor if domain else Qt.CursorShape.ArrowCursor)
            self._context.hint(HINT if domain else "")
        elif self._held_at or (point - self._pressed[1]).manhattanLength() >= DRAG_DISTANCE:
            moving = self._pressed[0]
            target = domain if domain and domain.stretch.name != moving.stretch.name else None
            if target is not self._target or not self._held_at:
                self._actions.preview_onto(moving, target, reveal=True)
            self._held_at, self._target = point, target
            beyond = point.y() - min(max(point.y(), 0), self.viewport().height())
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() + round(beyond / 2))
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed and self._target:
            moving, target, self._held_at = self._pressed[0], self._target, None
            self._actions.force_onto(moving, target)
        elif self._pressed and not self._held_at:
            self._actions.select(self._pressed[0], reveal=True)
        self._cancel()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (domain := self.domain_at(event.position())):
            self._actions.choose_copies(domain)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_key = event.reason() == QContextMenuEvent.Reason.Keyboard
        if domain := self._shown.selected if by_key else self.domain_at(QPointF(event.pos())):
            self._actions.select(domain, reveal=True)
            self._context.commands.context_menu("domain").popup(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, selected = Qt.Key(event.key()), self._shown.selected
        if self._held_at:
            if key == Qt.Key.Key_Escape:
                self._cancel()
        elif key in _STEPS:
            self._step(selected, _STEPS[key], whole_rows=key in (Qt.Key.Key_Up, Qt.Key.Key_Down))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and selected:
            self._actions.choose_copies(selected)
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self._held_at:
            event.accept()  # no action may change the document under a drag
            return True
        return super().event(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            domain = self.domain_at(QPointF(event.pos()))
            text = describe(domain, self._context.session.scene.alignment) if domain else ""
            QToolTip.showText(event.globalPos(), plain_tooltip(text), self)
            return True
        if event.type() == QEvent.Type.Leave and not self._held_at:
            self._context.hint("")
        return super().viewportEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._cancel()
        super().focusOutEvent(event)

    def _step(self, selected: Annotation | None, step: int, *, whole_rows: bool) -> None:
        scene = self._context.session.committed_scene
        rows = [self._shown.by_name.get(scene.alignment.names[row], []) for row in scene.rows]
        order = [each for own in rows for each in sorted(own, key=lambda each: each.stretch)]
        ahead = order if selected not in order else order[order.index(selected) :: step][1:]
        if whole_rows and selected:
            ahead = [each for each in ahead if each.stretch.name != selected.stretch.name]
        if ahead:
            self._actions.select(ahead[0], reveal=True)
            y, bar = self.bar(ahead[0].stretch).center().y(), self.verticalScrollBar()
            bar.setValue(bar.value() + round(y - min(max(y, ROW), self.viewport().height() - ROW)))

    def _cancel(self) -> None:
        if self._held_at:
            self._actions.end_preview()
        self._pressed = self._held_at = self._target = None
        self.viewport().update()

    def _middle(self, line: int) -> float:
        return (line + 0.5) * ROW - self.verticalScrollBar().value()

    def _measure(self) -> None:
        self._cancel()
        scene, width = self._context.session.committed_scene, self.viewport().width()
        metrics = QFontMetrics(theme.label_font(12))
        self._left = MARGIN + min(max(map(metrics.horizontalAdvance, scene.longest_names), default=0) + 8, width * 0.3)
        self._scale = max(width - self._left - MARGIN, 1) / max(max(map(len, scene.alignment.sequences), default=1), 1)
        self.verticalScrollBar().setRange(0, max(len(scene.rows) * ROW - self.viewport().height(), 0))
        self.verticalScrollBar().setPageStep(self.viewport().height())

    def _paint_bands(self, painter: QPainter, lines: range) -> None:
        scene = self._context.session.committed_scene

        def line_of(stretch: Stretch) -> int:
            row = scene.alignment.row_of.get(stretch.name)
            return -1 if row is None else int(scene.lines[row])

        for constraint in self._context.session.scene.snapshot.active_constraints:
            if not isinstance(constraint, Region):
                continue
            colour = self._shown.colours.get(constraint.label, theme.current().accent)
            if constraint in self._context.state.faulty_constraints:
                colour = theme.current().danger
            members = sorted((line, each) for each in constraint.stretches if (line := line_of(each)) >= 0)
            for (upper, one), (lower, other) in pairwise(members):
                if lower >= lines.start and upper < lines.stop:
                    above, below = self.bar(one), self.bar(other)
                    # A band that passes other rows is only an outline, or their domains would seem to belong.
                    painter.setPen(
                        QPen(QColor(colour), 1, Qt.PenStyle.DashLine if lower > upper + 1 else Qt.PenStyle.SolidLine)
                    )
                    painter.setBrush(theme.colour(colour, 0.1 if lower > upper + 1 else 0.4))
                    painter.drawPolygon([above.bottomLeft(), above.bottomRight(), below.topRight(), below.topLeft()])
