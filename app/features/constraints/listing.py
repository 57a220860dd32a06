"""The list of constraints, and naming, weighing, switching and typing them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from ....engine import Constraint, InputError
from ....engine.constraints.kinds import weight_text
from ....engine.constraints.text import parse_constraint, parse_weight
from ....engine.constraints.validate import validate
from ...looks.wording import sentence
from ...shell.actions import Action
from ...shell.docks import Dock
from ...state.constraint_kinds import is_given_by_stretches
from ...views.widgets.form_dialog import FormDialog
from ...window import MainWindow
from .panel import ConstraintPanel


class ConstraintList:
    """Builds the Constraints panel, and turns what is changed or typed there into edits."""

    def __init__(self, window: MainWindow) -> None:
        self._window, self._session, self._state = window, window.session, window.state
        self._typed: tuple[str, Constraint] | None = None

    def build(self) -> ConstraintPanel:
        panel = ConstraintPanel(self._window.context, self._window.docks["constraints"])
        panel.model.edited.connect(self.change)
        panel.model.refused.connect(self._window.report)
        panel.table.switch_requested.connect(self.switch)
        panel.entry.entered.connect(self._add_typed)
        self._session.status_changed.connect(partial(self._clear_typed, panel))
        return panel

    def show(self) -> ConstraintPanel:
        panel = self._window.docks.show("constraints")
        assert isinstance(panel, ConstraintPanel)
        return panel

    def show_switched_off(self) -> None:
        """Show the panel, filtered to the constraints that are switched off."""
        self.show().filter.setText("enabled=no")

    def change(self, old: Constraint, new: Constraint) -> None:
        self._session.edit(
            lambda document: document.replace(old, new),
            "Changing a constraint",
            attempted=[new],
            done=partial(self._select, (new,)),
        )

    def switching_on(self) -> bool:
        return bool(self._state.selected_constraints) and not any(
            each.enabled for each in self._state.selected_constraints
        )

    def switch(self) -> None:
        chosen, on = self._state.selected_constraints, self.switching_on()
        switched = tuple(replace(each, enabled=on) for each in chosen)
        if chosen:
            self._session.edit(
                lambda document: document.switch(*chosen, on=on),
                "Switching constraints",
                attempted=switched,
                done=partial(self._select, switched),
            )

    def edit(self) -> None:
        (old,) = self._state.selected_constraints
        fields = {"Name": old.label, "Weight": weight_text(old.weight)}
        if is_given_by_stretches(old):
            fields["Places"] = str(type(old)(old.stretches)).removeprefix(f"{old.keyword} ")

        def edited(label: str, weight: str, places: str | None = None) -> Constraint:
            new = old if places is None else parse_constraint(f"{old.keyword} {places}")
            validate(new, self._session.alignment)
            return replace(new, label=label.strip(), weight=parse_weight(weight), enabled=old.enabled)

        def problem(*texts: str) -> str | None:
            try:
                edited(*texts)
            except InputError as error:
                return sentence(str(error), self._session.alignment.row_of)
            return None

        def apply(*texts: str) -> None:
            if (new := edited(*texts)) != old:
                self.change(old, new)

        advice = "In a conflict the heavier constraints are kept."
        FormDialog(self._window, f"Edit {old.keyword.capitalize()}", fields, "Apply", problem, apply, advice).open()

    def start_typing(self) -> None:
        self.show().entry.setFocus()

    def _add_typed(self, text: str) -> None:
        panel = self.show()
        try:
            constraint = parse_constraint(text)
            validate(constraint, self._session.alignment)
        except InputError as error:
            panel.show_problem(sentence(str(error), self._session.alignment.row_of))
            return

        def done(_: object) -> None:
            self._select((constraint,))
            self._state.reveal_constraint(constraint)

        self._typed = text, constraint
        description = f"Adding the {constraint.keyword}"
        self._session.edit(lambda document: document.add(constraint), description, attempted=[constraint], done=done)

    def _clear_typed(self, panel: ConstraintPanel) -> None:
        """Only once it is in the document, so that a refused line can be corrected."""
        if self._typed and self._typed[1] in self._session.snapshot.constraints:
            if panel.entry.text() == self._typed[0]:
                panel.entry.clear()
            self._typed = None

    def _select(self, constraints: tuple[Constraint, ...], _: object = None) -> None:
        self._state.selected_constraints = constraints


def install(window: MainWindow) -> ConstraintList:
    listing, state = ConstraintList(window), window.state
    window.docks.add(
        Dock(
            "constraints",
            "Constraints",
            listing.build,
            open=True,
            order=10,
            icon="list",
            tooltip="The list of constraints, with what each costs",
            toolbar=True,
        )
    )
    on_selected = partial(Action, menu="Constraints", context=("constraint",))
    window.commands.add(
        Action(
            "type_constraint",
            "Type a Constraint",
            listing.start_typing,
            menu="Constraints",
            order=190,
            shortcut="Ctrl+Shift+L",
        ),
        on_selected(
            "edit_constraint",
            "Name, Weigh or Move…",
            listing.edit,
            order=310,
            enabled=lambda: len(state.selected_constraints) == 1,
        ),
        on_selected(
            "switch_constraints",
            "Switch Off",
            listing.switch,
            order=320,
            tooltip="A constraint that is off stays in the list and binds nothing",
            enabled=lambda: state.selected_constraints,
            label=lambda: "Switch On" if listing.switching_on() else "Switch Off",
        ),
    )
    return listing
