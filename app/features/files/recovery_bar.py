"""The offer to recover work. It is a bar, not a message, so that it stays until it is answered."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QHBoxLayout

from ...views.widgets.controls import plain_label, push_button

Run = Callable[[], object]


class RecoveryBar(QFrame):
    """A strip above the alignment with Recover, Later and Discard."""

    def __init__(self, recover: Run, discard: Run, postpone: Run) -> None:
        super().__init__()
        self.setAccessibleName("Unsaved work")
        self.label = plain_label(wrap=True)
        self.recover_button = push_button("Recover", recover, "Open the work as it was last autosaved", primary=True)
        self.discard_button = push_button("Discard", discard, "Delete the autosaved copy")
        self.later_button = push_button("Later", postpone, "Keep it. File ▸ Recover Unsaved Work offers it again.")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(14, 8, 10, 8)
        layout.addWidget(self.label, 1)
        for button in (self.recover_button, self.later_button, self.discard_button):
            layout.addWidget(button)
        self.hide()
