"""The two axes of a DP matrix: each a row, or a group of rows read as one chain of columns."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..analysis.columns import consensus
from ..dp.path import moves_between, points_of
from ..model import GAP, Alignment, Stretch

SAMPLED_ROWS = 200  # the most of a side's rows that decide the letters on its axis


class Pairing(NamedTuple):
    """The names of the rows on each axis. The first of each stands for its side."""

    down: tuple[str, ...]
    across: tuple[str, ...]


class Side:
    """One axis of the matrix: some rows, read as the chain of the columns in which any has a residue.

    Its positions count those columns from 0.
    """

    def __init__(self, alignment: Alignment, names: tuple[str, ...]) -> None:
        self.alignment, self.names = alignment, names
        self.rows = np.array([alignment.row_of[name] for name in names])
        self._members = frozenset(names)
        cells = alignment.cells(rows=self.rows)
        self.columns = np.flatnonzero((cells != GAP).any(axis=0))
        self.letters = _commonest(cells[:, self.columns]).tobytes().decode("ascii")
        self._positions: dict[str, np.ndarray] = {}

    def __len__(self) -> int:
        return len(self.columns)

    def __contains__(self, name: str) -> bool:
        return name in self._members

    @cached_property
    def title(self) -> str:
        """Its name on an axis, such as "CRK and 3 more"."""
        others = len(self.names) - 1
        return self.names[0] + (f" and {others:,} more" if others > 1 else f" and {self.names[1]}" if others else "")

    def positions(self, stretch: Stretch) -> np.ndarray:
        """Where each residue of a stretch of one of its rows lies."""
        if stretch.name not in self._positions:
            columns = self.alignment.columns_of(self.alignment.row_of[stretch.name])
            self._positions[stretch.name] = np.searchsorted(self.columns, columns)
        return self._positions[stretch.name][stretch.start - 1 : stretch.end]

    def under(self, start: int, stop: int) -> tuple[int, int]:
        """Its positions within a range of alignment columns."""
        first, last = np.searchsorted(self.columns, (start, stop))
        return int(first), int(last)

    def stretch(self, start: int, stop: int, prefer: str | None = None) -> Stretch:
        """The residues at a range of positions, of the first row that has any there."""
        before = self.alignment.residues_before(int(self.columns[start]), self.rows)
        through = self.alignment.residues_before(int(self.columns[stop - 1]) + 1, self.rows)
        filled = through > before
        index = self.names.index(prefer) if prefer in self._members else 0
        index = index if filled[index] else int(filled.argmax())
        return Stretch(self.names[index], int(before[index]) + 1, int(through[index]))


def _commonest(cells: np.ndarray) -> np.ndarray:
    if len(cells) == 1:
        return cells[0]
    width = cells.shape[1]
    sample = cells[:: len(cells) // SAMPLED_ROWS + 1]
    counts = np.bincount((sample + np.arange(width) * 128).ravel(), minlength=width * 128).reshape(width, 128)
    letters = consensus(counts).letters
    return np.where(letters == GAP, cells.max(axis=0), letters)


def path_in(alignment: Alignment, down: Side, across: Side) -> np.ndarray | None:
    """(2, points): the lattice rows and columns that another alignment visits. None if its sides are other chains."""
    filled = []
    for side in (down, across):
        if not all(name in alignment.row_of for name in side.names):
            return None
        rows = np.array([alignment.row_of[name] for name in side.names])
        filled.append((alignment.cells(rows=rows) != GAP).any(axis=0))
        if np.count_nonzero(filled[-1]) != len(side):
            return None
    return np.array(points_of(moves_between(*filled)))
