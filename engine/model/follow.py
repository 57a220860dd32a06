"""Carrying column data (tracks, sets and the mask) from one version of an alignment to the next.

An edit that knows where each column went uses `pick_columns`. After any other, the residues vote: see `ColumnMoves`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .alignment import Alignment
from .blocks import GAP
from .column_sets import SetCarrier
from .markup import Markup
from .secondary_structure import is_structure, partners

NO_MARK = "."
_CELLS_A_BATCH = 2**22


class ColumnMoves(NamedTuple):
    """How the columns of two alignments of the same residues correspond. -1 stands for none."""

    targets: np.ndarray  # for each old column, the new one that most of its residues went to
    origins: np.ndarray  # for each new column, the old one that most of its residues came from
    votes: np.ndarray  # for each old column, how many residues went to its target; 0 where nothing moved

    @classmethod
    def between(cls, old: Alignment, new: Alignment) -> "ColumnMoves":
        """Rows are matched by name. Only the columns in which the two differ are read."""
        start, stop, new_stop = old.changed_columns(new)
        moves = cls(np.arange(old.width), np.arange(new.width), np.zeros(old.width, np.int64))
        moves.targets[stop:] += new_stop - stop
        moves.origins[new_stop:] += stop - new_stop
        moves.targets[start:stop] = moves.origins[start:new_stop] = -1
        if start not in (stop, new_stop):
            moves._count(_residue_moves(old, new, start, stop, new_stop))
        return moves

    @classmethod
    def of_residues(cls, moves: Iterable[tuple[np.ndarray, np.ndarray]], old: int, new: int) -> "ColumnMoves":
        """From batches of (old column, new column) of each residue, and the `old` and `new` widths."""
        return cls(np.full(old, -1), np.full(new, -1), np.zeros(old, np.int64))._count(moves)

    def carry(self, markup: Markup, mask: frozenset[int]) -> tuple[Markup, frozenset[int]]:
        """A mark goes to its column's target. A new column is in the sets that its origin was in."""
        carrier = SetCarrier(self.origins, len(self.targets))
        tracks = tuple((tag, self._carry_track(tag, marks)) for tag, marks in markup.tracks)
        return replace(carrier.carry_markup(markup), tracks=tracks), carrier.carry(mask)

    def _carry_track(self, tag: str, marks: str) -> str:
        """Where columns merge, a mark beats none, and then the column that brought more residues wins."""
        width = len(self.targets)
        marked = _code_points(marks[:width].ljust(width, NO_MARK)) != ord(NO_MARK)
        if is_structure(tag, marks):
            marked = marked + 2 * (partners(marks[:width].ljust(width, NO_MARK)) >= 0)
        weakest_first = np.lexsort((self.votes, marked))
        weakest_first = weakest_first[self.targets[weakest_first] >= 0]
        sources = np.full(len(self.origins), -1)
        sources[self.targets[weakest_first]] = weakest_first
        return pick_marks(tag, marks, sources)

    def _count(self, moves: Iterable[tuple[np.ndarray, np.ndarray]]) -> "ColumnMoves":
        """Fill in the columns that are still -1."""
        width = max(len(self.origins), 1)
        found = [np.unique(sources * width + targets, return_counts=True) for sources, targets in moves]
        if found:
            ways, index = np.unique(np.concatenate([ways for ways, _ in found]), return_inverse=True)
            votes = np.bincount(index, np.concatenate([counts for _, counts in found]))
            winners_last = np.argsort(votes, kind="stable")
            sources, targets = np.divmod(ways[winners_last], width)
            self.targets[sources], self.origins[targets], self.votes[sources] = targets, sources, votes[winners_last]
        # An empty column has no votes. It keeps its place beside its left neighbour, if that place is free.
        for column in np.flatnonzero(self.targets < 0).tolist():
            beside = int(self.targets[column - 1]) + 1 if column else 0
            if (beside or not column) and beside < len(self.origins) and self.origins[beside] < 0:
                self.targets[column], self.origins[beside] = beside, column
        return self


def column_map(old: Alignment, new: Alignment) -> np.ndarray:
    """For each old column, the new column that most of its residues went to, or -1 if it is gone."""
    return ColumnMoves.between(old, new).targets


def pick_columns(markup: Markup, sources: np.ndarray) -> Markup:
    """The markup of an alignment that consists of the columns at `sources`, such as the part that is exported."""
    return pick_column_data(markup, frozenset(), sources, _beyond(sources))[0]


def pick_members(columns: frozenset[int], sources: np.ndarray) -> frozenset[int]:
    """`pick_columns` for one set of columns, such as the mask."""
    return SetCarrier(sources, _beyond(sources)).carry(columns)


def pick_column_data(
    markup: Markup, mask: frozenset[int], sources: np.ndarray, old_width: int
) -> tuple[Markup, frozenset[int]]:
    """Markup and mask for the columns at `sources`, where -1 stands for a new column."""
    carrier = SetCarrier(sources, old_width)
    tracks = tuple((tag, pick_marks(tag, marks, sources)) for tag, marks in markup.tracks)
    return replace(carrier.carry_markup(markup), tracks=tracks), carrier.carry(mask)


def pick_marks(tag: str, marks: str, sources: np.ndarray) -> str:
    """The marks at `sources`, with none at -1. In a structure, a base whose partner is lost becomes unpaired."""
    marks = marks.ljust(int(sources.max(initial=0)) + 1, NO_MARK) + NO_MARK
    if is_structure(tag, marks):
        partner = partners(marks)[sources]
        widowed = (partner >= 0) & ~np.isin(partner, sources)
        sources, partner = np.where(widowed, -1, sources), np.where(widowed, -1, partner)
        now = partners(marks_at(marks, sources))  # columns that overtook each other would pair up anew
        sources = np.where((partner >= 0) & ((now < 0) | (sources[now] != partner)), -1, sources)
    return marks_at(marks, sources)


def marks_at(marks: str, places: np.ndarray) -> str:
    """`marks[places]`, as numpy would index it."""
    return _code_points(marks)[places].tobytes().decode("utf-32-le")


def _beyond(sources: np.ndarray) -> int:
    """A stand-in for an unknown old width, which leaves room for dropped columns right of the last source."""
    return int(sources.max(initial=-1)) + 2


def _code_points(marks: str) -> np.ndarray:
    return np.frombuffer(marks.encode("utf-32-le", "replace"), np.uint32)


def _residue_moves(
    old: Alignment, new: Alignment, start: int, stop: int, new_stop: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Batches of (old column, new column) for the residues in the changed columns, of the rows that both hold."""
    shared = [
        (row, new.row_of[sequence.name])
        for row, sequence in enumerate(old.sequences)
        if sequence.name in new.row_of and len(new.sequences[new.row_of[sequence.name]]) == len(sequence)
    ]
    batches = min(len(shared), len(shared) * (stop - start) // _CELLS_A_BATCH + 1)
    for batch in np.array_split(shared, batches) if shared else ():
        was, now = old.cells(start, stop, batch[:, 0]) != GAP, new.cells(start, new_stop, batch[:, 1]) != GAP
        comparable = was.sum(axis=1) == now.sum(axis=1)
        yield start + np.nonzero(was[comparable])[1], start + np.nonzero(now[comparable])[1]
