"""From distances to a tree. Large sets are clustered without comparing all pairs."""

from collections.abc import Callable

import numpy as np

from ...model.tree import Tree
from ...runtime.jit import kernel

Metric = Callable[[np.ndarray, np.ndarray | None], np.ndarray]  # (rows, other rows or None for the same) -> float32
APART = 64.0  # the distance of two rows that do not overlap, and so say nothing of each other; above any other

ALL_PAIRS_LIMIT = 2000  # sequences; more are compared only within buckets
SEEDS = 120  # random rows, each of which gathers a bucket of the rows near it
BUCKETS_A_ROW = 2  # a row joins the buckets of this many nearest seeds


def cluster(count: int, metric: Metric, single_linkage: float) -> Tree:
    """The tree of `count` rows by agglomerative clustering.

    `single_linkage` blends average linkage (0) with single linkage (1). Large sets always get single linkage.
    Pairs that are APART are left out of averages, so groups with nothing but such pairs between them are joined last.
    """
    if count <= ALL_PAIRS_LIMIT:
        edges = _link(metric(np.arange(count), None), single_linkage)
    else:
        edges = _near_edges(np.arange(count), metric, np.random.default_rng(0))
    return _join(count, edges)


def _near_edges(rows: np.ndarray, metric: Metric, random: np.random.Generator) -> np.ndarray:
    """Edges that connect `rows` and include most nearest neighbours: those who are near the same seed."""
    if len(rows) <= ALL_PAIRS_LIMIT:
        edges = _link(metric(rows, None), 1.0)
        edges[:, :2] = rows[edges[:, :2].astype(np.int64)]
        return edges
    seeds = random.choice(rows, min(SEEDS, ALL_PAIRS_LIMIT), replace=False)
    distances = metric(seeds, rows)
    nearest = np.argsort(distances, axis=0, kind="stable")[:BUCKETS_A_ROW]
    to_seeds = np.array([rows, seeds[nearest[0]], distances.min(axis=0)]).T
    parts = [to_seeds, _near_edges(seeds, metric, random)]
    for seed in range(len(seeds)):
        bucket = rows[(nearest == seed).any(axis=0)]
        # Near-copies all pick the same seeds; cutting such a bucket anywhere ensures that the recursion ends.
        pieces = np.array_split(bucket, len(bucket) // ALL_PAIRS_LIMIT + 1) if 3 * len(bucket) > len(rows) else [bucket]
        parts += [_near_edges(piece, metric, random) for piece in pieces if len(piece) > 1]
    return np.concatenate(parts)


def _join(count: int, edges: np.ndarray) -> Tree:
    """Kruskal's algorithm over (row, row, distance)."""
    above = list(range(2 * count - 1))
    children: list[tuple[int, int]] = []
    heights: list[float] = []

    def top(node: int) -> int:
        while above[node] != node:
            above[node] = node = above[above[node]]
        return node

    for one, other, distance in edges[np.argsort(edges[:, 2], kind="stable")].tolist():
        left, right = sorted((top(int(one)), top(int(other))))
        if left != right:
            above[left] = above[right] = count + len(children)
            children.append((left, right))
            heights.append(distance if distance < APART else heights[-1] if heights else 1.0)
    return Tree(children, heights)


@kernel
def _link(distances: np.ndarray, single_linkage: float) -> np.ndarray:
    """Agglomerate by chains of nearest neighbours. Each merge is (a row of one side, a row of the other, height)."""
    count = len(distances)
    edges = np.empty((max(count - 1, 0), 3))
    chain, alive, sizes = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count)
    for row in range(count):
        alive[row], sizes[row], distances[row, row] = row, 1, np.inf
    length = 0
    for left in range(count, 1, -1):
        if length == 0:
            chain[0], length = alive[0], 1
        while True:
            one = chain[length - 1]
            other = chain[length - 2] if length > 1 else one
            height = distances[one, other]
            for row in alive[:left]:
                if distances[one, row] < height:
                    other, height = row, distances[one, row]
            if length > 1 and other == chain[length - 2]:
                break
            chain[length] = other
            length += 1
        length -= 2
        edges[count - left, 0], edges[count - left, 1], edges[count - left, 2] = one, other, height
        share = sizes[one] / (sizes[one] + sizes[other])
        sizes[one] += sizes[other]
        for index in range(left):
            row = alive[index]
            if row == other:
                gone = index
            elif row != one:
                near, far = distances[one, row], distances[other, row]
                blend = single_linkage * min(near, far) + (1 - single_linkage) * (share * near + (1 - share) * far)
                distances[one, row] = distances[row, one] = max(blend * (max(near, far) < APART), min(near, far))
        alive[gone] = alive[left - 1]
    return edges
