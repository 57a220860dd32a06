"""The storage of an alignment: blocks of columns, shared between its versions.

A `Plain` block holds its cells. A `Derived` one reads a plain block through an index of rows and one of columns, and
lays patches of whole rows over it. It refers to no other derived block, so it keeps no chain of versions alive.
Both are read alike: `cells[rows, columns]`, and `before[rows]` for the residues of each row left of the block.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

GAP = ord("-")
LOWER_CASE = 0x20  # or-ed into an ASCII letter, it gives the lower case; gaps, `*` and `?` stay as they are
BLOCK_WIDTH = 128  # columns; an edit copies whole blocks, while a read pays for each block that it crosses
_COUNTED_AT_ONCE = 1 << 20  # cells; up to here a temporary copy is cheap
LARGEST_PATCHED_SHARE = 1 / 8  # of the rows; beyond it a block is copied, so that reading it stays quick


class Plain:
    """A run of columns that holds its own cells, and how many residues each row has left of it."""

    def __init__(self, cells: np.ndarray, before: np.ndarray) -> None:
        self.cells = cells
        self.before = before
        self.width = cells.shape[1]

    @cached_property
    def occupancy(self) -> np.ndarray:
        return len(self.cells) - self.counts[:, GAP] if "counts" in vars(self) else _occupancy(self.cells)

    @cached_property
    def counts(self) -> np.ndarray:
        return _counts(self.cells)

    @property
    def base(self) -> Plain:
        return self

    def derived(self) -> Derived:
        return Derived(self, _row_numbers(len(self.cells)), None, ())


class Patch(NamedTuple):
    """Rows that replace those of a derived block's base, or are added to them."""

    ids: np.ndarray  # rising
    cells: np.ndarray
    before: np.ndarray

    def find(self, ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which of `ids` it has, and where."""
        places = self.ids.searchsorted(ids)
        found = self.ids.take(places, mode="clip") == ids
        return found, places[found]

    def over(self, older: Patch) -> Patch:
        """One patch with the rows of both, its own replacing those of `older`."""
        kept = ~self.find(older.ids)[0]
        if not kept.any():
            return self
        return _sorted_patch(*(np.concatenate([old[kept], new]) for old, new in zip(older, self, strict=True)))


@dataclass(frozen=True, eq=False)
class Derived:
    """A plain block seen with its rows or columns rearranged, and some rows replaced, without a copy of it."""

    base: Plain
    ids: np.ndarray  # of each row: its number in the base, or one beyond those for a row that only patches have
    columns: np.ndarray | None  # of the base, with -1 for a column of gaps; None for all
    patches: tuple[Patch, ...]  # later ones win

    @property
    def width(self) -> int:
        return self.base.width if self.columns is None else len(self.columns)

    @property
    def cells(self) -> _Indexed:
        return _Indexed(self._cells)

    @property
    def before(self) -> _Indexed:
        return _Indexed(self._before)

    @property
    def occupancy(self) -> np.ndarray:
        gone, come = self._exchanged()
        return _picked(self.base.occupancy, self.columns, 0) - _occupancy(gone) + _occupancy(come)

    @property
    def counts(self) -> np.ndarray:
        counts = self.base.counts.copy() if self.columns is None else self.base.counts[self.columns]
        if self.columns is not None:
            counts[self.columns < 0] = len(self.base.cells) * (np.arange(128) == GAP)
        places, changes = self._count_changes
        counts.reshape(-1)[places] += changes
        return counts

    def derived(self) -> Derived:
        return self

    def patched(self, rows: np.ndarray, cells: np.ndarray, before: np.ndarray) -> Derived:
        """With new cells for some rows.

        Patches are merged until each is over twice the size of the next, so they stay few and seldom copy a row again.
        """
        patches, patch = self.patches, _sorted_patch(self.ids[rows], cells, before)
        while patches and len(patches[-1].ids) <= 2 * len(patch.ids):
            patches, patch = patches[:-1], patch.over(patches[-1])
        return Derived(self.base, self.ids, self.columns, (*patches, patch))

    def with_columns(self, sources: np.ndarray) -> Derived:
        columns = sources.copy() if self.columns is None else _picked(self.columns, sources, -1)
        patches = tuple(patch._replace(cells=_picked(patch.cells, sources, GAP)) for patch in self.patches)
        return Derived(self.base, self.ids, columns, patches)

    def compacted(self) -> list[Block]:
        """Itself, or plain blocks with its cells once it has so many patched rows or columns that reading is slow."""
        strayed = sum(len(patch.ids) for patch in self.patches) + max(len(self.base.cells) - len(self.ids), 0)
        if strayed <= LARGEST_PATCHED_SHARE * len(self.ids) and self.width <= 2 * BLOCK_WIDTH:
            return [self]
        return cut_into_blocks(self.cells[:], self.before[:])

    def _cells(self, key: Any) -> np.ndarray:
        rows, columns = key if isinstance(key, tuple) else (key, slice(None))
        ids = self.ids[rows]
        cells = self._base_cells(ids.reshape(-1))
        for patch in self.patches:
            found, places = patch.find(ids.reshape(-1))
            cells[found] = patch.cells[places]
        return cells[:, columns] if ids.ndim else cells[0, columns]

    def _before(self, rows: Any) -> np.ndarray:
        ids = self.ids[rows]
        before = self.base.before.take(ids.reshape(-1), mode="clip")
        for patch in self.patches:
            found, places = patch.find(ids.reshape(-1))
            before[found] = patch.before[places]
        return before if ids.ndim else before[0]

    def _base_cells(self, ids: np.ndarray) -> np.ndarray:
        return _picked(self.base.cells.take(ids, axis=0, mode="clip"), self.columns, GAP)

    def _exchanged(self) -> tuple[np.ndarray, np.ndarray]:
        """The cells of the base's rows that no longer show, and of the rows that patches supply."""
        supplied = np.zeros(len(self.ids), bool)
        for patch in self.patches:
            supplied |= patch.find(self.ids)[0]
        gone = np.ones(len(self.base.cells), bool)
        gone[self.ids[~supplied]] = False
        return self._base_cells(np.flatnonzero(gone)), self.cells[supplied]

    @cached_property
    def _count_changes(self) -> tuple[np.ndarray, np.ndarray]:
        """Sparse, since the undo history keeps it: a whole table is as large as 512 rows."""
        gone, come = self._exchanged()
        changes = (_counts(come) - _counts(gone)).ravel()
        places = np.flatnonzero(changes)
        return places.astype(np.int32), changes[places]


class _Indexed:
    """Reads like an array, so that a plain block can offer its own arrays and pay nothing for the other kind."""

    def __init__(self, read: Callable[[Any], np.ndarray]) -> None:
        self._read = read

    def __getitem__(self, key: Any) -> Any:
        return self._read(key)


Block = Plain | Derived


def cut_into_blocks(cells: np.ndarray, before: np.ndarray) -> list[Block]:
    """Plain blocks of nearly equal width. `before` counts each row's residues left of `cells`."""
    width = cells.shape[1]
    pieces = -(-width // BLOCK_WIDTH)
    if not pieces:
        return []
    edges = [width * k // pieces for k in range(pieces + 1)]
    parts = [cells[:, start:stop].copy() for start, stop in pairwise(edges)]
    if cells.size < _COUNTED_AT_ONCE:
        counts = np.add.reduceat(cells != GAP, edges[:-1], axis=1, dtype=np.int32).T
    else:
        counts = np.array([(part != GAP).sum(axis=1, dtype=np.int32) for part in parts])
    befores = np.cumsum(np.vstack([before, counts[:-1]]), axis=0, dtype=np.int32)
    return [Plain(part, start) for part, start in zip(parts, befores, strict=True)]


def with_ids(blocks: list[Block], change: Callable[[np.ndarray], np.ndarray]) -> list[Derived]:
    """With each block's index of rows changed. Blocks that shared an index share the new one."""
    derived = [block.derived() for block in blocks]
    changed = {key: change(ids) for key, ids in {id(block.ids): block.ids for block in derived}.items()}
    return [replace(block, ids=changed[id(block.ids)]) for block in derived]


@lru_cache(maxsize=8)
def _row_numbers(height: int) -> np.ndarray:
    return np.arange(height)


def _sorted_patch(ids: np.ndarray, cells: np.ndarray, before: np.ndarray) -> Patch:
    order = ids.argsort()
    return Patch(ids[order], cells[order], before[order])


def _picked(array: np.ndarray, columns: np.ndarray | None, blank: int) -> np.ndarray:
    if columns is None:
        return array
    picked = array.take(columns, axis=-1)
    picked[..., columns < 0] = blank
    return picked


def _occupancy(cells: np.ndarray) -> np.ndarray:
    return (cells != GAP).sum(axis=0, dtype=np.int32)


def _counts(cells: np.ndarray) -> np.ndarray:
    width = cells.shape[1]
    keys = cells + np.arange(width) * 128
    return np.bincount(keys.ravel(), minlength=width * 128).reshape(width, 128).astype(np.int32)
