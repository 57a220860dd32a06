"""Annotations from and to files, and from a scan with the user's HMMs."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication

from ....engine import Change, Document
from ....engine.domains import hmm
from ...shell.actions import Action
from ...views.widgets.banner import Button
from ...views.widgets.file_dialogs import ask_to_open, ask_to_save, folder_of, name_filter, stem_of
from ...window import MainWindow
from .import_notes import ImportNotes

KINDS = {
    "GFF3": ("gff", "gff3"),
    "GTF": ("gtf",),
    "BED": ("bed",),
    "Jalview features": ("features", "jvfeats"),
    "HMMER or pfam_scan": ("domtblout", "domtbl", "tblout", "tbl", "pfam", "out", "txt"),
    "InterProScan, CD-Search, UniProt or a table": ("tsv", "tab", "csv", "txt"),
}


class AnnotationFiles:
    """Reads annotations into the document, and then shows the new domains and the notes on them."""

    def __init__(self, window: MainWindow) -> None:
        self._window, self._notes = window, ImportNotes(window)

    def import_path(self, path: str) -> None:
        """Add the annotations of a file."""
        self._read(partial(Document.import_annotations, path=path), f"Reading {Path(path).name}")

    def scan_with(self, path: str) -> None:
        """Annotate what the profiles of an HMM file find."""
        self._read(partial(Document.scan_hmm, path=path), f"Scanning with {Path(path).name}")

    def _read(self, work: Callable[[Document], Change], description: str) -> None:
        self._window.session.edit(work, description, done=self._show)

    def _show(self, _: Change) -> None:
        self._window.docks.show("domains")
        if step := self._window.session.next_undo:
            self._notes.show(step)


def install(window: MainWindow) -> AnnotationFiles:
    """Add the actions that load, scan for and export annotations."""
    session, files = window.session, AnnotationFiles(window)

    def ask(title: str, filters: list[str], read: Callable[[str], None]) -> None:
        def read_all(paths: list[str]) -> None:
            for path in paths:
                read(path)

        ask_to_open(window, folder_of(session), filters, read_all, title)

    def load() -> None:
        filters = ["All files (*)", *(name_filter(*kind) for kind in KINDS.items())]
        ask("Load Annotations", filters, files.import_path)

    def scan() -> None:
        if hmm.can_scan():
            filters = [name_filter("HMMER profiles", ["hmm", "hmm.gz"]), "All files (*)"]
            ask("Scan with HMM File", filters, files.scan_with)
        else:
            copy = Button("Copy the command", partial(QApplication.clipboard().setText, hmm.INSTALL_COMMAND))
            window.banner.show_message(hmm.HOW_TO_INSTALL, "warning", [copy])

    def export(path: str) -> None:
        session.edit(
            lambda document: document.export_annotations(path),
            "Exporting annotations",
            done=lambda _: window.banner.show_message(f"Exported {Path(path).name}."),
            outlives_window=True,
        )

    def ask_to_export() -> None:
        proposal = folder_of(session) / f"{stem_of(session)}.gff3"
        ask_to_save(window, "Export Annotations", proposal, name_filter("GFF3", KINDS["GFF3"]), export)

    entry = partial(Action, menu="Domains")
    window.commands.add(
        entry(
            "load_annotations",
            "&Load Annotations…",
            load,
            order=200,
            icon="open",
            tooltip="From GFF3, BED, Jalview, HMMER, pfam_scan, InterProScan, CD-Search, UniProt or a plain table",
        ),
        entry(
            "scan_hmm", "Scan with &HMM File…", scan, order=210, tooltip="Annotate what Pfam or your own profiles find"
        ),
        entry(
            "export_annotations",
            "&Export Annotations…",
            ask_to_export,
            order=220,
            enabled=lambda: session.snapshot.annotations,
        ),
    )
    return files
