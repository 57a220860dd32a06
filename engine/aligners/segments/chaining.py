"""The heaviest chain of fragments for each pair of sequences, within what the frontiers leave open.

The open cells of a pair fall into boxes, and a fragment is weighed against the area of its own box. In a box,

    best(i, j) = max(best(i - 1, j), best(i, j - 1), best(i - n, j - n) + weight of the n cells that end at (i, j))

Only the rows that a fragment can span are kept. Nearly every cell is ruled out as an end by one vector step of
Kadane's maximum-sum recurrence along its diagonal, against the line that all heavy fragments clear.
"""

from itertools import combinations

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ...runtime.jit import inlined, kernel
from ...runtime.jobs import parallel_map
from ...runtime.vectors import lane_count, load, mask_bits, maximum, splat, store, where
from .frontiers import Frontiers, kept_apart
from .weights import (
    FINE,
    LEVELS,
    LONGEST,
    LONGEST_WEAK,
    MARGIN,
    UNIT,
    WINDOW,
    Weights,
    least_excess,
    space_of,
    weight_of,
)

# The first site on either side, and the sites covered. Space and weight count in 1/UNIT.
# Assemblers rank a fragment by its weight times its trust.
FRAGMENT = np.dtype([*((name, "i4") for name in ("first", "second", "length", "space", "weight")), ("trust", "f4")])
BATCH_CELLS = 30_000_000  # pairs of rows are batched until a thread's task has about this many
_CEILING = 30_000  # keeps Kadane's sums within int16
_NODE = (1 << 32) - 1  # a chain is its weight << 32 | the node of its last fragment


def all_pairs(height: int) -> np.ndarray:
    """Every pair of so many rows, as an array of shape (pairs, 2)."""
    return np.array(list(combinations(range(height), 2)), np.int64).reshape(-1, 2)


def best_chains(
    frontiers: Frontiers,
    weights: Weights,
    pairs: np.ndarray,
    threshold: float,
    stage: str | None = None,
    *,
    through_aligned: bool = False,
) -> np.ndarray:
    """The fragments of each pair of rows, none lighter than `threshold`.

    With `through_aligned` they may include pairs that are aligned already, which lets a fragment be prolonged.
    """
    lengths = np.diff(frontiers.starts).astype(np.int64)
    cells = np.cumsum(lengths[pairs].prod(axis=1))
    batches = np.split(pairs, np.flatnonzero(np.diff(cells // BATCH_CELLS)) + 1)
    excess = least_excess(threshold)

    def chain(batch: np.ndarray) -> np.ndarray:
        down, across = lengths[batch].max(axis=0, initial=0)
        history = np.empty((min(LONGEST * weights.step, down), across + 1), np.int64)
        found = np.empty(lengths[batch].min(axis=1).sum(), FRAGMENT)
        return found[: _chain_pairs(frontiers, weights, batch, excess, history, found, through_aligned)].copy()

    return np.concatenate(parallel_map(chain, batches, stage))


@kernel
def _chain_pairs(
    frontiers: Frontiers,
    weights: Weights,
    pairs: np.ndarray,
    excess: int,
    history: np.ndarray,
    found: np.ndarray,
    through_aligned: bool,
) -> int:
    starts, _, low, high, sides = frontiers
    bounds = np.empty((starts[-1], 2), np.int64)
    count = 0
    for pair in range(len(pairs)):
        top, stop, across = int(np.int64(starts[pairs[pair, 0]])), starts[pairs[pair, 0] + 1], pairs[pair, 1]
        while top < stop:
            bottom, area = top, 0
            while bottom < stop:
                first, last = low[bottom, across], high[bottom, across]
                free = max(last - first, 0)
                if through_aligned and first > last:
                    first, last = last, first
                if first >= last or (bottom > top and first > bounds[bottom - 1, 1]):
                    break
                bounds[bottom, 0], bounds[bottom, 1] = first, last
                bottom, area = bottom + 1, area + free
            if area:
                count = _chain_box(weights, sides, bounds, top, bottom, space_of(area), excess, history, found, count)
            top = max(bottom, top + 1)
    return count


@kernel
def _chain_box(
    weights: Weights,
    sides: np.ndarray,
    bounds: np.ndarray,
    top: int,
    bottom: int,
    space: int,
    excess: int,
    history: np.ndarray,
    found: np.ndarray,
    count: int,
) -> int:
    """Append the chain of the rows `top` to `bottom` to `found`, and return its new length."""
    codes, scores, profile, surprise, lines, step, least_mean = weights
    left, right, lanes, depth = bounds[top, 0], bounds[bottom - 1, 1], lane_count(profile), len(history)
    level = min(max(2 * (space + excess) // UNIT, 0), LEVELS - 1)
    floor, slope = lines[level, 0], lines[level, 1]
    diagonals = ((right - left + bottom - top) // lanes + 2) * lanes
    sums = np.zeros(step * diagonals, np.int16)
    best = np.zeros(right - left + 1, np.int64)  # over the rows so far, and the columns left of each
    nodes = [(0, 0, 0, 0, 0)]  # the chain before, last row, last column, length and weight
    recent = np.zeros(WINDOW, np.int64)
    zero, ceiling = splat(sums, 0), splat(sums, _CEILING)
    floors, slopes = splat(sums, floor), splat(sums, slope)
    reach, slot = 0, depth - 1
    for i in range(top, bottom):
        start, stop = bounds[i, 0] - left, bounds[i, 1] - left
        for column in range(reach, stop):
            best[column + 1] = best[reach]
        reach, slot = stop, slot + 1 if slot + 1 < depth else 0
        for column in range(np.uint64(start), np.uint64(stop)):
            history[np.uint64(slot), column] = best[column]
        shift, phase = bottom - i, i % step * diagonals
        scored = codes[i] * profile.shape[1] + MARGIN + left - shift
        for diagonal in range((start + shift) // lanes * lanes, stop + shift, lanes):
            gain = load(profile, scored + diagonal)
            total = maximum(load(sums, phase + diagonal), zero) + gain - slopes
            store(sums, phase + diagonal, where(total < ceiling, total, ceiling))
            ends = mask_bits((total >= floors) & (gain > zero))
            while ends:
                column = diagonal - shift + int(np.int64(trailing_zeros(ends)))
                ends &= ends - np.uint64(1)
                if column < start or column >= stop:
                    continue
                j, record = left + column, best[column + 1] >> 32
                before = length = weight = score = letters = 0
                x, y, past, longest = i, j, slot, LONGEST
                while letters < longest and _is_open(bounds, sides, top, x, y, step):
                    pair = scores[codes[np.uint64(x)], codes[np.uint64(y)]]
                    score += pair
                    letters += 1
                    if letters >= WINDOW and score < recent[letters % WINDOW] * (letters > WINDOW):
                        longest = LONGEST_WEAK
                    recent[letters % WINDOW] = score
                    if letters > longest or score * FINE < letters * least_mean:
                        break
                    x, y, past = x - step, y - step, past - step
                    past += depth * (past < -1)
                    own = surprise[np.uint64(letters), np.uint64(score)] - space
                    if own >= excess:
                        chain = history[np.uint64(past + 1), np.uint64(y + 1 - left)]
                        value = (chain >> 32) + weight_of(own)
                        if (value > record) & (pair > 0) & (score * FINE >= floor + slope * letters):
                            record, before, length, weight = value, chain & _NODE, letters * step, weight_of(own)
                if length:
                    chain = record << 32 | len(nodes)
                    nodes.append((before, i, j, length, weight))
                    for later in range(np.uint64(column + 1), np.uint64(stop + 1)):
                        best[later] = max(best[later], chain)
    node = best[reach] & _NODE
    while node:
        node, i, j, length, weight = nodes[node]
        fragment = found[count]
        fragment.first, fragment.second, fragment.length = i + 1 - length, j + 1 - length, length
        fragment.space, fragment.weight, fragment.trust = space, weight, 1
        count += 1
    return count


@inlined
def _is_open(bounds: np.ndarray, sides: np.ndarray, top: int, x: int, y: int, step: int) -> bool:
    """Whether the letter that ends at the cell (x, y) lies in the box."""
    for back in range(step):
        if x - back < top or not bounds[np.uint64(x - back), 0] <= y - back < bounds[np.uint64(x - back), 1]:
            return False
        if kept_apart(sides, x - back, y - back):
            return False
    return True
