"""The list of proposed anchors. Pointing at one, by mouse or arrow keys, is told apart from choosing it."""

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QFontMetrics, QHideEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from ....engine.aligners.segments.findings import Suggestion
from ...looks import theme
from ...looks.wording import plain_tooltip
from ...views.widgets.event_errors import reports_errors

ENTRY_HEIGHT, MARGIN, RANK_WIDTH = 46, 8, 26
NAMED_PLACES = 8
_MOVING_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Home, Qt.Key.Key_End, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_STATUS_WORDS = {"aligned": "Aligned", "compatible": "Compatible", "conflicting": "Conflicting"}
_ADVICE = {
    "aligned": "Already aligned. Click to pin it, so that it stays.",
    "compatible": "Not aligned yet, and the constraints allow it. Click to pin it.",
    "conflicting": "The constraints rule it out. Click to see which, and release them.",
}


def _status(suggestion: Suggestion) -> str:
    return "Pinned" if suggestion.accepted else _STATUS_WORDS[suggestion.status]


def _size(suggestion: Suggestion) -> str:
    return f"{len(suggestion.pin.stretches):,} rows, {suggestion.support:.0%} support"


def _tooltip(suggestion: Suggestion) -> str:
    stretches = suggestion.pin.stretches
    places = [str(stretch) for stretch in stretches[:NAMED_PLACES]]
    places += [f"and {len(stretches) - NAMED_PLACES:,} more"] * (len(stretches) > NAMED_PLACES)
    advice = "Pinned. Click to select it." if suggestion.accepted else _ADVICE[suggestion.status]
    support = f"Pairwise fragments align {suggestion.support:.0%} of its pairs of residues."
    return plain_tooltip("\n".join([advice, support, "", *places]))


@reports_errors
class AnchorList(QListWidget):
    """Lists proposed anchors, and emits `pointed` for the one to preview and `chosen` for the one to pin."""

    pointed = Signal(object)  # a Suggestion, or None
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.suggestions: list[Suggestion] = []
        self._pointed = -1
        self.setAccessibleName("Proposed anchors")
        self.setItemDelegate(_Entry(self))
        self.setMouseTracking(True)
        self.setUniformItemSizes(True)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(lambda index: self._choose(index.row()))

    def show_suggestions(self, suggestions: list[Suggestion]) -> None:
        """In place, so that the list does not move under the pointer."""
        self.suggestions = suggestions
        while self.count() > len(suggestions):
            self.takeItem(self.count() - 1)
        self.addItems([""] * (len(suggestions) - self.count()))
        for row, suggestion in enumerate(suggestions):
            self.item(row).setText(f"{suggestion.consensus}, {_size(suggestion)}, {_status(suggestion)}")
            self.item(row).setToolTip(_tooltip(suggestion))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._point(self.indexAt(event.position().toPoint()).row())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(self.currentRow())
            return
        super().keyPressEvent(event)
        if event.key() in _MOVING_KEYS:
            self._point(self.currentRow())

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._point(-1)
        return super().viewportEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._point(-1)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._point(-1)

    def _point(self, row: int) -> None:
        if row != self._pointed:
            self._pointed = row
            self.pointed.emit(self.suggestions[row] if row >= 0 else None)

    def _choose(self, row: int) -> None:
        if row >= 0:
            self.chosen.emit(self.suggestions[row])


class _Entry(QStyledItemDelegate):
    """Paints one proposal on two lines: its rank and consensus, then its size and status."""

    def __init__(self, anchors: AnchorList) -> None:
        super().__init__(anchors)
        self._anchors = anchors

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return QSize(0, ENTRY_HEIGHT)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        suggestion, colours, box = self._anchors.suggestions[index.row()], theme.current(), option.rect
        painter.save()
        if option.state & (QStyle.StateFlag.State_MouseOver | QStyle.StateFlag.State_HasFocus):
            hovered = option.state & QStyle.StateFlag.State_MouseOver
            painter.fillRect(box, QColor(colours.accent_soft if hovered else colours.hover))
        painter.setPen(QColor(colours.hover))
        painter.drawLine(box.bottomLeft(), box.bottomRight())
        upper = QRect(box.left() + MARGIN + RANK_WIDTH, box.top() + 4, box.width() - 2 * MARGIN - RANK_WIDTH, 20)
        lower, left, right = upper.translated(0, 18), Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight
        tint = {"aligned": colours.good, "compatible": colours.accent, "conflicting": colours.danger}[suggestion.status]
        for place, side, text, font, colour in (
            (upper.translated(-RANK_WIDTH, 0), left, str(index.row() + 1), theme.label_font(), colours.muted),
            (upper, left, suggestion.consensus, theme.letter_font(19), colours.ink),
            (lower, left, _size(suggestion), theme.label_font(), colours.muted),
            (
                lower,
                right,
                _status(suggestion),
                theme.label_font(bold=True),
                colours.ink if suggestion.accepted else tint,
            ),
        ):
            painter.setFont(font)
            painter.setPen(QColor(colour))
            fitting = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, place.width())
            painter.drawText(place, side | Qt.AlignmentFlag.AlignVCenter, fitting)
        painter.restore()
