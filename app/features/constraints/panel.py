"""The Constraints panel: ways to make one, the list, and a field to type one."""

from __future__ import annotations

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QLineEdit, QToolButton, QVBoxLayout, QWidget

from ....engine import Constraint
from ...shell.context import ViewContext
from ...views.widgets.controls import plain_label
from .costs import ConstraintCosts
from .entry import ConstraintEntry
from .table import ConstraintTable
from .table_model import ConstraintModel

_BUTTONS = ("make_region", "make_apart", "make_before", "lock_columns")
_FILTER_FROM = 12  # constraints
_ALL_COSTS_UP_TO = 50  # constraints; beyond that, only those in view
_ADVICE = (
    "No constraints yet.\n\nDrag a residue onto another row to pin the two together. "
    "The buttons above tie stretches together, keep them apart or in order, and lock finished columns."
)


class ConstraintPanel(QWidget):
    """The table of constraints with its buttons, filter and entry field. Costs are computed while it shows."""

    def __init__(self, context: ViewContext, frame: QDockWidget) -> None:
        super().__init__()
        self._session, self._commands = context.session, context.commands
        self.costs = ConstraintCosts(context.session, context.state, self._costs_wanted, self)
        self.model = ConstraintModel(context.state, self.costs, self)
        self.table = ConstraintTable(self.model, context.state)
        self.filter = QLineEdit(placeholderText="Filter by name, sequence or kind", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the constraints")
        self.entry = ConstraintEntry(context.session)
        self.problem = plain_label(role="error", wrap=True)
        self.count = plain_label(role="muted")
        self._advice = plain_label(_ADVICE, "muted", wrap=True)
        self._advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._lay_out()

        self.costs.changed.connect(self.table.viewport().update)
        scroll_bar = self.table.verticalScrollBar()
        for signal in (
            scroll_bar.valueChanged,
            scroll_bar.rangeChanged,
            frame.visibilityChanged,
            self.model.modelReset,
        ):
            signal.connect(self.costs.look_again)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._show_menu)
        self.filter.textChanged.connect(self._refresh)
        self.entry.textChanged.connect(self.problem.hide)
        self._session.snapshot_changed.connect(self._refresh)
        self._session.replaced.connect(self.filter.clear)
        self._refresh()

    def show_problem(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.show()

    def _lay_out(self) -> None:
        buttons = QHBoxLayout()
        buttons.setSpacing(0)
        for name in _BUTTONS:
            button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            button.setIconSize(QSize(20, 20))
            button.setDefaultAction(self._commands[name])
            button.setMinimumWidth(60)
            buttons.addWidget(button)
        files = QHBoxLayout()
        files.setSpacing(0)
        files.addWidget(self.count, 1)
        for name in ("remove_constraints", "import_constraints", "export_constraints"):
            button = QToolButton()
            button.setDefaultAction(self._commands[name])
            files.addWidget(button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 8)
        layout.setSpacing(4)
        layout.addLayout(buttons)
        layout.addWidget(self.filter)
        layout.addWidget(self.table, 1)
        layout.addWidget(self._advice, 1)
        layout.addLayout(files)
        layout.addWidget(self.entry)
        layout.addWidget(self.problem)
        self.problem.hide()

    def _refresh(self) -> None:
        constraints = self._session.snapshot.constraints
        place = self.table.verticalScrollBar().value()
        self.model.show(self._session.committed_scene, self.filter.text())
        self.table.verticalScrollBar().setValue(place)
        self.table.setVisible(bool(constraints))
        self._advice.setVisible(not constraints)
        self.filter.setVisible(len(constraints) >= _FILTER_FROM or bool(self.filter.text()))
        off = sum(not constraint.enabled for constraint in constraints)
        if len(self.model.shown) < len(constraints):
            self.count.setText(f"Showing {len(self.model.shown):,} of {len(constraints):,}")
        else:
            self.count.setText(f"{len(constraints):,} in all" + f", {off:,} off" * bool(off) if constraints else "")
        self.costs.look_again()

    def _costs_wanted(self) -> list[Constraint]:
        if self.table.visibleRegion().isEmpty():
            return []
        return self.table.in_view() + (self.model.shown if len(self.model.shown) <= _ALL_COSTS_UP_TO else [])

    def _show_menu(self, point: QPoint) -> None:
        if self.table.indexAt(point).isValid():
            self._commands.context_menu("constraint").popup(self.table.viewport().mapToGlobal(point))
