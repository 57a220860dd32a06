"""Assembly up a guide tree (Subramanian 2008): at each merge, fragments that conflict with many wait their turn."""

from collections.abc import Iterator

import numpy as np

from ...runtime.jit import inlined, kernel
from ...runtime.jobs import report
from .frontiers import Frontiers
from .greedy import add_greedily, pair_totals
from .weights import Weights

GRAPH_FRAGMENTS = 1000  # the heaviest of a merge; the graph is quadratic in them
NEAREST_SHARE = 0.9  # of the linkage; the rest is the mean


def add_by_tree(frontiers: Frontiers, weights: Weights, fragments: np.ndarray, threshold: float) -> np.ndarray:
    """As `add_greedily`, with the fragments of at least average weight going first, merge by merge."""
    fragments = fragments[np.argsort(-_priority(fragments), kind="stable")]
    heavy = _priority(fragments) >= _priority(fragments).sum() / max(len(fragments), 1)
    strong = fragments[heavy]
    merge_of = np.zeros((frontiers.height,) * 2, np.int64)
    merges = list(_merges(pair_totals(frontiers, fragments)))
    for number, (one, other) in enumerate(merges):
        merge_of[np.ix_(one, other)] = merge_of[np.ix_(other, one)] = number
    due = merge_of[frontiers.row_of[strong["first"]], frontiers.row_of[strong["second"]]]
    taken = []
    for number, (one, _) in enumerate(merges):
        report("Merging along the tree", number, len(merges))
        between = strong[due == number]
        leading = between[:GRAPH_FRAGMENTS]
        ends = np.column_stack([leading["first"], leading["second"], leading["length"]]).astype(np.int64)
        turned = ~np.isin(frontiers.row_of[leading["first"]], one)
        ends[turned, :2] = ends[turned, 1::-1]
        waiting = np.ones(len(between), bool)
        waiting[: len(leading)] = vertex_cover(conflicts(frontiers, ends), _priority(leading))
        taken += [add_greedily(frontiers, weights, between[part], threshold) for part in (~waiting, waiting)]
    return np.concatenate([*taken, add_greedily(frontiers, weights, fragments[~heavy], threshold)])


def _priority(fragments: np.ndarray) -> np.ndarray:
    return fragments["weight"] * fragments["trust"].astype(np.float64)


def _merges(similarity: np.ndarray) -> Iterator[tuple[list[int], list[int]]]:
    """The two clusters of rows at each merge of a guide tree, most similar first. It overwrites `similarity`."""
    clusters = [[row] for row in range(len(similarity))]
    np.fill_diagonal(similarity, -np.inf)
    for _ in clusters[1:]:
        one, other = divmod(int(similarity.argmax()), len(similarity))
        yield clusters[one], clusters[other]
        clusters[one] = clusters[one] + clusters[other]
        both = similarity[[one, other]]
        linked = NEAREST_SHARE * both.max(axis=0) + (1 - NEAREST_SHARE) * both.mean(axis=0)
        similarity[one] = similarity[:, one] = linked
        similarity[other] = similarity[:, other] = -np.inf


@kernel
def conflicts(frontiers: Frontiers, fragments: np.ndarray) -> np.ndarray:
    """Which two fragments cannot both be aligned, as seen from their ends.

    Each is a row of: its site on one side of the merge, its site on the other, and its length.
    """
    _, row_of, low, high, _ = frontiers
    count = len(fragments)
    graph = np.zeros((count, count), np.bool_)
    for one in range(count):
        for offset in (0, fragments[one, 2] - 1):
            x, y = fragments[one, 0] + offset, fragments[one, 1] + offset
            for other in range(count):
                u, v, length = fragments[other, 0], fragments[other, 1], fragments[other, 2]
                u_row, v_row = row_of[u], row_of[v]
                bounds = low[x, u_row] - u, high[x, u_row] - u, low[y, v_row] - v, high[y, v_row] - v
                if _crosses(bounds, length):
                    graph[one, other] = graph[other, one] = True
    return graph


@inlined
def _crosses(bounds: tuple[int, int, int, int], length: int) -> bool:
    """Whether a fragment conflicts with a pair of sites, given the pair's frontiers as offsets into the fragment.

    It does if one of its own pairs, other than that pair itself, lies at or right of it on one side and at or left of
    it on the other.
    """
    x_low, x_high, y_low, y_high = bounds
    same = (x_low > x_high) & (y_low > y_high) & (x_high == y_high)
    crossing = (max(x_high, 0) < min(y_low, length)) | (max(y_high, 0) < min(x_low, length))
    return crossing & (not same)


@kernel
def vertex_cover(graph: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Clarkson's greedy vertex cover, which is at most twice as heavy as the lightest.

    It takes the vertex with the least weight for each of its edges, and deducts that price from its neighbours.
    """
    count = len(weights)
    left, degrees, covered = np.empty(count), np.zeros(count, np.int64), np.zeros(count, np.bool_)
    for vertex in range(count):
        left[vertex] = weights[vertex]
        for other in range(count):
            degrees[vertex] += graph[vertex, other]
    while True:
        chosen, price = -1, np.inf
        for vertex in range(count):
            if degrees[vertex] > 0 and left[vertex] < price * degrees[vertex]:
                chosen, price = vertex, left[vertex] / degrees[vertex]
        if chosen < 0:
            return covered
        covered[chosen], degrees[chosen] = True, 0
        for other in range(count):
            left[other] -= price * graph[chosen, other]
            degrees[other] -= graph[chosen, other]
