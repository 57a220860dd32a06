"""The tutorial, a step a page."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QFrame, QHBoxLayout, QTextBrowser, QVBoxLayout, QWidget

from ...views.widgets.controls import plain_label, push_button

WIDTH, PARAGRAPH_GAP, LIST_INDENT = 270, 8, 20


class TutorialPanel(QWidget):
    """Shows one page at a time, with Back and Next."""

    def __init__(self, pages: Sequence[str]) -> None:
        """`pages` are Markdown."""
        super().__init__()
        self._pages, self.page = pages, 0
        self.text = QTextBrowser()
        self.text.setAccessibleName("Tutorial")
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.document().setDocumentMargin(10)
        self.text.document().setIndentWidth(LIST_INDENT)
        self.back = push_button("Back", lambda: self.turn_to(self.page - 1))
        self.next = push_button("Next", lambda: self.turn_to(self.page + 1), primary=True)
        self._place = plain_label(role="muted")
        for control in (self.text, self.back, self.next):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click must leave the keys with the alignment
        buttons = QHBoxLayout()
        buttons.setContentsMargins(8, 0, 8, 8)
        buttons.addWidget(self.back)
        buttons.addWidget(self._place, 1, Qt.AlignmentFlag.AlignCenter)
        buttons.addWidget(self.next)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.text)
        layout.addLayout(buttons)
        self.turn_to(0)

    def sizeHint(self) -> QSize:
        return QSize(WIDTH, super().sizeHint().height())

    def turn_to(self, page: int) -> None:
        self.page = page
        self.text.setMarkdown(self._pages[page])
        self._space_paragraphs()
        self._place.setText(f"{page + 1} of {len(self._pages)}")
        self.back.setEnabled(page > 0)
        self.next.setEnabled(page + 1 < len(self._pages))

    def _space_paragraphs(self) -> None:
        """Qt sets the items of a list solid, and style sheets do not reach Markdown."""
        block = self.text.document().begin()
        while block.isValid():
            spacing = block.blockFormat()
            spacing.setBottomMargin(PARAGRAPH_GAP)
            QTextCursor(block).setBlockFormat(spacing)
            block = block.next()
