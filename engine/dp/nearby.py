"""The new optimum after a corridor changed in a few rows, found and proven in the rows around them.

A path that shares a match with the old optimum above the change may as well follow the old optimum up to there, and
likewise below. So the search needs only a window of rows, once it is shown that no good path gets through the window's
upper or lower margin without sharing a match. A sweep of the margin with the old matches forbidden shows that: the
envelope's checkpoints bound what a path can score before and after it.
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
    """A new path for part of the old one.

    `path` solves `problem`, which is the `box` (top, left, bottom, right) that these `steps` of the old path cross.
    """

    steps: slice
    box: tuple[int, int, int, int]
    problem: Problem
    path: Path
    rest: float  # what the old path scores outside


class NearbySearch:
    """Searches the rows around a change of corridor for the new optimum.

    The path `old` must be the corridor's best up to a match above the `changed` rows, and from a match below them.
    """

    def __init__(self, envelope: Envelope, problem: Problem, old: Route, old_score: float, changed: range) -> None:
        self._envelope, self._problem, self._old_score = envelope, problem, old_score
        self._old, self._end = old, len(envelope.rows) - 1
        self._inner = (
            max(bisect_right(envelope.rows, changed.start - 1) - 1, 0),
            min(bisect_left(envelope.rows, changed.stop), self._end),
        )

    def reroute(self, threshold: float, loss: float) -> Reroute | None:
        """The new optimum as a change to the old path; None if the rows to search would be most of the matrix.

        `threshold` is a first guess at its score, and `loss` at what a path loses for each row off the optimum.
        """
        envelope = self._envelope
        while True:
            reach = int((envelope.optimum - threshold) / (loss * envelope.stride)) + 1
            first, last = (
                self._margin(threshold, self._inner[0], -reach),
                self._margin(threshold, self._inner[1], reach),
            )
            if first is None or last is None or 2 * (last - first) > self._end:
                return None
            found = self._solve(threshold, first, last)
            score = found.rest + found.path.score if found else envelope.lowered(threshold)
            if found and score >= threshold - envelope.rounding / 2:
                return found
            threshold = score

    def _margin(self, threshold: float, inner: int, reach: int) -> int | None:
        """A checkpoint such that every path scoring `threshold` shares an old match between it and `inner`."""
        while 4 * abs(reach) <= self._end:
            outer = min(max(inner + reach, 0), self._end)
            if (
                outer in (0, self._end)
                or self._best_avoiding(threshold, min(inner, outer), max(inner, outer)) < threshold
            ):
                return outer
            reach *= 2
        return None

    def _best_avoiding(self, threshold: float, first: int, last: int) -> float:
        """An upper bound on the paths that reach `threshold` and share no old match between two checkpoints."""
        envelope, corridor = self._envelope, self._problem.corridor
        top, bottom = envelope.rows[first], envelope.rows[last]
        low, high = envelope.column_bounds(threshold, first, last)
        low, high = np.maximum(low, corridor.low[top : bottom + 1]), np.minimum(high, corridor.high[top : bottom + 1])
        left, right = int(low[0]), int(high[-1])  # the old path runs between them, so nothing here is empty
        problem = self._problem.part(top, left, bottom, right)
        rows, columns = self._old.matches(top, bottom)
        forbidden = Bonus.from_cells(bottom - top, rows - top, columns - left, np.full(len(rows), -np.inf))
        corridor = problem.corridor.narrowed(low - left, high - left)
        sweep = Sweep(problem._replace(bonus=forbidden, corridor=corridor))
        start, states = envelope.forward[first]
        sweep.states[:, : high[0] + 1 - left], sweep.row = states[:, left - start : high[0] + 1 - start], 0
        sweep.advance(bottom - top)
        envelope.cells += corridor.cells
        start, states = envelope.backward[last]
        through = sweep.states[:, low[-1] - left : right + 1 - left] + states[:2, low[-1] - start : right + 1 - start]
        return float(through.max()) + envelope.rounding

    def _solve(self, threshold: float, first: int, last: int) -> Reroute | None:
        """The best of the envelope between the old path's first and last match in the window."""
        envelope, old, corridor = self._envelope, self._old, self._problem.corridor
        rows, columns = old.matches(envelope.rows[first], envelope.rows[last])
        top, left = (int(rows[0]) + 1, int(columns[0]) + 1) if first else (0, 0)
        bottom, right = (int(rows[-1]), int(columns[-1])) if last < self._end else (corridor.height, corridor.width)
        window = slice(top - envelope.rows[first], bottom + 1 - envelope.rows[first])
        problem = self._problem.part(top, left, bottom, right)
        corridor = problem.corridor.narrowed(
            *(bound[window] - left for bound in envelope.column_bounds(threshold, first, last))
        )
        if not corridor.passable:
            return None
        path = Sweep(problem.inside(corridor)).best_path()
        envelope.cells += path.cells
        steps = slice(old.steps_to(top, left), old.steps_to(bottom, right))
        return Reroute(
            steps, (top, left, bottom, right), problem, path, self._old_score - score_of(problem, old.moves[steps])
        )
