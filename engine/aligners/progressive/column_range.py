"""A range of an alignment's columns, seen as two groups of rows that could be aligned with each other afresh."""

from typing import NamedTuple

import numpy as np

from ...dp.corridor import Corridor
from ...dp.problem import Problem
from ...model import GAP, Alignment
from .constraint_sites import ConstraintSites
from .profile import Profiler


class ColumnRange:
    """Columns start:stop of an alignment."""

    def __init__(self, alignment: Alignment, lengths: np.ndarray, start: int, stop: int) -> None:
        self.alignment = alignment
        self.start, self.stop = max(start, 0), min(stop, alignment.width)
        self.cells = alignment.cells(self.start, self.stop)
        self.filled = self.cells != GAP
        self.occupancy = self.filled.sum(axis=0, dtype=np.int32)
        self.before, self.after = alignment.residues_before(self.start), alignment.residues_before(self.stop)
        self.beyond = np.array([self.before > 0, self.after < lengths])

    def sides(self, moving: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The columns filled by the rows that `moving` marks, and by the others."""
        carried = self.filled[moving].sum(axis=0, dtype=np.int32)
        return carried > 0, carried < self.occupancy

    def problem(self, moving: np.ndarray, profiler: Profiler, weights: np.ndarray, corridor: Corridor) -> Problem:
        """With the rows that `moving` marks running down."""
        down, across = (profiler.count(self.cells, r.nonzero()[0], weights, self.beyond) for r in (moving, ~moving))
        return profiler.problem(down, across, corridor)

    def placed(self, demands: ConstraintSites) -> "Placed":
        """The demands inside it. Those that reach outside hold whatever happens here, if they hold now."""
        inside = demands.between(self.before, self.after)
        return Placed(inside, self.alignment.locate(inside.row, inside.residue) - self.start)


class Placed(NamedTuple):
    demands: ConstraintSites
    columns: np.ndarray  # of each site, within the window

    def corridor(self, moving: np.ndarray, sides: tuple[np.ndarray, np.ndarray]) -> Corridor | None:
        down = moving[self.demands.row]
        chains = [filled.cumsum() for filled in sides]
        places = np.where(down, chains[0][self.columns], chains[1][self.columns]) - 1
        return self.demands.corridor(down, places, int(chains[0][-1]), int(chains[1][-1]))
