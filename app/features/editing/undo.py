"""Undo and redo."""

from PySide6.QtGui import QKeySequence

from ....engine import Document
from ....engine.document.change import Step
from ...shell.actions import Action
from ...window import MainWindow

Key = QKeySequence.StandardKey


def install(window: MainWindow) -> None:
    session = window.session

    def label(verb: str, change: Step | None) -> str:
        return f"{verb} {change.description.replace('&', '&&')[:60]}" if change else verb

    window.commands.add(
        Action(
            "undo",
            "Undo",
            lambda: session.edit(Document.undo, "Undoing"),
            menu="Edit",
            order=0,
            shortcut=Key.Undo,
            icon="undo",
            enabled=lambda: session.next_undo or session.editing,  # the edit under way will be there to undo
            label=lambda: label("Undo", session.next_undo),
            toolbar=200,
        ),
        Action(
            "redo",
            "Redo",
            lambda: session.edit(Document.redo, "Redoing"),
            menu="Edit",
            order=1,
            shortcut=("Ctrl+Y", "Ctrl+Shift+Z", Key.Redo),
            icon="redo",
            enabled=lambda: session.next_redo or session.editing,
            label=lambda: label("Redo", session.next_redo),
            toolbar=201,
        ),
    )
