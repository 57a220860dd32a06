"""Ranges and directed graphs held in flat arrays."""

import numpy as np


def expand(starts: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every number of every range: the range it came from, and its value."""
    owner = np.repeat(np.arange(len(starts)), lengths)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(lengths) + lengths)[owner]


def distinct(values: np.ndarray) -> np.ndarray:
    """The sorted values without repeats. np.unique hashes in newer numpy, and is several times slower on these."""
    values = np.sort(values)
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])


def components(count: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The smallest node of each node's connected component: union-find, all edges a round."""
    root = np.arange(count)
    while (apart := first != second).any():
        first, second = first[apart], second[apart]
        np.minimum.at(root, np.maximum(first, second), np.minimum(first, second))
        while ((above := root[root]) != root).any():
            root = above
        first, second = root[first], root[second]
    return root


def adjacency(count: int, tails: np.ndarray, values: np.ndarray) -> tuple[list[int], list[int]]:
    """(starts, grouped): the values of the arcs leaving v are grouped[starts[v] : starts[v + 1]]."""
    starts = np.concatenate([[0], np.cumsum(np.bincount(tails, minlength=count))])
    return starts.tolist(), values[np.argsort(tails, kind="stable")].tolist()


def left_unsorted(count: int, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Whether each vertex lies on or after a cycle, and so is left behind by Kahn's topological sort."""
    starts, successors = adjacency(count, tails, heads)
    counts = np.bincount(heads, minlength=count)
    ready, waiting = np.flatnonzero(counts == 0).tolist(), counts.tolist()
    for vertex in ready:
        for head in successors[starts[vertex] : starts[vertex + 1]]:
            waiting[head] -= 1
            if not waiting[head]:
                ready.append(head)
    return np.array(waiting, bool)


def first_to_reach(origins: list[int], count: int, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """For each vertex, the first of `origins` with a path of one or more arcs to it, or -1."""
    starts, successors = adjacency(count, tails, heads)
    first = [-1] * count
    for number, origin in enumerate(origins):
        frontier = [origin]
        for vertex in frontier:
            for head in successors[starts[vertex] : starts[vertex + 1]]:
                if first[head] < 0:
                    first[head] = number
                    frontier.append(head)
    return np.array(first)
