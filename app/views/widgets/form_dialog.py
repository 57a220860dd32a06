"""A small dialog of text fields, which stays open and says why until they are acceptable."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from ...looks.wording import sentence
from .controls import plain_label

WIDTH, LONGEST_FIELD = 440, 1 << 20


class FormDialog(QDialog):
    """Asks for a few texts. `problem` and `apply` are called with the text of each field.

    While `problem` returns a complaint, that is shown and the dialog stays open.
    """

    def __init__(
        self,
        parent: QWidget,
        title: str,
        fields: dict[str, str],
        verb: str,
        problem: Callable[..., str | None],
        apply: Callable[..., object],
        advice: str = "",
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(WIDTH)
        self._problem, self._apply = problem, apply
        self.fields = [QLineEdit(maxLength=LONGEST_FIELD) for _ in fields]
        self.error = plain_label(role="error", wrap=True)
        form = QFormLayout()
        for field, (label, text) in zip(self.fields, fields.items(), strict=True):
            field.setText(text)
            field.setCursorPosition(0)
            field.setAccessibleName(label)
            field.textEdited.connect(self.error.clear)
            form.addRow(label, field)
        if advice:
            form.addRow("", plain_label(advice, "muted"))
        buttons = QDialogButtonBox()
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(form)
        layout.addWidget(self.error)
        layout.addWidget(buttons)
        self.fields[0].selectAll()

    def accept(self) -> None:
        texts = [field.text() for field in self.fields]
        if problem := self._problem(*texts):
            self.error.setText(sentence(problem))
            self.resize(self.width(), self.heightForWidth(self.width()))
        else:
            super().accept()
            self._apply(*texts)
