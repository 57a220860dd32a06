"""Consistency frontiers (Subramanian 2009, 3.2.1): what is still free to be aligned with what.

A site is a residue's index in all sequences laid end to end. For a site x and a row r, `low[x, r]` is the first
site of r that need not lie at or left of x, and `high[x, r]` the first that must lie at or right of it. So x may
join the sites from `low` up to `high`, and it already shares a column with `high` where `low == high + 1`.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from ...constraints.relations import Relations, Site
from ...runtime.jit import inlined, kernel
from ...runtime.vectors import aligned_empty, lane_count, lanes_of, load, maximum, store, where


class Frontiers(NamedTuple):
    """A partial alignment: for each site and row, the sites that it may still share a column with."""

    starts: np.ndarray  # the first site of each row, then the number of sites
    row_of: np.ndarray
    low: np.ndarray  # (sites, rows padded to whole vectors)
    high: np.ndarray
    sides: np.ndarray  # (sites, 2, words): a bit for each `apart` with its first, or second, span in the site's column

    @classmethod
    def of(cls, lengths: Iterable[int], relations: Relations | None = None) -> Frontiers:
        """For rows of these lengths, with nothing aligned but what `relations` require. They must be compatible."""
        starts = np.cumsum([0, *lengths]).astype(np.int32)
        rows, sites, lanes = len(starts) - 1, np.arange(starts[-1]), lanes_of(np.int32)
        row_of = np.repeat(np.arange(rows, dtype=np.int32), np.diff(starts))
        low, high = (aligned_empty((len(sites), -(-rows // lanes) * lanes), np.int32) for _ in range(2))
        low[:, :rows], high[:, :rows] = starts[:-1], starts[1:]
        low[:, rows:] = high[:, rows:] = 0
        low[sites, row_of], high[sites, row_of] = sites + 1, sites
        separate = relations.separate if relations else []
        sides = np.zeros((len(sites), 2, -(-len(separate) // 64)), np.uint64)
        for number, relation in enumerate(separate):
            for side, (row, start, stop) in enumerate((relation.first, relation.second)):
                sides[starts[row] + start : starts[row] + stop, side, number // 64] |= np.uint64(1 << number % 64)
        frontiers = cls(starts, row_of, low, high, sides)
        if relations:
            frontiers._impose(relations)
        return frontiers

    def _impose(self, relations: Relations) -> None:
        starts = self.starts.tolist()

        def numbered(sites: list[Site]) -> list[int]:
            return [starts[row] + residue for row, residue in sites]

        together = (numbered(relation.sites) for relation in relations.together)
        links = np.array([(first, other) for first, *others in together for other in others], np.int64).reshape(-1, 2)
        self.join_all(links)
        arcs = [arc for left, right, _ in relations.ordered for arc in product(numbered(left), numbered(right))]
        if arcs:
            _order_all(self, np.array(arcs, np.int64))

    @property
    def height(self) -> int:
        return len(self.starts) - 1

    def copy(self) -> Frontiers:
        """A copy that can be joined further without changing this one."""
        low, high = (aligned_empty(self.low.shape, np.int32) for _ in range(2))
        low[:], high[:] = self.low, self.high
        return self._replace(low=low, high=high, sides=self.sides.copy())

    def join_all(self, links: np.ndarray) -> np.ndarray:
        """Align each pair of sites in turn, if it still can be, and tell which of them now share a column."""
        return _join_all(self, np.ascontiguousarray(links, np.int64)) if len(links) else np.zeros(0, bool)

    def partners(self) -> np.ndarray:
        """(sites, rows): the site of each row in a site's column, itself included, or -1."""
        return np.where(self.low > self.high, self.high, -1)[:, : self.height]

    def aligned(self) -> np.ndarray:
        """Whether each site shares its column with another."""
        return np.count_nonzero(self.low > self.high, axis=1) > 1


@inlined
def kept_apart(sides: np.ndarray, x: int, y: int) -> bool:
    """Whether an `apart` forbids merging the columns of the sites x and y."""
    clash = np.uint64(0)
    for word in range(sides.shape[2]):
        clash |= (sides[x, 0, word] & sides[y, 1, word]) | (sides[x, 1, word] & sides[y, 0, word])
    return clash != 0


@inlined
def fits(low: np.ndarray, high: np.ndarray, sides: np.ndarray, x: int, y: int, row: int) -> bool:
    """Whether x shares a column with the site y of `row`, or still may."""
    if low[x, row] > high[x, row]:
        return y == high[x, row]
    return (low[x, row] <= y) & (y < high[x, row]) & (not kept_apart(sides, x, y))


@kernel
def _order(frontiers: Frontiers, x: int, y: int) -> None:
    """Put x at or left of y, with all that follows. Each row is updated up to the first site that has that bound."""
    starts, row_of, low, high, _ = frontiers
    x_row, y_row, stride = row_of[x], row_of[y], low.shape[1]
    if low[y, x_row] > x:
        return
    for row in range(len(starts) - 1):
        site = np.int64(high[y, row])
        while site < starts[row + 1] and low[site, x_row] <= x:
            for lane in range(0, stride, lane_count(low)):
                at = site * stride + lane
                store(low, at, maximum(load(low, at), load(low, x * stride + lane)))
            site += 1
        site = low[x, row] - 1
        while site >= starts[row] and high[site, y_row] > y:
            for lane in range(0, stride, lane_count(low)):
                at = site * stride + lane
                own, bound = load(high, at), load(high, y * stride + lane)
                store(high, at, where(own < bound, own, bound))
            site -= 1


@kernel
def join(frontiers: Frontiers, x: int, y: int) -> None:
    """Merge the columns of two sites that fit."""
    _order(frontiers, x, y)
    _order(frontiers, y, x)
    starts, _, low, high, sides = frontiers
    for word in range(sides.shape[2]):
        for side in range(2):
            merged = sides[x, side, word] | sides[y, side, word]
            for row in range(len(starts) - 1):
                if low[x, row] > high[x, row]:
                    sides[high[x, row], side, word] = merged


@kernel
def _join_all(frontiers: Frontiers, links: np.ndarray) -> np.ndarray:
    _, row_of, low, high, sides = frontiers
    joined = np.zeros(len(links), np.bool_)
    for index in range(len(links)):
        x, y = links[index, 0], links[index, 1]
        if fits(low, high, sides, x, y, row_of[y]):
            join(frontiers, x, y)
            joined[index] = True
    return joined


@kernel
def _order_all(frontiers: Frontiers, arcs: np.ndarray) -> None:
    """Sites that are ordered one way only can never be joined, so these arcs are strict."""
    for index in range(len(arcs)):
        _order(frontiers, arcs[index, 0], arcs[index, 1])
