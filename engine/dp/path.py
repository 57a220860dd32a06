"""Paths through a DP lattice, as arrays of moves.

Lattice point (i, j) has consumed i columns of the chain that runs down and j of the one that runs across.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import kernel

MATCH, DOWN, ACROSS = 0, 1, 2


class Path(NamedTuple):
    """A way through the lattice, as a MATCH, DOWN or ACROSS for each column of the alignment, and its score."""

    moves: np.ndarray  # uint8
    score: float
    cells: int  # computed to find it


def points_of(moves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of the lattice points visited, from (0, 0) on."""
    points = np.zeros((2, len(moves) + 1), np.int32)
    np.cumsum(moves != ACROSS, out=points[0, 1:])
    np.cumsum(moves != DOWN, out=points[1, 1:])
    return points[0], points[1]


def moves_between(down_filled: np.ndarray, across_filled: np.ndarray) -> np.ndarray:
    """The path that an alignment takes, from which of its columns each side fills."""
    moves = (down_filled & ~across_filled) * np.uint8(DOWN) + (across_filled & ~down_filled) * np.uint8(ACROSS)
    return moves[down_filled | across_filled]


@kernel
def extents_of(moves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and last lattice column that the path visits in each lattice row."""
    first, last = np.empty(len(moves) + 1, np.int32), np.empty(len(moves) + 1, np.int32)
    row = column = first[0] = last[0] = 0
    for move in moves:
        column += move != DOWN
        if move != ACROSS:
            row += 1
            first[row] = column
        last[row] = column
    return first[: row + 1], last[: row + 1]
