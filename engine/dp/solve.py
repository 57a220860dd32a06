"""The best path through a corridor of any size."""

from collections import deque

import numpy as np

from .envelope import DIRECT_CELLS, TRACE_CELLS, Envelope
from .kernel import score_path
from .path import Path
from .problem import Problem
from .sweep import Sweep

LONGEST_IN_FLOAT32 = 80_000  # beyond, the margin for rounding would leave an envelope little to prune


def score_of(problem: Problem, moves: np.ndarray) -> float:
    """What any path scores, whether the corridor allows it or not."""
    return score_path(*problem[:4], tuple(problem.bonus), moves)


def solve(problem: Problem) -> Path:
    """The best global path, from corner to corner. The corridor must be passable."""
    height, width = problem.corridor.height, problem.corridor.width
    if height * width <= DIRECT_CELLS or problem.corridor.cells <= DIRECT_CELLS:
        return Sweep(problem).best_path()
    if height + width > LONGEST_IN_FLOAT32:
        problem = problem.astype(np.float64)
    envelope = Envelope(problem)
    if path := envelope.best_path(problem, envelope.optimum):
        return path._replace(cells=envelope.cells)
    path = _solve_by_halves(problem)
    return path._replace(cells=path.cells + envelope.cells)


def _solve_by_halves(problem: Problem) -> Path:
    """For repeats so regular that optimal paths fill the matrix: hold the path to its best point in ever more rows."""
    height, width = problem.corridor.height, problem.corridor.width
    spans, cells = deque([(0, height)]), 0
    while spans and problem.corridor.cells > TRACE_CELLS:
        top, bottom = spans.popleft()
        if bottom - top < 2:
            continue
        middle = (top + bottom) // 2
        spans += [(top, middle), (middle, bottom)]
        cells += problem.corridor.cells
        through = _row_states(problem, middle) + _row_states(problem.reversed(), height - middle)[:, ::-1]
        column, rows = through.max(axis=0).argmax(), np.arange(height + 1)
        bounds = np.where(rows > middle, column, 0), np.where(rows < middle, column, width)
        problem = problem.inside(problem.corridor.narrowed(*bounds))
    path = Sweep(problem).best_path()
    return path._replace(cells=path.cells + cells)


def _row_states(problem: Problem, row: int) -> np.ndarray:
    sweep = Sweep(problem)
    sweep.advance(row - 1)
    return sweep.rows(row, states=2)[:, 0]


def solve_locally(problem: Problem) -> Path:
    """The best path that starts before the first forced match and ends after the last; the rest is left unaligned."""
    corridor = problem.corridor
    height, width, forced = corridor.height, corridor.width, corridor.forced_rows
    first_forced, last_forced = (int(forced[0]), int(forced[-1])) if len(forced) else (height + 1, 0)
    bottom, right = _peak(problem, free_rows=first_forced, from_row=last_forced)
    backwards = problem.part(0, 0, bottom, right).reversed()
    rows, columns = _peak(backwards, free_rows=0, from_row=max(bottom + 1 - first_forced, 0))
    top, left = bottom - rows, right - columns
    core = solve(problem.part(top, left, bottom, right))
    flanks = corridor.gaps_between(0, 0, top, left), corridor.gaps_between(bottom, right, height, width)
    cells = core.cells + corridor.cells + backwards.corridor.cells
    return Path(np.concatenate([flanks[0], core.moves, flanks[1]]), core.score, cells)


def _peak(problem: Problem, *, free_rows: int, from_row: int) -> tuple[int, int]:
    """The first lattice point with the highest score, in the rows from `from_row` down."""
    height = problem.corridor.height
    sweep = Sweep(problem, free_rows=free_rows)
    stride = height // 16 + 1
    checkpoints = []
    for first in range(0, height + 1, stride):
        checkpoints.append(sweep.checkpoint())
        sweep.advance(min(first + stride - 1, height))
    row = from_row + int(sweep.peaks[from_row:].argmax())
    sweep.resume(checkpoints[row // stride])
    sweep.advance(row)
    return row, int(sweep.scores.argmax())
