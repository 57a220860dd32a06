"""The new optimum after a corridor changed in a few rows, found and proven in the rows around them.

A path that shares a match with the old optimum above the change may as well follow the old optimum up to there, and
likewise below. So the search needs only a window of rows, once it is shown that no good path gets through the window's
upper or lower margin without sharing a match. A sweep of the margin with the old matches forbidden shows that: the
survey's checkpoints bound what a path can score before and after it.
"""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

from .envelope import Envelope
from .path import Path
from .problem import Bonus, Problem
from .route import Route
from .solve import score_of
from .sweep import Sweep


class Reroute(NamedTuple):
    """`path` solves `problem`, the `box` (top, left, bottom, right) that these `steps` of the old path cross."""

    steps: slice
    box: tuple[int, int, int, int]
    problem: Problem
    path: Path
    rest: float  # what the old path scores outside


class Nearby:
    """`old` is the corridor's best up to a match above the `changed` rows, and from one below them."""

    def __init__(self, survey: Envelope, problem: Problem, old: Route, old_score: float, changed: range) -> None:
        self._survey, self._problem, self._old_score = survey, problem, old_score
        self._old, self._end = old, len(survey.rows) - 1
        self._inner = (
            max(bisect_right(survey.rows, changed.start - 1) - 1, 0),
            min(bisect_left(survey.rows, changed.stop), self._end),
        )

    def reroute(self, hoped: float, loss: float) -> Reroute | None:
        """None if the window would be most of the matrix. `loss` guesses what a path loses a row off the optimum."""
        survey = self._survey
        while True:
            reach = int((survey.optimum - hoped) / (loss * survey.stride)) + 1
            first, last = self._margin(hoped, self._inner[0], -reach), self._margin(hoped, self._inner[1], reach)
            if first is None or last is None or 2 * (last - first) > self._end:
                return None
            found = self._solve(hoped, first, last)
            score = found.rest + found.path.score if found else survey.lowered(hoped)
            if found and score >= hoped - survey.rounding / 2:
                return found
            hoped = score

    def _margin(self, hoped: float, inner: int, reach: int) -> int | None:
        """A checkpoint such that every path that scores `hoped` shares a match between it and `inner`."""
        while 4 * abs(reach) <= self._end:
            outer = min(max(inner + reach, 0), self._end)
            if outer in (0, self._end) or self._best_avoiding(hoped, min(inner, outer), max(inner, outer)) < hoped:
                return outer
            reach *= 2
        return None

    def _best_avoiding(self, hoped: float, first: int, last: int) -> float:
        """At least the score of any path that reaches `hoped` and shares no match between two checkpoints."""
        survey, corridor = self._survey, self._problem.corridor
        top, bottom = survey.rows[first], survey.rows[last]
        low, high = survey.envelope(hoped, first, last)
        low, high = np.maximum(low, corridor.low[top : bottom + 1]), np.minimum(high, corridor.high[top : bottom + 1])
        left, right = int(low[0]), int(high[-1])  # the old path runs between them, so nothing here is empty
        problem = self._problem.part(top, left, bottom, right)
        rows, columns = self._old.matches(top, bottom)
        forbidden = Bonus.from_cells(bottom - top, rows - top, columns - left, np.full(len(rows), -np.inf))
        corridor = problem.corridor.narrowed(low - left, high - left)
        sweep = Sweep(problem._replace(bonus=forbidden, corridor=corridor))
        start, states = survey.forward[first]
        sweep.states[:, : high[0] + 1 - left], sweep.row = states[:, left - start : high[0] + 1 - start], 0
        sweep.advance(bottom - top)
        survey.cells += corridor.cells
        start, states = survey.backward[last]
        through = sweep.states[:, low[-1] - left : right + 1 - left] + states[:2, low[-1] - start : right + 1 - start]
        return float(through.max()) + survey.rounding

    def _solve(self, hoped: float, first: int, last: int) -> Reroute | None:
        """The best of the envelope between the old path's first and last match in the window."""
        survey, old, corridor = self._survey, self._old, self._problem.corridor
        rows, columns = old.matches(survey.rows[first], survey.rows[last])
        top, left = (int(rows[0]) + 1, int(columns[0]) + 1) if first else (0, 0)
        bottom, right = (int(rows[-1]), int(columns[-1])) if last < self._end else (corridor.height, corridor.width)
        window = slice(top - survey.rows[first], bottom + 1 - survey.rows[first])
        problem = self._problem.part(top, left, bottom, right)
        corridor = problem.corridor.narrowed(*(bound[window] - left for bound in survey.envelope(hoped, first, last)))
        if not corridor.passable:
            return None
        path = Sweep(problem.inside(corridor)).best_path()
        survey.cells += path.cells
        steps = slice(old.steps_to(top, left), old.steps_to(bottom, right))
        return Reroute(
            steps, (top, left, bottom, right), problem, path, self._old_score - score_of(problem, old.moves[steps])
        )
