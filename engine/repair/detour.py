"""Keeping only the part of a new path that a change of constraints calls for."""

from typing import NamedTuple

import numpy as np

from ..aligners.progressive.merging import merge_cells
from ..dp.corridor import Corridor
from ..dp.path import ACROSS, DOWN, MATCH
from ..dp.route import Route
from ..model import Alignment
from ..runtime.jit import kernel


class Detour(NamedTuple):
    """A stretch where a new path leaves the old one: the old moves start:stop give way to `moves`.

    On each side of it lies a match that both paths share, or their end.
    """

    start: int
    stop: int
    moves: np.ndarray


def find_detours(old: np.ndarray, new: np.ndarray, now: Corridor, earlier: Corridor | None) -> list[Detour]:
    """The detours where the old path breaks the corridor `now`, or the new one uses a freedom that `earlier` lacked."""
    shared = _shared_matches(old, new)
    needed = set(np.searchsorted(shared[0], np.flatnonzero(now.violations(old))).tolist())
    if earlier is not None:
        needed.update(np.searchsorted(shared[1], np.flatnonzero(earlier.violations(new))).tolist())
    detours = (
        Detour(int(shared[0, k - 1]) + 1, int(shared[0, k]), new[shared[1, k - 1] + 1 : shared[1, k]])
        for k in sorted(needed)
    )
    return [detour for detour in detours if not np.array_equal(detour.moves, old[detour.start : detour.stop])]


@kernel
def _shared_matches(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """The steps at which each path makes a match that the other makes too, between -1 and their lengths."""
    shared = np.empty((2, min(len(old), len(new)) + 2), np.int64)
    shared[0, 0] = shared[1, 0] = -1
    count, one, other = 1, 0, 0
    rows = columns = 0  # how far the old path is ahead of the new
    while one < len(old) and other < len(new):
        if rows == columns == 0 and old[one] == new[other] == MATCH:
            shared[0, count], shared[1, count] = one, other
            count, one, other = count + 1, one + 1, other + 1
        elif rows + columns < 0 or (rows + columns == 0 and old[one] != MATCH):
            rows, columns, one = rows + (old[one] != ACROSS), columns + (old[one] != DOWN), one + 1
        else:
            rows, columns, other = rows - (new[other] != ACROSS), columns - (new[other] != DOWN), other + 1
    shared[0, count], shared[1, count] = len(old), len(new)
    return shared[:, : count + 1]


def with_detours(old: np.ndarray, detours: list[Detour]) -> np.ndarray:
    """The moves of the old path with each detour put in."""
    for start, stop, moves in reversed(detours):
        old = np.concatenate([old[:start], moves, old[stop:]])
    return old


def apply_detours(
    alignment: Alignment, columns: np.ndarray | range, down: np.ndarray, detours: list[Detour]
) -> Alignment:
    """The alignment with the columns of each detour laid out anew, and all others as they were.

    `columns` gives the alignment column of each move of the old path, and `down` marks the rows of one side.
    """
    for start, stop, moves in reversed(detours):
        first, last = int(columns[start]), int(columns[stop - 1]) + 1
        alignment = alignment.spliced(first, last, merge_cells(alignment.cells(first, last), down, moves))
    return alignment


def near_side(corridor: Corridor, old: Route) -> Corridor:
    """The corridor less what lies beyond the old path, if it pushes the path to one side only (Jin 2010, 5.3)."""
    first, last = old.first, old.last
    rightwards, leftwards = (corridor.low > first).any(), (corridor.high < last).any()
    if rightwards == leftwards:
        return corridor
    # A match of the old path that is forbidden inside the bounds may call for a detour on the other side.
    forbidden = first > corridor.last_match if rightwards else first < corridor.first_match
    if len(corridor.bans) > 1:
        forbidden |= corridor.bans[corridor.ban_of_row, first]
    if (forbidden[1:] & old.matched).any():
        return corridor
    near = corridor.narrowed(first, corridor.high) if rightwards else corridor.narrowed(corridor.low, last)
    return near if near.passable else corridor
