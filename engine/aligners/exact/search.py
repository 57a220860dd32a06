"""A* over the lattice of all rows, bounded by the sum of the pairs' own optima.

A node is a lattice point with the state of every pair, so affine gaps are charged exactly. A column's *regret* is
what it costs the pairs against their own best continuations. It is never negative, and infinite where the column
breaks a constraint, so the search is for the path of least regret. Of a node's up to 255 successors only the
promising ones are made, and it is queued again for the rest (Yoshizumi, Miura and Ishida's partial expansion).
"""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...runtime.jit import inlined, kernel
from ...runtime.jobs import report
from ..segments.frontiers import Frontiers
from ..segments.heap import drop_first, push
from .bounds import BOTH, LOWER, UPPER, PairBounds, onward

MOST_ROWS = 8  # whose positions fill two words of a node's name
POSITION_BITS = 16
LONGEST = (1 << POSITION_BITS) - 1
STEPS_A_CALL = 20_000  # nodes expanded between two reports of progress
_DEPTH_BONUS = 1e-10  # among equals, the node nearest the end goes first
_ROUNDING = 1e-7  # regrets closer than this count as equal


class _Nodes(NamedTuple):
    """The search's nodes, their hash table and their queue, in flat arrays that the kernel can resume from."""

    names: np.ndarray  # (nodes, 3): the positions of rows 0 to 3, those of rows 4 to 7, and two bits of state a pair
    regrets: np.ndarray  # (nodes, 3): on the way here; up to which successors are made; its key in the heap
    parents: np.ndarray
    table: np.ndarray  # open addressing: node + 1, or 0
    keys: np.ndarray  # the heap
    items: np.ndarray


def best_path(
    frontiers: Frontiers, bounds: PairBounds, before: np.ndarray, budget: int
) -> tuple[np.ndarray | None, int]:
    """Which rows have a residue in each column, and the nodes made; None if `budget` nodes are too few."""
    height, room = frontiers.height, budget + (1 << MOST_ROWS)
    nodes = _Nodes(
        np.empty((room, 3), np.int64),
        np.empty((room, 3)),
        np.empty(room, np.int32),
        np.zeros(1 << room.bit_length() + 1, np.int32),
        np.empty(room),
        np.empty(room, np.int32),
    )
    states = sum(int(before[pair]) << 2 * number for number, pair in enumerate(combinations(range(height), 2)))
    nodes.names[0], nodes.regrets[0], nodes.keys[0], nodes.items[0] = (0, 0, states), (0, -1, 0), 0, 0
    reach = float(bounds.gaps.sum(axis=1).max() + np.ptp(bounds.matrix) / 2) * height / 8
    count, size, goal = 1, 1, -1
    while goal < 0:
        if max(count, size) >= budget:
            return None, count
        report("Searching for the optimum", count, budget)
        count, size, goal = _expand(frontiers, bounds, nodes, count, size, budget, reach)
    path = [goal]
    while path[-1]:
        path.append(nodes.parents[path[-1]])
    rows = np.arange(height)
    positions = nodes.names[path[::-1]][:, rows // 4] >> rows % 4 * POSITION_BITS & LONGEST
    return np.diff(positions, axis=0).T > 0, count


@kernel
def _expand(
    frontiers: Frontiers, bounds: PairBounds, nodes: _Nodes, count: int, size: int, budget: int, reach: float
) -> tuple[int, int, int]:
    """Work for a while, and return the number of nodes, the size of the heap, and the final node or -1."""
    names, regrets, parents, table, keys, items = nodes
    starts, gaps, bands, best = frontiers.starts, bounds.gaps, bounds.bands, bounds.best
    height = len(starts) - 1
    places, partial = np.empty(height, np.int64), np.zeros(height + 1)
    losses = np.zeros((height, height, 4))  # by whether the upper row moves, plus twice whether the lower does
    for _ in range(STEPS_A_CALL):
        if max(count, size) >= budget:
            break
        key, node = keys[0], items[0]
        size = drop_first(keys, items, size)
        if key != regrets[node, 2]:
            continue
        depth = 0
        for row in range(height):
            position = names[node, row >> 2] >> (row & 3) * POSITION_BITS & LONGEST
            places[row], depth = starts[row] + row + position, depth + position
        if depth == starts[-1]:
            return count, size, node
        if regrets[node, 1] < 0 and _follows_full_pin(frontiers, places):
            size = 0  # every path comes through here, and the best one just has
        states = names[node, 2]
        for upper in range(height):
            for lower in range(upper + 1, height):
                i, j, state = places[upper], places[lower], states & 3
                both, down, across = onward(frontiers, bounds, upper, lower, i, j)
                own = best[bands[i, lower, 2] + j, state]
                losses[upper, lower, 1] = own - (down - gaps[j, 0] * (state != UPPER))
                losses[upper, lower, 2] = own - (across - gaps[i, 0] * (state != LOWER))
                losses[upper, lower, 3] = own - both
                states >>= 2
        made, limit, postponed = regrets[node, 1], key + depth * _DEPTH_BONUS + reach + _ROUNDING, np.inf
        # Depth first through the sets of moving rows, leaving a branch once its pairs so far lose too much.
        partial[0], row, moving = regrets[node, 0], 0, 0
        while row >= 0:
            total = partial[row]
            for upper in range(row):
                total += losses[upper, row, (moving >> upper & 1) + 2 * (moving >> row & 1)]
            if total > limit:
                postponed = min(postponed, total)
            elif row + 1 < height:
                row += 1
                partial[row] = total
                continue
            elif moving and total > made:
                first, second, states, further = _successor(
                    names[node, 0], names[node, 1], names[node, 2], moving, height
                )
                mixed = (first * 0x2545F4914F6CDD1D + second) * 0x5851F42D4C957F2D + states
                slot = ((mixed ^ mixed >> 29) * 0x2545F4914F6CDD1D >> 32) & (len(table) - 1)
                child = table[slot] - 1
                while child >= 0 and (names[child, 0], names[child, 1], names[child, 2]) != (first, second, states):
                    slot = (slot + 1) & (len(table) - 1)
                    child = table[slot] - 1
                if child < 0:
                    child, count = count, count + 1
                    names[child, 0], names[child, 1], names[child, 2] = first, second, states
                    table[slot], regrets[child, 0] = count, np.inf
                if total < regrets[child, 0] - _ROUNDING:
                    regrets[child, 0], regrets[child, 1], parents[child] = total, -1, node
                    regrets[child, 2] = total - (depth + further) * _DEPTH_BONUS
                    size = push(keys, items, size, regrets[child, 2], child)
            while row >= 0 and moving >> row & 1:
                moving, row = moving ^ 1 << row, row - 1
            moving |= 1 << max(row, 0)
        regrets[node, 1], regrets[node, 2] = limit, postponed - depth * _DEPTH_BONUS
        if postponed < np.inf:
            size = push(keys, items, size, regrets[node, 2], node)
    return count, size, -1


@inlined
def _follows_full_pin(frontiers: Frontiers, places: np.ndarray) -> bool:
    """Whether the last residues of all rows are pinned together."""
    site = places[0] - 1
    pinned = site >= 0
    for row in range(len(places)):
        pinned = pinned and frontiers.low[site, row] == frontiers.high[site, row] + 1 == places[row] - row
    return pinned


@kernel
def _successor(first: int, second: int, states: int, moving: int, height: int) -> tuple[int, int, int, int]:
    """A node's name after a column with the rows of the bit set `moving`, and how many those are."""
    shift = residues = 0
    for upper in range(height):
        moves = moving >> upper & 1
        residues += moves
        first += (moves & (upper < 4)) << (upper & 3) * POSITION_BITS
        second += (moves & (upper >= 4)) << (upper & 3) * POSITION_BITS
        for lower in range(upper + 1, height):
            if moves or moving >> lower & 1:
                state = LOWER if not moves else BOTH if moving >> lower & 1 else UPPER
                states = states & ~(3 << shift) | state << shift
            shift += 2
    return first, second, states, residues
