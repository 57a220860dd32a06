"""Giving a snapshot a new alignment, for edits that know where each column went, so that column data goes along."""

from dataclasses import replace

import numpy as np

from ..model import GAP, Alignment
from ..model.follow import ColumnMoves, pick_column_data
from ..snapshot import Snapshot


def with_columns(snapshot: Snapshot, alignment: Alignment, sources: np.ndarray | None = None) -> Snapshot:
    """With a new alignment, each column marked as its old column in `sources` was; by default, marks stay put."""
    if not snapshot.has_column_data:
        return replace(snapshot, alignment=alignment)
    if sources is None:
        sources = np.arange(alignment.width)
        sources[snapshot.alignment.width :] = -1
    markup, mask = pick_column_data(snapshot.markup, snapshot.mask, sources, snapshot.alignment.width)
    return replace(snapshot, alignment=alignment, markup=markup, mask=mask)


def with_rows_shifted(snapshot: Snapshot, alignment: Alignment, shifted: int) -> Snapshot:
    """With an alignment in which `shifted` rows have other gaps. Column data sides with the majority of rows."""
    if 2 * shifted <= alignment.height or not snapshot.has_column_data:
        return with_columns(snapshot, alignment)
    markup, mask = ColumnMoves.between(snapshot.alignment, alignment).carry(snapshot.markup, snapshot.mask)
    return replace(snapshot, alignment=alignment, markup=markup, mask=mask)


def without_columns(snapshot: Snapshot, empty: np.ndarray) -> Snapshot:
    """Without some columns that hold only gaps, given in rising order."""
    if not len(empty):
        return snapshot
    sources = np.delete(np.arange(snapshot.alignment.width), empty)
    return with_columns(snapshot, snapshot.alignment.with_columns(sources), sources)


def empty_columns(cells: np.ndarray) -> np.ndarray:
    """For each column of `cells`, whether it holds only gaps."""
    return (cells == GAP).all(axis=0)
