"""A dock with a quiet title bar, whose panel is built when it first comes into view."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QLabel, QToolButton, QWidget

from ..looks.icons import set_icon
from ..looks.wording import plain_tooltip


class DockFrame(QDockWidget):
    """The QDockWidget around one panel. `showing` is false also while it lies behind another tab."""

    def __init__(self, identifier: str, title: str, build: Callable[[], QWidget], parent: QWidget) -> None:
        super().__init__(title, parent)
        self.setObjectName(identifier)
        self.setAccessibleName(title)
        self.showing = False
        self._build = build
        self._panel: QWidget | None = None
        self._bar, self._no_bar = QWidget(self), QWidget(self)
        self._no_bar.hide()
        QHBoxLayout(self._no_bar).setContentsMargins(0, 4, 0, 0)
        heading = QLabel(title, textFormat=Qt.TextFormat.PlainText)
        heading.setProperty("role", "heading")
        close = QToolButton()
        set_icon(close, "close")
        close.setToolTip(plain_tooltip(f"Close {title}"))
        close.setAccessibleName(f"Close {title}")
        close.clicked.connect(self.close)
        close.setIconSize(QSize(12, 12))
        layout = QHBoxLayout(self._bar)
        layout.setContentsMargins(10, 3, 4, 1)
        layout.addWidget(heading, 1)
        layout.addWidget(close)
        self.setTitleBarWidget(self._bar)
        self.visibilityChanged.connect(self._follow_visibility)

    def panel(self) -> QWidget:
        """The panel, built now if it never was."""
        if self._panel is None:
            self._panel = self._build()
            self.setWidget(self._panel)
        return self._panel

    def set_tabbed(self, tabbed: bool) -> None:
        """Hide the title bar while the dock has a tab, which already shows the title."""
        if (bar := self._no_bar if tabbed else self._bar) is not self.titleBarWidget():
            self.setTitleBarWidget(bar)
            bar.show()

    def _follow_visibility(self, showing: bool) -> None:
        self.showing = showing
        if showing:
            self.panel()
