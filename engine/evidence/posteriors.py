"""The probability that two residues are homologous, for a whole family, as one sparse symmetric matrix.

Its rows are sequences, or the profiles of groups of them. Their residues or columns are numbered through all rows,
one after another; such a number is called a site.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..dp.problem import Bonus
from ..runtime.jit import kernel

SMALLEST = 0.01  # lower probabilities are dropped
MOST_PARTNERS = 10  # of the mean site in one other row; it bounds memory where repeats make all matches unsure

Chain = tuple[np.ndarray, np.ndarray]  # some sites, and the column of each


class Entries(NamedTuple):
    """Pairs of sites with their probabilities, in any order: int32, int32, float32."""

    first: np.ndarray
    second: np.ndarray
    probability: np.ndarray

    def likeliest(self, most: int) -> Entries:
        """No more than `most` of them."""
        if len(self.probability) <= most:
            return self
        kept = self.probability > -np.partition(-self.probability, most)[most]
        return Entries(self.first[kept], self.second[kept], self.probability[kept])


class Links(NamedTuple):
    """Site a's partners are `partner[offsets[a] : offsets[a + 1]]`, in rising order."""

    offsets: np.ndarray
    partner: np.ndarray
    probability: np.ndarray

    def as_bonus(self, scale: float) -> Bonus:
        """Sums by the columns of two chains, times `scale`, as scores for the DP kernel."""
        return Bonus(
            np.append(0, self.offsets).astype(np.int32), self.partner + 1, self.probability * np.float32(scale)
        )


def joined(parts: Iterable[Entries]) -> Entries:
    nothing = Entries(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.float32))
    return Entries(*map(np.concatenate, zip(nothing, *parts, strict=True)))


def starts_of(lengths: Iterable[int]) -> np.ndarray:
    """The first site of each sequence, and then the number of sites."""
    return np.cumsum([0, *lengths], dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Posteriors:
    """The probabilities of homology between the sites of some rows."""

    starts: np.ndarray  # the first site of each row, and then the number of sites
    links: Links
    weights: np.ndarray  # of the sequences: near-copies share one vote
    occupancy: np.ndarray  # of each site: 1 for a residue, and less for a column with gaps

    @classmethod
    def from_entries(
        cls, starts: np.ndarray, entries: Entries, weights: np.ndarray, occupancy: np.ndarray
    ) -> Posteriors:
        """`entries` holds each pair of sites once."""
        return cls(starts, _mirrored(entries, starts[-1]), weights, occupancy)

    @cached_property
    def row_of_site(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), np.diff(self.starts))

    @cached_property
    def site_weights(self) -> np.ndarray:
        return self.weights.astype(np.float32)[self.row_of_site] * self.occupancy

    def sites_of(self, row: int) -> np.ndarray:
        return np.arange(self.starts[row], self.starts[row + 1])

    def between(self, row: int, other: int) -> Entries:
        """The entries of two rows, by residue of each from 0."""
        offsets, partner, probability = self.links
        bounds = offsets[self.starts[row] : self.starts[row + 1] + 1]
        kept = bounds[0] + np.flatnonzero(self.row_of_site[partner[bounds[0] : bounds[-1]]] == other)
        first = np.searchsorted(bounds, kept, side="right") - 1
        return Entries(first.astype(np.int32), partner[kept] - np.int32(self.starts[other]), probability[kept])

    def overridden(self, pairs: np.ndarray, entries: Entries) -> Posteriors:
        """With `entries` in place of all that it holds for these pairs of rows, the lower row first."""
        offsets, partner, probability = self.links
        keeps = np.triu(np.ones((len(self.weights),) * 2, np.bool_), 1)
        keeps[tuple(pairs.T)] = False
        sites = np.repeat(np.arange(self.starts[-1], dtype=np.int32), np.diff(offsets))
        kept = keeps[self.row_of_site[sites], self.row_of_site[partner]]
        others = Entries(sites[kept], partner[kept], probability[kept])
        return Posteriors.from_entries(self.starts, joined([others, entries]), self.weights, self.occupancy)

    def without_first(self, count: int) -> Posteriors:
        """Among all but the first `count` rows."""
        if not count:
            return self
        (offsets, partner, probability), first = self.links, self.starts[count]
        kept = offsets[first] + np.flatnonzero(partner[offsets[first] :] >= first)
        links = Links(kept.searchsorted(offsets[first:]), partner[kept] - np.int32(first), probability[kept])
        return Posteriors(self.starts[count:] - first, links, self.weights[count:], self.occupancy[first:])

    def sureness(self) -> np.ndarray:
        """For each two rows, how many pairs an alignment drawn from the posteriors is expected to get right."""
        found = np.zeros((len(self.weights),) * 2)
        _sum_squares(self.links, self.row_of_site, self.occupancy, found)
        return found

    def summed(self, down: Chain, across: Chain, shape: tuple[int, int]) -> Links:
        """For each column of `down`, its weighted sums with the columns of `across`. It costs what `down` holds."""
        order = np.argsort(down[1], kind="stable")
        bounds = np.searchsorted(down[1][order], np.arange(shape[0] + 1))
        column_of_site = np.full(self.starts[-1], -1, np.int32)
        column_of_site[across[0]] = across[1]
        sites, offsets = down[0][order], self.links.offsets
        room = min(int((offsets[sites + 1] - offsets[sites]).sum()), shape[0] * shape[1])
        found = Links(np.zeros(len(bounds), np.int64), np.empty(room, np.int32), np.empty(room, np.float32))
        row = np.zeros(shape[1], np.float32)
        count = _summed(self.links, self.site_weights, (sites, bounds), column_of_site, row, found)
        return Links(found.offsets, found.partner[:count].copy(), found.probability[:count].copy())


def _mirrored(entries: Entries, size: int) -> Links:
    links = Links(
        np.zeros(size + 1, np.int64), *(np.empty(2 * len(entries.first), kind) for kind in (np.int32, np.float32))
    )
    _sort_both_ways(
        entries, links, (np.empty_like(links.offsets), np.empty_like(links.partner), np.empty_like(links.probability))
    )
    return links


@kernel
def _sort_both_ways(entries: Entries, links: Links, scratch: tuple) -> None:
    """Two counting sorts: the first groups both directions by site, and transposing that orders each group."""
    (first, second, probability), (offsets, partner, values), (free, loose, loose_values) = entries, links, scratch
    for k in range(len(first)):
        offsets[first[k] + 1] += 1
        offsets[second[k] + 1] += 1
    for site in range(len(offsets) - 1):
        offsets[site + 1] += offsets[site]
        free[site] = offsets[site]
    for k in range(len(first)):
        one, other = first[k], second[k]
        loose[free[one]], loose_values[free[one]] = other, probability[k]
        free[one] += 1
        loose[free[other]], loose_values[free[other]] = one, probability[k]
        free[other] += 1
    for site in range(len(offsets)):
        free[site] = offsets[site]
    for site in range(len(offsets) - 1):
        for k in range(offsets[site], offsets[site + 1]):
            partner[free[loose[k]]], values[free[loose[k]]] = site, loose_values[k]
            free[loose[k]] += 1


@kernel
def _sum_squares(links: Links, rows: np.ndarray, occupancy: np.ndarray, sums: np.ndarray) -> None:
    offsets, partner, probability = links
    for site in range(len(rows)):
        for k in range(offsets[site], offsets[site + 1]):
            sums[rows[site], rows[partner[k]]] += probability[k] ** 2 * min(occupancy[site], occupancy[partner[k]])


@kernel
def _summed(links: Links, weights: np.ndarray, down: Chain, across: np.ndarray, row: np.ndarray, found: Links) -> int:
    """`down` has sites sorted by column, and where each column's start. `row` is zeros. Returns how many it found."""
    (offsets, partner, probability), (sites, bounds), (starts, columns, sums) = links, down, found
    count = 0
    for place in range(len(bounds) - 1):
        low, high = len(row), -1
        for index in range(bounds[place], bounds[place + 1]):
            site = sites[index]
            for k in range(offsets[site], offsets[site + 1]):
                column = across[partner[k]]
                if column >= 0:
                    row[column] += weights[site] * weights[partner[k]] * probability[k]
                    low, high = column if column < low else low, column if column > high else high
        for column in range(low, high + 1):
            if row[column] > 0:
                columns[count], sums[count], row[column] = column, row[column], 0
                count += 1
        starts[place + 1] = count
    return count
