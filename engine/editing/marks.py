"""Carrying masks, column sets and lines of marks through an edit that knows where every place went."""

from dataclasses import replace

import numpy as np

from ..model import GAP, Alignment
from ..model.follow import pick_columns, pick_members
from ..model.secondary_structure import has_base_pairs
from ..snapshot import Snapshot


def is_structure(tag: str, line: str) -> bool:
    return tag.upper().startswith("SS") and has_base_pairs(line)


def with_columns(snapshot: Snapshot, alignment: Alignment, sources: np.ndarray | None = None) -> Snapshot:
    """With a new alignment, each column marked as its old column in `sources` was; by default, marks stay put."""
    if sources is None:
        sources = np.arange(alignment.width)
        sources[snapshot.alignment.width :] = -1
    markup, mask = pick_columns(snapshot.markup, sources), pick_members(snapshot.mask, sources)
    return replace(snapshot, alignment=alignment, markup=markup, mask=mask)


def without_columns(snapshot: Snapshot, empty: np.ndarray) -> Snapshot:
    """Without some columns that hold only gaps, given in rising order."""
    if not len(empty):
        return snapshot
    sources = np.delete(np.arange(snapshot.alignment.width), empty)
    return with_columns(snapshot, snapshot.alignment.with_columns(sources), sources)


def empty_columns(cells: np.ndarray) -> np.ndarray:
    return (cells == GAP).all(axis=0)
