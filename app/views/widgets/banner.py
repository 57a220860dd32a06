"""A message that floats at the foot of the window, so that no row moves when it appears."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QLabel, QMainWindow, QPushButton, QWidget

from ...looks import theme
from ...looks.icons import icon
from ...looks.wording import shortened
from .controls import icon_button, plain_label, push_button

Kind = Literal["info", "warning", "error"]
MARGIN, WIDEST = 10, 760  # pixels
LONGEST_TEXT = 900  # characters
READING_MS, MS_A_LETTER = 4000, 60  # plain news stays for the first, and the second for each of its characters


@dataclass(frozen=True)
class Button:
    """A button in a message, and what it does."""

    text: str
    run: Callable[[], object]  # the banner closes first
    tooltip: str = ""
    hover: Callable[[], object] | None = None  # the pointer or the focus came, as for a preview
    leave: Callable[[], object] | None = None  # it went, or the banner closed


class Banner(QFrame):
    """Shows one message at a time, with optional buttons."""

    dismissed = Signal()  # the message went, or gave way to another
    placed = Signal()

    def __init__(self, window: QMainWindow, centre: QWidget) -> None:
        super().__init__(window)
        self._window, self._centre = window, centre
        self.setObjectName("banner")
        self.setAccessibleName("Message")
        self.kind: Kind = "info"
        self.buttons: dict[QPushButton, Button] = {}
        self.lasting = False
        self._notes = ""  # a lasting message that the present one has joined
        self._notes_kind: Kind = "info"
        self._hovered: Button | None = None
        self._icon = QLabel()
        self._label = plain_label(wrap=True)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._row = QHBoxLayout()
        self._row.setSpacing(8)
        self._row.addStretch()
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.retire)
        layout = QGridLayout(self)
        layout.setContentsMargins(12, 8, 6, 8)
        layout.setHorizontalSpacing(10)
        layout.setVerticalSpacing(8)
        layout.addWidget(self._icon, 0, 0)
        layout.addWidget(self._label, 0, 1)
        layout.addWidget(icon_button("close", "Dismiss", self.dismiss), 0, 2, Qt.AlignmentFlag.AlignTop)
        layout.addLayout(self._row, 1, 1)
        layout.setColumnStretch(1, 1)
        theme.themes().changed.connect(self._show_icon)
        window.installEventFilter(self)
        self._centre.installEventFilter(self)
        self.hide()

    @property
    def text(self) -> str:
        """Empty while no message shows."""
        return self._label.text()

    @property
    def overlap(self) -> int:
        """How much of the foot of the central widget lies under a message that will not fade."""
        if not self.text or self._timer.isActive():
            return 0
        return max(self._centre.geometry().bottom() + 1 - self.y() + MARGIN // 2, 0)

    def show_message(
        self,
        text: str,
        kind: Kind = "info",
        buttons: Iterable[Button] = (),
        *,
        lasting: bool = False,
        joins: bool = False,
    ) -> None:
        """Plain news fades by itself. The rest stays until Esc or, unless it is `lasting`, the next edit.

        One that `joins` goes under the lasting notes on show, if any, and leaves them behind when it is retired.
        """
        if self.text and self.lasting and not self.buttons:
            self._notes, self._notes_kind = self.text, self.kind
        notes = self._notes if joins else ""
        self.dismiss()
        self._notes = notes
        self.kind, self.lasting = kind, lasting
        self._label.setText("\n".join(shortened(part, LONGEST_TEXT) for part in (notes, text) if part))
        self._show_icon()
        for button in buttons:
            made = push_button(button.text, partial(self._choose, button.run), button.tooltip)
            made.installEventFilter(self)
            self._row.insertWidget(len(self.buttons), made)
            made.show()
            self.buttons[made] = button
        self.setProperty("kind", kind)
        self.style().polish(self)
        self.setAccessibleDescription(self.text)
        if kind == "info" and not (self.buttons or lasting):
            self._timer.start(READING_MS + MS_A_LETTER * len(text))
        self._place()
        self.show()

    def retire(self) -> None:
        """Close the message as outdated, unless it is lasting. Lasting notes that it had joined stay on show."""
        if self._notes and not self.lasting:
            self.show_message(self._notes, self._notes_kind, lasting=True)
        elif not self.lasting:
            self.dismiss()

    def withdraw(self, notice: str) -> None:
        """Take back a lasting message that no longer holds, and leave any that has joined it."""
        if self.text == notice:
            self.dismiss()
        elif self.text.startswith(f"{notice}\n"):
            self._notes = self._notes.removeprefix(notice).lstrip()
            self._label.setText(self.text.removeprefix(notice).lstrip())
            self._place()

    def dismiss(self) -> None:
        """Close the message, lasting or not."""
        if not self.text:
            return
        self._timer.stop()
        self._label.clear()
        self._notes = ""
        self._hover(None)
        buttons, self.buttons = self.buttons, {}
        if self.isAncestorOf(self.window().focusWidget() or self.window()):
            self._centre.setFocus()
        for button in buttons:
            self._row.removeWidget(button)
            button.hide()
            button.deleteLater()
        self.hide()
        self.dismissed.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.Resize, QEvent.Type.LayoutRequest) and not isinstance(watched, QPushButton):
            self._place()
        elif kind in (QEvent.Type.Enter, QEvent.Type.FocusIn) and isinstance(watched, QPushButton):
            self._hover(self.buttons.get(watched))
        elif kind in (QEvent.Type.Leave, QEvent.Type.FocusOut) and isinstance(watched, QPushButton):
            self._hover(None)
        return False

    def _show_icon(self) -> None:
        colours = theme.current()
        shade = {"info": colours.accent, "warning": colours.warning, "error": colours.danger}[self.kind]
        self._icon.setPixmap(icon(self.kind, shade).pixmap(QSize(20, 20), self.devicePixelRatioF()))

    def _choose(self, run: Callable[[], object]) -> None:
        self.lasting = False
        self.retire()
        run()

    def _hover(self, button: Button | None) -> None:
        left, self._hovered = self._hovered, button
        if left is not button:
            if left and left.leave:
                left.leave()
            if button and button.hover:
                button.hover()

    def _place(self) -> None:
        """Under the alignment, and over the panel below it if one is open: rows matter more than the panel's foot."""
        if not self.text:
            return
        room, foot = self._centre.geometry(), self._window.height() - self._window.statusBar().height()
        self._row.invalidate()
        natural = max(self._label.fontMetrics().size(0, self.text).width(), self._row.sizeHint().width()) + 100
        width = min(natural, max(WIDEST, self._row.sizeHint().width() + 100), room.width() - 2 * MARGIN)
        height = self.heightForWidth(width)
        spare = room.width() - width
        left = spare - MARGIN if foot - room.bottom() > height else spare // 2  # a panel has its controls on the left
        self.setGeometry(room.x() + left, max(foot - height - MARGIN, 0), width, height)
        self.raise_()
        self.placed.emit()
