"""What the kernel aligns: two chains of columns, the score of merging any two, and what gaps cost.

Columns count from 1, so that column i ends at lattice position i; index 0 of a per-column array is unused.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..runtime.vectors import aligned_empty, lanes_of
from .corridor import Corridor, flip_columns

# The rows of a chain's gap array. A run of its columns a..b, set against a gap at position p of the other chain,
# costs (EDGE[a] + EDGE[b]) * other OPEN_SITE[p] + sum(EXTEND[a..b]) * other EXTEND_SITE[p].
# Charging both edges alike makes the cost the same read in either direction.
EDGE, EXTEND, OPEN_SITE, EXTEND_SITE = range(4)


class Bonus(NamedTuple):
    """Sparse scores: lattice row i adds values[k] at lattice column columns[k], for k in starts[i]:starts[i + 1]."""

    starts: np.ndarray  # int32
    columns: np.ndarray  # int32
    values: np.ndarray  # float32

    @classmethod
    def none(cls, height: int) -> Bonus:
        """No bonus anywhere, for a down chain of `height` columns."""
        return cls(np.zeros(height + 2, np.int32), np.empty(0, np.int32), np.empty(0, np.float32))

    @classmethod
    def from_cells(cls, height: int, rows: np.ndarray, columns: np.ndarray, values: np.ndarray) -> Bonus:
        """From columns of the two chains counted from 0, in any order. Values of a repeated cell add up."""
        order = rows.argsort(kind="stable")
        starts = np.bincount(rows + 2, minlength=height + 2).cumsum(dtype=np.int32)
        return cls(starts, (columns[order] + 1).astype(np.int32), values[order].astype(np.float32))

    def cells(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The inverse of `from_cells`."""
        return np.repeat(np.arange(-1, len(self.starts) - 2), np.diff(self.starts)), self.columns - 1, self.values

    def part(self, top: int, left: int, bottom: int, right: int) -> Bonus:
        """The bonus between two lattice points, with the first as its origin."""
        if not len(self.values):
            return Bonus.none(bottom - top)
        rows, columns, values = self.cells()
        kept = (top <= rows) & (rows < bottom) & (left <= columns) & (columns < right)
        return Bonus.from_cells(bottom - top, rows[kept] - top, columns[kept] - left, values[kept])


class Problem(NamedTuple):
    """All that the kernel needs to align two chains of columns.

    Merging down column i with across column j scores shares[i] @ table[:, j], plus any bonus.

    That covers a substitution matrix (one share a row), a product of profiles, and summed posteriors (all bonus).
    The floats are all float32 or all float64, and the arrays of the across chain come from `across_array`.
    """

    shares: np.ndarray  # (height + 1, letters)
    table: np.ndarray  # (letters, padded width)
    down_gaps: np.ndarray  # (4, height + 1)
    across_gaps: np.ndarray  # (4, padded width)
    bonus: Bonus
    corridor: Corridor

    @classmethod
    def sparse(cls, bonus: Bonus, corridor: Corridor) -> Problem:
        """Scores from `bonus` alone, and free gaps."""
        height, width = corridor.height, corridor.width
        shares, down_gaps = np.zeros((height + 1, 0), np.float32), np.zeros((4, height + 1), np.float32)
        return cls(shares, across_array(0, width), down_gaps, across_array(4, width), bonus, corridor)

    def inside(self, corridor: Corridor) -> Problem:
        """The same scores in another corridor."""
        return self._replace(corridor=corridor)

    def astype(self, dtype: Any) -> Problem:
        """The same problem in another float type."""
        columns = np.s_[:, : self.corridor.width + 1]
        table, across_gaps = (_padded(values[columns].astype(dtype)) for values in (self.table, self.across_gaps))
        return Problem(self.shares.astype(dtype), table, self.down_gaps.astype(dtype), across_gaps, *self[4:])

    def part(self, top: int, left: int, bottom: int, right: int) -> Problem:
        """The problem between two lattice points, with the first as its origin."""
        return Problem(
            self.shares[top : bottom + 1],
            _padded(self.table[:, left : right + 1]),
            self.down_gaps[:, top : bottom + 1].copy(),
            _padded(self.across_gaps[:, left : right + 1]),
            self.bonus.part(top, left, bottom, right),
            self.corridor.part(top, left, bottom, right),
        )

    def reversed(self) -> Problem:
        """Both chains backwards: its lattice point (i, j) is this one's (height - i, width - j)."""
        height, width = self.corridor.height, self.corridor.width
        rows, columns, values = self.bonus.cells()
        return Problem(
            np.concatenate([self.shares[:1], self.shares[:0:-1]]),
            _padded(flip_columns(self.table[:, : width + 1])),
            _reversed_gaps(self.down_gaps),
            _padded(_reversed_gaps(self.across_gaps[:, : width + 1])),
            Bonus.from_cells(height, height - 1 - rows, width - 1 - columns, values) if len(rows) else self.bonus,
            self.corridor.reversed(),
        )


def across_array(rows: int, width: int, dtype: Any = np.float32) -> np.ndarray:
    """Zeros for lattice columns 0 to `width`, aligned and padded so that the kernel can read whole vectors."""
    lanes = lanes_of(dtype)
    array = aligned_empty((rows, (width // lanes + 2) * lanes), dtype)
    array.fill(0)
    return array


def _padded(values: np.ndarray) -> np.ndarray:
    array = across_array(len(values), values.shape[1] - 1, values.dtype)
    array[:, : values.shape[1]] = values
    return array


def _reversed_gaps(gaps: np.ndarray) -> np.ndarray:
    return np.concatenate([flip_columns(gaps[:OPEN_SITE]), gaps[OPEN_SITE:, ::-1]])
