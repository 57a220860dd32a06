"""Recent files, in the empty window."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QVBoxLayout, QWidget

from ...looks.icons import set_icon
from ...looks.wording import plain_tooltip
from ...views.widgets.controls import plain_label

MOST_SHOWN = 5
WIDEST_NAME = 330  # pixels


class RecentList(QWidget):
    """A button for each of the most recent files."""

    def __init__(self, paths: list[Path], open_path: Callable[[Path], object]) -> None:
        super().__init__()
        layout = QVBoxLayout(self)
        layout.setSpacing(0)
        layout.addWidget(plain_label("Recent", "heading"), 0, Qt.AlignmentFlag.AlignHCenter)
        layout.addSpacing(4)
        for path in paths[:MOST_SHOWN]:
            button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, WIDEST_NAME)
            button.setText(" " + name.replace("&", "&&"))
            button.setToolTip(plain_tooltip(str(path)))
            set_icon(button, "open")
            button.clicked.connect(partial(lambda path, *_: open_path(path), path))
            layout.addWidget(button)
