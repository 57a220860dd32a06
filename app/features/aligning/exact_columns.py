"""Exact alignment of the selected columns."""

from __future__ import annotations

from ....engine.document.internal import InternalDocument
from ...shell.actions import Action
from ...state.selection import Selection
from ...window import MainWindow


def install(window: MainWindow) -> None:
    session, state = window.session, window.state

    def align() -> None:
        columns = state.selection.columns

        def work(document: InternalDocument) -> tuple[float, int]:
            score, width = document.score, document.snapshot.alignment.width
            document.align_exactly(columns.start + 1, columns.stop)
            return document.score - score, document.snapshot.alignment.width - width

        def tell(outcome: tuple[float, int]) -> None:
            gain, growth = outcome
            state.selection = Selection.of_columns(range(columns.start, columns.stop + growth), session.committed_scene)
            verdict = f"The score rose by {gain:,.6g}." if gain > 0 else "They had that score already."
            window.banner.show_message(f"These columns have the highest score that the constraints allow. {verdict}")

        session.edit(work, "Aligning exactly", done=tell)

    window.commands.add(
        Action(
            "align_exactly",
            "Align Selected Columns E&xactly",
            align,
            menu="Align",
            order=205,
            tooltip="Find the highest-scoring alignment of these columns, in all rows; for up to eight sequences",
            enabled=lambda: session.snapshot.aligned and state.selection,
            context=("cells", "ruler"),
        )
    )
