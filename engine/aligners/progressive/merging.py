"""Laying two groups of rows out along a path."""

import numpy as np
from numpy.typing import ArrayLike

from ...dp.path import ACROSS, DOWN
from ...model import GAP


def merge_cells(cells: np.ndarray, down: ArrayLike, moves: np.ndarray) -> np.ndarray:
    """The rows of `cells` with their two groups aligned along the path `moves`.

    `down` marks the rows of one group. Each group keeps its own columns, less those where it has only gaps.
    """
    down = np.asarray(down)
    merged = np.empty((len(cells), len(moves)), np.uint8)
    for rows, absent in ((down, ACROSS), (~down, DOWN)):
        side = np.concatenate([cells[rows], np.full((np.count_nonzero(rows), 1), GAP, np.uint8)], axis=1)
        sources = np.full(len(moves), -1)
        sources[moves != absent] = np.flatnonzero((side != GAP).any(axis=0))
        merged[rows] = side.take(sources, axis=1)
    return merged
