"""Placing one pin, by mouse or keys: preview it wherever it is aimed, and commit it where it is dropped."""

from __future__ import annotations

from functools import partial

from ....engine import ConflictError, InputError
from ....engine.constraints.explain import title
from ....engine.document.internal import InternalDocument
from ...looks import theme
from ...looks.positions import stretch_in_source
from ...looks.wording import score_text
from ...shell.layers import Drag, Pointer
from ...state.selection import Cell, Selection
from ...state.viewport import Viewport
from ...window import MainWindow
from ...work.session import Preview
from .drag_overlay import Aim, AimOverlay, ConflictShade
from .drag_source import DragSource, Proposal

_RANGES, _SCORE = "pinnable ranges", "preview score"
SCORED_AT_ONCE = 500_000  # cells


class PinDrag(Drag):
    def __init__(self, window: MainWindow, grip: DragSource) -> None:
        self._window, self._session, self.grip = window, window.session, grip
        self.aim = Aim(grip.stretch)
        self.shade = ConflictShade(self.aim)
        self._overlays = (self.shade, AimOverlay(self.aim))
        self._proposal: Proposal | None = None
        self._misfit: InputError | None = None
        self._viewport: Viewport | None = None
        self._base_score: float | None = None
        window.banner.dismiss()
        for overlay in self._overlays:
            window.layers.add_overlay(overlay)
        self._session.query(_RANGES, lambda _: grip.open_ranges(), self._show_ranges)

    def move(self, at: Pointer) -> None:
        self._window.status.hint("Drop on a residue of another row. Faded residues would conflict. Esc cancels.")
        self.point_at(at.visible_cell, at.viewport)
        if self.aim.pointed is None:  # the gap may have been the preview's own, and be gone with it
            self.point_at(at.visible_cell, at.viewport)

    def drop(self, at: Pointer) -> None:
        """What was last shown is what is dropped, unless that is outside the view."""
        if at.visible_cell is None:
            self.cancel()
        else:
            self.commit()

    def point_at(self, cell: Cell | None, viewport: Viewport) -> None:
        residue = None if cell is None else viewport.alignment.residue_at(*cell)
        pointed = None if cell is None or residue is None else (cell.row, residue)
        gap = None if pointed else cell
        moved, self.aim.gap = gap != self.aim.gap, gap
        if pointed == self.aim.pointed:
            if moved:
                self._window.layers.repaint()
            return
        aim = self.aim
        aim.pointed, aim.target, self._proposal, self._misfit = pointed, None, None, None
        self._session.drop_query(_SCORE)
        self._window.state.faulty_constraints = ()
        if pointed:
            if self._viewport and self._viewport is not viewport:
                self._viewport.release_anchor()
            self._viewport, viewport.anchor = viewport, pointed
            try:
                self._proposal = self.grip.proposal(*pointed)
            except InputError as error:
                self._misfit = error
        if pointed and self._proposal:
            aim.target = self.grip.landing(*pointed)
            self._session.preview(partial(_try, self._proposal), done=self._score, failed=self._show_refusal)
        else:
            self._session.clear_preview()
        self._say(str(self._misfit or ""), refused=self._misfit is not None)

    def commit(self) -> None:
        proposal, viewport, state = self._proposal, self._viewport, self._window.state
        if proposal is None:
            self.cancel()
            if self._misfit:
                self._window.report(self._misfit)
            return
        self._end()
        pointed, carried = self.aim.pointed, self.grip.carries_pin

        def done(_: object) -> None:
            if state.selection.kind != "rows":
                state.selection = Selection()
            state.selected_constraints = (proposal.pin,) if carried else ()
            if pointed and state.cursor and self._session.alignment.sequences == self.grip.scene.alignment.sequences:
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
        self.aim.open_ranges = ranges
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
        aim, colours = self.aim, theme.opposite()
        aim.refused = refused
        aim.caption = []
        if aim.target:
            ends = (f"{each}{stretch_in_source(each, self._session.alignment)}" for each in (aim.held, aim.target))
            aim.caption.append(("  →  ".join(ends), colours.ink))
        if verdict:
            aim.caption.append((verdict, colours.danger if refused else colour))
        self._window.layers.repaint()


def _try(proposal: Proposal, fork: InternalDocument) -> float | None:
    """The score with the proposal, if that is quick to know."""
    proposal.apply(fork)
    alignment = fork.snapshot.alignment
    return fork.score if alignment.height * alignment.width <= SCORED_AT_ONCE else None
