"""The numbers in any rows of a DP matrix, from sweeps that resume at checkpoints. The matrix itself is never held.

Cell (r, c) pairs column r of the down chain with column c of the across chain, both from 0; a match there leads
from lattice point (r, c) to (r + 1, c + 1). The best alignment through that match scores

    forward[r, c] + score(r, c) + backward[r + 1, c + 1]
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..dp.path import ACROSS, DOWN, MATCH
from ..dp.problem import EDGE, OPEN_SITE, Problem
from ..dp.sweep import Sweep
from ..runtime.jobs import parallel_map
from .tiles import NO_ARROW

CHECKPOINT_BYTES = 24_000_000  # for each direction
CHUNK_CELLS = 1_000_000  # kept at full width at one time
THREADED_CELLS = 2_000_000  # from here the two directions are swept in two threads


class Values(NamedTuple):
    """The two layers of some rows of cells."""

    score: np.ndarray  # of the best alignment up to and including the cell; -inf where none may go
    cost: np.ndarray  # of pinning the cell; inf where that is forbidden


class _Direction:
    """Random access to the rows of one sweep. It leaves checkpoints as it first passes."""

    def __init__(self, problem: Problem, local: bool) -> None:
        self._corridor = corridor = problem.corridor
        forced = corridor.forced_rows
        free_rows = int(forced[0]) if len(forced) else corridor.height + 1
        self.sweep = Sweep(problem, free_rows=free_rows if local else None)
        self._stride = max(32, 2 * problem.table[:1].nbytes * corridor.height // CHECKPOINT_BYTES)
        self._checkpoints = [self.sweep.checkpoint()]  # number k is taken just before row k * stride

    def rows(self, wanted: np.ndarray, left: int, right: int, states: int = 1) -> np.ndarray:
        """(states, rows, columns) for rising lattice rows, and lattice columns `left` up to `right`."""
        corridor, sweep = self._corridor, self.sweep
        width = corridor.width + 1
        result = np.empty((states, len(wanted), right - left), sweep.scores.dtype)
        keep_at = np.full(corridor.height + 1, -1)
        chunk = max(CHUNK_CELLS // width, 1)
        for first in range(0, len(wanted), chunk):
            rows = wanted[first : first + chunk]
            kept = np.full((states, len(rows), width), -np.inf, result.dtype)
            keep_at[rows] = np.arange(len(rows)) * width + corridor.low[rows]
            self._pass(int(rows[0]), int(rows[-1]), keep_at, kept.reshape(states, -1))
            keep_at[rows] = -1
            result[:, first : first + chunk] = kept[:, :, left:right]
        return result

    def _pass(self, first: int, last: int, keep_at: np.ndarray, kept: np.ndarray) -> None:
        sweep, stride, checkpoints = self.sweep, self._stride, self._checkpoints
        nearest = checkpoints[min(first // stride, len(checkpoints) - 1)]
        if not nearest[0] <= sweep.row < first:
            sweep.resume(nearest)
        while len(checkpoints) * stride - 1 <= last:
            sweep.advance(len(checkpoints) * stride - 1, keep_at, kept)
            checkpoints.append(sweep.checkpoint())
        sweep.advance(last, keep_at, kept)


class CellScores:
    """The score and the cost of pinning any cell of one DP problem.

    Use it from one thread at a time. It survives a cancelled call and keeps what that call had computed.
    """

    def __init__(self, problem: Problem, local: bool = False) -> None:
        self.problem, self._local = problem, local
        self.height, self.width = problem.corridor.height, problem.corridor.width
        self._forward = _Direction(problem, local)
        self._backward = _Direction(problem.reversed(), local)

    @cached_property
    def optimum(self) -> float:
        """The score of the best alignment in the corridor."""
        # The backward sweep has to reach its end for the first rows anyway.
        corner = self._backward.rows(np.array([self.height]), self.width, self.width + 1)
        if not self._local:
            return float(corner.item())
        forced = self.problem.corridor.forced_rows
        return float(self._backward.sweep.peaks[self.height + 1 - forced[0] if len(forced) else 0 :].max())

    def values(self, rows: np.ndarray, left: int, right: int) -> Values:
        """The scores and costs of the cells in `rows`, which must rise, and in the columns `left` up to `right`."""
        optimum, lattice_rows = self.optimum, np.union1d(rows, rows + 1)

        def sweep(backwards: bool) -> np.ndarray:
            if backwards:
                mirrored = self.height - 1 - rows[::-1], self.width - right, self.width - left
                return self._backward.rows(*mirrored)[0, ::-1, ::-1]
            return self._forward.rows(lattice_rows, left, right + 1)[0]

        threaded = int(rows[-1] - rows[0]) * self.width > THREADED_CELLS
        forward, backward = (parallel_map if threaded else map)(sweep, (False, True))
        before = np.searchsorted(lattice_rows, rows)
        through = self.match_scores(rows, left, right)
        through += forward[before, :-1]
        through += backward
        return Values(forward[before + 1, 1:], np.maximum(optimum - through, 0))

    def arrows(self, top: int, left: int, bottom: int, right: int) -> np.ndarray:
        """The last move of the best alignment up to each cell: a match if that ties, then a vertical gap."""
        problem = self.problem
        best, gap = self._forward.rows(np.arange(top, bottom + 1), left, right + 1, states=2)
        closing = problem.down_gaps[EDGE, top + 1 : bottom + 1, None] * problem.across_gaps[OPEN_SITE, left:][1:]
        matched = best[:-1, :-1] + self.match_scores(np.arange(top, bottom), left, right)
        score = best[1:, 1:]
        nearly = score - 1e-3 - 4 * np.finfo(score.dtype).eps * np.abs(score)
        starts = np.isinf(score) | (self._local & (score == 0))
        from_gap = gap[1:, 1:] - closing[:, : right - left] >= nearly
        return np.select([starts, matched >= nearly, from_gap], [NO_ARROW, MATCH, DOWN], ACROSS).astype(np.uint8)

    def match_scores(self, rows: np.ndarray, left: int, right: int) -> np.ndarray:
        """What merging the two columns scores; -inf where the corridor bans it."""
        problem, corridor = self.problem, self.problem.corridor
        scores = problem.shares[rows + 1] @ problem.table[:, left + 1 : right + 1]
        if len(problem.bonus.values):
            bonus_rows, columns, values = problem.bonus.cells()
            kept = np.isin(bonus_rows, rows) & (left <= columns) & (columns < right)
            np.add.at(scores, (np.searchsorted(rows, bonus_rows[kept]), columns[kept] - left), values[kept])
        for line, row in zip(scores, (rows + 1).tolist(), strict=True):
            line[: max(corridor.first_match[row] - 1 - left, 0)] = -np.inf
            line[max(corridor.last_match[row] - left, 0) :] = -np.inf
            if ban := corridor.ban_of_row[row]:
                line[corridor.bans[ban, left + 1 : right + 1]] = -np.inf
        return scores
