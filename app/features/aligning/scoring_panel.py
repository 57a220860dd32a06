"""The settings of a document. An empty field stands for its default, which it shows in grey."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QFrame, QLineEdit, QScrollArea, QWidget

from ....engine.model import Settings
from ....engine.scoring.scheme import DEFAULT_MATCH, DEFAULT_MISMATCH
from ...looks.wording import plain_tooltip
from ...views.widgets.controls import plain_label, push_button

if TYPE_CHECKING:
    from ....engine.scoring.scheme import Scoring

METHODS = {
    "auto": ("Automatic", "The most accurate method that is quick enough for these sequences."),
    "progressive": (
        "Progressive",
        "The fastest. It merges profiles along a tree, and gives a pair the optimum.",
    ),
    "consistency": ("Consistency", "The most accurate, for two sequences or thousands."),
    "segments": ("Segments", "For sequences that share only parts, such as motifs."),
    "mincut": ("Min-cut", "Segments, anchored where many sequences agree."),
    "exact": ("Exact", "The proven optimum, for a few short sequences."),
}
CHOICES: dict[str, dict[str | None, str]] = {
    "method": {key: name for key, (name, _) in METHODS.items()},
    "mode": {None: "Automatic", "global": "Global", "semiglobal": "Semiglobal", "local": "Local"},
    "alphabet": {None: "Detect", "protein": "Protein", "dna": "DNA", "rna": "RNA"},
    "assembler": {"greedy": "Greedy", "exact": "Exact"},
    "matrix": {},
}
FLAGS = ("constrained_tree", "fast", "translate")
# Setting -> label and tooltip, in the order shown.
FIELDS = {
    "method": ("Method", "How Align builds the alignment"),
    "constrained_tree": (
        "Tree follows the constraints",
        "Build the guide tree from pairs aligned under the constraints",
    ),
    "threshold": ("Threshold", "Leave out segments that weigh less than this"),
    "assembler": ("Assembly", "How compatible segments are chosen"),
    "fast": ("Fast search", "Look at fewer segments"),
    "translate": ("Compare as protein", "Compare nucleotide segments by their translations"),
    "mode": ("Mode", "Global charges end gaps in full, semiglobal not at all; local aligns only the best part"),
    "alphabet": ("Letters", "What the sequences are"),
    "matrix": ("Matrix", "The score of each pair of letters"),
    "match": ("Match", "The score of two equal letters"),
    "mismatch": ("Mismatch", "The score of two different letters"),
    "gap_open": ("Gap open", "A gap of length n costs open + (n − 1) × extend"),
    "gap_extend": ("Gap extend", "The cost of each further position of a gap"),
}
SEGMENT_METHODS, TREE_METHODS = ("segments", "mincut"), ("auto", "progressive")
_SIMPLE, _FILE = 1, 2  # no matrix has such a name


class _SteadyBox(QComboBox):
    """The wheel scrolls the panel. Qt would have it change whichever setting passes under the pointer."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class ScoringPanel(QScrollArea):
    """A form for the method, the matrix and the gap costs. It emits `edited` and changes nothing itself."""

    edited = Signal(object)  # keywords for Document.configure
    matrix_file_asked = Signal()

    def __init__(self, align: QAction) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumWidth(260)
        self._settings = Settings()
        self._matrices: tuple[str, ...] = ()
        self.choices = {name: self._choice(name) for name in CHOICES}
        self.flags = {name: self._flag(name) for name in FLAGS}
        self.numbers = {name: self._number(name) for name in FIELDS if name not in CHOICES and name not in FLAGS}
        self.fields: dict[str, QWidget] = {**self.choices, **self.flags, **self.numbers}
        self.error = plain_label(role="error", wrap=True)
        self._about_method = plain_label(role="muted", wrap=True)
        self._footnote = plain_label(role="muted", wrap=True)
        self.align = push_button("Align Afresh", align.trigger, "Keeps every constraint", primary=True)
        align.enabledChanged.connect(self.align.setEnabled)
        self.align.setEnabled(align.isEnabled())
        self.reset = push_button("Restore Defaults", lambda: self.edited.emit(dict.fromkeys(FIELDS)))
        self._lay_out()

    def show_settings(self, settings: Settings, alphabet: str, built_by: str | None) -> None:
        self._settings = settings
        self._fill_matrices()
        for name, box in self.choices.items():
            if name != "matrix":
                box.setCurrentIndex(list(CHOICES[name]).index(getattr(settings, name)))
        for name, flag in self.flags.items():
            flag.setChecked(getattr(settings, name))
        for name, field in self.numbers.items():
            value = getattr(settings, name)
            if not (field.hasFocus() and field.isModified()):
                field.setText("" if value is None else f"{value:g}")
        segments = settings.method in SEGMENT_METHODS
        applies = {
            **dict.fromkeys(("threshold", "assembler", "fast"), segments),
            **dict.fromkeys(("match", "mismatch"), settings.match is not None),
            "translate": segments and alphabet != "protein",
            "constrained_tree": settings.method in TREE_METHODS,
        }
        for name, shown in applies.items():
            self._form.setRowVisible(self.fields[name], shown)
        self._about_method.setText(METHODS[settings.method][1])
        origin = (
            f"This alignment was built by the {METHODS[built_by][0].lower()} method. " if built_by in METHODS else ""
        )
        self._footnote.setText(f"{origin}New settings count from the next pin or Align.")
        self.reset.setEnabled(settings != Settings())
        self.show_error("")

    def show_defaults(self, scoring: Scoring, matrices: tuple[str, ...]) -> None:
        for name in ("gap_open", "gap_extend"):
            self.numbers[name].setPlaceholderText(f"{getattr(scoring, name):g} (default)")
        if matrices != self._matrices:
            self._matrices = matrices
            self._fill_matrices()

    def add_under_method(self, widget: QWidget) -> None:
        """Add a row below the method and its description."""
        self._form.insertRow(2, widget)

    def show_error(self, text: str) -> None:
        self.error.setText(text)
        self._form.setRowVisible(self.error, bool(text))
        if text:
            self._fill_matrices()  # back to the choice that still holds

    def _lay_out(self) -> None:
        body = QWidget()
        self._form = form = QFormLayout(body)
        form.setContentsMargins(10, 6, 10, 10)
        form.setVerticalSpacing(8)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, (label, tooltip) in FIELDS.items():
            field = self.fields[name]
            field.setToolTip(plain_tooltip(tooltip))
            field.setAccessibleName(label)
            if name in FLAGS:
                form.addRow(field)
            else:
                form.addRow(label, field)
            if name == "method":
                form.addRow(self._about_method)
        for widget in (self.error, self.align, self.reset, self._footnote):
            form.addRow(widget)
        self.setWidget(body)

    def _choice(self, name: str) -> QComboBox:
        box = _SteadyBox(minimumContentsLength=8, maxVisibleItems=18)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for value, text in CHOICES[name].items():
            box.addItem(text, value)
        box.activated.connect(partial(self._choose, name))
        return box

    def _flag(self, name: str) -> QCheckBox:
        flag = QCheckBox(FIELDS[name][0])
        flag.clicked.connect(lambda: self._send({name: flag.isChecked()}))
        return flag

    def _number(self, name: str) -> QLineEdit:
        field = QLineEdit()
        field.editingFinished.connect(partial(self._enter, name))
        return field

    def _fill_matrices(self) -> None:
        box, settings = self.choices["matrix"], self._settings
        names = list(self._matrices)
        if settings.matrix and settings.matrix not in names:
            names.insert(0, settings.matrix)
        entries = [
            ("Default", None),
            ("Match and mismatch", _SIMPLE),
            ("From a file…", _FILE),
            *zip(names, names, strict=True),
        ]
        if [box.itemText(index) for index in range(box.count())] != [text for text, _ in entries]:
            box.clear()
            for text, value in entries:
                box.addItem(text, value)
        chosen = _SIMPLE if settings.match is not None else settings.matrix
        box.setCurrentIndex([value for _, value in entries].index(chosen))

    def _choose(self, name: str, index: int) -> None:
        value = self.choices[name].itemData(index)
        if value == _SIMPLE:
            if self._settings.match is None:
                self._send({"match": DEFAULT_MATCH, "mismatch": DEFAULT_MISMATCH})
        elif value == _FILE:
            self._fill_matrices()
            self.matrix_file_asked.emit()
        elif name == "matrix":
            self._send({"matrix": value, "match": None, "mismatch": None})
        else:
            self._send({name: value})

    def _enter(self, name: str) -> None:
        field = self.numbers[name]
        if not field.isModified():
            return
        field.setModified(False)
        text = field.text().strip().replace(",", ".").replace("−", "-")
        try:
            self._send({name: float(text) if text else None})
        except ValueError:
            self.show_error(f"{FIELDS[name][0]} must be a number, not “{field.text()}”.")

    def _send(self, changes: dict[str, Any]) -> None:
        self.show_error("")
        if any(getattr(self._settings, name) != value for name, value in changes.items()):
            self.edited.emit(changes)
