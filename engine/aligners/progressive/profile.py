"""Profiles: the weighted letter counts of a group of aligned rows, and the DP problem of merging two of them.

A profile is an array with a row for each column, from 1, after a row 0 that stands for all that lies left of
them. Each row holds the weight of every letter, then three sums that say where gaps are.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...dp.corridor import Corridor
from ...dp.path import ACROSS, DOWN
from ...dp.problem import EDGE, EXTEND, EXTEND_SITE, OPEN_SITE, Bonus, Problem, across_array
from ...model import GAP
from ...runtime.jit import kernel, loose_kernel
from ...runtime.vectors import lane_count, load, multiply_add, splat, square_root, store
from ...scoring.overlaps import Letters, overlap_in_part
from ...scoring.scheme import NO_LETTER, Scoring

# The weight of the rows that have a residue both here and in the next column, their first here, their last here.
JOINED, FIRST, LAST = -3, -2, -1
HYDROPHOBIC = "AVILMFWYC"
USUALLY_HYDROPHOBIC = 0.4  # their share in a typical protein; gaps cost more only where it is higher
LIFT_MARGIN = 0.15  # the lowest score is lifted this far above zero, as a share of the matrix's range
ROUNDING = 1e-4  # the share of a profile's weight that sums of float32 may be off by


class Profile(NamedTuple):
    """The weighted letter counts of a group of aligned rows, laid out as the module describes."""

    counts: np.ndarray
    weight: float  # of all its rows together

    @property
    def width(self) -> int:
        return len(self.counts) - 1

    def greatest_depth(self) -> float:
        """The most weight that spans one column. It is less than `weight` only if some rows do not overlap."""
        depth = _greatest_depth(self.counts)
        return depth if ROUNDING < depth / self.weight < 1 - ROUNDING else self.weight

    def levelled(self) -> "Profile":
        """The profile with weight 1 in every column, as if the rows that span a column were all that there are."""
        going_on = np.cumsum(self.counts[:, FIRST] - self.counts[:, LAST], dtype=np.float64)
        spanning, least = going_on + self.counts[:, LAST], ROUNDING * self.weight
        counts = self.counts / np.maximum(spanning, least).astype(self.counts.dtype)[:, None]
        counts[:, JOINED] = self.counts[:, JOINED] / np.maximum(going_on, least)
        change = np.diff((going_on > least).astype(np.int8), prepend=0)
        counts[:, FIRST], counts[:, LAST] = change > 0, change < 0
        return Profile(counts, 1.0)


class Profiler:
    """Builds and scores profiles.

    A letter scores the root mean square of its scores with a column's letters, all lifted above zero. That leans
    towards its best partners there, as a mixture of odds would, and between two single letters it is their score.
    """

    def __init__(self, scoring: Scoring, scale: float = 1.0, dtype: Any = np.float32) -> None:
        self._scoring, self._codes, self._scale, self._dtype = scoring, scoring.codes, scale, dtype
        scores = np.round((scoring.matrix + scoring.pair_bonus) * scale, 9)
        lift = np.ceil(LIFT_MARGIN * np.ptp(scores) - scores.min())
        self._squares = ((scores + lift) ** 2).astype(dtype)
        edge, extend = (scoring.gap_open - scoring.gap_extend) / 2 * scale, scoring.gap_extend * scale
        ends = (1.0, 1.0) if scoring.mode == "local" else (scoring.end_open, scoring.end_extend)
        self._costs = np.array([round(edge, 9), round(extend, 9), *ends, lift])
        hydrophobic = np.array([letter in HYDROPHOBIC for letter in scoring.letters])
        self._burial = (scoring.burial * (hydrophobic - USUALLY_HYDROPHOBIC)).astype(dtype)

    def count(self, cells: np.ndarray, rows: np.ndarray, weights: np.ndarray, beyond: np.ndarray) -> Profile:
        """The profile of `rows` of `cells`, without the columns in which they have only gaps.

        beyond[0, row] and beyond[1, row] tell whether the row has residues left and right of `cells`.
        """
        return Profile(*_count(cells, rows, weights, beyond, self._codes, self._squares))

    def problem(self, down: Profile, across: Profile, corridor: Corridor) -> Problem:
        """The DP problem of merging two profiles. It is solved quickest with the group of fewer rows running down.

        Rows count only as deep as they lie on one another, so that many scattered pieces do not make gaps dear.
        """
        letters = len(self._squares)
        both = across_array(letters + 4, across.width, self._dtype)
        table, across_gaps = both[:letters], both[letters:]
        sides = down.counts, down.greatest_depth(), across.counts, across.greatest_depth()
        shares, down_gaps = _prepare(*sides, self._squares, self._burial, self._costs, table, across_gaps)
        return Problem(shares, table, down_gaps, across_gaps, Bonus.none(down.width), corridor)

    def whole_problem(self, down: Profile, across: Profile, corridor: Corridor) -> Problem:
        """As `problem`, for profiles that may clearly overlap only in part, as a piece or a read does.

        Those get free end gaps and no bonus for pairs, either of which would stack them on unrelated columns.
        """
        scoring = self._scoring
        if scoring.mode in (None, "semiglobal"):
            letters = Letters.of([_consensus(down.counts), _consensus(across.counts)], len(scoring.letters))
            if overlap_in_part(letters):
                return self._for_overlaps.problem(down.levelled(), across.levelled(), corridor)
        return self.problem(down, across, corridor)

    @cached_property
    def _for_overlaps(self) -> "Profiler":
        return Profiler(replace(self._scoring, end_open=0.0, end_extend=0.0, pair_bonus=0.0), self._scale, self._dtype)


def merged(down: Profile, across: Profile, moves: np.ndarray) -> Profile:
    """The profile of both groups, aligned along the path `moves`."""
    return Profile(_merge(down.counts, across.counts, moves), down.weight + across.weight)


@kernel
def _greatest_depth(counts: np.ndarray) -> float:
    depth = greatest = 0.0
    for column in range(len(counts)):
        greatest = max(greatest, depth + counts[column, FIRST])
        depth += counts[column, FIRST] - counts[column, LAST]
    return greatest


@kernel
def _consensus(counts: np.ndarray) -> np.ndarray:
    """The commonest letter of each column that at least half of the rows spanning it fill."""
    letters, kept, depth = np.empty(len(counts), np.uint8), 0, 0.0
    for column in range(len(counts)):
        depth += counts[column, FIRST]
        commonest, filled = 0, 0.0
        for letter in range(counts.shape[1] + JOINED):
            filled += counts[column, letter]
            if counts[column, letter] > counts[column, commonest]:
                commonest = letter
        letters[kept] = commonest
        kept += column > 0 and 2 * filled >= depth
        depth -= counts[column, LAST]
    return letters[:kept]


@kernel
def _count(
    cells: np.ndarray, rows: np.ndarray, weights: np.ndarray, beyond: np.ndarray, codes: np.ndarray, matrix: np.ndarray
) -> tuple[np.ndarray, float]:
    width = cells.shape[1]
    place = np.zeros(width, np.int32)
    for row in rows:
        line = cells[row]
        for column in range(width):
            place[column] |= line[column] != GAP
    filled = 0
    for column in range(width):
        filled += place[column]
        place[column] = filled
    counts = np.zeros((filled + 1, len(matrix) + 3), matrix.dtype)
    total = 0.0
    for row in rows:
        weight, line = weights[row], cells[row]
        total += weight
        previous = 0 if beyond[0, row] else -2
        counts[0, FIRST] += weight * beyond[0, row]
        for column in range(width):
            letter = codes[line[column]]
            if letter != NO_LETTER:
                here = place[column]
                counts[here, letter] += weight
                if previous == here - 1:
                    counts[previous, JOINED] += weight
                elif previous < 0:
                    counts[here, FIRST] += weight
                previous = here
        if previous >= 0 and not beyond[1, row]:
            counts[previous, LAST] += weight
        elif previous == filled:
            counts[filled, JOINED] += weight
    return counts, total


@kernel
def _merge(down: np.ndarray, across: np.ndarray, moves: np.ndarray) -> np.ndarray:
    size = down.shape[1]
    counts = np.zeros((len(moves) + 1, size), down.dtype)
    for side, absent in ((down, ACROSS), (across, DOWN)):
        source = 0
        for column in range(len(moves) + 1):
            if column == 0 or moves[column - 1] != absent:
                joined = counts[column, JOINED]
                for k in range(size):
                    counts[column, k] += side[source, k]
                if column < len(moves) and moves[column] == absent:
                    counts[column, JOINED] = joined
                source += 1
    return counts


@loose_kernel
def _gap_costs(counts: np.ndarray, weight: float, burial: np.ndarray, costs: np.ndarray, gaps: np.ndarray) -> None:
    """Fill `gaps`. A column costs more the fuller it is, and a gap's position the more rows it would split."""
    edge, extend, end_open, end_extend, _ = costs
    size = len(counts)
    buried = np.zeros(size + 3)
    running = 0.0
    for column in range(size):
        occupied = depth = 0.0
        for letter in range(len(burial)):
            occupied += counts[column, letter]
            depth += counts[column, letter] * burial[letter]
        buried[column + 1] = depth / weight
        running += counts[column, FIRST] - counts[column, LAST]
        ending = counts[column, LAST] + (counts[column + 1, FIRST] if column + 1 < size else 0)
        gaps[EDGE, column] = edge * occupied / weight
        gaps[EXTEND, column] = extend * occupied / weight
        gaps[OPEN_SITE, column] = (counts[column, JOINED] + end_open * ending) / weight
        gaps[EXTEND_SITE, column] = max(running + end_extend * (weight - running), 0) / weight
    for site in range(size):
        around = (buried[site] + 2 * buried[site + 1] + 2 * buried[site + 2] + buried[site + 3]) / 6
        gaps[OPEN_SITE, site] *= max(1 + around, 0)


@kernel
def _prepare(
    down: np.ndarray,
    down_weight: float,
    across: np.ndarray,
    across_weight: float,
    squares: np.ndarray,
    burial: np.ndarray,
    costs: np.ndarray,
    table: np.ndarray,
    across_gaps: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    letters, lanes, stride = len(squares), lane_count(table), table.shape[1]
    shares, down_gaps = np.empty((len(down), letters), table.dtype), np.empty((4, len(down)), table.dtype)
    for column in range(len(down)):
        for letter in range(letters):
            shares[column, letter] = down[column, letter] / down_weight
    _gap_costs(down, down_weight, burial, costs, down_gaps)
    _gap_costs(across, across_weight, burial, costs, across_gaps)
    tile = np.empty((letters, lanes), table.dtype)
    for start in range(0, len(across), lanes):
        for offset in range(lanes):
            for letter in range(letters):
                tile[letter, offset] = across[start + offset, letter] if start + offset < len(across) else 0
        occupied = splat(table, 0)
        for letter in range(letters):
            share = load(tile, letter * lanes) / splat(table, across_weight)
            store(tile, letter * lanes, share)
            occupied += share
        lift = occupied * splat(table, costs[4])
        for letter in range(letters):
            total = splat(table, 0)
            for other in range(letters):
                total = multiply_add(splat(table, squares[letter, other]), load(tile, other * lanes), total)
            store(table, letter * stride + start, square_root(total * occupied) - lift)
    return shares, down_gaps
