"""Jin's (2010) first two cases of manual adjustment: gathering a row's gaps, and lining up the gaps of several.

Either leaves a row with one gap in the block, its residues packed to both sides. So a row has one choice, where that
gap starts, and two running sums against the other rows price every choice at once.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..constraints.relations import relations_of
from ..errors import InputError
from ..model import GAP
from ..runtime.jobs import check_cancelled
from ..scoring.scheme import Scoring
from ..snapshot import Snapshot
from .columns import with_rows_shifted, without_columns
from .edit import Block, Edit

_RULED_OUT = 1e9  # outweighs the scores, which are means over rows


class _Gapped(NamedTuple):
    """A row with inner gaps. Columns count from the block's start; gaps at a sequence's ends are left alone."""

    row: int
    left: int
    right: int
    letters: np.ndarray
    runs: int
    scores: np.ndarray  # with one gap starting at column `left`, `left + 1`, ...

    @property
    def gap(self) -> int:
        return self.right - self.left - len(self.letters)


def gather_gaps(snapshot: Snapshot, block: Block, scoring: Scoring) -> Edit:
    """Make each row's gaps in the block one gap, where the row scores best against the others."""
    scattered = [row for row in _gapped_rows(snapshot, block, scoring) if row.runs > 1]
    starts = [row.left + int(row.scores.argmax()) for row in scattered]
    return _with_gaps_at(snapshot, block, scattered, starts, "No row has more than one gap in these columns.")


def line_up_gaps(snapshot: Snapshot, block: Block, scoring: Scoring) -> Edit:
    """Gaps of equal length get the same columns, and shorter ones lie within the longest."""
    if len(block.rows) < 2:
        raise InputError("choose two or more rows whose gaps should line up")
    rows = list(_gapped_rows(snapshot, block, scoring))
    if not rows:
        return Edit(snapshot, notes=("These rows have no inner gaps in these columns.",))
    width, longest = block.stop - block.start, max(row.gap for row in rows)
    by_length = {row.gap: np.zeros(width - row.gap + 1) for row in rows}
    for row in rows:
        total = by_length[row.gap]
        total += np.pad(row.scores, (row.left, width - row.right), constant_values=-_RULED_OUT)
    choices = {gap: sliding_window_view(total, longest - gap + 1) for gap, total in by_length.items()}
    common = int(np.argmax(np.sum([within.max(axis=1) for within in choices.values()], axis=0)))
    chosen = {gap: common + int(within[common].argmax()) for gap, within in choices.items()}
    starts = [min(max(chosen[row.gap], row.left), row.right - row.gap) for row in rows]
    return _with_gaps_at(snapshot, block, rows, starts, "These gaps are lined up already.")


def _gapped_rows(snapshot: Snapshot, block: Block, scoring: Scoring) -> Iterator[_Gapped]:
    alignment, (rows, start, stop) = snapshot.alignment, block
    # The score of each letter against each ASCII code, gaps included, and so against each column.
    against = scoring.matrix[np.minimum(scoring.codes[:128], len(scoring.letters) - 1)]
    against[GAP] = -scoring.gap_extend
    profile = alignment.counts(start, stop) @ against
    limits = _limits(snapshot, block)
    firsts, lasts = alignment.residues_before(start, rows), alignment.residues_before(stop, rows)
    for row, cells, first, last in zip(rows.tolist(), alignment.cells(start, stop, rows), firsts, lasts, strict=True):
        check_cancelled()
        columns = np.flatnonzero(cells != GAP)
        if not len(columns):
            continue
        left = 0 if first > 0 else int(columns[0])
        right = len(cells) if last < len(alignment.sequences[row]) else int(columns[-1]) + 1
        runs = np.count_nonzero(np.diff([left - 1, *columns, right]) > 1)
        if not runs:
            continue
        codes, sides = scoring.codes[cells[columns]], []
        for places in (np.arange(len(columns)) + left, np.arange(-len(columns), 0) + right):
            gains = (profile[places, codes] - against[cells[places], codes]) / alignment.height
            for residue, low, high in limits.get(row, ()):
                if first <= residue < last and not low <= start + places[residue - first] <= high:
                    gains[residue - first] = -_RULED_OUT
            sides.append(np.concatenate([[0], np.cumsum(gains)]))
        yield _Gapped(row, left, right, cells[columns], int(runs), sides[0] + (sides[1][-1] - sides[1]))


def _limits(snapshot: Snapshot, block: Block) -> dict[int, list[tuple[int, int, int]]]:
    """By row: a residue, and the first and last column that a constraint allows it while all else stays."""
    alignment = snapshot.alignment
    relations = relations_of(snapshot.active_constraints, alignment)
    firsts, lasts = alignment.residues_before(block.start).tolist(), alignment.residues_before(block.stop).tolist()
    limits: dict[int, list[tuple[int, int, int]]] = {}

    def inside(sites: list[tuple[int, int]]) -> list[tuple[int, int]]:
        return [(row, residue) for row, residue in sites if firsts[row] <= residue < lasts[row]]

    def limit(sites: list[tuple[int, int]], low: int, high: int) -> None:
        for row, residue in sites:
            limits.setdefault(row, []).append((residue, low, high))

    for together in relations.together:
        if sites := inside(together.sites):
            column = alignment.column_of(*sites[0])
            limit(sites, column, column)
    for left, right, _ in relations.ordered:
        if sites := inside(left):
            limit(sites, 0, int(alignment.locate(*np.array(right).T).min()) - 1)
        if sites := inside(right):
            limit(sites, int(alignment.locate(*np.array(left).T).max()) + 1, alignment.width)
    return limits


def _with_gaps_at(snapshot: Snapshot, block: Block, rows: list[_Gapped], starts: list[int], if_same: str) -> Edit:
    alignment, numbers = snapshot.alignment, np.array([row.row for row in rows], int)
    cells = alignment.cells(block.start, block.stop, numbers)
    for line, row, start in zip(cells, rows, starts, strict=True):
        line[row.left : row.right] = np.insert(row.letters, start - row.left, np.full(row.gap, GAP))
    edited = alignment.with_cells(numbers, block.start, cells)
    if edited is alignment:
        return Edit(snapshot, notes=(if_same,))
    was, now = (each.occupancy(block.start, block.stop) for each in (alignment, edited))
    tidied, emptied = with_rows_shifted(snapshot, edited, len(rows)), np.flatnonzero((now == 0) & (was > 0))
    return Edit(replace(without_columns(tidied, block.start + emptied), aligned=True))
