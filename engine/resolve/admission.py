"""Admitting constraints one at a time, each unless it conflicts with those before it.

Every node of the class graph has a level: equal within a class, different between classes, rising along every arc.
A new arc that agrees with the levels costs nothing. Otherwise only the nodes between its two levels are searched and
rearranged (the incremental topological order of Pearce and Kelly, here with merging).
"""

from __future__ import annotations

from collections import deque
from collections.abc import Container, Iterable, Iterator

import numpy as np

from ..constraints.contradiction import ROW_ORDER
from ..constraints.graph import ClassGraph
from .budget import Budget

Conflict = frozenset[int]  # sources that cannot all hold
_Arcs = list[list[tuple[int, int]]]  # for each node, (neighbour, source)
_Tree = dict[int, tuple[int, int]]  # for each node reached, (the node it was reached from, source)


class Admission:
    """Greedily builds a compatible subset of a graph's constraints, in any order that it is given."""

    def __init__(self, graph: ClassGraph, weights: list[int], positions: np.ndarray, budget: Budget) -> None:
        """`positions` guesses where each node lies and must rise along rows. A good guess only saves work."""
        self._weights, self._budget = weights, budget
        self._followed = graph.followed.tolist()
        self._level: list[int] = positions.tolist()
        self._edges: list[list[tuple[int, int, bool]]] = [[] for _ in graph.constraints]
        for table, strict in ((graph.links, False), (graph.arcs, True)):
            for tail, head, source in table.T.tolist():
                self._edges[source].append((tail, head, strict))
        self._aparts: list[list[tuple[range, range]]] = [[] for _ in graph.constraints]
        bounds = np.searchsorted(graph.keys, graph.aparts[:4]).T.tolist()
        for ends, source in zip(bounds, graph.aparts[4].tolist(), strict=True):
            self._aparts[source].append((range(*ends[:2]), range(*ends[2:])))
        self._impossible = set(graph.overlapping_aparts().tolist())

    def admit(self, order: Iterable[int]) -> Iterator[tuple[int, Conflict]]:
        """Start from nothing, and yield each refused source with a conflict between it and admitted ones.

        `witnesses` gathers further conflicts, which overlap only as far as the weights of their members allow. They
        give the plane sweep its lower bound.
        """
        self._clear()
        for source in order:
            self._old_levels: dict[int, int] = {}
            self._grown: list[list] = []
            self._blocked: tuple[int, int] | None = None
            if (others := self._add(source)) is not None:
                self._gather_witnesses(source, others)
                for node, level in self._old_levels.items():
                    self._level[node] = level
                for entries in self._grown:
                    entries.pop()
                yield source, frozenset({source, *others} - {ROW_ORDER})

    def _clear(self) -> None:
        """Forget all that was admitted, but keep the order of the levels, so that admitting it again is cheap."""
        count = len(self._level)
        self._level = np.argsort(np.argsort(self._level, kind="stable")).tolist()
        self._after: _Arcs = [[] for _ in range(count)]
        self._before: _Arcs = [[] for _ in range(count)]
        self._barred: dict[int, list[tuple[range, int]]] = {}  # node -> (nodes it must not join, source)
        for node in self._followed:
            self._after[node].append((node + 1, ROW_ORDER))
            self._before[node + 1].append((node, ROW_ORDER))
        self._budget.spend(count)
        self.witnesses: list[Conflict] = []
        self._spare = list(self._weights)
        self._spent: set[int] = set()

    def _gather_witnesses(self, source: int, others: list[int]) -> None:
        """Find independent reasons to refuse `source` until they outweigh it, which proves the refusal right."""
        while True:
            conflict = frozenset({source, *others} - {ROW_ORDER})
            if conflict.isdisjoint(self._spent):
                self.witnesses.append(conflict)
                share = min(self._spare[member] for member in conflict)
                for member in conflict:
                    self._spare[member] -= share
                self._spent.update(member for member in conflict if not self._spare[member])
            if source in self._spent or self._blocked is None or self._budget.exhausted:
                return
            low, high = self._blocked
            rising = self._search(low, high, self._after, self._spent)
            if high not in rising:
                return
            others = _sources(rising, high)

    def _add(self, source: int) -> list[int] | None:
        """None on success, else the sources that stand in the way."""
        if source in self._impossible:
            return []
        for tail, head, strict in self._edges[source]:
            if (others := self._make_room(tail, head, strict)) is not None:
                return others
            for one, other in ((tail, head),) if strict else ((tail, head), (head, tail)):
                self._append(self._after[one], (other, source))
                self._append(self._before[other], (one, source))
        for first, second in self._aparts[source]:
            self._budget.spend(len(first) + len(second))
            at_level = {self._level[node]: node for node in first}
            for node in second:
                if (mate := at_level.get(self._level[node])) is not None:
                    return _sources(self._search(node, mate, self._after), mate)
            for nodes, opposite in ((first, second), (second, first)):
                for node in nodes:
                    self._append(self._barred.setdefault(node, []), (opposite, source))
        return None

    def _append(self, entries: list, entry: tuple) -> None:
        entries.append(entry)
        self._grown.append(entries)

    def _make_room(self, tail: int, head: int, strict: bool) -> list[int] | None:
        """Rearrange the levels to put `tail` below `head` if `strict`, else level with it."""
        level = self._level
        if level[tail] < level[head] if strict else level[tail] == level[head]:
            return None
        high, low = (tail, head) if level[tail] >= level[head] else (head, tail)
        rising = self._search(low, high, self._after)
        if high in rising:
            self._blocked = low, high
            return _sources(rising, high)
        sinking = self._search(high, low, self._before)
        if not strict and self._barred and (others := self._kept_apart(rising, low, sinking, high)):
            return others
        ordered = sorted({level[node] for node in sinking}) + sorted({level[node] for node in rising})
        moved = dict(zip(ordered, sorted(ordered), strict=True))
        if not strict:
            moved[level[low]] = moved[level[high]]
        for node in (*sinking, *rising):
            self._old_levels.setdefault(node, level[node])
            level[node] = moved[level[node]]
        return None

    def _search(self, origin: int, goal: int, arcs: _Arcs, avoided: Container[int] = ()) -> _Tree:
        """What `origin` reaches between its level and that of `goal`, through the fewest constraints."""
        level = self._level
        low, high = sorted((level[origin], level[goal]))
        tree: _Tree = {}
        queue = deque([(origin, -1, ROW_ORDER)])
        while queue:
            node, previous, source = queue.popleft()
            if node in tree:
                continue
            tree[node] = previous, source
            if node == goal:
                break
            for neighbour, source in arcs[node]:
                if low <= level[neighbour] <= high and neighbour not in tree and source not in avoided:
                    (queue.appendleft if source == ROW_ORDER else queue.append)((neighbour, node, source))
        self._budget.spend(len(tree))
        return tree

    def _kept_apart(self, rising: _Tree, low: int, sinking: _Tree, high: int) -> list[int] | None:
        """The sources that forbid merging the classes of `low` and `high`."""
        level = self._level
        others = [node for node in sinking if level[node] == level[high]]
        for node in rising:
            if level[node] == level[low]:
                for opposite, source in self._barred.get(node, ()):
                    for other in others:
                        if other in opposite:
                            return [source, *_sources(rising, node), *_sources(sinking, other)]
        return None


def _sources(tree: _Tree, node: int) -> list[int]:
    """The sources along the path by which a search reached `node`."""
    found = []
    while node >= 0:
        node, source = tree[node]
        found.append(source)
    return found
