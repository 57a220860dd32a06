"""Small controls that look and behave the same in every panel."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton, QToolButton

from ..looks.icons import set_icon
from ..looks.wording import plain_tooltip


def plain_label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label that never reads its text as markup. Roles: "muted", "heading", "error"."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    label.setProperty("role", role)
    return label


def push_button(text: str, run: Callable[[], object], tooltip: str = "", *, primary: bool = False) -> QPushButton:
    button = QPushButton(text.replace("&", "&&"))
    button.setProperty("primary", primary)
    button.setToolTip(plain_tooltip(tooltip))
    button.clicked.connect(lambda: run())
    return button


def icon_button(icon: str, name: str, run: Callable[[], object]) -> QToolButton:
    """`name` is its tooltip and what a screen reader says."""
    button = QToolButton()
    set_icon(button, icon)
    button.setToolTip(plain_tooltip(name))
    button.setAccessibleName(name)
    button.clicked.connect(lambda: run())
    return button
