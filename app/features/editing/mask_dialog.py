"""The dialog that masks columns by their share of gaps or their confidence."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QHBoxLayout, QSlider, QSpinBox, QVBoxLayout, QWidget

from ...views.widgets.controls import plain_label

CRITERIA = {
    "gaps_above": "Mask columns with a share of gaps above",
    "confidence_below": "Mask columns with confidence below",
}
WIDTH = 440


class MaskDialog(QDialog):
    """Asks for a criterion and a limit. Its owner answers each change with `show_outcome`."""

    criterion_changed = Signal()
    limit_changed = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Mask Columns")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(WIDTH)
        self.criteria = QComboBox()
        self.criteria.setAccessibleName("Criterion")
        for key, title in CRITERIA.items():
            self.criteria.addItem(title, key)
        self.percent = QSpinBox(maximum=100, value=50, suffix=" %")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, 100)
        self.slider.setValue(self.percent.value())
        for widget in (self.percent, self.slider):
            widget.setAccessibleName("Limit in percent")
        self.outcome = plain_label(role="muted", wrap=True)
        buttons = QDialogButtonBox()
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        self.confirm = buttons.addButton("Mask", QDialogButtonBox.ButtonRole.AcceptRole)
        self.confirm.setDefault(True)
        row = QHBoxLayout()
        row.addWidget(self.criteria, 1)
        row.addWidget(self.percent)
        layout = QVBoxLayout(self)
        layout.addLayout(row)
        for part in (self.slider, self.outcome, buttons):
            layout.addWidget(part)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.slider.valueChanged.connect(self.percent.setValue)
        self.percent.valueChanged.connect(self.slider.setValue)
        self.percent.valueChanged.connect(self.limit_changed)
        self.criteria.currentIndexChanged.connect(self.criterion_changed)

    @property
    def criterion(self) -> str:
        return self.criteria.currentData()

    @property
    def limit(self) -> float:
        return self.percent.value() / 100

    def show_outcome(self, text: str, *, ready: bool) -> None:
        self.outcome.setText(text)
        self.confirm.setEnabled(ready)
