"""The export dialog: the format, which part of the alignment, and how its first lines will look."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ....engine.formats.catalogue import WRITABLE
from ....engine.snapshot import Snapshot
from ...looks import theme
from ...looks.wording import shortened
from ...state.selection import Selection
from ...views.widgets.controls import Choice, plain_label, resize_within_screen


class ExportDialog(QDialog):
    """Asks for a format, rows, columns and options. Its owner answers `changed` with `show_sample`."""

    changed = Signal()
    copy_requested = Signal()

    def __init__(self, parent: QWidget, snapshot: Snapshot, selection: Selection, format: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export Alignment")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._snapshot = snapshot
        self._form = QFormLayout()
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.formats = Choice({each.title: key for key, each in WRITABLE.items()}, format)
        self.rows = Choice(_row_choices(snapshot, selection))
        self.columns = Choice(_column_choices(snapshot, selection))
        for label, choice in (("&Format", self.formats), ("&Rows", self.rows), ("C&olumns", self.columns)):
            self._form.addRow(label, choice)
            choice.currentIndexChanged.connect(self._update)
        self.boxes = {
            "unmasked": self._box(f"Leave out masked columns ({len(snapshot.mask):,})"),
            "compact": self._box("Leave out columns with only gaps"),
            "codons": self._box("Codons, in frame, instead of amino acids"),
            "lowercase_unaligned": self._box("Unaligned residues in lower case"),
            "confidence": self._box("Confidence, as PP lines"),
            "reference": self._box("Only the first row's residues are match columns"),
        }
        self.boxes["codons"].setChecked(True)
        self.preview = QPlainTextEdit(readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.preview.setFont(theme.letter_font(17))
        self.preview.setAccessibleName("Sample")
        self.preview.setTabChangesFocus(True)
        self.notes = plain_label(role="muted", wrap=True)
        self._lay_out()
        self._update()
        for box in self.boxes.values():
            box.toggled.connect(self._update)

    @property
    def format(self) -> str:
        return self.formats.chosen

    def options(self) -> dict[str, Any]:
        """The choices made, as keyword arguments of `Document.export`."""
        options: dict[str, Any] = {name: box.isChecked() and not box.isHidden() for name, box in self.boxes.items()}
        names = self.rows.chosen
        first = (names or self._snapshot.alignment.names)[0]
        reference = first if options["reference"] else None
        return options | {"rows": names, "columns": self.columns.chosen, "reference": reference}

    def show_sample(self, text: str, notes: list[str]) -> None:
        self.preview.setPlainText(text)
        self.notes.setText(shortened(" ".join(notes), 300))

    def _box(self, text: str) -> QCheckBox:
        self._form.addRow(box := QCheckBox(text))
        return box

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox()
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        self.export_button = buttons.addButton("&Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.export_button.setDefault(True)
        self.copy_button = buttons.addButton("Copy to Cli&pboard", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.clicked.connect(self.copy_requested)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        left = QWidget()
        left.setMinimumWidth(max(box.sizeHint().width() for box in self.boxes.values()))
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(self._form)
        column.addStretch()
        column.addWidget(self.notes)
        sample = QVBoxLayout()
        sample.addWidget(plain_label("A sample of the first rows and columns", "muted"))
        sample.addWidget(self.preview)
        middle = QHBoxLayout()
        middle.setSpacing(16)
        middle.addWidget(left)
        middle.addLayout(sample, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(middle)
        layout.addWidget(buttons)
        resize_within_screen(self, 940, 400)

    def _update(self) -> None:
        """Only the options that mean something for this alignment and format are shown."""
        snapshot = self._snapshot
        relevant = {
            "unmasked": bool(snapshot.mask),
            "compact": snapshot.aligned,
            "codons": snapshot.genetic_code is not None,
            "lowercase_unaligned": bool(snapshot.unaligned) and self.format not in ("a2m", "a3m"),
            "confidence": snapshot.aligned and self.format == "stockholm",
            "reference": self.format in ("a2m", "a3m"),
        }
        for name, box in self.boxes.items():
            self._form.setRowVisible(box, relevant[name])
        self.changed.emit()


def _row_choices(snapshot: Snapshot, selection: Selection) -> dict[str, tuple[str, ...] | None]:
    alignment = snapshot.alignment
    choices: dict[str, tuple[str, ...] | None] = {f"All {alignment.height:,}": None}
    if snapshot.hidden and (shown := tuple(name for name in alignment.names if name not in snapshot.hidden)):
        choices[f"The {len(shown):,} not hidden"] = shown
    if selection:
        choices[f"The {len(selection.rows):,} selected"] = selection.names(alignment)
    return choices


def _column_choices(snapshot: Snapshot, selection: Selection) -> dict[str, tuple[int, int] | None]:
    choices: dict[str, tuple[int, int] | None] = {f"All {snapshot.alignment.width:,}": None}
    if selection and len(selection.columns) < snapshot.alignment.width:
        first, last = selection.columns.start + 1, selection.columns.stop
        choices[f"The selected, {first:,} to {last:,}"] = first, last
    return choices
