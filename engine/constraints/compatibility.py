"""Whether any alignment can satisfy a set of constraints. Those that are switched off never count.

Only the names and lengths of the alignment's sequences matter here, and the constraints must be valid for them.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from ..model import Alignment, Stretch
from .arrays import first_to_reach
from .conflict import ConflictError
from .contradiction import minimal_conflict
from .explain import explain_conflict
from .graph import ClassGraph
from .kinds import Constraint
from .relations import ROW, span_of


class Incompatible(ConflictError):
    """Constraints that contradict each other, as opposed to an edit that would break some.

    `among` is the whole set that was refused, from which the cheapest way out can be worked out.
    """

    def __init__(self, message: str, constraints: Iterable[Constraint] = (), among: Iterable[Constraint] = ()) -> None:
        super().__init__(message, constraints)
        self.among = tuple(among)


def is_compatible(constraints: Iterable[Constraint], alignment: Alignment) -> bool:
    """Whether some alignment of these sequences obeys all the constraints that are switched on."""
    return ClassGraph(_active(constraints), alignment).compatible


def require_compatible(constraints: Iterable[Constraint], alignment: Alignment) -> None:
    """Raise `Incompatible` unless they can all hold. It names a minimal set of the very objects given, in order."""
    active = _active(constraints)
    if conflict := [active[index] for index in minimal_conflict(active, alignment)]:
        raise Incompatible(explain_conflict(conflict, alignment), conflict, active)


def pinnable_ranges(constraints: Iterable[Constraint], alignment: Alignment, stretch: Stretch) -> list[list[range]]:
    """For each row, the residues (from 0) onto which the first residue of `stretch` can be pinned, the rest following.

    The ranges are sorted and not empty. `constraints` must be compatible. A stretch fits exactly where each of its
    residues fits alone, since a cycle through two of the new pins can be cut short along one of their rows.
    """
    row, start, stop = span_of(stretch, alignment)
    own_keys = range(row * ROW + start, row * ROW + stop)
    graph = ClassGraph(_active(constraints), alignment, own_keys)
    own = graph.class_of[np.searchsorted(graph.keys, own_keys[0]) :][: len(own_keys)]
    offset_of = np.full(graph.class_count, -1)
    offset_of[own] = np.arange(len(own))
    tails, heads = graph.class_arcs
    first_after = first_to_reach(own.tolist(), graph.class_count, heads, tails)
    last_before = first_to_reach(own[::-1].tolist(), graph.class_count, tails, heads)
    last_before = np.where(last_before < 0, -1, len(own) - 1 - last_before)

    low = np.zeros(alignment.height, np.int64)
    high = np.array([len(sequence.residues) for sequence in alignment.sequences]) - len(own) + 1
    for bound, tighten, offsets, margin in (
        (low, np.maximum, first_after, 1),
        (low, np.maximum, offset_of, 0),
        (high, np.minimum, last_before, 0),
        (high, np.minimum, offset_of, 1),
    ):
        offset = offsets[graph.class_of]
        bounding = (offset >= 0) & (graph.rows >= 0)
        tighten.at(bound, graph.rows[bounding], (graph.residues - offset + margin)[bounding])
    ranges = [[range(*ends)] if ends[0] < ends[1] else [] for ends in zip(low.tolist(), high.tolist(), strict=True)]
    for barred_row, barred in _barred_by_aparts(graph, offset_of):
        ranges[barred_row] = _without(ranges[barred_row], barred)
    return ranges


def _active(constraints: Iterable[Constraint]) -> list[Constraint]:
    return [constraint for constraint in constraints if constraint.enabled]


def _barred_by_aparts(graph: ClassGraph, offset_of: np.ndarray) -> Iterator[tuple[int, range]]:
    """Rows and first residues at which some residue of the stretch would join a class it must be apart from."""
    offsets = offset_of[graph.class_of]
    own = np.flatnonzero(offsets >= 0)
    sides = np.concatenate([graph.aparts[:4], graph.aparts[[2, 3, 0, 1]]], axis=1)
    first, last = np.searchsorted(graph.keys[own], sides[:2])
    for side in np.flatnonzero(first < last):
        held = offsets[own[first[side] : last[side]]]
        row, start = divmod(int(sides[2, side]), ROW)
        stop = int(sides[3, side]) % ROW
        yield from ((row, range(start - run[-1], stop - run[0])) for run in _runs(held))
        classes = graph.class_of[slice(*np.searchsorted(graph.keys, sides[2:, side]))]
        mates = np.flatnonzero(np.isin(graph.class_of, classes) & (graph.rows != row))
        for run in _runs(held):
            for mate_row, residue in map(graph.site, mates.tolist()):
                yield mate_row, range(residue - run[-1], residue + 1 - run[0])


def _runs(rising: np.ndarray) -> list[list[int]]:
    return [run.tolist() for run in np.split(rising, np.flatnonzero(np.diff(rising) > 1) + 1)]


def _without(ranges: list[range], barred: range) -> list[range]:
    sides = ((range(r.start, min(r.stop, barred.start)), range(max(r.start, barred.stop), r.stop)) for r in ranges)
    return [side for pair in sides for side in pair if side]
