"""One repair of many rows: split them in two, keep each side's inner alignment, and realign the sides locally."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..aligners.progressive.column_range import ColumnRange, LocatedSites
from ..dp.corridor import Corridor
from ..dp.path import MATCH, moves_between
from ..dp.problem import Problem
from ..dp.route import Route
from ..dp.solve import score_of, solve
from ..runtime.jobs import check_cancelled
from .detour import Detour, find_detours, near_side, with_detours
from .scorer import Candidate, SplitScorer

# How a split's merit weighs the size of the dragged side and the length of the detour against the score it loses.
# Fitted to a simulated curator on SABRE and OXBench.
BALANCE_WEIGHT, LENGTH_WEIGHT = 0.4, 0.3


class SplitAttempt(NamedTuple):
    """What realigning one split would change and gain, for comparing it with other splits."""

    moving: np.ndarray  # marks the rows of the side that runs down
    detours: list[Detour]
    gain: float  # for the mean pair of rows across the split, in the scorer's units
    replaced: int  # pairs of columns that the detours take apart
    corridor: Corridor
    at_edge: bool  # a detour runs into the edge of the column range, so a wider range might do better

    def merit(self, dragged: int, weights: np.ndarray) -> float:
        """How likely it is that this split is where the alignment went wrong.

        People drag the stray part to the settled part, so a light dragged side is likelier. And a long detour that
        loses little shows that the whole stretch was a toss-up.
        """
        carried = weights[self.moving == self.moving[dragged]].sum()
        loss = math.copysign(math.log1p(abs(self.gain)), -self.gain)
        balance = math.log(carried / (weights.sum() - carried))
        return LENGTH_WEIGHT * math.log1p(self.replaced) - BALANCE_WEIGHT * balance - loss


def best_split(
    column_range: ColumnRange,
    splits: list[np.ndarray],
    scorer: SplitScorer,
    now: LocatedSites,
    earlier: LocatedSites | None,
    rank: Callable[[SplitAttempt], float],
) -> tuple[SplitAttempt | None, int]:
    """The realignment of the best of these splits, if any can obey the constraints `now`, and the DP cells computed.

    `earlier` also includes the constraints being released, if any are. Splits are ranked by their profiles, and only
    the winner is realigned with posteriors too, which take longer than all the rest.
    """
    tried = []
    for moving in splits:
        check_cancelled()
        sides = column_range.sides(moving)
        if (corridor := now.corridor(moving, sides)) is not None:
            problem = scorer.problem(column_range, candidate := Candidate(moving, sides, corridor))
            tried.append((_attempt(column_range, candidate, problem, scorer.unit, earlier), candidate, problem))
    if not tried:
        return None, 0
    cells = sum(attempt.corridor.cells for attempt, _, _ in tried)
    best, candidate, problem = max(tried, key=lambda each: rank(each[0]))
    if (bonus := scorer.posterior_bonus(column_range, candidate)) is not None:
        best = _attempt(column_range, candidate, problem._replace(bonus=bonus), scorer.unit, earlier)
        cells += best.corridor.cells
    return best, cells


def _attempt(
    column_range: ColumnRange, candidate: Candidate, problem: Problem, unit: float, earlier: LocatedSites | None
) -> SplitAttempt:
    moving, sides, corridor = candidate
    old = moves_between(*sides)
    released = None if earlier is None else earlier.corridor(moving, sides)
    searched = near_side(corridor, Route(old)) if earlier is None else corridor
    problem = problem.inside(searched)
    detours = find_detours(old, solve(problem).moves, corridor, released)
    gain = (score_of(problem, with_detours(old, detours)) - score_of(problem, old)) / unit
    replaced = sum(int(np.count_nonzero(old[start:stop] == MATCH)) for start, stop, _ in detours)
    touching = (detours[0].start == 0, detours[-1].stop == len(old)) if detours else (False, False)
    continuing = column_range.beyond[:, moving].any(axis=1) & column_range.beyond[:, ~moving].any(axis=1)
    return SplitAttempt(moving, detours, gain, replaced, searched, bool(np.logical_and(continuing, touching).any()))
