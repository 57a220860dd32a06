"""The part of a DP lattice that constraints leave open."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..runtime.jit import kernel
from .path import ACROSS, DOWN, MATCH

Cells = Sequence[tuple[int, int]] | np.ndarray  # (column of the down chain, column of the across chain), from 0


class Corridor(NamedTuple):
    """The lattice points and matches that a path may use.

    A path may visit lattice point (i, j) if low[i] <= j <= high[i]; both bounds never decrease.

    It may enter that point by a match if also first_match[i] <= j <= last_match[i] and not bans[ban_of_row[i], j].
    A forced match needs no field of its own: it is a place where low[i] = high[i - 1] + 1.
    """

    low: np.ndarray
    high: np.ndarray
    first_match: np.ndarray
    last_match: np.ndarray
    ban_of_row: np.ndarray
    bans: np.ndarray  # its row 0 bans nothing

    @classmethod
    def open(cls, height: int, width: int) -> Corridor:
        """The whole lattice of two chains with so many columns."""
        rows = np.zeros((5, height + 1), np.int32)
        rows[1] = rows[3] = width
        return cls(rows[0], rows[1], rows[2], rows[3], rows[4], np.zeros((1, width + 1), np.bool_))

    @classmethod
    def build(
        cls,
        height: int,
        width: int,
        *,
        together: Cells = (),
        down_first: Cells = (),
        across_first: Cells = (),
        apart: Sequence[tuple[np.ndarray, np.ndarray]] = (),
    ) -> Corridor:
        """From cells whose two columns must merge, or lie strictly one before the other.

        Each entry of `apart` is a set of down columns and a set of across columns, of which no two may merge.
        """
        corridor = cls.open(height, width)
        if len(together) or len(down_first) or len(across_first):
            _pinch(corridor[:4], _as_cells(together), _as_cells(down_first), _as_cells(across_first))
        if not apart:
            return corridor
        ban_of_row, bans = corridor.ban_of_row, list(corridor.bans)
        for rows, columns in apart:
            earlier, which = np.unique(ban_of_row[rows + 1], return_inverse=True)
            ban_of_row[rows + 1] = len(bans) + which
            for index in earlier:
                bans.append(bans[index].copy())
                bans[-1][columns + 1] = True
        return corridor._replace(bans=np.array(bans))

    @property
    def height(self) -> int:
        return len(self.low) - 1

    @property
    def width(self) -> int:
        return self.bans.shape[1] - 1

    @property
    def cells(self) -> int:
        """Pairs of columns inside it: height * width when it is all open."""
        return int((self.high - np.maximum(self.low, 1))[1:].sum(dtype=np.int64)) + len(self.low) - 1

    @property
    def is_open(self) -> bool:
        """Whether it forbids nothing."""
        width = self.width
        unbounded = self.low[-1] == 0 and self.high[0] == width and len(self.bans) == 1
        return bool(unbounded and not self.first_match.any() and self.last_match.min() >= width)

    @property
    def forced_rows(self) -> np.ndarray:
        """Lattice rows that can be entered only by one match."""
        return np.flatnonzero(self.low[1:] > self.high[:-1]) + 1

    @property
    def passable(self) -> bool:
        """Whether any path gets through it from corner to corner."""
        return _passable(tuple(self))

    def violations(self, moves: np.ndarray) -> np.ndarray:
        """Which moves of a path are not allowed."""
        return _violations(moves, tuple(self))

    def narrowed(self, low: np.ndarray, high: np.ndarray) -> Corridor:
        """Its intersection with other bounds, which must never decrease either."""
        low, high = np.maximum(self.low, low), np.minimum(self.high, high)
        return self._replace(low=low.astype(np.int32, copy=False), high=high.astype(np.int32, copy=False))

    def part(self, top: int, left: int, bottom: int, right: int) -> Corridor:
        """The corridor between two lattice points, with the first as its origin."""
        rows = slice(top, bottom + 1)
        low, high = (np.minimum(np.maximum(bound[rows] - left, 0), right - left) for bound in (self.low, self.high))
        first_match, last_match = self.first_match[rows] - left, self.last_match[rows] - left
        return Corridor(
            low, high, first_match, last_match, self.ban_of_row[rows], self.bans[:, left : right + 1].copy()
        )

    def reversed(self) -> Corridor:
        """The corridor for both chains read backwards."""
        width = self.width
        first_match, last_match = (width + 1 - flip_columns(bound) for bound in (self.last_match, self.first_match))
        low, high = width - self.high[::-1], width - self.low[::-1]
        return Corridor(low, high, first_match, last_match, flip_columns(self.ban_of_row), flip_columns(self.bans))

    def gaps_between(self, top: int, left: int, bottom: int, right: int) -> np.ndarray:
        """Moves from one lattice point to another that match nothing. No forced match may lie between them."""
        columns = np.append(np.clip(self.low[top + 1 : bottom + 1], left, right), right)
        moves = np.full(bottom - top + right - left, ACROSS, np.uint8)
        moves[columns[:-1] - left + np.arange(bottom - top)] = DOWN
        return moves

    def same_as(self, other: Corridor) -> bool:
        """Whether both have equal bounds and bans."""
        return all(np.array_equal(mine, theirs) for mine, theirs in zip(self, other, strict=True))


def _as_cells(cells: Cells) -> np.ndarray:
    return np.ascontiguousarray(cells, np.int64).reshape(-1, 2)


@kernel
def _pinch(bounds: tuple, together: np.ndarray, down_first: np.ndarray, across_first: np.ndarray) -> None:
    low, high, first_match, last_match = bounds
    for k in range(len(together)):
        row, column = together[k, 0], together[k, 1]
        high[row], low[row + 1] = min(high[row], column), max(low[row + 1], column + 1)
    for k in range(len(down_first)):
        row, column = down_first[k, 0], down_first[k, 1]
        high[row], last_match[row + 1] = min(high[row], column), min(last_match[row + 1], column)
    for k in range(len(across_first)):
        row, column = across_first[k, 0], across_first[k, 1]
        low[row + 1], first_match[row + 1] = max(low[row + 1], column + 1), max(first_match[row + 1], column + 2)
    rising, falling = low[0], high[-1]
    for row in range(len(low)):
        mirror = np.uint64(len(low) - 1 - row)
        rising, falling = low[row] if low[row] > rising else rising, high[mirror] if high[mirror] < falling else falling
        low[row], high[mirror] = rising, falling


@kernel
def _passable(corridor: tuple) -> bool:
    low, high, first_match, last_match, ban_of_row, bans = corridor
    for row in range(len(low)):
        column = low[row]
        if column > high[row]:
            return False
        if row and column > high[row - 1]:
            matching = column == high[row - 1] + 1 and first_match[row] <= column <= last_match[row]
            if not matching or bans[ban_of_row[row], column]:
                return False
    return low[0] == 0 and high[-1] == bans.shape[1] - 1


@kernel
def _violations(moves: np.ndarray, corridor: tuple) -> np.ndarray:
    low, high, first_match, last_match, ban_of_row, bans = corridor
    wrong = np.empty(len(moves), np.bool_)
    row, column = np.uint64(0), 0
    for step, move in enumerate(moves):
        row, column = row + np.uint64(move != ACROSS), column + (move != DOWN)
        unmatchable = (
            (column < first_match[row])
            | (column > last_match[row])
            | bans[np.uint64(ban_of_row[row]), np.uint64(column)]
        )
        wrong[step] = (column < low[row]) | (column > high[row]) | ((move == MATCH) & unmatchable)
    return wrong


def flip_columns(values: np.ndarray) -> np.ndarray:
    """Reverse values that belong to a chain's columns, which count from 1 along the last axis."""
    return np.concatenate([values[..., :1], values[..., :0:-1]], axis=-1)
