"""Repairing an alignment of two sequences. If it was optimal, the result is the optimum under the new constraints."""

import numpy as np

from ..document.change import Split
from ..dp.corridor import Corridor
from ..dp.path import ACROSS, extents_of, moves_between
from ..model import GAP, Alignment
from ..multiple.pair import Pair
from ..scoring.scheme import Scoring
from .detour import Detour, apply_detours, find_detours, near_side
from .outcome import Outcome, boxes_of


def repair_pair(alignment: Alignment, pair: Pair, scoring: Scoring, now: Corridor, earlier: Corridor | None) -> Outcome:
    """`earlier` is the corridor before constraints were released, if any were."""
    filled = alignment.cells() != GAP
    old = moves_between(filled[0], filled[1])
    trespassed = _rows_reached(old, np.flatnonzero(now.trespasses(old)))
    freed = np.empty(0, np.int64) if earlier is None else _freed_rows(now, earlier, old)
    if not len(changed := np.concatenate([trespassed, freed])):
        return Outcome(alignment)

    reroute, cells = pair.repair_nearby(now, old, range(changed.min(), changed.max() + 1))
    if reroute:
        start, stop, box, path = reroute
        inside = now.part(*box)
        local = find_detours(old[start:stop], path.moves, inside, earlier and earlier.part(*box))
        detours = [Detour(start + each.start, start + each.stop, each.moves) for each in local]
        boxes = boxes_of(inside, *box[:2])
    elif scoring.mode == "local":  # its ends can move however far away the constraint is
        path = pair.align(now)
        detours, boxes, cells = [Detour(0, len(old), path.moves)], boxes_of(now), path.cells
    else:
        troubled = np.zeros(pair.height + 1, np.bool_) if earlier is None else _differing_rows(now, earlier)
        troubled[trespassed] = True
        opened = _whole_boxes(troubled, now, old)
        first, last = extents_of(old)
        low = np.maximum.accumulate(np.where(opened, now.low, first))
        high = np.minimum.accumulate(np.where(opened, now.high, last)[::-1])[::-1]
        corridor = now.narrowed(low, high)
        # With affine gaps the optimum can cross the old path inside a gap, so only the survey may rule that side out.
        if scoring.gap_open == scoring.gap_extend and earlier is None:
            corridor = near_side(corridor, old)
        path = pair.repair(corridor, old)
        detours, cells = find_detours(old, path.moves, now, earlier), cells + path.cells
        boxes = [box for box in boxes_of(now) if opened[box.top]]
    repaired = apply_detours(alignment, np.flatnonzero(filled[0] | filled[1]), np.array([True, False]), detours)
    return Outcome(repaired, cells, [Split(alignment, (0,), tuple(boxes))])


def _rows_reached(moves: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The lattice row in which each of some steps, in order, ends."""
    if not len(steps):
        return steps
    start = steps[0]
    return np.count_nonzero(moves[:start] != ACROSS) + np.cumsum(moves[start : steps[-1] + 1] != ACROSS)[steps - start]


def _freed_rows(now: Corridor, earlier: Corridor, old: np.ndarray) -> np.ndarray:
    """Rows such that a path of `now` could keep to `earlier` up to the old path above them, and from it below."""
    first, last = extents_of(old)
    rows = [np.flatnonzero(_differing_matches(now, earlier))]
    if len(lower := np.flatnonzero(now.low < earlier.low)):
        rows.append(np.array([lower[0], last.searchsorted(earlier.low[lower[-1]])]))
    if len(higher := np.flatnonzero(now.high > earlier.high)):
        rows.append(np.array([higher[-1], first.searchsorted(earlier.high[higher[0]], side="right") - 1]))
    return np.concatenate(rows)


def _differing_rows(one: Corridor, other: Corridor) -> np.ndarray:
    return (one.low != other.low) | (one.high != other.high) | _differing_matches(one, other)


def _differing_matches(one: Corridor, other: Corridor) -> np.ndarray:
    differing = (one.first_match != other.first_match) | (one.last_match != other.last_match)
    banning = np.flatnonzero(one.ban_of_row | other.ban_of_row)
    pairs, which = np.unique([one.ban_of_row[banning], other.ban_of_row[banning]], axis=1, return_inverse=True)
    differing[banning] |= (one.bans[pairs[0]] != other.bans[pairs[1]]).any(axis=1)[which.ravel()]
    return differing


def _whole_boxes(troubled: np.ndarray, corridor: Corridor, old: np.ndarray) -> np.ndarray:
    """The troubled rows, widened to the nearest forced matches that the old path makes too."""
    first, last = extents_of(old)
    forced = corridor.forced_rows
    made = forced[(first[forced] == corridor.low[forced]) & (last[forced - 1] == corridor.high[forced - 1])]
    box_of_row = np.searchsorted(made, np.arange(len(troubled)), side="right")
    return np.bincount(box_of_row, troubled)[box_of_row] > 0
