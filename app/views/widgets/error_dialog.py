"""The dialog for an error that is a fault in the program."""

from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPlainTextEdit, QVBoxLayout

from ...looks import theme
from .controls import plain_label, push_button, resize_within_screen


class ErrorDialog(QDialog):
    """Shows a report to copy, and names the recovery files that were saved."""

    def __init__(self, report: str, recovery_files: list[Path]) -> None:
        super().__init__()
        self.setWindowTitle("Unexpected Error")
        advice = "This is a fault in Pinalign, not in your data. You can carry on, but save your work soon."
        if recovery_files:
            advice += "\nA recovery file was saved:\n" + "\n".join(map(str, recovery_files))
        self.advice = plain_label(advice, wrap=True)
        details = QPlainTextEdit(readOnly=True)
        details.setPlainText(report)
        details.setFont(theme.letter_font(18))
        details.setAccessibleName("Error report")
        self.copy = push_button("Copy Report", lambda: QGuiApplication.clipboard().setText(report))
        carry_on = push_button("Continue", self.accept)
        carry_on.setDefault(True)
        buttons = QHBoxLayout()
        buttons.addWidget(self.copy)
        buttons.addStretch()
        buttons.addWidget(carry_on)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        for widget in (plain_label("Something went wrong", "heading"), self.advice, details):
            layout.addWidget(widget)
        layout.addLayout(buttons)
        resize_within_screen(self, 680, 440)
        carry_on.setFocus()
