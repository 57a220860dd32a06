"""Constraints as flat arrays of sites, the form in which aligners consult them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...constraints.kinds import Constraint
from ...constraints.relations import ROW, links_of, relations_of
from ...dp.corridor import Corridor
from ...model import Alignment
from ...runtime.jit import kernel

# A site's part in its relation: with all the others, on one side of an order, or on one side of an `apart`.
TOGETHER, LEFT, RIGHT, THIS, THAT = range(5)
_FAR = 1 << 40  # right of any column


class ConstraintSites(NamedTuple):
    """The residues that constraints mention, as parallel arrays with one entry a site, sorted by relation.

    A site is a residue of a row, both counted from 0. Leaving sites out only weakens their relations, so an aligner
    that sees some of the rows or columns can simply keep the sites that lie there.
    """

    row: np.ndarray
    residue: np.ndarray
    role: np.ndarray
    relation: np.ndarray
    source: np.ndarray  # index of the constraint

    @classmethod
    def of(cls, constraints: Sequence[Constraint], alignment: Alignment) -> ConstraintSites:
        """The sites of these constraints, whether they are switched on or not."""
        if not constraints:
            return cls(*np.zeros((5, 0), np.int64))
        relations = relations_of(constraints, alignment, together=False)
        index = {id(constraint): number for number, constraint in enumerate(constraints)}
        sides: list[tuple[np.ndarray, int, int, int]] = []  # keys, role, relation, source
        for left, right, source in relations.ordered:
            for sites, role in ((left, LEFT), (right, RIGHT)):
                sides.append((np.array(sites) @ (ROW, 1), role, len(sides) // 2, index[id(source)]))
        for one, other, source in relations.separate:
            for (row, start, stop), role in ((one, THIS), (other, THAT)):
                sides.append((row * ROW + np.arange(start, stop), role, len(sides) // 2, index[id(source)]))
        table = _together(links_of(constraints, alignment), len(sides))
        if sides:
            labels = np.repeat([side[1:] for side in sides], [len(side[0]) for side in sides], axis=0)
            table = np.hstack([np.vstack([np.concatenate([side[0] for side in sides]), labels.T]), table])
        return cls(*np.divmod(table[0], ROW), *table[1:])

    def only(self, chosen: np.ndarray) -> ConstraintSites:
        """The sites that `chosen`, a mask or ascending indices, picks."""
        return ConstraintSites(*(values[chosen] for values in self))

    def between(self, before: np.ndarray, after: np.ndarray) -> ConstraintSites:
        """The sites among residues before[row] up to after[row]."""
        return self.only((before[self.row] <= self.residue) & (self.residue < after[self.row]))

    def violating(self, columns: np.ndarray) -> np.ndarray:
        """Which sites take part in a violation, given the column of each."""
        if not len(columns):
            return np.zeros(0, np.bool_)
        starts, group = self._groups()
        first, last = self._first(columns, starts)[group], self._last(columns, starts)[group]
        misplaced = np.where(self.role == LEFT, columns >= first, np.where(self.role == RIGHT, columns <= last, False))
        violating = np.where(self.role == TOGETHER, first != last, misplaced)
        if (this := self.role == THIS).any():
            keys, that = group * _FAR + columns, self.role == THAT
            violating |= (this | that) & np.isin(keys, np.intersect1d(keys[this], keys[that]))
        return violating

    def corridor(self, down: np.ndarray, places: np.ndarray, height: int, width: int) -> Corridor | None:
        """The corridor for merging two chains of columns that hold every site; None if no merge obeys them all.

        `down` tells which sites are in the chain that runs down, and `places` their column within their chain.
        """
        if not len(places):
            return Corridor.open(height, width)
        cells = np.empty((3, len(places), 2), np.int64)
        possible, *counts, separating = _constrained_cells(
            self.role, self.relation, down, places.astype(np.int64, copy=False), cells
        )
        apart = self._apart(down, places) if separating else []
        if not possible or apart is None:
            return None
        together, down_first, across_first = (each[:count] for each, count in zip(cells, counts, strict=True))
        corridor = Corridor.build(
            height, width, together=together, down_first=down_first, across_first=across_first, apart=apart
        )
        return corridor if corridor.passable else None

    def _apart(self, down: np.ndarray, places: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]] | None:
        """The columns of each chain that may not merge; None if some that must stay apart already share a column."""
        starts, _ = self._groups()
        stops, separating, apart = np.append(starts[1:], len(places)), self.role[starts] == THIS, []
        for start, stop in zip(starts[separating], stops[separating], strict=True):
            middle = start + np.searchsorted(self.role[start:stop], THAT)
            this, that = places[start:middle], places[middle:stop]
            if len(that) and down[start] != down[middle]:
                apart.append((this, that) if down[start] else (that, this))
            elif np.isin(this, that).any():
                return None
        return apart

    def _groups(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each relation starts, and each site's relation counted from 0."""
        starting = np.ones(len(self.relation), np.bool_)
        starting[1:] = self.relation[1:] != self.relation[:-1]
        return np.flatnonzero(starting), np.cumsum(starting) - 1

    def _first(self, columns: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """For each relation, the leftmost of the sites that must not lie too far left."""
        return np.minimum.reduceat(np.where((self.role == TOGETHER) | (self.role == RIGHT), columns, _FAR), starts)

    def _last(self, columns: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """For each relation, the rightmost of the sites that must not lie too far right."""
        return np.maximum.reduceat(np.where(self.role <= LEFT, columns, -1), starts)


@kernel
def _constrained_cells(
    role: np.ndarray, relation: np.ndarray, down: np.ndarray, places: np.ndarray, cells: np.ndarray
) -> tuple[bool, int, int, int, bool]:
    """Fill `cells` with the together, down_first and across_first of `Corridor.build`.

    Returns whether each chain obeys the relations within it, how many cells there are of each kind, and whether any
    sites are to stay apart.
    """
    together = down_first = across_first = 0
    first_down = first_across = _FAR  # the leftmost of the sites that must not lie too far left
    last_down = last_across = -1
    separating = False
    for site in range(len(role)):
        separating |= role[site] == THIS
        if role[site] == TOGETHER or role[site] == RIGHT:
            first_down, first_across = (
                (min(first_down, places[site]), first_across)
                if down[site]
                else (first_down, min(first_across, places[site]))
            )
        if role[site] <= LEFT:
            last_down, last_across = (
                (max(last_down, places[site]), last_across)
                if down[site]
                else (last_down, max(last_across, places[site]))
            )
        if site + 1 < len(role) and relation[site + 1] == relation[site]:
            continue
        joined = role[site] == TOGETHER
        if last_down >= first_down + joined or last_across >= first_across + joined:
            return False, 0, 0, 0, False
        if joined and first_down < _FAR and first_across < _FAR:
            cells[0, together, 0], cells[0, together, 1], together = first_down, first_across, together + 1
        if not joined and last_down >= 0 and first_across < _FAR:
            cells[1, down_first, 0], cells[1, down_first, 1], down_first = last_down, first_across, down_first + 1
        if not joined and first_down < _FAR and last_across >= 0:
            cells[2, across_first, 0], cells[2, across_first, 1], across_first = (
                first_down,
                last_across,
                across_first + 1,
            )
        first_down = first_across = _FAR
        last_down = last_across = -1
    return True, together, down_first, across_first, separating


def _together(links: np.ndarray, first_relation: int) -> np.ndarray:
    """Rows of keys, roles, relations and sources: the links of one constraint from one site make one relation."""
    hubs, others, sources = links[:, np.lexsort((links[0], links[2]))]
    starting = np.ones(len(hubs), np.bool_)
    starting[1:] = (hubs[1:] != hubs[:-1]) | (sources[1:] != sources[:-1])
    table = np.array([others, np.full(len(hubs), TOGETHER), first_relation + starting.cumsum(), sources])
    table = table.repeat(1 + starting, axis=1)  # a relation's first link also gives its hub
    starts = starting.nonzero()[0]
    table[0, starts + np.arange(len(starts))] = hubs[starts]
    return table
