"""Carrying marks on columns from one version of an alignment to the next."""

from dataclasses import replace

import numpy as np

from .alignment import Alignment
from .blocks import GAP
from .markup import Markup
from .secondary_structure import has_base_pairs, partners

NO_MARK = "."
_CELLS_A_BATCH = 2**22


def column_map(old: Alignment, new: Alignment) -> np.ndarray:
    """For each old column, the new column that most of its residues went to, or -1 if it is gone."""
    return _correspondence(old, new)[0]


def follow_columns(
    markup: Markup, mask: frozenset[int], old: Alignment, new: Alignment
) -> tuple[Markup, frozenset[int]]:
    """A mark goes where most of its column's residues went. A column is in the sets that most of its own were in."""
    if not (markup.tracks or markup.column_sets or markup.partitions or mask):
        return markup, mask
    moved, origins, claims = _correspondence(old, new)
    known = np.flatnonzero(origins >= 0)
    after = np.searchsorted(known, np.arange(new.width))
    padded = np.concatenate([[-1], origins[known], [-1]])
    left, right = np.where(origins >= 0, origins, padded[after]), padded[after + 1]

    def follow_set(columns: frozenset[int]) -> frozenset[int]:
        """An empty column belongs where both its neighbours do."""
        members = list(columns)
        return frozenset(np.flatnonzero(np.isin(left, members) & np.isin(right, members)).tolist())

    def follow_track(tag: str, marks: str) -> str:
        marked = np.isin(np.array(list(marks[: old.width].ljust(old.width, NO_MARK)), "U1"), [NO_MARK], invert=True)
        weakest_first = np.lexsort((claims, marked))
        weakest_first = weakest_first[moved[weakest_first] >= 0]
        sources = np.full(new.width, -1)
        sources[moved[weakest_first]] = weakest_first
        return pick_marks(tag, marks, sources)

    tracks = tuple((tag, follow_track(tag, marks)) for tag, marks in markup.tracks)
    return replace(markup.with_column_sets(follow_set), tracks=tracks), follow_set(mask) if mask else mask


def pick_columns(markup: Markup, sources: np.ndarray) -> Markup:
    """For an alignment whose columns are those at `sources`; -1 stands for a new column."""
    return replace(
        markup.with_column_sets(lambda columns: pick_members(columns, sources)),
        tracks=tuple((tag, pick_marks(tag, marks, sources)) for tag, marks in markup.tracks),
    )


def pick_members(columns: frozenset[int], sources: np.ndarray) -> frozenset[int]:
    return frozenset(np.flatnonzero(np.isin(sources, list(columns))).tolist() if columns else ())


def pick_marks(tag: str, marks: str, sources: np.ndarray) -> str:
    """The marks at `sources`, with none at -1. In a structure, a base whose partner is lost becomes unpaired."""
    marks = marks.ljust(int(sources.max(initial=0)) + 1, NO_MARK) + NO_MARK
    if tag.upper().startswith("SS") and has_base_pairs(marks):
        partner = partners(marks)[sources]
        widowed = (partner >= 0) & ~np.isin(partner, sources)
        sources, partner = np.where(widowed, -1, sources), np.where(widowed, -1, partner)
        now = partners(marks_at(marks, sources))  # columns that overtook each other would pair up anew
        sources = np.where((partner >= 0) & ((now < 0) | (sources[now] != partner)), -1, sources)
    return marks_at(marks, sources)


def marks_at(marks: str, places: np.ndarray) -> str:
    """`marks[places]`, as numpy would index it."""
    codes = np.frombuffer(marks.encode("utf-32-le", "replace"), np.uint32)
    return codes[places].tobytes().decode("utf-32-le")


def _correspondence(old: Alignment, new: Alignment) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Where each old column went, where each new one came from, and how many residues went that way from the old."""
    start, stop, new_stop = old.changed_columns(new)
    moved, origins, claims = np.arange(old.width), np.arange(new.width), np.zeros(old.width, np.int64)
    moved[stop:] += new_stop - stop
    origins[new_stop:] += stop - new_stop
    moved[start:stop] = origins[start:new_stop] = -1
    kept = [
        (row, new.row_of[sequence.name])
        for row, sequence in enumerate(old.sequences)
        if sequence.name in new.row_of and len(new.sequences[new.row_of[sequence.name]]) == len(sequence)
    ]
    if start in (stop, new_stop) or not kept:
        return moved, origins, claims
    found = []
    for batch in np.array_split(kept, min(len(kept), len(kept) * (stop - start) // _CELLS_A_BATCH + 1)):
        old_filled, new_filled = (
            old.cells(start, stop, batch[:, 0]) != GAP,
            new.cells(start, new_stop, batch[:, 1]) != GAP,
        )
        comparable = old_filled.sum(axis=1) == new_filled.sum(axis=1)
        ways = np.nonzero(old_filled[comparable])[1] * new.width + np.nonzero(new_filled[comparable])[1]
        found.append(np.unique(ways, return_counts=True))
    ways, index = np.unique(np.concatenate([ways for ways, _ in found]), return_inverse=True)
    votes = np.bincount(index, np.concatenate([counts for _, counts in found]))
    winners_last = np.argsort(votes, kind="stable")
    sources, targets = np.divmod(ways[winners_last], new.width)
    moved[start + sources], origins[start + targets] = start + targets, start + sources
    claims[start + sources] = votes[winners_last]
    return moved, origins, claims
