"""One repair of many rows: split them in two, keep each side's inner alignment, and realign the sides in a window."""

import math
from typing import NamedTuple

import numpy as np

from ..aligners.progressive.column_range import ColumnRange, Placed
from ..dp.corridor import Corridor
from ..dp.path import MATCH, moves_between
from ..dp.route import Route
from ..dp.solve import score_of, solve
from .detour import Detour, find_detours, near_side, with_detours
from .scorer import Scorer

# How a split's merit weighs the size of the dragged side and the length of the detour against the score it loses.
# Fitted to a simulated curator on SABRE and OXBench.
LIGHTNESS, THOROUGHNESS = 0.4, 0.3


class Attempt(NamedTuple):
    moving: np.ndarray  # marks the rows of the side that runs down
    detours: list[Detour]
    gain: float  # for the mean pair of rows across the split, in the scorer's units
    replaced: int  # pairs of columns that the detours take apart
    corridor: Corridor
    cramped: bool  # a detour runs into the window's edge, so a wider window might do better

    def merit(self, dragged: int, weights: np.ndarray) -> float:
        """How likely it is that this split is where the alignment went wrong.

        People drag the stray part to the settled part, so a light dragged side is likelier. And a long detour that
        loses little shows that the whole stretch was a toss-up.
        """
        carried = weights[self.moving == self.moving[dragged]].sum()
        loss = math.copysign(math.log1p(abs(self.gain)), -self.gain)
        balance = math.log(carried / (weights.sum() - carried))
        return THOROUGHNESS * math.log1p(self.replaced) - LIGHTNESS * balance - loss


def attempt_split(
    window: ColumnRange, moving: np.ndarray, scorer: Scorer, now: Placed, earlier: Placed | None
) -> Attempt | None:
    """None if the split cannot meet the demands `now`. `earlier` includes those being released, if any are."""
    sides = window.sides(moving)
    corridor = now.corridor(moving, sides)
    if corridor is None:
        return None
    old = moves_between(*sides)
    released = None if earlier is None else earlier.corridor(moving, sides)
    searched = near_side(corridor, Route(old)) if earlier is None else corridor
    problem = scorer.problem(window, moving, sides, searched)
    detours = find_detours(old, solve(problem).moves, corridor, released)
    gain = (score_of(problem, with_detours(old, detours)) - score_of(problem, old)) / scorer.unit
    replaced = sum(int(np.count_nonzero(old[start:stop] == MATCH)) for start, stop, _ in detours)
    touching = (detours[0].start == 0, detours[-1].stop == len(old)) if detours else (False, False)
    continuing = window.beyond[:, moving].any(axis=1) & window.beyond[:, ~moving].any(axis=1)
    return Attempt(moving, detours, gain, replaced, searched, bool(np.logical_and(continuing, touching).any()))
