"""Places that every pairwise path must pass, which cut a pair's matrix into independent boxes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..constraints.kinds import Constraint, Region
from ..constraints.relations import relations_of, span_of
from ..model import Alignment
from .posteriors import Entries, joined, starts_of


class Cuts(NamedTuple):
    """Cut k lies before residue `places[k, row]` of each row that has a place (not -1) in it.

    A cut of width 1 also matches those residues with each other.
    """

    places: np.ndarray
    widths: np.ndarray

    @classmethod
    def none(cls, height: int) -> Cuts:
        return cls(np.empty((0, height), np.int32), np.empty(0, np.int32))

    @classmethod
    def from_constraints(cls, constraints: Iterable[Constraint], alignment: Alignment) -> Cuts:
        """Pins and locks, with all that follows from chaining them, and the borders of regions."""
        constraints = tuple(constraints)
        classes: dict[tuple[int, int], dict[int, int]] = {}
        for sites, _ in relations_of(constraints, alignment).together:
            merged = dict(sites)
            for known in {id(classes[site]): classes[site] for site in sites if site in classes}.values():
                merged |= known
            classes.update(dict.fromkeys(merged.items(), merged))
        cuts = list({id(members): members for members in classes.values()}.values())
        matched = len(cuts)
        for region in constraints:
            if isinstance(region, Region):
                spans = [span_of(stretch, alignment) for stretch in region.stretches]
                cuts += [{row: start for row, start, _ in spans}, {row: stop for row, _, stop in spans}]
        places = np.full((len(cuts), alignment.height), -1, np.int32)
        for line, members in zip(places, cuts, strict=True):
            line[list(members)] = list(members.values())
        return cls(places, (np.arange(len(cuts)) < matched).astype(np.int32))

    @classmethod
    def at_columns(cls, alignment: Alignment, columns: Iterable[int]) -> Cuts:
        places = np.array([alignment.residues_before(column) for column in columns], np.int32)
        return cls(places.reshape(-1, alignment.height), np.zeros(len(places), np.int32))

    def of_rows(self, rows: np.ndarray) -> Cuts:
        return Cuts(self.places[:, rows], self.widths)

    def after_free_rows(self, count: int) -> Cuts:
        """With `count` more rows in front, which have no place in any cut."""
        return Cuts(np.pad(self.places, ((0, 0), (count, 0)), constant_values=-1), self.widths)

    def within(self, starts: np.ndarray, stops: np.ndarray) -> Cuts:
        """For the residues `starts` to `stops` of each row, numbered from there."""
        inside = (self.places >= starts) & (self.places + self.widths[:, None] <= stops)
        return Cuts(np.where(inside, self.places - starts, -1), self.widths)

    def passable(self, pair: np.ndarray) -> bool:
        """Whether one path of two rows can pass all their cuts, as it can for any that constraints make."""
        points, widths = self._of_pair(pair)
        return bool((points[1:] >= (points + widths[:, None])[:-1]).all())

    def _of_pair(self, pair: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The lattice point and width of each cut that two rows share, in order and once each."""
        cuts = np.column_stack([self.places[:, pair], self.widths])
        cuts = cuts[(cuts >= 0).all(axis=1)]
        if len(cuts) > 1:
            cuts = np.unique(cuts, axis=0)
        return cuts[:, :2], cuts[:, 2]

    def boxes(self, pairs: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, Entries]:
        """What is left to solve of `pairs` of rows, as `box_posteriors` takes it, and the certain matches."""
        sites = starts_of(lengths)
        uncut = (self.places.max(axis=0, initial=-1)[pairs] < 0).any(axis=1)
        boxes = [np.stack([pairs[uncut], np.zeros_like(pairs[uncut]), lengths[pairs[uncut]]], axis=2)]
        certain = []
        for pair in pairs[~uncut]:
            points, widths = self._of_pair(pair)
            starts, stops = np.vstack([[0, 0], points + widths[:, None]]), np.vstack([points, lengths[pair]])
            roomy = (stops > starts).all(axis=1)
            boxes.append(np.stack([np.broadcast_to(pair, starts.shape), starts, stops], axis=2)[roomy])
            first, second = (points[widths == 1] + sites[pair]).astype(np.int32).T
            certain.append(Entries(first, second, np.ones(len(first), np.float32)))
        return np.concatenate(boxes), joined(certain)
