"""Locks from columns of an alignment. Columns count from 0 here, and ranges exclude their end."""

import numpy as np

from ..errors import InputError
from ..model import GAP, Alignment, Stretch
from .kinds import Lock


def lock_of(alignment: Alignment, start: int, stop: int, label: str = "") -> Lock:
    """The lock that keeps columns start:stop of every row as they are."""
    filled = alignment.cells(start, stop) != GAP
    if not filled.any():
        raise InputError("these columns hold no residue, so there is nothing to lock")
    layouts = tuple(row.tobytes().decode() for row in np.where(filled, ord("x"), GAP).astype(np.uint8))
    ends = zip(alignment.names, *(alignment.residues_before(column).tolist() for column in (start, stop)), strict=True)
    return Lock(tuple(Stretch(name, before + 1, last) for name, before, last in ends), layouts, label=label)
