"""Where the good paths of a problem run, found in little memory.

A forward and a backward sweep meet at checkpoint rows, where their sum is the best score of any path through each
point. Paths only move right and down, so the outermost points that reach a score enclose every path that does: for
the optimum that leaves a narrow band to trace it in. Constraints can only lower scores, so the same envelope bounds
the search after any of them is added. Each sweep skips the cells that `ScoreBounds` rules out.
"""

from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from .bounds import ScoreBounds, narrow_above, narrow_below, outermost, probing_band
from .corridor import Corridor
from .letter_pair import LetterPair
from .path import Path
from .problem import EXTEND, Problem
from .striped import StripedSweep, StripedTraceback
from .sweep import Sweep

DIRECT_CELLS = 16_000_000  # up to here a matrix is simply traced
TRACE_CELLS = 400_000_000  # the most that a traceback holds, at half a byte each
CHECKPOINT_BYTES = 160_000_000  # the most that one sweep's checkpoints take


Checkpoint = tuple[int, np.ndarray]  # the first column of a row, and its states from there on


def checkpoint_stride(height: int, cells: int, itemsize: int) -> int:
    """Rows between two checkpoints: about the root of the height, and more if they would take too much memory."""
    return max(int(height**0.5 * 0.75), 4, min(height // 48, 128), 2 * itemsize * cells // CHECKPOINT_BYTES)


class Envelope:
    """For any score, the band of the matrix that holds every path with at least that score.

    `cells` counts all that it has computed.

    `spare` is how far below the optimum later searches are likely to go. `letters` is the same problem for the
    striped kernel, and promises that no sum rounds. `traced` is that kernel's first sweep, if it is done already.
    """

    def __init__(
        self,
        problem: Problem,
        spare: float = 0.0,
        letters: LetterPair | None = None,
        traced: StripedTraceback | None = None,
    ) -> None:
        self.problem, self._letters = problem, letters
        height, area = problem.corridor.height, problem.corridor.cells
        self.stride = checkpoint_stride(height, area, problem.table.itemsize)
        self.rows = [*range(0, height, self.stride), height]
        self.path: Path | None = None  # the optimum, if the first sweep could trace it
        self._forward_floor = -np.inf  # the forward checkpoints are exact on every path that scores this much
        self._backward_floor = np.inf  # and the backward ones on those that score this much
        self.backward: list[Checkpoint] = []
        self.cells = 0
        if traced:
            self.forward = [(0, states) for states in traced.states()]
        elif area <= DIRECT_CELLS:
            self.forward = self._trace()
        else:
            self.forward, self._forward_floor = self._sweep_forward(self._probe() - spare)
        self.optimum = float(self.forward[-1][1][0, -1])

    def extend_to(self, score: float) -> None:
        """Sweep backwards along every path that scores at least this much, unless that is done already."""
        if score >= self._backward_floor:
            return
        if score < self._forward_floor:
            self.forward, self._forward_floor = self._sweep_forward(2 * score - self.optimum)
        floor, corridor, dtype = score - self.rounding, self.problem.corridor.reversed(), self.problem.table.dtype
        lows, highs, height = *corridor[:2], corridor.height
        sweep, backward = self._sweep(corridor, backwards=True), []
        highs[0] = min(highs[0], corridor.width - self.forward[-1][0])
        for index in range(len(self.rows) - 1, -1, -1):
            above = max(index - 1, 0)
            sweep.advance(height - self.rows[index])
            here, upper = (
                (low, np.ascontiguousarray(states, dtype)) for low, states in (self.forward[index], self.forward[above])
            )
            rows = self.rows[index], self.rows[above]
            backward.append(narrow_above(self._bounds, sweep.states, here, upper, *rows, floor, lows, highs))
        self.backward, self._backward_floor = backward[::-1], score  # only now, as the sweep may be cancelled
        self.cells += corridor.cells

    def best_path(self, problem: Problem, threshold: float) -> Path | None:
        """The optimum of the same problem in a narrower corridor; None if the envelope would not save work.

        The search starts among the paths that score at least `threshold`, and widens until its result proves itself.
        """
        begun, whole = self.cells, problem.corridor.cells
        while self.cells - begun < whole / 2:
            corridor = problem.corridor.narrowed(*self.column_bounds(threshold, 0, len(self.rows) - 1))
            if not corridor.passable:
                threshold = self.lowered(threshold)
                continue
            if corridor.cells > TRACE_CELLS:
                break
            path = Sweep(problem.inside(corridor)).best_path()
            self.cells += path.cells
            if path.score >= threshold - self.rounding / 2:
                return path
            threshold = path.score
        return None

    def covers(self, score: float) -> bool:
        """Whether the envelope for this score is known without another sweep."""
        return score >= self._backward_floor

    def column_bounds(self, score: float, first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
        """The lowest and highest column of the paths that score this much, in the rows between two checkpoints."""
        if score < self._backward_floor:
            self.extend_to(max(2 * score - self.optimum, min(score, self._forward_floor)))
        floor = score - self.rounding
        lows, highs = zip(*(outermost(*each, floor) for each in self.backward[first : last + 1]), strict=True)
        low, high = [*accumulate(reversed(lows), min)][::-1], [*accumulate(highs, max)]
        spans = [bottom - top for top, bottom in pairwise(self.rows[first : last + 1])]
        return np.array(low, np.int32).repeat([*spans, 1]), np.array(high, np.int32).repeat([1, *spans])

    def lowered(self, threshold: float) -> float:
        """The next score to try when no path of the corridor lies in the envelope."""
        return threshold - max(self.optimum - threshold, 10 * float(np.abs(self.problem.table).max(initial=0)), 1)

    @cached_property
    def rounding(self) -> float:
        """By how much two sweeps may disagree about one path's score through rounding."""
        return self._rounding_near(self.optimum)

    def _rounding_near(self, score: float) -> float:
        """A worst-case bound on the rounding error of a path that scores about `score`.

        It grows with the height, since the same fraction can round the same way in every row, and with the size of a
        negative score, which a corridor can force far below zero.
        """
        if self._letters:
            return 0.0
        problem, height, width = self.problem, self.problem.corridor.height, self.problem.corridor.width
        step = max(self._bounds[1], float(problem.across_gaps[EXTEND].max()), float(problem.down_gaps[EXTEND].max()))
        magnitude = step * (height + width) + 8 * float(problem.across_gaps.max()) + max(-score, 0)
        return float(np.finfo(problem.table.dtype).eps) * magnitude * (height + width / 8 + 16)

    @cached_property
    def _bounds(self) -> tuple:
        return tuple(ScoreBounds.of(self.problem))

    def _sweep(self, corridor: Corridor, *, backwards: bool = False) -> Sweep | StripedSweep:
        if self._letters:
            letters = self._letters.reversed() if backwards else self._letters
            return StripedSweep(letters, corridor, self.problem.table.dtype)
        return Sweep((self.problem.reversed() if backwards else self.problem).inside(corridor))

    def _probe(self) -> float:
        """A score that some path reaches, or -inf."""
        band = probing_band(self.problem.corridor, self.stride)
        if band is None:
            return -np.inf
        sweep = self._sweep(band)
        sweep.advance(band.height)
        self.cells += band.cells
        return float(sweep.states[0, band.width])

    def _trace(self) -> list[Checkpoint]:
        corridor = self.problem.corridor
        lows = corridor.low[self.rows]
        starts = np.append(0, np.cumsum(corridor.high[self.rows] - lows + 1))
        keep_at, kept = np.full(corridor.height + 1, -1), np.empty((2, starts[-1]), self.problem.table.dtype)
        keep_at[self.rows] = starts[:-1]
        self.path = Sweep(self.problem).best_path(keep_at, kept)
        self.cells += self.path.cells
        spans = zip(lows.tolist(), pairwise(starts.tolist()), strict=True)
        return [(low, kept[:, start:stop]) for low, (start, stop) in spans]

    def _sweep_forward(self, score: float) -> tuple[list[Checkpoint], float]:
        """The checkpoints, and the lowest score of a path on which they are exact."""
        problem, bounds, rounding = self.problem, self._bounds, self._rounding_near(score)
        floor = score - 3 * rounding
        corridor = problem.corridor._replace(low=problem.corridor.low.copy(), high=problem.corridor.high.copy())
        lows, highs = corridor[:2]
        if floor > -np.inf:  # rows never narrow on the right, so the first must not start wide
            origin = np.zeros((2, 1), problem.table.dtype)
            highs[0] = 0
            narrow_below(bounds, origin, 0, 1, floor, lows, highs)
            highs[0] = min(highs[1], problem.corridor.high[0])
        sweep, checkpoints = self._sweep(corridor), []
        for row, following in pairwise([*self.rows, corridor.height]):
            sweep.advance(row)
            states = sweep.states[:, lows[row] : highs[row] + 1].copy()
            checkpoints.append((int(lows[row]), states))
            if floor > -np.inf:
                narrow_below(bounds, states, row, following, floor, lows, highs)
        self.cells += corridor.cells
        return checkpoints, score - rounding
