"""A path seen row by row, for asking where it runs and where a corridor forbids it."""

import numpy as np

from .corridor import Corridor
from .path import extents_of


class Route:
    """A path indexed by lattice row, with its score if that is known.

    In lattice row i the path runs from column first[i] to last[i], and it leaves by a match if matched[i].
    """

    def __init__(self, moves: np.ndarray, score: float | None = None) -> None:
        self.moves, self.score = moves, score
        self.first, self.last = extents_of(moves)
        self.matched = self.first[1:] > self.last[:-1]

    def violated_rows(self, corridor: Corridor) -> np.ndarray:
        """The lattice rows in which a move ends that the corridor does not allow."""
        first = self.first
        unmatchable = (first < corridor.first_match) | (first > corridor.last_match)
        if len(corridor.bans) > 1:
            unmatchable |= corridor.bans[corridor.ban_of_row, first]
        wrong = (first < corridor.low) | (self.last > corridor.high)
        wrong[1:] |= self.matched & unmatchable[1:]
        return wrong.nonzero()[0]

    def displacement(self, corridor: Corridor, rows: slice = slice(None)) -> int:
        """The most columns by which the path lies outside the corridor in any of these rows."""
        rightwards, leftwards = corridor.low[rows] - self.last[rows], self.first[rows] - corridor.high[rows]
        return int(np.maximum(rightwards, leftwards).max(initial=0))

    def matches(self, top: int, bottom: int) -> tuple[np.ndarray, np.ndarray]:
        """The lattice rows and columns from which its matches between two rows start."""
        rows = self.matched[top:bottom].nonzero()[0] + top
        return rows, self.last[rows]

    def steps_to(self, row: int, column: int) -> int:
        """How many moves lead to one of its points."""
        return row + column - int(np.count_nonzero(self.matched[:row]))
