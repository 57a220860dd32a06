"""Going to a column, a row or a residue."""

from __future__ import annotations

from ....engine import InputError
from ....engine.editing.going_to import place_named
from ....engine.model.numbering import numbering_of
from ...shell.actions import Action
from ...state.selection import Cell, Selection
from ...views.widgets.form_dialog import FormDialog
from ...window import MainWindow


def install(window: MainWindow) -> None:
    session, state = window.session, window.state

    def place(text: str) -> tuple[int | None, int | None]:
        row, column = place_named(text, session.alignment, state.cursor.row if state.cursor else None)
        if row is not None and session.committed_scene.lines[row] < 0:
            raise InputError(f"the row {session.alignment.names[row]} is hidden")
        return row, column

    def problem(text: str) -> str | None:
        try:
            place(text)
        except InputError as error:
            return str(error) if text.strip() else "type a column or a residue"
        return None

    def go(text: str) -> None:
        (row, column), scene, viewport = place(text), session.committed_scene, window.pane.viewport
        here = state.cursor or Cell(int(scene.rows[viewport.lines.start]), viewport.columns.start)
        cell = Cell(here.row if row is None else row, here.column if column is None else column)
        if row is None:
            state.selection = Selection.of_columns(range(cell.column, cell.column + 1), scene)
        else:
            state.selection = (
                Selection.of_rows([row], scene) if column is None else Selection.between(cell, cell, scene)
            )
        state.cursor = cell
        state.reveal(row, column)
        window.focus_alignment()

    def ask() -> None:
        name = session.alignment.names[state.cursor.row if state.cursor else session.committed_scene.rows[0]]
        name = name if len(name) <= 24 else "name"
        advice = (
            f"A column, such as 120, or a residue, such as {name}:57.\nJust :57 is that residue of the current row."
        )
        if any(map(numbering_of, session.alignment.sequences)):
            advice += "\nWith @ for the colon, the number counts in the sequence that the row was cut from."
        FormDialog(window, "Go To", {"Place": ""}, "Go", problem, go, advice).open()

    window.commands.add(
        Action(
            "go_to",
            "Go To…",
            ask,
            menu="Edit",
            order=340,
            shortcut="Ctrl+G",
            tooltip="A column, or a residue of a row",
            enabled=lambda: session.alignment.width,
        )
    )
