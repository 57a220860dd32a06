"""Maximum-expected-accuracy alignment: each merge maximises the summed posteriors of the pairs that it aligns."""

from collections.abc import Sequence

import numpy as np

from ...dp.corridor import Corridor
from ...dp.path import ACROSS, DOWN
from ...dp.problem import EDGE, OPEN_SITE, Bonus, Problem
from ...dp.solve import solve
from ...evidence.posteriors import Links, Posteriors, starts_of
from ...model.tree import Tree
from ...runtime.jobs import report
from ..progressive.clustering import cluster
from ..progressive.constraint_sites import ConstraintSites
from ..progressive.ordering import Ordering
from ..progressive.progressive import sides_of

GAP_COST = 0.02  # in expected correct pairs for each pair of rows; it keeps unalignable stretches in one piece
REFINEMENTS = 2


def merge_problem(sums: Links, scale: float, corridor: Corridor) -> Problem:
    bonus = Bonus(np.append(0, sums.offsets).astype(np.int32), sums.partner + 1, sums.probability * np.float32(scale))
    problem = Problem.sparse(bonus, corridor)
    for gaps, length in ((problem.down_gaps, corridor.height), (problem.across_gaps, corridor.width)):
        gaps[EDGE, 1 : length + 1], gaps[OPEN_SITE, 1:length] = GAP_COST / 2, 1
    return problem


def posterior_tree(posteriors: Posteriors) -> Tree:
    """Sequences that can be aligned most surely are merged first."""
    lengths = np.diff(posteriors.starts)
    distances = 1 - posteriors.sureness() / np.minimum.outer(lengths, lengths).clip(1)
    return cluster(len(lengths), lambda *_: ((distances + distances.T) / 2).astype(np.float32), 0.0)


class Merger:
    """Aligns a run of `sites` for each row of the posteriors. Constraints count from the start of each run."""

    def __init__(self, posteriors: Posteriors, sites: Sequence[np.ndarray], constraint_sites: ConstraintSites) -> None:
        self.cells = 0
        self._posteriors, self._constraint_sites = posteriors, constraint_sites
        lengths = [len(run) for run in sites]
        self._sites, self._starts = np.concatenate(sites), starts_of(lengths)
        self._rows = np.repeat(np.arange(len(sites)), lengths)
        self._columns = np.arange(len(self._sites)) - self._starts[self._rows]  # within each site's group

    def align(self) -> list[np.ndarray]:
        """The column of each residue of each row."""
        tree = posterior_tree(self._posteriors)
        self._merge_up(tree)
        for _ in range(REFINEMENTS if tree.size > 2 else 0):
            before = self._columns.copy()
            for node in range(tree.root - 1):
                report("Refining", node, tree.root)
                self._refine(tree.leaves(node), tree.size)
            if np.array_equal(before, self._columns):
                break
        return np.split(self._columns, self._starts[1:-1])

    def _merge_up(self, tree: Tree) -> None:
        ordering = Ordering(self._constraint_sites)
        for node in range(tree.size, tree.root + 1):
            report("Aligning", node - tree.size, tree.size - 1)
            children = sides_of(tree, node)
            down, across = (self._members(tree.leaves(child), tree.size) for child in children)
            corridor = ordering.corridor(*children, self._close_up(down), self._close_up(across))
            ordering.merge(*children, self._merge(down, across, corridor), node)

    def _refine(self, rows: np.ndarray, count: int) -> None:
        """Realign `rows` with the rest. The present path is among the candidates, so this never scores worse."""
        down = self._members(rows, count) ^ (2 * len(rows) > count)
        shape = self._close_up(down), self._close_up(~down)
        demanded = self._starts[self._constraint_sites.row] + self._constraint_sites.residue
        corridor = self._constraint_sites.corridor(down[demanded], self._columns[demanded], *shape)
        assert corridor is not None, "the present alignment meets the constraints"
        self._merge(down, ~down, corridor)

    def _members(self, rows: np.ndarray, count: int) -> np.ndarray:
        return (np.bincount(rows, minlength=count) > 0)[self._rows]

    def _close_up(self, members: np.ndarray) -> int:
        """Drop the columns that a group does not fill, and return its width."""
        columns = self._columns[members]
        filled = np.bincount(columns) > 0
        self._columns[members] = (np.cumsum(filled) - 1)[columns]
        return int(filled.sum())

    def _merge(self, down: np.ndarray, across: np.ndarray, corridor: Corridor) -> np.ndarray:
        posteriors, columns = self._posteriors, self._columns
        sums = posteriors.summed(
            (self._sites[down], columns[down]),
            (self._sites[across], columns[across]),
            (corridor.height, corridor.width),
        )
        weights = [
            posteriors.weights[np.bincount(self._rows[side], minlength=len(posteriors.weights)) > 0].sum()
            for side in (down, across)
        ]
        moves, _, cells = solve(merge_problem(sums, 1 / max(weights[0] * weights[1], 1e-9), corridor))
        self.cells += cells
        for side, absent in ((down, ACROSS), (across, DOWN)):
            columns[side] = np.flatnonzero(moves != absent)[columns[side]]
        return moves
