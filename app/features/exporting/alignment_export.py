"""Exporting the alignment, or part of it, for other programs."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication

from ....engine import Document, InputError
from ....engine.formats.catalogue import WRITABLE
from ...files import places
from ...shell.actions import Action
from ...views.widgets.file_dialogs import Role, ask, ask_to_save, folder_of, is_input, name_filter, stem_of
from ...window import MainWindow
from .export_dialog import ExportDialog

SAMPLE_ROWS, SAMPLE_COLUMNS = 12, 120  # of the dialog's sample
SAMPLE_CONFIDENCE_CELLS = 50_000  # a larger alignment's sample has no confidence lines, as they take too long


class AlignmentExport(QObject):
    """File ▸ Export Alignment: shows the dialog with its sample, then writes the file or fills the clipboard."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        window.commands.add(
            Action(
                "export",
                "&Export Alignment…",
                self._ask,
                menu="File",
                order=200,
                shortcut="Ctrl+Shift+E",
                icon="export",
                toolbar=130,
                tooltip="Write the alignment as FASTA, Clustal, Stockholm, PHYLIP, NEXUS and more",
            )
        )

    def _ask(self) -> None:
        usual = str(places.settings().value("export_format", "fasta"))
        dialog = ExportDialog(self._window, self._session.snapshot, self._window.state.selection, usual)
        dialog.changed.connect(lambda: self._sample(dialog))
        dialog.finished.connect(lambda: self._session.drop_query("export sample"))
        dialog.accepted.connect(lambda: self._choose_file(dialog.format, dialog.options()))
        dialog.copy_requested.connect(lambda: self._copy(dialog))
        self._sample(dialog)
        dialog.open()

    def _sample(self, dialog: ExportDialog) -> None:
        alignment, format, options = self._session.alignment, dialog.format, dialog.options()
        first, last = options["columns"] or (1, alignment.width)
        options["columns"] = first, min(last, first + SAMPLE_COLUMNS - 1)
        options["rows"] = (options["rows"] or alignment.names)[:SAMPLE_ROWS]
        options["confidence"] &= alignment.height * alignment.width <= SAMPLE_CONFIDENCE_CELLS
        notes: list[str] = []

        def failed(error: Exception) -> None:
            dialog.show_sample("", [f"No sample: {error}."])
            if not isinstance(error, InputError):
                self._window.report(error)

        self._session.query(
            "export sample",
            lambda document: document.to_text(format, notes=notes, **options),
            lambda text: dialog.show_sample(text, notes),
            failed=failed,
            outlives_edits=True,
        )

    def _copy(self, dialog: ExportDialog) -> None:
        format, options = dialog.format, dialog.options()
        notes: list[str] = []

        def done(text: str) -> None:
            QApplication.clipboard().setText(text)
            self._tell(f"Copied as {WRITABLE[format].title}.", notes)

        dialog.reject()
        self._session.edit(lambda document: document.to_text(format, notes=notes, **options), "Copying", done=done)

    def _choose_file(self, format: str, options: dict[str, Any]) -> None:
        places.settings().setValue("export_format", format)
        chosen, folder, stem = WRITABLE[format], folder_of(self._session), stem_of(self._session)
        if is_input(self._session, proposal := folder / f"{stem}.{chosen.extensions[0]}"):
            proposal = folder / f"{stem}.edited.{chosen.extensions[0]}"
        kind = name_filter(chosen.title, chosen.extensions)
        ask_to_save(self._window, f"Export as {chosen.title}", proposal, kind, partial(self._confirm, format, options))

    def _confirm(self, format: str, options: dict[str, Any], path: str) -> None:
        write = partial(self._write, path, format, options)
        if not is_input(self._session, path):
            write(overwrite=False)
            return
        ask(
            self._window,
            f"Replace “{Path(path).name}”?",
            "This alignment was opened from that file. What it holds now would be lost.",
            ("Choose Another Name…", Role.AcceptRole, partial(self._choose_file, format, options)),
            ("Replace", Role.DestructiveRole, partial(write, overwrite=True)),
            ("Cancel", Role.RejectRole, None),
        )

    def _write(self, path: str, format: str, options: dict[str, Any], *, overwrite: bool) -> None:
        self._session.edit(
            partial(Document.export, path=path, format=format, overwrite=overwrite, **options),
            "Exporting",
            done=partial(self._tell, f"Exported {Path(path).name} as {WRITABLE[format].title}."),
            outlives_window=True,
        )

    def _tell(self, news: str, notes: list[str] | tuple[str, ...]) -> None:
        self._window.banner.show_message("\n".join([news, *notes]), lasting=bool(notes))
