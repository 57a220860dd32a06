"""From frontiers to an alignment. Residues in no fragment are packed against the nearest aligned ones."""

from collections.abc import Sequence as Listing

import numpy as np

from ...model import Alignment, Sequence, Stretch
from ...runtime.jit import kernel
from .frontiers import Frontiers, kept_apart


def lay_out(frontiers: Frontiers, sequences: Listing[Sequence]) -> tuple[Alignment, tuple[Stretch, ...]]:
    """The alignment, and the stretches that are aligned with nothing."""
    aligned = frontiers.aligned()
    unaligned, leaning_right = [], np.zeros(len(aligned), bool)
    for sequence, first in zip(sequences, frontiers.starts.tolist(), strict=False):
        edges = np.flatnonzero(np.diff(aligned[first : first + len(sequence)], prepend=True, append=True))
        for start, stop in edges.reshape(-1, 2).tolist():
            unaligned.append(Stretch(sequence.name, start + 1, stop))
            if stop < len(sequence):
                leaning_right[first + (start and (start + stop + 1) // 2) : first + stop] = True
    _, columns = np.unique(_columns(frontiers, leaning_right), return_inverse=True)
    return Alignment.from_columns(sequences, np.split(columns, frontiers.starts[1:-1])), tuple(unaligned)


@kernel
def _columns(frontiers: Frontiers, leaning_right: np.ndarray) -> np.ndarray:
    """Each site goes in the first column that it can, and those that lean right then go in the last."""
    starts, row_of, low, high, sides = frontiers
    height = len(starts) - 1
    columns = np.full(starts[-1], -1, np.int64)
    waiting = starts.copy()
    column = placed = 0
    while placed < len(columns):
        for row in range(height):
            site = waiting[row]
            ready = site < starts[row + 1]
            for other in range(height):
                if not ready:
                    break
                ready = low[site, other] - (low[site, other] > high[site, other]) <= waiting[other]
                if ready and waiting[other] < starts[other + 1] and columns[waiting[other]] == column:
                    ready = not kept_apart(sides, site, waiting[other])
            for other in range(height * ready):
                if low[site, other] > high[site, other]:
                    columns[high[site, other]] = column
        for row in range(height):
            if waiting[row] < starts[row + 1] and columns[waiting[row]] == column:
                waiting[row] += 1
                placed += 1
        column += 1
    for site in range(len(columns) - 1, -1, -1):
        movable = leaning_right[site]
        for word in range(sides.shape[2]):
            movable &= (sides[site, 0, word] | sides[site, 1, word]) == 0
        if movable:
            columns[site] = columns[site + 1] - 1
            for row in range(height):
                if row != row_of[site] and high[site, row] < starts[row + 1]:
                    columns[site] = min(columns[site], columns[high[site, row]] - 1)
    return columns
