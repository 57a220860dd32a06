"""Placing one pin, by mouse or keys: preview it wherever it is aimed, and commit it where it is dropped."""

from __future__ import annotations

from functools import partial

from ....engine import ConflictError, InputError
from ....engine.constraints.explain import title
from ....engine.document.internal import InternalDocument
from ...looks import theme
from ...looks.positions import stretch_caption
from ...looks.wording import score_text
from ...shell.layers import Drag, Pointer
from ...state.selection import Cell, Selection
from ...state.viewport import Viewport
from ...window import MainWindow
from ...work.session import Preview
from .drag_overlay import ConflictShade, DragFeedback, DragOverlay
from .drag_source import DragSource, ProposedPin

_RANGES, _SCORE = "pinnable ranges", "preview score"
SCORED_AT_ONCE = 500_000  # cells; a larger alignment is scored only after its preview is on show


class PinDrag(Drag):
    """Previews the pin for the residue under the pointer, with its change of score, and adds it on a drop."""

    def __init__(self, window: MainWindow, source: DragSource) -> None:
        self._window, self._session, self.source = window, window.session, source
        self.feedback = DragFeedback(source.stretch)
        self.shade = ConflictShade(self.feedback)
        self._overlays = (self.shade, DragOverlay(self.feedback))
        self._proposal: ProposedPin | None = None
        self._overhang: InputError | None = None
        self._viewport: Viewport | None = None
        self._base_score: float | None = None
        window.banner.dismiss()
        for overlay in self._overlays:
            window.layers.add_overlay(overlay)
        self._session.query(_RANGES, lambda _: source.open_ranges(), self._show_ranges)

    def move(self, at: Pointer) -> None:
        self._window.status.hint("Drop on a residue of another row. Faded residues would conflict. Esc cancels.")
        self.point_at(at.visible_cell, at.viewport)
        if self.feedback.pointed is None:  # the gap may have been the preview's own, and be gone with it
            self.point_at(at.visible_cell, at.viewport)

    def drop(self, at: Pointer) -> None:
        """Add the pin that was last previewed. A drop outside the view cancels instead."""
        if at.visible_cell is None:
            self.cancel()
        else:
            self.commit()

    def point_at(self, cell: Cell | None, viewport: Viewport) -> None:
        residue = None if cell is None else viewport.alignment.residue_at(*cell)
        pointed = None if cell is None or residue is None else (cell.row, residue)
        gap = None if pointed else cell
        moved, self.feedback.gap = gap != self.feedback.gap, gap
        if pointed == self.feedback.pointed:
            if moved:
                self._window.layers.repaint()
            return
        feedback = self.feedback
        feedback.pointed, feedback.target, self._proposal, self._overhang = pointed, None, None, None
        self._session.drop_query(_SCORE)
        self._window.state.faulty_constraints = ()
        if pointed:
            if self._viewport and self._viewport is not viewport:
                self._viewport.release_anchor()
            self._viewport, viewport.anchor = viewport, pointed
            try:
                self._proposal = self.source.proposal(*pointed)
            except InputError as error:
                self._overhang = error
        if pointed and self._proposal:
            feedback.target = self.source.landing(*pointed)
            self._session.preview(partial(_try, self._proposal), done=self._score, failed=self._show_refusal)
        else:
            self._session.clear_preview()
        self._say(str(self._overhang or ""), refused=self._overhang is not None)

    def commit(self) -> None:
        proposal, viewport, state = self._proposal, self._viewport, self._window.state
        if proposal is None:
            self.cancel()
            if self._overhang:
                self._window.report(self._overhang)
            return
        self._end()
        pointed, carried = self.feedback.pointed, self.source.carries_pin

        def done(_: object) -> None:
            if state.selection.kind != "rows":
                state.selection = Selection()
            state.selected_constraints = (proposal.pin,) if carried else ()
            if pointed and state.cursor and self._session.alignment.sequences == self.source.scene.alignment.sequences:
                state.cursor = Cell(pointed[0], self._session.alignment.column_of(*pointed))

        self._session.edit(proposal.apply, "Pinning", done=done, attempted=[proposal.pin])
        if viewport:
            viewport.release_anchor_after_edits()

    def cancel(self) -> None:
        self._end()
        self._session.clear_preview()
        if self._viewport:
            self._viewport.release_anchor(restore=True)

    def _end(self) -> None:
        self._session.drop_query(_RANGES)
        self._session.drop_query(_SCORE)
        self._window.state.faulty_constraints = ()
        self._window.status.hint("")
        for overlay in self._overlays:
            self._window.layers.remove_overlay(overlay)

    def _show_ranges(self, ranges: list[list[range]]) -> None:
        self.feedback.open_ranges = ranges
        self._window.layers.repaint()

    def _score(self, preview: Preview) -> None:
        """A large alignment is scored after its preview is on show, since that takes longer than its repair."""
        known = self._base_score

        def scores(document: InternalDocument) -> tuple[float, float]:
            return document.score if known is None else known, preview.document.score

        if known is not None and preview.result is not None:
            self._show_score((known, preview.result))
        elif self._session.snapshot.aligned:
            self._session.query(_SCORE, scores, self._show_score)

    def _show_score(self, scores: tuple[float, float]) -> None:
        self._base_score, after = scores
        gain, colours = round(after - self._base_score, 1), theme.opposite()
        text = f"score {score_text(gain, signed=True)}" if gain else "same score"
        self._say(text, colours.good if gain > 0 else colours.warning if gain < 0 else colours.muted)

    def _show_refusal(self, error: Exception) -> None:
        if not isinstance(error, ConflictError):
            self._window.report(error)
            return
        others = tuple(each for each in error.constraints if not self._proposal or each != self._proposal.pin)
        self._window.state.faulty_constraints = others
        what = title(others[0]) if len(others) == 1 else f"{len(others)} constraints"
        self._say(f"conflicts with {what}" if others else "cannot hold", refused=True)

    def _say(self, verdict: str = "", colour: str = "", *, refused: bool = False) -> None:
        feedback, colours = self.feedback, theme.opposite()
        feedback.refused = refused
        feedback.caption = []
        if feedback.target:
            ends = (stretch_caption(each, self._session.alignment) for each in (feedback.held, feedback.target))
            feedback.caption.append(("  →  ".join(ends), colours.ink))
        if verdict:
            feedback.caption.append((verdict, colours.danger if refused else colour))
        self._window.layers.repaint()


def _try(proposal: ProposedPin, fork: InternalDocument) -> float | None:
    """The score with the proposal, if that is quick to know."""
    proposal.apply(fork)
    alignment = fork.snapshot.alignment
    return fork.score if alignment.height * alignment.width <= SCORED_AT_ONCE else None
