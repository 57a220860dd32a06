"""The strip that shows how the alignment scores against a second one."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy

from ...looks.wording import plain_tooltip
from ...views.widgets.controls import icon_button, plain_label

MEANING = (
    "SP: the share of the other alignment's residue pairs that this one has.\n"
    "TC: the share of its columns that this one has whole.\n"
    "If it has both upper and lower case, only upper case counts."
)


class ComparisonBar(QFrame):
    """Shows SP and TC, with buttons to step through the differences and to stop comparing."""

    def __init__(self, step: Callable[[int], object], close: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName("Comparison")
        self.scores, self.detail = plain_label(role="heading"), plain_label(role="muted")
        self.scores.setToolTip(plain_tooltip(MEANING))
        self.detail.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.previous_button = icon_button("chevron-up", "Previous difference", lambda: step(-1))
        self.next_button = icon_button("chevron-down", "Next difference", lambda: step(1))
        self.close_button = icon_button("close", "Stop comparing", close)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 3, 6, 3)
        layout.addWidget(self.scores)
        layout.addSpacing(8)
        layout.addWidget(self.detail, 1)
        for button in (self.previous_button, self.next_button, self.close_button):
            layout.addWidget(button)
        self.hide()

    def tell(self, scores: str, detail: str, *, can_step: bool = False) -> None:
        self.scores.setText(scores)
        self.detail.setText(detail)
        self.detail.setToolTip(plain_tooltip(detail))
        self.previous_button.setEnabled(can_step)
        self.next_button.setEnabled(can_step)
        self.show()
