"""The corridor of each merge of a progressive alignment, such that later merges never reach a dead end.

Honouring only the constraints between a merge's two sides, as Jin (2010) does, is not enough: with A:5=C:5 and
B:3=C:7, merging A with B must already put A:5 left of B:3. So constrained sites form classes, the vertices of an
acyclic graph whose edges mean "strictly left of". A merge may do whatever contradicts no path of that graph, and
the order it chooses is then added to it.
"""

import numpy as np

from ...dp.corridor import Corridor
from ...dp.path import ACROSS, DOWN
from ...runtime.jit import kernel
from .constraint_sites import LEFT, RIGHT, THAT, THIS, TOGETHER, ConstraintSites


class Ordering:
    """The left-to-right order that the constraints and the merges so far impose on the constrained residues.

    Groups of rows are known by number: at first each row is its own, and `merge` names the ones it makes.

    A merge of two groups that are both `constrained` must have its `corridor` and `merge` called back to back.
    Other merges are free, and may run in any order and on any thread.
    """

    def __init__(self, sites: ConstraintSites) -> None:
        self._chains: dict[int, tuple[np.ndarray, np.ndarray]] = {}  # group -> its constrained columns, their vertices
        if not len(sites.row):
            return
        keys, site = np.unique(sites.row << 32 | sites.residue, return_inverse=True)
        rows = keys >> 32
        starts = np.flatnonzero(np.diff(rows, prepend=-1))
        for vertices in np.split(np.arange(len(keys)), starts[1:]):
            self._chains[int(rows[vertices[0]])] = keys[vertices] & 0xFFFFFFFF, vertices

        # Each relation has a vertex of its own: the class of its sites, or a border between its two sides.
        hub = len(keys) + np.unique(sites.relation, return_inverse=True)[1]
        joined, left, right = (sites.role == role for role in (TOGETHER, LEFT, RIGHT))
        self._class = _classes(hub.max() + 1, site[joined], hub[joined])
        neighbours = np.flatnonzero(rows[1:] == rows[:-1])
        tails = self._class[np.concatenate([neighbours, site[left], hub[right]])]
        heads = self._class[np.concatenate([neighbours + 1, hub[left], site[right]])]
        self._edges = np.array(np.divmod(np.unique(tails * len(self._class) + heads), len(self._class)))
        self._apart = [(site[sites.role == role], sites.relation[sites.role == role]) for role in (THIS, THAT)]

    def constrained(self, group: int) -> bool:
        """Whether any row of the group has a constrained residue."""
        return group in self._chains

    def corridor(self, down: int, across: int, height: int, width: int) -> Corridor:
        """The corridor for merging two groups, of `height` and `width` columns, that keeps later merges possible."""
        if not (self.constrained(down) and self.constrained(across)):
            return Corridor.open(height, width)
        places = np.full((2, len(self._class)), -1)
        for place, group in zip(places, (down, across), strict=True):
            columns, vertices = self._chains[group]
            place[self._class[vertices]] = columns
        in_down, in_across = places >= 0
        earlier = _latest_predecessors(self._class[self._edges[0]], self._class[self._edges[1]], places)
        return Corridor.build(
            height,
            width,
            together=places[:, in_down & in_across].T,
            down_first=np.array([earlier[0], places[1]])[:, in_across & (earlier[0] >= 0)].T,
            across_first=np.array([places[0], earlier[1]])[:, in_down & (earlier[1] >= 0)].T,
            apart=self._kept_apart(places),
        )

    def merge(self, down: int, across: int, moves: np.ndarray, merged: int) -> None:
        """Record that two groups were aligned along `moves`, and are from now on the group `merged`."""
        sides = [
            (np.flatnonzero(moves != absent)[chain[0]], chain[1])
            for group, absent in ((down, ACROSS), (across, DOWN))
            if (chain := self._chains.pop(group, None))
        ]
        if len(sides) == 1:
            self._chains[merged] = sides[0]
        elif sides:
            columns, vertices = (np.concatenate(parts) for parts in zip(*sides, strict=True))
            order = np.argsort(columns, kind="stable")
            columns, vertices, from_down = columns[order], self._class[vertices[order]], order < len(sides[0][0])
            shared = columns[1:] == columns[:-1]
            renamed = np.arange(len(self._class))
            renamed[vertices[1:][shared]] = vertices[:-1][shared]
            self._class, vertices = renamed[self._class], renamed[vertices]
            new = ~shared & (from_down[1:] != from_down[:-1])
            self._edges = np.concatenate([self._edges, [vertices[:-1][new], vertices[1:][new]]], axis=1)
            distinct = np.append(True, ~shared)
            self._chains[merged] = columns[distinct], vertices[distinct]

    def _kept_apart(self, places: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        """Columns that may not merge because their classes, wherever their members lie, must stay apart."""
        found = []
        for (down_sites, down_relations), (across_sites, across_relations) in (self._apart, self._apart[::-1]):
            rows, columns = places[0, self._class[down_sites]], places[1, self._class[across_sites]]
            down_relations, across_relations = down_relations[rows >= 0], across_relations[columns >= 0]
            rows, columns = rows[rows >= 0], columns[columns >= 0]
            for relation in np.intersect1d(down_relations, across_relations):
                found.append((rows[down_relations == relation], columns[across_relations == relation]))
        return found


@kernel
def _classes(count: int, firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """Union-find: the smallest member of each vertex's class."""
    parent = np.empty(count, np.int64)
    for vertex in range(count):
        parent[vertex] = vertex
    for k in range(len(firsts)):
        one, other = firsts[k], seconds[k]
        while parent[one] != one:
            parent[one] = one = parent[parent[one]]
        while parent[other] != other:
            parent[other] = other = parent[parent[other]]
        parent[max(one, other)] = min(one, other)
    for vertex in range(count):
        parent[vertex] = parent[parent[vertex]]
    return parent


@kernel
def _latest_predecessors(tails: np.ndarray, heads: np.ndarray, places: np.ndarray) -> np.ndarray:
    """For each of the two chains and each vertex, the last column of the chain with a path to it, or -1."""
    count = places.shape[1]
    earlier = np.empty((2, count), np.int64)
    first_edge, waiting, ready = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count, np.int64)
    next_edge = np.empty(len(tails), np.int64)
    for vertex in range(count):
        earlier[0, vertex] = earlier[1, vertex] = first_edge[vertex] = -1
        waiting[vertex] = 0
    for edge in range(len(tails)):
        next_edge[edge], first_edge[tails[edge]] = first_edge[tails[edge]], edge
        waiting[heads[edge]] += 1
    top = 0
    for vertex in range(count):
        ready[top] = vertex
        top += waiting[vertex] == 0
    while top:
        top -= 1
        vertex = ready[top]
        edge = first_edge[vertex]
        while edge >= 0:
            head = heads[edge]
            for side in range(2):
                earlier[side, head] = max(earlier[side, head], earlier[side, vertex], places[side, vertex])
            waiting[head] -= 1
            if waiting[head] == 0:
                ready[top] = head
                top += 1
            edge = next_edge[edge]
    return earlier
