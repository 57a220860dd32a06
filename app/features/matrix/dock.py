"""The DP matrix view and its export. None of it is loaded until its panel is first shown."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from ....engine.fileio.atomic import write_bytes
from ...figures.options import format_of
from ...files import places
from ...shell.actions import Action
from ...shell.docks import Dock
from ...views.widgets.file_dialogs import ask_to_save, folder_of, name_filter, stem_of
from ...window import MainWindow

if TYPE_CHECKING:
    from .controller import MatrixController


class MatrixDock(QObject):
    """Declares the DP matrix panel and its actions, and builds its controller when it is first shown."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self.view: MatrixController | None = None
        window.session.replaced.connect(self._introduce)
        window.docks.add(
            Dock(
                "matrix",
                "DP Matrix",
                self._build,
                area="bottom",
                order=10,
                icon="matrix",
                shortcut="Ctrl+M",
                tooltip="The dynamic programming matrix of two rows: what each pin would cost",
                toolbar=True,
            )
        )
        window.commands.add(
            Action(
                "show_in_matrix",
                "Show These Two Rows in the DP Matrix",
                self._show_selected,
                order=700,
                enabled=lambda: len(window.state.selection.rows) == 2,
                context=("names", "cells"),
            ),
            Action(
                "export_matrix",
                "Export DP &Matrix…",
                self._ask_to_export,
                menu="File",
                order=215,
                tooltip="Draw what the DP matrix view shows as PDF, SVG or PNG",
                enabled=lambda: self.view and self.view.loader.chart,
            ),
        )

    def _introduce(self) -> None:
        """The example opens with both panels, until the user has arranged the window."""
        if self._session.name == "Example" and not places.settings().contains("docks"):
            for dock in ("domains", "matrix"):
                self._window.docks.show(dock)

    def _build(self) -> QWidget:
        from .controller import MatrixController

        self.view = MatrixController(self._window)
        return self.view.panel

    def _show_selected(self) -> None:
        self._window.docks.show("matrix")
        assert self.view
        self.view.show_rows(*self._window.state.selection.names(self._session.alignment))

    def _ask_to_export(self) -> None:
        proposal = folder_of(self._session) / f"{stem_of(self._session)}-matrix.pdf"
        kinds = name_filter("PDF, SVG or PNG, by the name's ending", ["pdf", "svg", "png"])
        ask_to_save(self._window, "Export DP Matrix", proposal, kinds, self.export)

    def export(self, path: str) -> None:
        from ...views.matrix.export import matrix_figure

        plot = self.view.plot if self.view and self.view.ready else None
        if plot is None or plot.picture is None:
            self._window.banner.show_message(
                "The matrix is still being computed. Export it when it is complete.", "warning"
            )
            return
        frame, picture = plot.frame, replace(plot.picture)
        self._session.edit(
            lambda _: write_bytes(path, matrix_figure(frame, picture, format_of(Path(path)))),
            "Exporting the matrix",
            done=lambda _: self._window.banner.show_message(f"Exported {Path(path).name}."),
            outlives_window=True,
        )
