"""Showing what an import of annotations did: briefly in the banner, and in full in a dialog."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPlainTextEdit, QVBoxLayout, QWidget

from ....engine.document.change import Step
from ...looks.wording import shortened
from ...views.widgets.banner import Button
from ...views.widgets.controls import push_button, resize_within_screen
from ...window import MainWindow

ROUTINE_NOTES = 2  # every import says what it added, and how it read the file
NOTES_IN_BANNER, LONGEST_IN_BANNER = 6, 140  # together they stay within what a banner shows
DIALOG_SIZE = 680, 480


class ImportNotes:
    """Keeps the notes of an import on show until they have been read, if there is anything to check."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._imports: list[Step] = []  # of files that were chosen or dropped together

    def show(self, step: Step) -> None:
        if self._imports and self._imports[-1].after is not step.before:
            self._imports = []
        imports = [*self._imports, step]
        self._imports = imports if self._window.session.editing else []
        if any(len(each.notes) > ROUTINE_NOTES for each in imports):
            notes = [note for each in imports for note in each.notes]
            brief = [_brief(note) for note in notes[:NOTES_IN_BANNER]]
            buttons = [Button("Show All", partial(self._show_all, notes))] if brief != notes else []
            if len(notes) > len(brief):
                brief.append(f"And {len(notes) - len(brief):,} more.")
            self._window.banner.show_message("\n".join(brief), "warning", buttons)

    def _show_all(self, notes: list[str]) -> None:
        ImportNotesDialog(self._window, notes).show()


class ImportNotesDialog(QDialog):
    """All notes, with each entry of a list on a line of its own. It can stay open beside the alignment."""

    def __init__(self, parent: QWidget, notes: Iterable[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Notes on the Annotations")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        text = "\n\n".join(map(_as_list, notes))
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setPlainText(text)
        self.text.setAccessibleName("Notes")
        close = push_button("Close", self.accept)
        close.setDefault(True)
        buttons = QHBoxLayout()
        buttons.addWidget(push_button("Copy", lambda: QGuiApplication.clipboard().setText(text)))
        buttons.addStretch()
        buttons.addWidget(close)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        layout.addWidget(self.text)
        layout.addLayout(buttons)
        resize_within_screen(self, *DIALOG_SIZE)


def _brief(note: str) -> str:
    """A long list ends after a whole entry, since half a name could be taken for another."""
    if len(note) <= LONGEST_IN_BANNER:
        return note
    entries = note[:LONGEST_IN_BANNER].rpartition("; ")[0]
    return f"{entries}; …" if entries else shortened(note, LONGEST_IN_BANNER)


def _as_list(note: str) -> str:
    """For a note of the form "Heading: one; two; three."."""
    heading, _, entries = note.partition(": ")
    if "; " not in entries:
        return note
    return "\n    ".join([f"{heading}:", *entries.removesuffix(".").split("; ")])
