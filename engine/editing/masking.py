"""Choosing the columns that an export may leave out."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..model import Alignment
from ..snapshot import Snapshot
from .edit import Edit
from .parking import parked_with_mask


def gap_shares(alignment: Alignment) -> np.ndarray:
    """For each column, the share of rows that have a gap there."""
    return (alignment.height - alignment.occupancy()) / alignment.height


def gappy_columns(shares: np.ndarray, limit: float) -> list[int]:
    """The columns, from 0, whose share of gaps is above `limit`."""
    return np.flatnonzero(shares > _checked(limit, "a share of gaps")).tolist()


def doubtful_columns(confidence: np.ndarray, limit: float) -> list[int]:
    """A column with fewer than two residues has no confidence, and counts as 0."""
    return np.flatnonzero(np.nan_to_num(confidence) < _checked(limit, "a confidence")).tolist()


def with_mask(snapshot: Snapshot, columns: Iterable[int], *, unmask_parked: bool = False) -> Edit:
    """With exactly these columns masked. `unmask_parked` also clears a mask that the columns do not show now."""
    mask = frozenset(columns)
    note = f"{len(mask):,} of {snapshot.alignment.width:,} columns are masked."
    if mask != snapshot.mask:
        snapshot = replace(snapshot, mask=mask, parked=parked_with_mask(snapshot, mask))
    if unmask_parked and snapshot.parked and snapshot.parked.mask:
        snapshot = replace(snapshot, parked=replace(snapshot.parked, mask=frozenset()))
    return Edit(snapshot, notes=(note,))


def _checked(limit: float, what: str) -> float:
    if not 0 <= limit <= 1:
        raise InputError(f"{what} lies between 0 and 1, unlike {limit:g}")
    return limit
