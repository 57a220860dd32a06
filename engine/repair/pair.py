"""Repairing an alignment of two sequences. If it was optimal, the result is the optimum under the new constraints."""

import numpy as np

from ..aligners.progressive.pair import PairAligner
from ..dp.corridor import Corridor
from ..dp.nearby import Reroute
from ..dp.route import Route
from ..dp.solve import score_of
from ..model import Alignment
from ..scoring.scheme import Scoring
from .detour import Detour, apply_detours, find_detours, near_side, with_detours
from .outcome import RepairOutcome, Split, boxes_of


def repair_pair(
    alignment: Alignment, pair: PairAligner, scoring: Scoring, now: Corridor, earlier: Corridor | None
) -> RepairOutcome:
    """Bring an alignment of two rows into the corridor `now`, changing only the detours that this calls for.

    `earlier` is the corridor before constraints were released, if any were.
    """
    old, score = pair.route(alignment), None
    changed = violated = old.violated_rows(now)
    if earlier is not None:
        changed = np.concatenate([violated, _freed_rows(now, earlier, old)])
    if not len(changed):
        return RepairOutcome(alignment)

    reroute, cells = pair.repair_nearby(now, old, range(changed.min(), changed.max() + 1))
    if reroute:
        detours, score = _detours_within(reroute, old, earlier)
        boxes = boxes_of(reroute.problem.corridor, *reroute.box[:2])
    elif scoring.mode == "local":  # its ends can move however far away the constraint is
        path = pair.align(now)
        detours, boxes, cells = [Detour(0, len(old.moves), path.moves)], boxes_of(now), path.cells
    else:
        affected = np.zeros(pair.height + 1, np.bool_) if earlier is None else _differing_rows(now, earlier)
        affected[violated] = True
        opened = _whole_boxes(affected, now, old)
        low = np.maximum.accumulate(np.where(opened, now.low, old.first))
        high = np.minimum.accumulate(np.where(opened, now.high, old.last)[::-1])[::-1]
        corridor = now.narrowed(low, high)
        # With affine gaps the optimum can cross the old path inside a gap, so only the envelope rules that side out.
        if scoring.gap_open == scoring.gap_extend and earlier is None:
            corridor = near_side(corridor, old)
        path = pair.repair(corridor, old)
        detours, cells = find_detours(old.moves, path.moves, now, earlier), cells + path.cells
        boxes = [box for box in boxes_of(now) if opened[box.top]]
    columns = range(alignment.width) if alignment.width == len(old.moves) else np.flatnonzero(alignment.occupancy())
    repaired = apply_detours(alignment, columns, np.array([True, False]), detours)
    pair.remember(repaired, Route(with_detours(old.moves, detours), score))
    return RepairOutcome(repaired, cells, [Split(alignment, (0,), tuple(boxes))])


def _detours_within(reroute: Reroute, old: Route, earlier: Corridor | None) -> tuple[list[Detour], float]:
    """The detours of a reroute that the change calls for, and what the whole path scores with them."""
    steps, box, problem, path, rest = reroute
    local = find_detours(old.moves[steps], path.moves, problem.corridor, earlier and earlier.part(*box))
    score = rest + score_of(problem, with_detours(old.moves[steps], local))
    return [Detour(steps.start + start, steps.start + stop, moves) for start, stop, moves in local], score


def _freed_rows(now: Corridor, earlier: Corridor, old: Route) -> np.ndarray:
    """Rows such that a path of `now` could keep to `earlier` up to the old path above them, and from it below."""
    rows = [np.flatnonzero(_differing_matches(now, earlier))]
    if len(lower := np.flatnonzero(now.low < earlier.low)):
        rows.append(np.array([lower[0], old.last.searchsorted(earlier.low[lower[-1]])]))
    if len(higher := np.flatnonzero(now.high > earlier.high)):
        rows.append(np.array([higher[-1], old.first.searchsorted(earlier.high[higher[0]], side="right") - 1]))
    return np.concatenate(rows)


def _differing_rows(one: Corridor, other: Corridor) -> np.ndarray:
    return (one.low != other.low) | (one.high != other.high) | _differing_matches(one, other)


def _differing_matches(one: Corridor, other: Corridor) -> np.ndarray:
    differing = (one.first_match != other.first_match) | (one.last_match != other.last_match)
    banning = np.flatnonzero(one.ban_of_row | other.ban_of_row)
    pairs, which = np.unique([one.ban_of_row[banning], other.ban_of_row[banning]], axis=1, return_inverse=True)
    differing[banning] |= (one.bans[pairs[0]] != other.bans[pairs[1]]).any(axis=1)[which.ravel()]
    return differing


def _whole_boxes(affected: np.ndarray, corridor: Corridor, old: Route) -> np.ndarray:
    """The affected rows, widened to the nearest forced matches that the old path makes too."""
    forced = corridor.forced_rows
    made = forced[(old.first[forced] == corridor.low[forced]) & (old.last[forced - 1] == corridor.high[forced - 1])]
    box_of_row = np.searchsorted(made, np.arange(len(affected)), side="right")
    return np.bincount(box_of_row, affected)[box_of_row] > 0
