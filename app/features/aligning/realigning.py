"""Realign the selection, and add sequences from files."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ....engine import Change, Document
from ...shell.actions import Action
from ...views.widgets.file_dialogs import ask_to_open, folder_of
from ...window import MainWindow


def add_files(window: MainWindow, paths: Sequence[str]) -> None:
    window.session.edit(
        lambda document: document.add_sequences(Document.open(*paths)),
        "Adding sequences",
        done=window.state.select_added_rows,
    )


def install(window: MainWindow) -> None:
    session, state = window.session, window.state

    def explain(change: Change) -> None:
        if not change.undoable:
            window.banner.show_message(change.notes[0])

    def realign() -> None:
        selection = state.selection
        # Whole columns include the hidden rows, which would otherwise hold the shown ones to the old alignment.
        rows = None if selection.kind == "columns" else selection.names(session.alignment)
        first, last = selection.columns.start + 1, selection.columns.stop
        session.edit(lambda document: document.realign(first, last, rows=rows), "Realigning", done=explain)

    def label() -> str:
        return {"rows": "Realign Selected Rows", "columns": "Realign Selected Columns"}.get(
            state.selection.kind, "Realign Selection"
        )

    def ask_for_files() -> None:
        ask_to_open(window, folder_of(session), ["All files (*)"], partial(add_files, window), "Add Sequences")

    window.commands.add(
        Action(
            "realign",
            "Realign Selection",
            realign,
            menu="Align",
            order=201,
            shortcut="Ctrl+Shift+R",
            label=label,
            tooltip="Align the selected residues afresh, and leave everything else as it is",
            enabled=lambda: session.snapshot.aligned and state.selection,
            context=("cells", "names", "ruler"),
        ),
        Action(
            "add_sequences",
            "Add &Sequences…",
            ask_for_files,
            menu="Align",
            order=210,
            shortcut="Ctrl+Shift+O",
            icon="add",
            tooltip="Align the sequences of a file to this alignment without changing it",
        ),
    )
