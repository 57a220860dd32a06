"""The Anchors panel: the proposals, and a line that says what they are or why there are none."""

from collections.abc import Callable

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ....engine.aligners.segments.findings import Suggestion
from ...views.widgets.controls import plain_label, push_button
from .anchor_list import AnchorList

_ADVICE = "Conserved blocks, best first. Point at one to preview it, and click to pin it."
_NONE = "These sequences share no block that is conserved well enough to propose."


class AnchorsPanel(QWidget):
    """The list of proposals under a line of advice, with a button to search again after a cancel."""

    def __init__(self, search: Callable[[], object]) -> None:
        super().__init__()
        self.anchors = AnchorList()
        self.advice = plain_label(role="muted", wrap=True)
        self.again = push_button("Search again", search)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 8)
        layout.addWidget(self.advice)
        layout.addWidget(self.anchors, 1)
        layout.addWidget(self.again)

    def show_suggestions(self, suggestions: list[Suggestion]) -> None:
        self.anchors.show_suggestions(suggestions)
        self.advice.setText(_ADVICE if suggestions else _NONE)
        self.again.hide()

    def show_message(self, text: str, *, can_retry: bool = False) -> None:
        self.anchors.show_suggestions([])
        self.advice.setText(text)
        self.again.setVisible(can_retry)
