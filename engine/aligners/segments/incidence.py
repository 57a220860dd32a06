"""The incidence graph of fragments, cut into partial columns (Corel, Pitschi and Morgenstern 2010, 3.1 to 3.3).

A pair of rows contributes one chain, so a site has at most one neighbour a row, and the graph is the table
`partners[site, row]`, with -1 for none. Edges enter best supported first. Whenever one would put two sites of a
row in one component, a minimum cut between them splits it, so no flow network has more than two sites a row.
"""

import numpy as np

from ...constraints.arrays import expand
from ...runtime.jit import kernel
from ...runtime.jobs import report
from .frontiers import Frontiers

EDGES_A_CALL = 20_000


def incidence_graph(frontiers: Frontiers, fragments: np.ndarray) -> np.ndarray:
    """An edge for each pair of sites that is aligned already, or by one of the fragments."""
    partners, row_of = np.ascontiguousarray(frontiers.partners()), frontiers.row_of
    partners[np.arange(len(partners)), row_of] = -1
    owner, first = expand(fragments["first"], fragments["length"])
    second = first + (fragments["second"] - fragments["first"])[owner]
    partners[first, row_of[second]], partners[second, row_of[first]] = second, first
    return partners


@kernel
def shared_neighbours(partners: np.ndarray) -> np.ndarray:
    """For each edge, laid out as `partners`, the number of triangles that it lies in; -1 where there is none."""
    support = np.full(partners.shape, -1, np.int32)
    for site in range(len(partners)):
        for row in range(partners.shape[1]):
            other = partners[site, row]
            if other >= 0:
                count = 0
                for third in range(partners.shape[1]):
                    count += (partners[site, third] == partners[other, third]) & (partners[site, third] >= 0)
                support[site, row] = count
    return support


def partial_columns(partners: np.ndarray, row_of: np.ndarray, least_share: float) -> np.ndarray:
    """For each site, one site of its column.

    An edge connects if `least_share` of the other rows close a triangle with it. The rest only weigh in cuts.
    """
    support, least_support = shared_neighbours(partners), least_share * (partners.shape[1] - 2)
    sites, rows = np.nonzero((support >= least_support) & (partners > np.arange(len(partners))[:, None]))
    edges = np.column_stack([sites, rows])[np.argsort(-support[sites, rows].astype(np.int16), kind="stable")]
    partners, flow = partners.copy(), np.zeros(partners.shape, np.int8)
    heads, following = np.arange(len(partners)), np.full(len(partners), -1)
    for start in range(0, len(edges), EDGES_A_CALL):
        report("Cutting the incidence graph", start, len(edges))
        _connect(partners, row_of, edges[start : start + EDGES_A_CALL], heads, following, flow)
    return heads


@kernel
def _connect(
    partners: np.ndarray,
    row_of: np.ndarray,
    edges: np.ndarray,
    heads: np.ndarray,
    following: np.ndarray,
    flow: np.ndarray,
) -> None:
    """Components are lists linked by `following`, and named by their head."""
    height = partners.shape[1]
    group, holder = np.empty(2 * height, np.int64), np.empty(height, np.int64)
    came_from = np.full(len(partners), -1)
    for edge in range(len(edges)):
        x = edges[edge, 0]
        y = partners[x, edges[edge, 1]]
        if y < 0 or heads[x] == heads[y]:
            continue
        size = 0
        for site in (heads[x], heads[y]):
            while site >= 0:
                group[size], size, site = site, size + 1, following[site]
        pending = [(0, size)]
        while pending:
            start, stop = pending.pop()
            holder[:] = -1
            one = other = -1
            for at in range(start, stop):
                site = group[at]
                heads[site], following[site] = group[start], group[at + 1] if at + 1 < stop else -1
                if holder[row_of[site]] >= 0:
                    one, other = holder[row_of[site]], site
                holder[row_of[site]] = site
            if one >= 0:
                middle = start + cut(partners, row_of, group[start:stop], one, other, heads, flow, came_from)
                pending.append((start, middle))
                pending.append((middle, stop))


@kernel
def cut(
    partners: np.ndarray,
    row_of: np.ndarray,
    group: np.ndarray,
    source: int,
    sink: int,
    heads: np.ndarray,
    flow: np.ndarray,
    came_from: np.ndarray,
) -> int:
    """Remove the fewest edges that part two sites of a row within `group`, by Edmonds and Karp's augmenting paths.

    The side of the site with fewer neighbours moves to the front of `group`, and its size is returned.
    `came_from` is -1 throughout, before and after.
    """
    height, head, balance = partners.shape[1], heads[source], 0
    for row in range(height):
        balance += partners[source, row] >= 0 and heads[partners[source, row]] == head
        balance -= partners[sink, row] >= 0 and heads[partners[sink, row]] == head
    if balance > 0:
        source, sink = sink, source
    for site in group:
        flow[site, :] = 0
    queue, sink_row = np.empty(len(group), np.int64), row_of[sink]
    while True:
        queue[0], came_from[source], seen, done, last = source, source, 1, 0, -1
        while done < seen and last < 0:
            site, done = queue[done], done + 1
            for row in range(height):
                other = partners[site, row]
                if other >= 0 and flow[site, row] < 1 and came_from[other] < 0 and heads[other] == head:
                    queue[seen], came_from[other], seen = other, site, seen + 1
                    if partners[other, sink_row] == sink and flow[other, sink_row] < 1:
                        last = other
                        break
        if last < 0:
            break
        site = sink
        while site != source:
            flow[last, row_of[site]] += 1
            flow[site, row_of[last]] -= 1
            site, last = last, came_from[last]
        for at in range(seen):
            came_from[queue[at]] = -1
    for at in range(seen):
        for row in range(height):
            other = partners[queue[at], row]
            if other >= 0 and heads[other] == head and came_from[other] < 0:
                partners[queue[at], row] = partners[other, row_of[queue[at]]] = -1
    for site in group:
        if came_from[site] < 0:
            queue[done], done = site, done + 1
    for at in range(len(group)):
        group[at], came_from[queue[at]] = queue[at], -1
    return seen
