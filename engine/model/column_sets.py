"""Carrying sets of columns, and the ranges of a mixed NEXUS datatype, over to other columns.

All of it works from `origins`: for each new column the old one that it continues, or -1 if it is new.
"""

import re
from dataclasses import replace
from functools import cached_property

import numpy as np

from .markup import Markup

_MIXED_RANGE = re.compile(r"\s*([A-Za-z]+)\s*:\s*([0-9]{1,15})\s*(?:-\s*(?:[0-9]{1,15}|\.)\s*)?")


class SetCarrier:
    """Carries any number of sets through one change of columns, each at a cost that depends on its own size.

    A new column joins the sets that both its neighbours are in. Where sets divide all columns among them, as a
    partition does, it joins its left neighbour's, so that no column is left out. For a set of codon positions, the
    neighbours are the nearest columns at the same position.
    """

    def __init__(self, origins: np.ndarray, old_width: int) -> None:
        self._origins, self._old_width = origins, old_width
        self._new = np.flatnonzero(origins < 0)
        self._known = np.flatnonzero(origins >= 0)
        shifted = np.flatnonzero(origins != np.arange(len(origins)))
        self._same = not len(shifted) and len(origins) == old_width
        first = int(shifted[0]) if len(shifted) else len(origins)
        # No old column left of this one moved or split, or is within a codon of a new one.
        self._untouched = int(origins[first:].min(initial=first, where=origins[first:] >= 0)) - 3

    def carry_markup(self, markup: Markup) -> Markup:
        """With its character sets, partitions and datatype on the new columns."""
        groups = [[columns for _, columns in sets] for sets in (markup.column_sets, *dict(markup.partitions).values())]
        parts: dict[frozenset[int], frozenset[int]] = {}
        for group in filter(self._divides_all, groups if len(self._new) else ()):
            in_frame = any(map(_picks_codon_positions, group))
            parts |= {columns: self.carry(columns, part_in_frame=in_frame) for columns in group}
        carried = markup.with_column_sets(lambda columns: parts[columns] if columns in parts else self.carry(columns))
        return replace(carried, datatype=self._carry_datatype(markup.datatype)) if markup.mixed_datatype else carried

    def carry(self, columns: frozenset[int], *, part_in_frame: bool | None = None) -> frozenset[int]:
        """The new columns of one set; the same object if they are the old ones.

        `part_in_frame` is given for a part of a full partition, and says whether that goes by codon position.
        """
        if self._same or not columns or max(columns) < self._untouched:
            return columns
        members = np.fromiter(columns, np.int64, len(columns))
        members = members[members < self._old_width]
        by_origin, bounds = self._successors
        counts = bounds[members + 1] - bounds[members]
        found = by_origin[np.repeat(bounds[members + 1] - np.cumsum(counts), counts) + np.arange(counts.sum())]
        if len(self._new) and len(self._known):
            in_frame = _picks_codon_positions(columns) if part_in_frame is None else part_in_frame
            left, right = self._neighbours_in_frame if in_frame else self._neighbours
            if part_in_frame is not None:
                joining = np.isin(np.where(left < 0, right, left), members)
            else:
                joining = np.isin(left, members) & np.isin(right, members)
            found = np.concatenate([found, self._new[joining]])
        carried = frozenset(found.tolist())
        return columns if carried == columns else carried

    def _divides_all(self, sets: list[frozenset[int]]) -> bool:
        return sum(map(len, sets)) == self._old_width == len(frozenset().union(*sets))

    @cached_property
    def _successors(self) -> tuple[np.ndarray, np.ndarray]:
        """The new columns sorted by origin, and where each old column's start among them."""
        by_origin = np.argsort(self._origins, kind="stable")
        return by_origin, np.searchsorted(self._origins[by_origin], np.arange(self._old_width + 1))

    @cached_property
    def _neighbours(self) -> tuple[np.ndarray, np.ndarray]:
        return self._origins_beside(self._new, 1)

    @cached_property
    def _neighbours_in_frame(self) -> tuple[np.ndarray, np.ndarray]:
        left, right = self._origins_beside(self._new, 3)
        alone = (left < 0) & (right < 0)
        return np.where(alone, self._neighbours[0], left), np.where(alone, self._neighbours[1], right)

    def _origins_beside(self, columns: np.ndarray, period: int) -> tuple[np.ndarray, np.ndarray]:
        """For new columns, the origins of the nearest old ones a multiple of `period` to the left and right, or -1."""
        left, right = np.full(len(columns), -1), np.full(len(columns), -1)
        for phase in range(period):
            known, own = self._known[self._known % period == phase], columns % period == phase
            padded, after = np.concatenate([[-1], self._origins[known], [-1]]), np.searchsorted(known, columns[own])
            left[own], right[own] = padded[after], padded[after + 1]
        return left, right

    def _carry_datatype(self, datatype: str | None) -> str | None:
        """`mixed(dna:1-12,protein:13-18)` with its new ranges. None if they cannot be told."""
        if datatype is None or self._same:
            return datatype
        ranges = [_MIXED_RANGE.fullmatch(each) for each in datatype.partition("(")[2].rstrip(") ").split(",")]
        if not all(ranges) or not len(self._known):
            return None
        starts, kinds = zip(*sorted((int(match[2]) - 1, match[1]) for match in ranges if match), strict=True)
        origins, (left, right) = self._origins.copy(), self._neighbours
        origins[self._new] = np.where(left < 0, right, left)
        kind_of = np.array([kinds.index(kind) for kind in kinds])[np.searchsorted(starts[1:], origins, side="right")]
        firsts = np.flatnonzero(np.diff(kind_of, prepend=-1)).tolist()
        if len(firsts) == 1:
            return kinds[kind_of[0]]
        spans = zip(firsts, [*firsts[1:], len(origins)], strict=True)
        return f"mixed({','.join(f'{kinds[kind_of[first]]}:{first + 1}-{stop}' for first, stop in spans)})"


def _picks_codon_positions(columns: frozenset[int]) -> bool:
    """Whether a set is one or two positions of each codon: few members start a run of three, and most recur 3 on."""
    members = np.sort(np.fromiter(columns, np.int64, len(columns)))
    if len(members) < 3 or (members[2:] - members[:-2] == 2).sum() * 4 > len(members):
        return False
    return bool(np.isin(members + 3, members).sum() * 2 > len(members))
