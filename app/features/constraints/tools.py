"""Making regions, aparts, befores and locks from the selection, or by picking stretches one after another.

A selection is one block of columns, but these constraints mostly join stretches that lie far apart. So a tool takes
what is selected as its first pick and waits for the next.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import combinations, pairwise, product
from math import comb

from PySide6.QtCore import Qt

from ....engine import Apart, Before, Constraint, Document, Region, Stretch
from ...shell.actions import Action
from ...shell.layers import Drag, Gesture, Hover, Pointer
from ...state.selection import Cell, Selection
from ...views.widgets.banner import Button
from ...window import MainWindow
from .picked_stretches import PickedStretches

MOST_PAIRS = 5_000  # `apart` and `before` relate every two stretches
_PROMPTS = {
    Region: "Drag along the stretch to align with {}.",
    Apart: "Drag along the stretch to keep apart from {}.",
    Before: "Drag along the stretch that must lie right of {}.",
}


class StretchPicking(Gesture):
    """Collects the stretches that the user drags along, until there are enough for the chosen kind of constraint."""

    priority = 95
    guide = (("Region, Apart or Before, then drag along two stretches", "Make that constraint; Shift picks more"),)

    def __init__(self, window: MainWindow) -> None:
        self._window, self._state, self._session = window, window.state, window.session
        self.kind: type[Constraint] | None = None
        self._picks: list[tuple[Stretch, ...]] = []
        self._prompting = False
        self.overlay = PickedStretches()
        window.banner.dismissed.connect(self._stop)

    def use(self, kind: type[Constraint]) -> None:
        """Start with the selection; while picking, finish with it, or give up if there is none."""
        selected = self._state.selection.stretches(self._session.alignment)
        if self.kind is kind and not (selected or len(self._picks) > 1):
            self._window.banner.dismiss()
            return
        self.kind = kind
        self.pick(selected)

    def pick(self, stretches: tuple[Stretch, ...], *, more: bool = False) -> None:
        if stretches:
            self._picks.append(stretches)
            self._state.selection = Selection()
        self.overlay.stretches = tuple(stretch for pick in self._picks for stretch in pick)
        if self._enough and not more:
            self._finish()
        else:
            self._prompt()
        self._window.layers.repaint()

    def drag(self, start: Pointer) -> Drag | None:
        cell = start.nearest_cell
        return _PickDrag(self, self._window, cell) if self.kind and cell else None

    def click(self, at: Pointer) -> bool:
        """A click picks one residue."""
        if self.kind is None:
            return False
        if cell := at.cell:
            self._state.cursor = cell
            self.pick(Selection.between(cell, cell, at.viewport.scene).stretches(at.viewport.alignment), more=at.shift)
        return True

    def hover(self, at: Pointer) -> Hover | None:
        hint = "Drag along a stretch, or click a residue. Hold Shift to pick further ones. Esc cancels."
        return Hover(Qt.CursorShape.CrossCursor, hint) if self.kind else None

    @property
    def _enough(self) -> bool:
        return len(self._picks if self.kind is Before else self.overlay.stretches) > 1

    def _prompt(self) -> None:
        assert self.kind is not None
        picked, keyword = self.overlay.stretches, self.kind.keyword
        text = f"Drag along the first stretch of the {keyword}."
        if picked:
            text = _PROMPTS[self.kind].format(picked[0] if len(picked) == 1 else f"these {len(picked):,}")
        buttons = [Button("Cancel", lambda: None)]
        if self._enough:
            buttons.insert(0, Button(f"Make the {keyword}", partial(self._add, self.kind, list(self._picks))))
        self._prompting = True
        self._window.banner.show_message(text, "info", buttons)
        self._prompting = False
        self._window.focus_alignment()

    def _finish(self) -> None:
        kind, picks = self.kind, self._picks
        assert kind is not None
        self._window.banner.dismiss()
        self._stop()
        self._add(kind, picks)

    def _stop(self) -> None:
        if self.kind and not self._prompting:
            self.kind, self._picks, self.overlay.stretches = None, [], ()
            self._window.status.hint("")
            self._window.layers.repaint()
            self._window.commands.refresh()

    def _add(self, kind: type[Constraint], picks: list[tuple[Stretch, ...]]) -> None:
        if _pair_count(kind, picks) > MOST_PAIRS:
            self._window.banner.show_message(
                f"That would relate more than {MOST_PAIRS:,} pairs of stretches. Pick fewer rows.", "warning"
            )
            return
        constraints = _constraints(kind, picks)

        def add(document: Document) -> None:
            document.add(*constraints)

        def show(_: object) -> None:
            self._state.selected_constraints = tuple(constraints)
            self._state.reveal_constraint(constraints[0])

        self._session.edit(add, f"Adding the {kind.keyword}", attempted=constraints, done=show)


class _PickDrag(Drag):
    """Selects a block, and hands its stretches to the picking when it is dropped."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, picking: StretchPicking, window: MainWindow, corner: Cell) -> None:
        self._picking, self._state, self._corner = picking, window.state, corner

    def move(self, at: Pointer) -> None:
        if cell := at.nearest_cell:
            self._state.selection = Selection.between(self._corner, cell, at.viewport.scene)

    def drop(self, at: Pointer) -> None:
        self.move(at)
        if self._picking.kind:
            self._picking.pick(self._state.selection.stretches(at.viewport.alignment), more=at.shift)

    def cancel(self) -> None:
        self._state.selection = Selection()


def _constraints(kind: type[Constraint], picks: list[tuple[Stretch, ...]]) -> list[Constraint]:
    """The rows of one block stay free among themselves, unless that block is all there is."""
    if kind is Region or len(picks) == 1 or all(len(pick) == 1 for pick in picks):
        return [kind(tuple(stretch for pick in picks for stretch in pick))]
    return [kind(pair) for blocks in _related(kind, picks) for pair in product(*blocks)]


def _related(kind: type[Constraint], picks: list[tuple[Stretch, ...]]) -> Iterable[tuple[tuple[Stretch, ...], ...]]:
    return pairwise(picks) if kind is Before else combinations(picks, 2)


def _pair_count(kind: type[Constraint], picks: list[tuple[Stretch, ...]]) -> int:
    if kind is Region:
        return 0
    return comb(len(picks[0]), 2) if len(picks) == 1 else sum(len(a) * len(b) for a, b in _related(kind, picks))


def install(window: MainWindow) -> StretchPicking:
    picking, session, state = StretchPicking(window), window.session, window.state
    window.layers.add_gesture(picking)
    window.layers.add_overlay(picking.overlay)

    def lock() -> None:
        selection = state.selection
        if not selection:
            window.banner.show_message("Select the columns to lock first: drag along the ruler.")
            return
        first, last = selection.columns.start + 1, selection.columns.stop
        state.selection = Selection()
        session.edit(lambda document: document.lock(first, last), "Locking")

    def tool(kind: type[Constraint], number: int, text: str, tooltip: str) -> Action:
        return Action(
            f"make_{kind.keyword}",
            text,
            partial(picking.use, kind),
            menu="Constraints",
            order=100 + number,
            shortcut=f"Ctrl+{number}",
            icon=kind.keyword,
            tooltip=tooltip,
            toolbar_text=kind.keyword.capitalize(),
            checked=lambda: picking.kind is kind,
            enabled=lambda: session.alignment.height > 1,
            context=("cells",),
        )

    window.commands.add(
        tool(Region, 3, "Align as a Region", "Align stretches with each other, leaving the aligner free inside them"),
        tool(Apart, 4, "Keep Apart", "Keep stretches from sharing any column"),
        tool(Before, 5, "Keep Before", "Keep one stretch wholly left of another"),
        Action(
            "lock_columns",
            "Lock Columns",
            lock,
            menu="Constraints",
            order=110,
            shortcut="Ctrl+L",
            icon="lock",
            tooltip="Keep the selected columns as they are, in all rows, through every later edit and realignment",
            toolbar_text="Lock",
            enabled=lambda: session.snapshot.aligned,
            context=("cells", "ruler"),
        ),
    )
    return picking
