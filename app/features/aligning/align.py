"""The Align action and the scoring panel."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QTimer

from ....engine import InputError
from ....engine.document.change import Step
from ....engine.document.internal import InternalDocument
from ....engine.model import GAP, Alignment
from ....engine.runtime.jobs import Cancelled
from ....engine.runtime.memo import Memo
from ...looks.wording import sentence
from ...shell.actions import Action
from ...shell.docks import Dock
from ...state.selection import Selection
from ...views.widgets.banner import Button, Kind
from ...views.widgets.file_dialogs import ask_to_open, folder_of
from ...window import MainWindow
from ...work.session import Preview
from .scoring_panel import ScoringPanel

DRAFT_DELAY_MS = 500  # a draft is shown only if Align takes longer than this
LEAD_IN = 3  # columns left in view before the first well-filled one


class Aligner(QObject):
    """Runs Align.

    If that takes long, it shows a draft meanwhile: a quick progressive alignment that the user may keep.
    """

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self.running = False
        self.draft_timer = QTimer(self, singleShot=True, interval=DRAFT_DELAY_MS)
        self.draft_timer.timeout.connect(self._consider_draft)
        window.state.draft_touched.connect(self._explain_draft)
        self._session.replaced.connect(self._align_raw_sequences)
        self._session.changed.connect(self._follow_change)

    def align(self) -> None:
        self.running = True
        self._window.state.selection, self._window.state.cursor = Selection(), None  # their columns are about to go
        self._session.edit(InternalDocument.align, "Aligning", done=self._finish, failed=self._fail)
        self.draft_timer.start()

    def _align_raw_sequences(self) -> None:
        if not self._session.snapshot.aligned:
            self.align()

    def _follow_change(self, change: Step) -> None:
        if change.after.aligned and not change.before.aligned:
            self._skip_overhang(change.after.alignment)

    def _skip_overhang(self, alignment: Alignment) -> None:
        """A new alignment often starts with the tails of a few rows, and would open on a screen of gaps."""
        viewport = self._window.pane.viewport

        def scroll(column: int) -> None:
            if viewport.x == 0 and column > len(viewport.columns) // 2:
                viewport.scroll_to(x=(column - LEAD_IN) * viewport.cell_width)

        rows = viewport.rows
        self._session.query("overhang", lambda _: _first_full_column(alignment, rows), scroll)

    def _consider_draft(self) -> None:
        self._session.query("method", _runs_consistency, self._show_draft, failed=_leave_to_the_edit)

    def _show_draft(self, worthwhile: bool) -> None:
        """The quick progressive alignment is something to look at while a better one is on its way."""
        if self.running and worthwhile:
            self._session.preview(_draft, done=self._announce_draft, failed=_leave_to_the_edit)

    def _announce_draft(self, preview: Preview) -> None:
        self._window.state.drafting = True
        self._offer_draft("This is a quick first alignment. A more accurate one is on its way.", "info")
        if not self._session.snapshot.aligned:
            self._skip_overhang(preview.scene.alignment)

    def _explain_draft(self) -> None:
        self._offer_draft(
            "To pin or edit now, keep this quick first alignment. Or wait for the more accurate one.", "warning"
        )

    def _offer_draft(self, text: str, kind: Kind) -> None:
        keep = Button("Keep This One", self._keep_draft, "Stop, and work on the quick alignment")
        self._window.banner.show_message(text, kind, [keep], joins=True)

    def _keep_draft(self) -> None:
        self._session.cancel_edit()
        self._session.edit(_draft, "Aligning")

    def _finish(self, _: object = None) -> None:
        self.running = self._window.state.drafting = False
        self.draft_timer.stop()
        self._window.commands.refresh()

    def _fail(self, error: Exception) -> None:
        if self._window.state.drafting:
            self._window.banner.retire()
        self._finish()
        if not isinstance(error, Cancelled):
            self._window.report(error)
        elif not (self._session.snapshot.aligned or self._session.editing):
            quick = Button("Align Quickly", partial(self._session.edit, _draft, "Aligning"), "The progressive method")
            self._window.banner.show_message("The sequences are not aligned yet.", "info", [quick], joins=True)


def _first_full_column(alignment: Alignment, rows: np.ndarray) -> int:
    full = (alignment.cells(rows=rows) != GAP).sum(axis=0) > len(rows) / 2
    return int(full.argmax()) if len(full) else 0


def _runs_consistency(document: InternalDocument) -> bool:
    """Whether Align is running the consistency method. Any other would gain nothing from a draft."""
    from ....engine.aligners.auto import choose
    from ....engine.aligners.request import Request

    snapshot, method = document.snapshot, document.settings["method"]
    if method == "auto":
        method, _ = choose(Request(snapshot.alignment, snapshot.settings, document.scoring, (), Memo()))
    return method == "consistency"


def _leave_to_the_edit(error: Exception) -> None:
    """The alignment that is running meets the same error, and reports it."""


def _draft(document: InternalDocument) -> None:
    """Align progressively, leaving the chosen method as it is."""
    method = document.settings["method"]
    with document.step("align"):
        document.align(method="progressive")
        document.configure(method=method)


def _scoring_panel(window: MainWindow) -> ScoringPanel:
    session, panel = window.session, ScoringPanel(window.commands["align"])

    def describe(document: InternalDocument) -> Any:
        from ....engine.scoring.matrices import matrix_names

        return document.scoring, matrix_names()

    def refresh() -> None:
        panel.show_settings(session.snapshot.settings, session.committed_scene.alphabet, session.snapshot.method)
        session.query("scoring", describe, lambda found: panel.show_defaults(*found), failed=refuse)

    def refuse(error: Exception) -> None:
        if isinstance(error, InputError | OSError):
            panel.show_error(sentence(str(error)))
        elif not isinstance(error, Cancelled):
            raise error

    def configure(settings: dict[str, Any]) -> None:
        session.edit(lambda document: document.configure(**settings), "Changing settings", failed=refuse)

    def ask_for_matrix() -> None:
        folder, title = folder_of(session), "Open a Substitution Matrix"
        ask_to_open(window, folder, ["All files (*)"], lambda paths: configure({"matrix": paths[0]}), title)

    panel.edited.connect(configure)
    panel.matrix_file_asked.connect(ask_for_matrix)
    session.snapshot_changed.connect(refresh)
    refresh()
    return panel


def install(window: MainWindow) -> Aligner:
    aligner = Aligner(window)
    window.commands.add(
        Action(
            "align",
            "Align Afresh",
            aligner.align,
            menu="Align",
            order=0,
            shortcut="Ctrl+R",
            icon="align",
            tooltip="Align all sequences afresh, keeping every constraint",
            enabled=lambda: not aligner.running,
            toolbar=400,
            toolbar_text="Align",
        ),
        Action("settings", "Method and Scoring…", partial(window.docks.show, "scoring"), menu="Align", order=1),
    )
    window.docks.add(
        Dock(
            "scoring",
            "Scoring",
            partial(_scoring_panel, window),
            order=20,
            icon="sliders",
            shortcut="Ctrl+,",
            tooltip="Method, matrix and gap costs",
            toolbar=True,
        )
    )
    return aligner
