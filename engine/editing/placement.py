"""Turning the place that a hand gave some residues into pins."""

from itertools import pairwise

import numpy as np

from ..constraints.kinds import Pin
from ..errors import InputError
from ..model import GAP, Stretch
from ..model.blocks import LOWER_CASE
from ..snapshot import Snapshot
from .edit import Block


def placement_pins(snapshot: Snapshot, block: Block) -> list[Pin]:
    """Pins that hold now, and tie the block's rows to each other and to the row outside it that is most like them.

    There is one for each run of columns in which the same rows have residues.
    """
    if not snapshot.aligned:
        raise InputError("the sequences are not aligned yet, so there is no placement to keep")
    alignment, (rows, start, stop) = snapshot.alignment, block
    if (partner := _partner(snapshot, block)) is not None:
        rows = np.append(rows, partner)
    filled = alignment.cells(start, stop, rows) != GAP
    passed = alignment.residues_before(start, rows)[:, None] + np.cumsum(filled, axis=1)
    borders = [0, *(np.flatnonzero((filled[:, 1:] != filled[:, :-1]).any(axis=0)) + 1), stop - start]
    pins = []
    for left, right in pairwise(borders):
        members = np.flatnonzero(filled[:, left])
        if len(members) > 1:
            names = [alignment.names[row] for row in rows[members]]
            pins.append(Pin(tuple(map(Stretch, names, *passed[members][:, [left, right - 1]].T.tolist()))))
    if not pins:
        raise InputError("no residue here shares a column with another, so there is nothing to pin")
    return pins


def _partner(snapshot: Snapshot, block: Block) -> int | None:
    """The visible row that faces most of the block's columns, and among those has most residues in common with it."""
    alignment, (rows, start, stop) = snapshot.alignment, block
    cells = alignment.cells(start, stop) | LOWER_CASE
    own = np.zeros((stop - start, 128), np.int32)
    columns = np.arange(stop - start)
    np.add.at(own, (columns, cells[rows]), 1)
    own[:, GAP] = 0
    facing, alike = ((cells != GAP) & own.any(axis=1)).sum(axis=1), own[columns, cells].sum(axis=1)
    facing[[*rows, *(alignment.row_of[name] for name in snapshot.hidden)]] = 0
    best = int(np.lexsort((-alike, -facing))[0])
    return best if facing[best] else None
