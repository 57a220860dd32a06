"""The Align action and the scoring panel."""

from functools import partial
from typing import Any

from ....engine import InputError
from ....engine.document.internal import InternalDocument
from ....engine.runtime.jobs import Cancelled
from ...looks.wording import sentence
from ...shell.actions import Action
from ...shell.docks import Dock
from ...views.widgets.file_dialogs import ask_to_open, folder_of
from ...window import MainWindow
from .aligner import Aligner
from .optimum import Optimum
from .scoring_panel import ScoringPanel


def _scoring_panel(window: MainWindow) -> ScoringPanel:
    session, panel = window.session, ScoringPanel(window.commands["align"])
    panel.add_under_method(window.features[Optimum].notice())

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
        Action(
            "use_accurate",
            "Use the Accurate Alignment",
            aligner.override_edits,
            menu="Align",
            order=3,
            tooltip="Replace the draft that you edited by hand. Constraints stay, and Undo brings your edits back",
            enabled=lambda: aligner.offering,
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
