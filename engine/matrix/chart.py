"""Everything that is drawn over the numbers of a DP matrix: paths, constraints, domains and the last repair."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple, assert_never

import numpy as np

from ..constraints.kinds import Apart, Before, Constraint, Lock, Pin, Region, as_kind
from ..document.change import Step
from ..errors import InputError
from ..model import Annotation, Stretch
from ..repair.outcome import Box, Split
from ..snapshot import Snapshot
from .sides import Pairing, Side, path_in

MOST_CELLS = 40_000_000_000  # of a matrix that can be shown


class Mark(NamedTuple):
    """A constraint between a stretch on each axis."""

    constraint: Constraint
    down: Stretch
    across: Stretch
    box: Box

    @property
    def down_first(self) -> bool:
        return self.constraint.stretches.index(self.down) < self.constraint.stretches.index(self.across)


class AxisDomain(NamedTuple):
    """An annotation, and the positions start:stop that it covers on an axis."""

    start: int
    stop: int
    annotation: Annotation


@dataclass(frozen=True, eq=False)
class Chart:
    """What the DP view draws over the matrix of two sides of a snapshot."""

    snapshot: Snapshot
    down: Side
    across: Side
    path: np.ndarray | None  # as from `path_in`; None until the sequences are aligned
    previous: np.ndarray | None  # before the last change, if that moved it
    marks: tuple[Mark, ...]
    down_domains: tuple[AxisDomain, ...]
    across_domains: tuple[AxisDomain, ...]
    boxes: tuple[Box, ...] = ()  # what the last repair solved, seen from these sides
    computed: int = 0  # DP cells of that repair
    total: int = 0  # of the whole matrix of its two sides

    @property
    def pairing(self) -> Pairing:
        return Pairing(self.down.names, self.across.names)

    def previewing(self, trial: Snapshot) -> Chart:
        """With the path and constraints of a change that is only being tried, and its own path as the previous one."""
        same = trial.aligned and trial.alignment.sequences is self.snapshot.alignment.sequences
        if not same or (path := path_in(trial.alignment, self.down, self.across)) is None:
            return self
        now, before = ({id(each): each for each in snapshot.active_constraints} for snapshot in (trial, self.snapshot))
        marks = [mark for mark in self.marks if id(mark.constraint) in now]
        marks += [mark for key in now if key not in before for mark in marks_of(now[key], self.down, self.across)]
        return replace(self, path=path, previous=self.path, marks=tuple(marks), boxes=())

    def pin_at(self, row: int, column: int, length: int = 1) -> Pin:
        """The pin of `length` residues along the diagonal from a cell."""
        down, across = self.down.stretch(row, row + 1), self.across.stretch(column, column + 1)
        return Pin(tuple(replace(stretch, end=stretch.start + length - 1) for stretch in (down, across)))

    def stretches_in(self, box: Box) -> tuple[Stretch, Stretch]:
        """The residues that a box covers, down and across."""
        return self.down.stretch(box.top, box.bottom), self.across.stretch(box.left, box.right)

    def moved(self, mark: Mark, rows: int, columns: int) -> Constraint:
        """A mark's constraint with its two stretches shifted, as far as their sequences reach."""
        shifted = {}
        for side, stretch, start in (
            (self.down, mark.down, mark.box.top + rows),
            (self.across, mark.across, mark.box.left + columns),
        ):
            length = len(side.alignment.sequences[side.alignment.row_of[stretch.name]])
            positions = side.positions(Stretch(stretch.name, 1, length))
            first = min(int(np.searchsorted(positions, start)), length - len(stretch)) + 1
            shifted[stretch] = Stretch(stretch.name, first, first + len(stretch) - 1)
        return replace(mark.constraint, stretches=tuple(shifted.get(each, each) for each in mark.constraint.stretches))


def last_split(snapshot: Snapshot, change: Step | None) -> Split | None:
    """The last split that `change` realigned, if it was a repair and its alignment is still the snapshot's."""
    return change.splits[-1] if change and change.splits and change.after.alignment is snapshot.alignment else None


def pairing_of(split: Split, change: Step) -> Pairing:
    """The two sides of a repair, each led by a row that the new constraint names."""
    earlier = set(map(id, change.before.constraints))
    named = {stretch.name for each in change.after.constraints if id(each) not in earlier for stretch in each.stretches}
    names, moving = split.alignment.names, set(split.moving)
    sides = ([name for row, name in enumerate(names) if (row in moving) == down] for down in (True, False))
    return Pairing(*(tuple(sorted(side, key=lambda name: name not in named)) for side in sides))


def first_pairing(snapshot: Snapshot) -> Pairing:
    """The rows to show at first: the top one, against the first with other domains in order, or else the second."""
    first, *others = snapshot.alignment.names
    orders: dict[str, list[str]] = {}
    for annotation in sorted(snapshot.annotations, key=lambda annotation: annotation.stretch):
        orders.setdefault(annotation.stretch.name, []).append(annotation.label)
    differing = (name for name in others if name in orders and orders[name] != orders.get(first))
    return Pairing((first,), (next(differing, others[0]),))


def chart_of(snapshot: Snapshot, pairing: Pairing, change: Step | None = None) -> Chart:
    """The chart of two sides of a snapshot. `change`, which led to it, gives the previous path and the solved boxes."""
    alignment = snapshot.alignment
    down, across = Side(alignment, pairing.down), Side(alignment, pairing.across)
    for side in (down, across):
        if not len(side):
            raise InputError(f"{side.title} has no residues")
    if len(down) * len(across) > MOST_CELLS:
        raise InputError(f"a matrix of {len(down):,} × {len(across):,} cells is too large to show")
    path = path_in(alignment, down, across) if snapshot.aligned else None
    previous = path_in(change.before.alignment, down, across) if change and change.before.aligned else None
    if path is None or (previous is not None and np.array_equal(previous, path)):
        previous = None
    marks = tuple(mark for each in snapshot.active_constraints for mark in marks_of(each, down, across))
    chart = Chart(snapshot, down, across, path, previous, marks, _domains(down, snapshot), _domains(across, snapshot))
    if change is None or (split := last_split(snapshot, change)) is None:
        return chart
    sides = [Side(split.alignment, names) for names in pairing_of(split, change)]
    boxes = tuple(_projected(split, sides, pairing))
    return replace(chart, boxes=boxes, computed=change.cells, total=len(sides[0]) * len(sides[1]))


def marks_of(constraint: Constraint, down: Side, across: Side) -> list[Mark]:
    """Where a constraint shows in the matrix of two sides; nowhere unless it names a row of each."""
    downs, acrosses = (
        [each for each in constraint.stretches if each.name in side and len(each)] for side in (down, across)
    )
    match as_kind(constraint):
        case Pin() | Region() | Lock():  # all its stretches on one side lie in the same place
            downs, acrosses = downs[:1], acrosses[:1]
        case Apart() | Before():
            pass
        case unhandled:
            assert_never(unhandled)
    marks = []
    for one, other in product(downs, acrosses):
        rows, columns = down.positions(one), across.positions(other)
        marks.append(
            Mark(constraint, one, other, Box(int(rows[0]), int(columns[0]), int(rows[-1]) + 1, int(columns[-1]) + 1))
        )
    return marks


def _domains(side: Side, snapshot: Snapshot) -> tuple[AxisDomain, ...]:
    own = ((each, side.positions(each.stretch)) for each in snapshot.annotations if each.stretch.name == side.names[0])
    return tuple(AxisDomain(int(positions[0]), int(positions[-1]) + 1, each) for each, positions in own)


def _projected(split: Split, sides: list[Side], pairing: Pairing) -> Iterator[Box]:
    """The solved boxes in the matrix of `pairing`. There are none unless the repair ran between its two sides."""
    owners = [next((k for k in (0, 1) if all(name in sides[k] for name in names)), None) for names in pairing]
    if owners not in ([0, 1], [1, 0]):
        return
    shown = [Side(split.alignment, names) for names in pairing]
    for box in split.boxes:
        ranges = []
        for side, owner in zip(shown, (0, 1) if owners[0] == 0 else (1, 0), strict=True):
            borders = np.append(sides[owner].columns, split.alignment.width)[[box[owner], box[owner + 2]]]
            ranges.append(side.under(*borders))
        (top, bottom), (left, right) = ranges
        yield Box(top, left, bottom, right)
