"""Running the kernel down a problem's rows, in chunks that can be cancelled."""

import numpy as np

from ..runtime.jobs import check_cancelled
from ..runtime.vectors import aligned_empty, lanes_of
from .kernel import BEST, GAP, fill_rows, start_work, trace_back
from .path import Path
from .problem import Problem

CHUNK_CELLS = 50_000_000  # computed between two checks for cancelling
_NO_TRACE, _NO_ROWS, _NO_PEAKS = np.empty(0, np.uint16), np.empty(0, np.int64), np.empty(0)


class Sweep:
    """Best scores from the origin to the points of one lattice row, moving down. It needs one row of memory.

    For scores to the end instead, sweep `problem.reversed()`. With `free_rows`, a path may also start at any
    point above that row, and `peaks` collects the highest score of each row.
    """

    def __init__(self, problem: Problem, *, free_rows: int | None = None) -> None:
        self._corridor = problem.corridor
        self._work = aligned_empty((4, problem.table.shape[1]), problem.table.dtype)
        even_until = start_work(self._work, problem.across_gaps, problem.corridor.width)
        self._arrays = (*problem[:4], *problem.bonus, *problem.corridor, even_until)
        self._chunk = CHUNK_CELLS // self._work.shape[1] + 1
        self._free_rows = free_rows or 0
        self._trace, self._traced = _NO_TRACE, 0
        self.peaks = _NO_PEAKS if free_rows is None else np.full(self._corridor.height + 1, -np.inf)
        self.row = -1  # the last one computed

    @property
    def scores(self) -> np.ndarray:
        """The best score at each point of the current row; -inf where no path leads."""
        return self._work[BEST, : self._corridor.width + 1]

    @property
    def states(self) -> np.ndarray:
        """Both states of the current row, as `rows` describes them, with padding on the right."""
        return self._work[: GAP + 1]

    def checkpoint(self) -> tuple[int, np.ndarray]:
        """The current row and a copy of its states, from which `resume` goes on."""
        return self.row, self.states.copy()

    def resume(self, checkpoint: tuple[int, np.ndarray]) -> None:
        self.row, self._work[: GAP + 1] = checkpoint

    def advance(self, last_row: int, keep_at: np.ndarray = _NO_ROWS, kept: np.ndarray | None = None) -> None:
        """Compute the rows up to and including `last_row`; see `fill_rows` for keeping some of them."""
        kept = self._work if kept is None else kept  # unused without `keep_at`
        while self.row < last_row:
            check_cancelled()
            first, self.row = self.row + 1, min(self.row + self._chunk, last_row)
            outputs = (self._trace, self._traced, keep_at, kept, self._free_rows, self.peaks)
            self._traced = fill_rows(self._arrays, self._work, first, self.row + 1, *outputs)

    def rows(self, last_row: int, states: int = 1) -> np.ndarray:
        """Advance, and return the rows passed as (states, rows, width + 1).

        State 0 is the best score. State 1 is the best that ends in a vertical gap, before its closing edge is paid.
        """
        passed, width = np.arange(self.row + 1, last_row + 1), self._corridor.width
        kept = np.full((states, len(passed), width + 1), -np.inf, self._work.dtype)
        keep_at = np.empty(last_row + 1, np.int64)
        keep_at[passed] = np.arange(len(passed)) * (width + 1) + self._corridor.low[passed]
        self.advance(last_row, keep_at, kept.reshape(states, -1))
        return kept

    def best_path(self, keep_at: np.ndarray = _NO_ROWS, kept: np.ndarray | None = None) -> Path:
        """Run a fresh sweep to the end, keeping half a byte a cell to trace the path back."""
        corridor, lanes = self._corridor, lanes_of(self._work.dtype)
        cells = corridor.cells
        vectors = (cells + corridor.width) // lanes + 3 * (corridor.height + 1)
        self._trace = np.empty(4 * vectors, np.uint16)
        self.advance(corridor.height, keep_at, kept)
        score = float(self._work[BEST, corridor.width])
        if score == -np.inf:
            raise ValueError("no path passes through the corridor")
        moves = trace_back(self._trace, self._traced, corridor.low, corridor.high, corridor.width, lanes)
        return Path(moves, score, cells)
