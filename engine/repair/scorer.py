"""How a repair scores the two sides of a split: as profiles, plus the family's posteriors where it has them."""

from functools import lru_cache

import numpy as np

from ..aligners.progressive.column_range import ColumnRange
from ..aligners.progressive.profile import Profiler
from ..dp.corridor import Corridor
from ..dp.problem import Bonus, Problem
from ..evidence.posteriors import Posteriors
from ..scoring.scheme import Scoring

CERTAIN_PAIR = 1.0  # what a pair with posterior 1 adds, in units
SAMPLED_PAIRS = 150  # of rows across the split, whose posteriors stand for all


@lru_cache(4)
def _profiler_and_unit(scoring: Scoring) -> tuple[Profiler, float]:
    """The unit is the worth of one well-matched column, which makes the constants of repair hold for any matrix."""
    matrix = scoring.matrix
    return Profiler(scoring), max(float(np.median(matrix.diagonal()[:4])), 0.1 * float(np.ptp(matrix)), 1e-6)


class SplitScorer:
    """Makes the DP problem of a split. A score divided by `unit` is about a number of well-matched columns."""

    def __init__(self, scoring: Scoring, weights: np.ndarray, posteriors: Posteriors | None) -> None:
        self.weights = weights
        (self._profiler, self.unit), self._posteriors = _profiler_and_unit(scoring), posteriors

    def problem(
        self, column_range: ColumnRange, moving: np.ndarray, sides: tuple[np.ndarray, np.ndarray], corridor: Corridor
    ) -> Problem:
        """The profiles of the `moving` rows and the others, with a bonus for pairs that the posteriors favour."""
        problem = column_range.problem(moving, self._profiler, self.weights, corridor)
        if (posteriors := self._posteriors) is None:
            return problem
        down, across = np.flatnonzero(moving), np.flatnonzero(~moving)
        down = down[:: len(down) * len(moving) // (SAMPLED_PAIRS + len(moving)) + 1]

        def chain(rows: np.ndarray, filled: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            counts = column_range.after[rows] - column_range.before[rows]
            firsts = posteriors.starts[rows] + column_range.before[rows] - (np.cumsum(counts) - counts)
            places = np.broadcast_to(np.cumsum(filled) - 1, (len(rows), len(filled)))[column_range.filled[rows]]
            return np.repeat(firsts, counts) + np.arange(len(places)), places

        sums = posteriors.summed(chain(down, sides[0]), chain(across, sides[1]), (corridor.height, corridor.width))
        scale = CERTAIN_PAIR * self.unit / (posteriors.weights[down].sum() * posteriors.weights[across].sum())
        starts = np.append(0, sums.offsets).astype(np.int32)
        return problem._replace(bonus=Bonus(starts, sums.partner + 1, sums.probability * np.float32(scale)))
