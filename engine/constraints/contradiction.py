"""Why a set of constraints is incompatible: a short chain of reasoning, and a minimal set behind it."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model import Alignment
from ..runtime.jobs import check_cancelled
from .arrays import adjacency, components
from .graph import ClassGraph
from .kinds import Constraint

ROW_ORDER = -1  # the source of a step that only follows a sequence


class Inference(NamedTuple):
    """Node `tail` lies left of node `head` if `strict`, else in its column, because of `source`."""

    tail: int
    head: int
    source: int
    strict: bool


class Contradiction(NamedTuple):
    """Either `steps` form a cycle with a strict step, or they join two residues that source `apart` separates."""

    steps: list[Inference]
    apart: int | None = None

    @property
    def sources(self) -> list[int]:
        named = {step.source for step in self.steps} - {ROW_ORDER}
        return sorted(named if self.apart is None else named | {self.apart})


def find_contradiction(graph: ClassGraph) -> Contradiction | None:
    """A short proof that the graph's constraints cannot all hold; None if they can."""
    if (overlapping := graph.overlapping_aparts()).size:
        return Contradiction([], int(overlapping[0]))
    if graph.stuck.any():
        steps = _steps(graph, graph.stuck[graph.class_of])
        closing = _step_on_a_cycle(graph, steps)
        return Contradiction([closing, *_shortest_path(steps, closing.head, closing.tail, len(graph.keys))])
    if (joined := graph.joined_aparts()).size:
        node, other, source = joined[:, 0].tolist()
        steps = _steps(graph, graph.class_of == graph.class_of[node])
        return Contradiction(_shortest_path(steps, node, other, len(graph.keys)), source)
    return None


def minimal_conflict(constraints: Sequence[Constraint], alignment: Alignment) -> list[int]:
    """The indices of an incompatible subset that any one removal makes compatible; empty if there is none."""

    def contradiction_among(indices: Sequence[int]) -> list[int]:
        found = find_contradiction(ClassGraph([constraints[index] for index in indices], alignment))
        return [indices[source] for source in found.sources] if found else []

    members = [] if _is_forest(constraints) else contradiction_among(range(len(constraints)))
    needed: set[int] = set()
    while (untried := set(members) - needed) and not _is_one_ring([constraints[index] for index in members]):
        check_cancelled()
        candidate = min(untried)
        members = contradiction_among([index for index in members if index != candidate]) or members
        needed.add(candidate)
    return members


def _is_forest(constraints: Sequence[Constraint]) -> bool:
    """Whether no chain of constraints leads from a sequence back to itself. Such constraints can always hold."""
    above: dict[str, str] = {}

    def top(name: str) -> str:
        while name in above:
            above[name] = name = above.get(above[name], above[name])
        return name

    for constraint in constraints:
        first, *others = tops = [top(stretch.name) for stretch in constraint.stretches]
        if len(set(tops)) < len(tops):
            return False
        above.update(dict.fromkeys(others, first))
    return True


def _is_one_ring(constraints: list[Constraint]) -> bool:
    """Whether the constraints link sequences in a single ring, which passes through each of them.

    Any part of a ring is a forest, so a ring that conflicts is minimal without trials.
    """
    users: dict[str, list[int]] = {}
    for index, constraint in enumerate(constraints):
        for stretch in constraint.stretches:
            users.setdefault(stretch.name, []).append(index)
    shared = [indices for indices in users.values() if len(indices) > 1]
    if any(len(indices) > 2 for indices in shared) or len(shared) != len(constraints):
        return False
    first, second = np.array(shared).T
    degrees = np.bincount(np.concatenate([first, second]), minlength=len(constraints))
    return bool((degrees == 2).all() and not components(len(constraints), first, second).any())


def _steps(graph: ClassGraph, wanted: np.ndarray) -> np.ndarray:
    """Every step between wanted nodes, with the fields of `Inference` as rows."""
    along_rows = np.array([graph.followed, graph.followed + 1, np.full_like(graph.followed, ROW_ORDER)])
    steps = np.concatenate([graph.links, graph.links[[1, 0, 2]], along_rows, graph.arcs], axis=1)
    steps = np.vstack([steps, np.arange(steps.shape[1]) >= 2 * graph.links.shape[1]])
    return steps[:, wanted[steps[0]] & wanted[steps[1]]]


def _step_on_a_cycle(graph: ClassGraph, steps: np.ndarray) -> Inference:
    """Every stuck class has a stuck predecessor, so walking backwards must come round."""
    strict = np.flatnonzero(steps[3])
    entering = np.zeros(graph.class_count, np.int64)
    entering[graph.class_of[steps[1, strict]]] = strict
    seen = set()
    index = int(strict[0])
    while index not in seen:
        seen.add(index)
        index = int(entering[graph.class_of[steps[0, index]]])
    return Inference(*steps[:, index].tolist())


def _shortest_path(steps: np.ndarray, origin: int, goal: int, node_count: int) -> list[Inference]:
    """By 0-1 breadth-first search: following a sequence is free, using a constraint costs one."""
    starts, leaving = adjacency(node_count, steps[0], np.arange(steps.shape[1]))
    heads, sources = steps[1].tolist(), steps[2].tolist()
    reached_by: dict[int, int] = {}
    queue = deque([(origin, -1)])
    while goal not in reached_by:
        node, index = queue.popleft()
        if node in reached_by:
            continue
        reached_by[node] = index
        for index in leaving[starts[node] : starts[node + 1]]:
            (queue.appendleft if sources[index] == ROW_ORDER else queue.append)((heads[index], index))
    path = []
    while goal != origin:
        path.append(Inference(*steps[:, reached_by[goal]].tolist()))
        goal = path[-1].tail
    return path[::-1]
