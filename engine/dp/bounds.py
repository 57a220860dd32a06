"""Upper bounds on what a path can still score, which prove that most of a matrix need not be computed.

However it goes on, a path can at best match each remaining row with that row's best partner, and must pay at
least the cheapest extension for every column by which it is off the diagonal of its goal (after Ukkonen 1985).
"""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import kernel
from ..runtime.vectors import lane, lane_count, load, maximum, running_maximum, splat
from .corridor import Corridor
from .problem import EXTEND, EXTEND_SITE, Problem

THROUGH = 2  # the row of a backward checkpoint with the best score of a path through each point
EDGE_COLUMNS = 256  # how far the right edge of a sweep can move in at one checkpoint


class ScoreBounds(NamedTuple):
    """The most that the rest of a path can gain from matches, and the least that it must pay for gaps."""

    below: np.ndarray  # for each lattice row, the sum of the best scores of the rows below it
    best: float  # of any one match
    down_step: float  # the least that one more column of a gap costs
    across_step: float
    width: int

    @classmethod
    def of(cls, problem: Problem) -> "ScoreBounds":
        height, width = problem.corridor.height, problem.corridor.width
        down, across = problem.down_gaps, problem.across_gaps[:, : width + 1]
        rows, _, values = problem.bonus.cells()
        shares, table = problem.shares[1:], problem.table  # whose padding keeps each best at 0 or more
        # Not as matrix products: BLAS has warned of invalid values in these though all were finite.
        bests = np.einsum("ik,k", shares.clip(0), table.max(axis=1)) + np.einsum(
            "ik,k", shares.clip(max=0), table.min(axis=1)
        )
        bests = bests + np.bincount(rows, values.clip(0), height)
        return cls(
            np.append(np.cumsum(bests[::-1], dtype=np.float64)[::-1], 0),
            float(bests.max()),
            float(down[EXTEND, 1:].min() * across[EXTEND_SITE].min()),
            float(across[EXTEND, 1:].min() * down[EXTEND_SITE].min()),
            width,
        )


def probing_band(corridor: Corridor, stride: int) -> Corridor | None:
    """A narrow staircase between the corners, in which to find a first score; None if that would not pay."""
    height, width = corridor.height, corridor.width
    margin, tops = min(height, width) // 200 + 16, (np.arange(height + 1) - 1) // stride * stride
    band = corridor.narrowed(tops + min(width - height, 0) - margin, tops + stride + max(width - height, 0) + margin)
    return band if band.cells * 8 <= corridor.cells and band.passable else None


@kernel
def narrow_below(
    bounds: tuple, states: np.ndarray, row: int, last_row: int, floor: float, lows: np.ndarray, highs: np.ndarray
) -> None:
    """Narrow the rows after `row` to where a path through its `states` could still end at `floor` or more."""
    below, best, down_step, across_step, width = bounds
    rows_left = len(below) - 1 - row
    first, last, reach = -1, -1, -np.inf
    column, lanes, known = int(np.int64(lows[row])), lane_count(states), states.shape[1]
    while column <= width:
        offset = column - lows[row]
        if first >= 0 and offset + EDGE_COLUMNS + lanes < known:  # the middle matters only by what it reaches
            highest, decay = splat(states, reach), splat(states, lanes * across_step)
            while offset + EDGE_COLUMNS + lanes < known:
                highest = maximum(highest - decay, maximum(load(states, offset), load(states, known + offset)))
                offset += lanes
            reach, column = lane(running_maximum(highest), lanes - 1), lows[row] + offset
            last = column
        reach -= across_step  # a path that moves right further down is bounded as if it did so in this row
        if offset < known:
            reach = max(reach, states[0, offset], states[1, offset])
        matches = min(rows_left, width - column)
        gaps = down_step * (rows_left - matches) + across_step * (width - column - matches)
        if reach + min(below[row], matches * best) - gaps >= floor:
            first, last = column if first < 0 else first, column
        elif offset >= known:
            break
        column += 1
    for later in range(row + 1, last_row + 1):
        lows[later] = max(lows[later], first)
        highs[later] = max(min(highs[later], last + last_row - row), highs[later - 1])


@kernel
def narrow_above(
    bounds: tuple,
    backward: np.ndarray,
    here: tuple[int, np.ndarray],
    above: tuple[int, np.ndarray],
    row: int,
    top: int,
    floor: float,
    lows: np.ndarray,
    highs: np.ndarray,
) -> tuple[int, np.ndarray]:
    """Narrow a backward sweep, from `row` up to `top`, to where paths could score `floor` or more.

    `here` and `above` are the first column and the forward states of those rows. `backward`, `lows` and `highs`
    belong to the reversed problem. Returns a column, and from there on the backward states of `row` and,
    as a third, the best score through each point.
    """
    below, _, _, across_step, width = bounds
    (low, forward), (upper_low, upper), mirror = here, above, len(below) - 1 - row
    first, last = max(width - highs[mirror], low), min(width - lows[mirror], low + forward.shape[1] - 1)
    kept = np.empty((3, last - first + 1), forward.dtype)
    through = kept[THROUGH]
    most = slanted = -np.inf
    for column in range(first, last + 1):
        whole, in_gap = backward[0, width - column], backward[1, width - column]
        kept[0, column - first], kept[1, column - first] = whole, in_gap
        # A path crosses a row either between two moves or in the middle of a vertical gap.
        through[column - first] = max(forward[0, column - low] + whole, forward[1, column - low] + in_gap)
        if through[column - first] >= floor:
            most, slanted = max(most, whole, in_gap), max(slanted, max(whole, in_gap) - across_step * column)
    left, right = outermost(first, kept, floor)
    for offset in range(min(upper.shape[1], left - upper_low)):
        rest = min(most, slanted + across_step * (upper_low + offset + row - top))
        if max(upper[0, offset], upper[1, offset]) + below[top] - below[row] + rest >= floor:
            left = upper_low + offset
            break
    for later in range(mirror + 1, mirror + row - top + 1):
        lows[later] = max(lows[later], width - right)
        highs[later] = max(min(highs[later], width - left), highs[later - 1])
    return first, kept


@kernel
def outermost(start: int, kept: np.ndarray, floor: float) -> tuple[int, int]:
    """The first and last column that reach the floor, in a result of `narrow_above`."""
    through = kept[THROUGH]
    first, last = 0, len(through) - 1
    while first < last and through[first] < floor:
        first += 1
    while last > first and through[last] < floor:
        last -= 1
    return start + first, start + last
