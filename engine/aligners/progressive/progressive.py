"""Progressive alignment: merge profiles up a tree, each merge inside the corridor that the constraints leave it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...dp.corridor import Corridor
from ...dp.path import ACROSS, DOWN
from ...dp.solve import solve, solve_locally
from ...model import GAP
from ...model.tree import Tree
from ...runtime.jobs import parallel_map, report
from ...scoring.scheme import Scoring
from .constraint_sites import ConstraintSites
from .ordering import Ordering
from .profile import Profile, Profiler, merged

THREADED_WIDTH = 600  # a narrower merge is mostly Python, which a second thread only slows down


class Merge(NamedTuple):
    """The path chosen at one node of the tree, and the corridor in which it was found."""

    moves: np.ndarray
    corridor: Corridor | None  # None if no constraint touched it


class ProgressiveAligner:
    """Aligns the rows of `cells`, whose gaps it ignores, along a guide tree.

    It remembers its merges, so that aligning again under other constraints solves only those whose corridor or children
    changed. beyond[0, row] and beyond[1, row] tell whether the row goes on left and right of `cells`.
    """

    def __init__(self, cells: np.ndarray, tree: Tree, scoring: Scoring, beyond: np.ndarray | None = None) -> None:
        self._cells, self.tree = cells, tree
        self._beyond = np.zeros((2, len(cells)), np.bool_) if beyond is None else beyond
        self._profiler = Profiler(scoring)
        self._solve = solve_locally if scoring.mode == "local" else solve
        self._merges: dict[int, Merge] = {}

    def align(self, sites: ConstraintSites) -> tuple[np.ndarray, int]:
        """The aligned cells, and how many DP cells that took. Residues count from each row's first in `cells`."""
        tree, ordering, weights = self.tree, Ordering(sites), self.tree.weights
        known, merges = self._merges, dict[int, Merge]()
        profiles: dict[int, Profile] = {}
        changed: set[int] = set()
        # A row that goes on beyond `cells` is held there, and is not free to slide along the others.
        problem_of = self._profiler.problem if self._beyond.any() else self._profiler.whole_problem

        def take_profile(node: int) -> Profile:
            if node >= tree.size:
                return profiles.pop(node)
            return self._profiler.count(self._cells, np.array([node]), weights, self._beyond)

        def merge(node: int) -> int:
            sides = sides_of(tree, node)
            down, across = map(take_profile, sides)
            corridor = ordering.corridor(*sides, down.width, across.width)
            binding = corridor if all(map(ordering.constrained, sides)) else None
            earlier, cells = known.get(node), 0
            if earlier and changed.isdisjoint(sides) and _same(earlier.corridor, binding):
                moves = earlier.moves
            else:
                moves, _, cells = self._solve(problem_of(down, across, corridor))
                if not (earlier and changed.isdisjoint(sides) and np.array_equal(moves, earlier.moves)):
                    changed.add(node)
            merges[node] = Merge(moves, binding)
            ordering.merge(*sides, moves, node)
            profiles[node] = merged(down, across, moves)
            return cells

        computed = 0
        for level in _levels(tree):
            bound = {node for node in level if all(map(ordering.constrained, sides_of(tree, node)))}
            free = [node for node in level if node not in bound]
            if len(free) > 1 and self._cells.shape[1] > THREADED_WIDTH:
                computed += sum(parallel_map(merge, free))
            else:
                bound.update(free)
            for node in sorted(bound):
                report("Aligning", len(merges), len(tree.children))
                computed += merge(node)
        self._merges = merges
        return lay_out(self._cells, tree, {node: merge.moves for node, merge in merges.items()}), computed


def sides_of(tree: Tree, node: int) -> tuple[int, int]:
    """A node's children as (down, across): the one with fewer rows runs down the DP matrix."""
    left, right = tree.children[node - tree.size]
    return (right, left) if tree.leaf_counts[right] < tree.leaf_counts[left] else (left, right)


def lay_out(cells: np.ndarray, tree: Tree, moves: dict[int, np.ndarray]) -> np.ndarray:
    """The rows of `cells` as the path of each merge places them."""
    width = len(moves[tree.root])
    columns = {tree.root: np.arange(width)}
    for node in range(tree.root, tree.size - 1, -1):
        own = columns.pop(node)
        for child, absent in zip(sides_of(tree, node), (ACROSS, DOWN), strict=True):
            columns[child] = own[moves[node] != absent]
    aligned = np.full((len(cells), width), GAP, np.uint8)
    for row, places in columns.items():
        aligned[row, places] = cells[row][cells[row] != GAP]
    return aligned


def _levels(tree: Tree) -> Iterable[list[int]]:
    """The merges in rounds, each needing only earlier rounds."""
    depths = [0] * tree.size
    levels: dict[int, list[int]] = {}
    for node, (left, right) in enumerate(tree.children, tree.size):
        depths.append(max(depths[left], depths[right]) + 1)
        levels.setdefault(depths[node], []).append(node)
    return levels.values()


def _same(one: Corridor | None, other: Corridor | None) -> bool:
    return one is other if one is None or other is None else one.same_as(other)
