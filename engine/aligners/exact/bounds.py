"""For each pair of rows, the best score from each feasible lattice point to the end, under the constraints.

A lattice point counts the residues that each row has used up. It is feasible if nothing used must lie at or right
of something unused, and the frontiers give that as one range a lattice row. That is Jin's g(i, j, k), without
testing any cell. A pair is in one of three states, by what it did last, so that a gap is opened only once.
"""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...runtime.jit import kernel
from ...runtime.jobs import report
from ...scoring.scheme import Scoring
from ..segments.frontiers import Frontiers, fits

BOTH, UPPER, LOWER = range(3)  # which rows of a pair had a residue in the last column that had any


class Surroundings(NamedTuple):
    """What lies on either side of the sequences, when they are a window of an alignment."""

    before: np.ndarray  # (rows, rows): each pair's state on entering
    after: np.ndarray  # and in the first column after
    begins: np.ndarray  # whether each row has no residue before
    ends: np.ndarray


class PairBounds(NamedTuple):
    """The best score that each pair of rows can still reach from each of its feasible lattice points.

    A *place* is a position in a row, from 0 to its length: the site that comes next, plus the row's number.
    """

    codes: np.ndarray
    matrix: np.ndarray
    gaps: np.ndarray  # (places, 2): the extra cost of opening a gap there, and the cost of each residue under it
    bands: np.ndarray  # (places, rows, 3): the other row's first and last feasible place, and its offset in `best`
    best: np.ndarray  # (feasible points, states)


def feasible_bands(frontiers: Frontiers) -> tuple[np.ndarray, int]:
    """`PairBounds.bands`, and the number of points in them."""
    height, starts = frontiers.height, frontiers.starts
    bands, count = np.zeros((starts[-1] + height, height, 3), np.int64), 0
    for upper, lower in combinations(range(height), 2):
        sites = slice(starts[upper], starts[upper + 1])
        first = np.concatenate([[starts[lower]], frontiers.low[sites, lower]]).astype(np.int64) + lower
        last = np.concatenate([frontiers.high[sites, lower], [starts[lower + 1]]]).astype(np.int64) + lower
        stops = count + np.cumsum(last + 1 - first)
        bands[sites.start + upper : sites.stop + upper + 1, lower] = np.column_stack([first, last, stops - last - 1])
        count = int(stops[-1])
    return bands, count


def pair_bounds(
    frontiers: Frontiers, bands: np.ndarray, points: int, codes: np.ndarray, scoring: Scoring, around: Surroundings
) -> PairBounds:
    """Fill the bounds of every pair of rows, by dynamic programming from the end backwards."""
    edges = frontiers.starts + np.arange(frontiers.height + 1)
    gaps = np.tile(np.array([scoring.gap_open - scoring.gap_extend, scoring.gap_extend], float), (edges[-1], 1))
    gaps[np.concatenate([edges[:-1][around.begins], edges[1:][around.ends] - 1])] *= (
        scoring.end_open,
        scoring.end_extend,
    )
    bounds = PairBounds(codes, np.ascontiguousarray(scoring.matrix, float), gaps, bands, np.empty((points, 3)))
    pairs = list(combinations(range(frontiers.height), 2))
    for done, (upper, lower) in enumerate(pairs):
        report("Aligning pairs", done, len(pairs))
        _fill(frontiers, bounds, upper, lower, int(around.after[upper, lower]))
    return bounds


@kernel
def onward(
    frontiers: Frontiers, bounds: PairBounds, upper: int, lower: int, i: int, j: int
) -> tuple[float, float, float]:
    """The best score from the places i and j by each move, before any gap is charged for opening."""
    starts, _, low, high, sides = frontiers
    codes, matrix, gaps, bands, best = bounds
    x, y = i - upper, j - lower
    both = down = across = -np.inf
    if x < starts[upper + 1]:
        first, last, offset = bands[i + 1, lower, 0], bands[i + 1, lower, 1], bands[i + 1, lower, 2]
        if first <= j + 1 <= last and fits(low, high, sides, x, y, lower):
            both = matrix[codes[x], codes[y]] + best[offset + j + 1, BOTH]
        if first <= j:
            down = best[offset + j, UPPER] - gaps[j, 1]
    if j < bands[i, lower, 1]:
        across = best[bands[i, lower, 2] + j + 1, LOWER] - gaps[i, 1]
    return both, down, across


@kernel
def _fill(frontiers: Frontiers, bounds: PairBounds, upper: int, lower: int, after: int) -> None:
    starts, (_, _, gaps, bands, best) = frontiers.starts, bounds
    bottom, right = starts[upper + 1] + upper, starts[lower + 1] + lower
    for i in range(bottom, starts[upper] + upper - 1, -1):
        for j in range(bands[i, lower, 1], bands[i, lower, 0] - 1, -1):
            point = bands[i, lower, 2] + j
            if i == bottom and j == right:  # a gap that goes on past the window is not opened again there
                best[point, BOTH] = 0
                best[point, UPPER] = gaps[j, 0] * (after == UPPER)
                best[point, LOWER] = gaps[i, 0] * (after == LOWER)
                continue
            both, down, across = onward(frontiers, bounds, upper, lower, i, j)
            best[point, BOTH] = max(both, down - gaps[j, 0], across - gaps[i, 0])
            best[point, UPPER] = max(both, down, across - gaps[i, 0])
            best[point, LOWER] = max(both, down - gaps[j, 0], across)
