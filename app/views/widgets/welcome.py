"""The empty window: how to begin."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QScrollArea, QVBoxLayout, QWidget

from ...looks import theme
from ...looks.icons import pixmap
from .controls import plain_label, push_button

LOGO = 84
CENTRED = Qt.AlignmentFlag.AlignHCenter


class Welcome(QScrollArea):
    """It scrolls on a low screen, rather than push the status bar out of sight."""

    def __init__(self, open_file: Callable[[], object], open_example: Callable[[], object]) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        page = QWidget()
        page.setObjectName("welcome")
        page.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        logo = QLabel(scaledContents=True)
        logo.setPixmap(pixmap("pinalign", "", LOGO * 3))
        logo.setFixedSize(LOGO, LOGO)
        title = plain_label("Pinalign")
        title.setFont(theme.label_font(30, bold=True))
        pitch = plain_label("Drag a residue onto the one it belongs with, and the alignment follows.")
        pitch.setFont(theme.label_font(15))
        self.open_button = push_button("Open a File…", open_file, primary=True)
        self.example_button = push_button("Try the Example", open_example, "Seven human SH2/SH3 adaptor proteins")
        buttons = QHBoxLayout()
        buttons.addStretch()
        for button in (self.open_button, self.example_button):
            button.setMinimumSize(160, 36)
            buttons.addWidget(button)
        buttons.addStretch()
        how = plain_label(
            "Or drop a file here. Protein, DNA and RNA sequences are aligned as they open;\n"
            "an alignment made elsewhere opens untouched.",
            "muted",
        )
        how.setAlignment(CENTRED)
        self.extras = QVBoxLayout()  # for features, as for recent files
        layout = QVBoxLayout(page)
        layout.setSpacing(10)
        layout.addStretch(3)
        for widget in (logo, title, pitch):
            layout.addWidget(widget, 0, CENTRED)
        layout.addSpacing(14)
        layout.addLayout(buttons)
        layout.addSpacing(4)
        layout.addWidget(how, 0, CENTRED)
        layout.addSpacing(10)
        layout.addLayout(self.extras)
        layout.addStretch(4)
        self.setWidget(page)
