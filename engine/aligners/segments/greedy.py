"""Direct greedy assembly (Subramanian 2005): heaviest first, with what does not fit split and queued again."""

import numpy as np

from ...runtime.jit import kernel
from ...runtime.jobs import check_cancelled
from .frontiers import Frontiers, fits, join
from .heap import drop_first, push
from .weights import LONGEST, Weights, least_excess, weight_of

FRAGMENTS_A_CALL = 500  # between two checks for cancelling


def pair_totals(frontiers: Frontiers, fragments: np.ndarray) -> np.ndarray:
    """The summed weight of each pair of rows, as a symmetric matrix."""
    height, row_of = frontiers.height, frontiers.row_of
    pairs = row_of[fragments["first"]] * height + row_of[fragments["second"]]
    totals = np.bincount(pairs, fragments["weight"], height * height).reshape(height, height).astype(np.float64)
    return totals + totals.T


def add_greedily(frontiers: Frontiers, weights: Weights, fragments: np.ndarray, threshold: float) -> np.ndarray:
    """Align the fragments that fit the frontiers, by falling weight times trust. Returns those and the pieces taken."""
    keys = -fragments["weight"] * fragments["trust"].astype(np.float64)
    items = np.argsort(keys, kind="stable")
    keys, size, count = keys[items], len(fragments), len(fragments)
    taken, excess = np.zeros(count, bool), least_excess(threshold)
    while size:
        check_cancelled()
        if len(fragments) < count + LONGEST:
            room = 2 * count + LONGEST
            fragments, keys, items = (np.resize(array, room) for array in (fragments, keys, items))
            taken = np.pad(taken, (0, room - len(taken)))
        size, count = _take(frontiers, weights, excess, fragments, taken, keys, items, size, count)
    return fragments[taken]


@kernel
def _take(
    frontiers: Frontiers,
    weights: Weights,
    excess: int,
    fragments: np.ndarray,
    taken: np.ndarray,
    keys: np.ndarray,
    items: np.ndarray,
    size: int,
    count: int,
) -> tuple[int, int]:
    """Work off part of the heap, and return its size and the number of fragments, new pieces included.

    The pairs of a fragment that fit one by one also fit together.
    """
    _, row_of, low, high, sides = frontiers
    codes, scores, _, surprise, _, step, _ = weights
    for _ in range(FRAGMENTS_A_CALL):
        if not size or count + LONGEST > len(fragments):
            break
        index = items[0]
        size = drop_first(keys, items, size)
        fragment = fragments[index]
        x, y, length, row = fragment.first, fragment.second, fragment.length, row_of[fragment.second]
        start = score = 0
        for offset in range(0, length + 1, step):
            fitting = offset < length
            for site in range(offset, offset + step * fitting):
                fitting &= fits(low, high, sides, x + site, y + site, row)
            if fitting:
                score += scores[codes[x + offset + step - 1], codes[y + offset + step - 1]]
                continue
            if offset - start == length:
                taken[index] = True
            elif score > 0 and surprise[(offset - start) // step, score] - fragment.space >= excess:
                piece = fragments[count]
                piece.first, piece.second, piece.length = x + start, y + start, offset - start
                piece.space, piece.trust = fragment.space, fragment.trust
                piece.weight = weight_of(surprise[(offset - start) // step, score] - fragment.space)
                size = push(keys, items, size, -piece.weight * np.float64(piece.trust), count)
                count += 1
            start, score = offset + step, 0
        if taken[index]:
            # Coarse to fine, so that each join moves the frontiers only as far as its neighbours.
            stride = 512  # a power of two above the sites of any fragment, translated ones too
            while stride:
                for offset in range(stride - 1, length, 2 * stride):
                    if low[x + offset, row] <= high[x + offset, row]:
                        join(frontiers, x + offset, y + offset)
                stride >>= 1
    return size, count
