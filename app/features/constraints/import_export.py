"""Importing and exporting constraints. Of a file that conflicts, the heaviest compatible subset is switched on."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from ....engine import Change
from ...shell.actions import Action
from ...views.widgets.banner import Button
from ...views.widgets.file_dialogs import ask_to_open, ask_to_save, folder_of, name_filter, stem_of
from ...window import MainWindow
from .listing import ConstraintList

_NOTES_SHOWN = 4
_KINDS = {"pins": ("Constraints", "pins"), "dialign": ("DIALIGN anchors", "anc")}


class ConstraintFiles:
    """Imports and exports files of constraints, and reports what came of it in the banner."""

    def __init__(self, window: MainWindow) -> None:
        self._window, self._session = window, window.session

    def ask_to_import(self) -> None:
        filters = [name_filter("Constraints and anchors", ["pins", "anc", "anchors", "txt"]), "All files (*)"]
        folder = folder_of(self._session)
        ask_to_open(
            self._window, folder, filters, lambda paths: list(map(self.import_path, paths)), "Import Constraints"
        )

    def import_path(self, path: str) -> None:
        """Add a file's constraints to the document. Those that cannot hold are added switched off."""
        name = Path(path).name
        self._session.edit(
            lambda document: document.import_constraints(path, resolve=True),
            f"Importing {name}",
            done=partial(self._tell_imported, name),
        )

    def ask_to_export(self, format: str) -> None:
        title, extension = _KINDS[format]
        proposal = folder_of(self._session) / f"{stem_of(self._session)}.{extension}"
        kind = name_filter(title, [extension])
        ask_to_save(self._window, f"Export {title}", proposal, kind, partial(self.export_path, format=format))

    def export_path(self, path: str, format: str) -> None:
        name = Path(path).name

        def tell(notes: tuple[str, ...]) -> None:
            self._window.banner.show_message("\n".join([f"Exported {name}.", *notes]), "warning" if notes else "info")

        self._session.edit(
            lambda document: document.export_constraints(path, format=format),
            f"Exporting {name}",
            done=tell,
            outlives_window=True,
        )

    def _tell_imported(self, name: str, change: Change) -> None:
        step = self._session.next_undo
        added = len(step.after.constraints) - len(step.before.constraints) if step else 0
        notes = [note if len(note) <= 200 else f"{note[:200]}…" for note in change.notes[:_NOTES_SHOWN]]
        if len(change.notes) > _NOTES_SHOWN:
            notes.append(f"And {len(change.notes) - _NOTES_SHOWN:,} more.")
        if not any(note.startswith("Dropped: ") for note in change.notes):
            opening = f"Imported {added:,} new constraint{'s' * (added != 1)} from {name}."
            self._window.banner.show_message("\n".join([opening, *notes]))
            return
        buttons = [
            Button("List those switched off", self._list_dropped),
            Button("Undo the import", self._window.commands["undo"].trigger),
        ]
        opening = f"Not all of {name} can hold. What was dropped stays in the list, switched off."
        self._window.banner.show_message("\n".join([opening, *notes]), "warning", buttons)

    def _list_dropped(self) -> None:
        self._window.features[ConstraintList].show_switched_off()


def install(window: MainWindow) -> ConstraintFiles:
    files = ConstraintFiles(window)
    exporting = partial(Action, menu="Constraints", enabled=lambda: window.session.snapshot.constraints)
    window.commands.add(
        Action(
            "import_constraints",
            "Import Constraints…",
            files.ask_to_import,
            menu="Constraints",
            order=810,
            icon="open",
            tooltip="Import constraints from a .pins file, or DIALIGN or MAFFT anchors",
        ),
        exporting(
            "export_constraints",
            "Export Constraints…",
            partial(files.ask_to_export, "pins"),
            order=820,
            icon="export",
            tooltip="Export the constraints as a .pins file",
        ),
        exporting(
            "export_anchors", "Export Pins as DIALIGN Anchors…", partial(files.ask_to_export, "dialign"), order=830
        ),
    )
    return files
