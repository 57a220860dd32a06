"""Annotations from and to files, and from a scan with the user's HMMs."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication

from ....engine import Change, Document
from ....engine.document.change import Step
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


def install(window: MainWindow) -> None:
    """Add the actions that load, scan for and export annotations."""
    session, notes = window.session, ImportNotes(window)

    def ask(title: str, filters: list[str], read: Callable[..., Change], verb: str) -> None:
        def read_all(paths: list[str]) -> None:
            for path in paths:
                session.edit(partial(read, path=path), f"{verb} {Path(path).name}")

        ask_to_open(window, folder_of(session), filters, read_all, title)

    def load() -> None:
        filters = ["All files (*)", *(name_filter(*kind) for kind in KINDS.items())]
        ask("Load Annotations", filters, Document.import_annotations, "Reading")

    def scan() -> None:
        if hmm.can_scan():
            filters = [name_filter("HMMER profiles", ["hmm", "hmm.gz"]), "All files (*)"]
            ask("Scan with HMM File", filters, Document.scan_hmm, "Scanning with")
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

    def follow(change: Step) -> None:
        """Show the new domains and the notes on them, also when the file was dropped on the window."""
        if change.description in ("load annotations", "scan for domains"):
            window.docks.show("domains")
            notes.show(change)

    session.changed.connect(follow)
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
