"""The incidence graph of fragments, cut into partial columns (Corel, Pitschi and Morgenstern 2010, 3.1 to 3.3).

A pair of rows contributes one chain, so a site has at most one neighbour a row, and the graph is the table
`partners[site, row]`, with -1 for none. Edges enter best supported first. Whenever one would put two sites of a
row in one component, a minimum cut between them splits it, so no flow network has more than two sites a row.
"""

import numpy as np

from ...constraints.arrays import expand
from ...resolve.max_flow import augment
from ...runtime.jit import inlined, kernel
from ...runtime.jobs import report
from .frontiers import Frontiers

EDGES_A_CALL = 20_000  # between two reports of progress

_augment = inlined(augment)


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
    """Group the sites into columns with at most one site a row. Returns for each site one site of its column.

    An edge connects if `least_share` of the other rows close a triangle with it. The rest only weigh in cuts.
    """
    support, least_support = shared_neighbours(partners), least_share * (partners.shape[1] - 2)
    sites, rows = np.nonzero((support >= least_support) & (partners > np.arange(len(partners))[:, None]))
    edges = np.column_stack([sites, rows])[np.argsort(-support[sites, rows].astype(np.int16), kind="stable")]
    partners, spare = partners.copy(), np.zeros(partners.shape, np.int8)
    heads, following = np.arange(len(partners)), np.full(len(partners), -1)
    for start in range(0, len(edges), EDGES_A_CALL):
        report("Cutting the incidence graph", start, len(edges))
        _connect(partners, row_of, edges[start : start + EDGES_A_CALL], heads, following, spare)
    return heads


@kernel
def _connect(
    partners: np.ndarray,
    row_of: np.ndarray,
    edges: np.ndarray,
    heads: np.ndarray,
    following: np.ndarray,
    spare: np.ndarray,
) -> None:
    """Add `edges` in turn, merging components and cutting any that gets two sites of one row.

    Components are lists linked by `following`, and named by their head.
    """
    height = partners.shape[1]
    group, holder = np.empty(2 * height, np.int64), np.empty(height, np.int64)
    came_from, beside_sink = np.zeros(len(partners), np.int64), np.zeros(len(partners), np.bool_)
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
                front = cut(partners, row_of, group[start:stop], one, other, heads, spare, came_from, beside_sink)
                pending.append((start, start + front))
                pending.append((start + front, stop))


@kernel
def cut(
    partners: np.ndarray,
    row_of: np.ndarray,
    group: np.ndarray,
    source: int,
    sink: int,
    heads: np.ndarray,
    spare: np.ndarray,
    came_from: np.ndarray,
    beside_sink: np.ndarray,
) -> int:
    """Remove the fewest edges that part two sites of a row within `group`, a component whose `heads` are alike.

    The side of the site with fewer neighbours moves to the front of `group`, and its size is returned. The rest is
    room to work in: `spare` is shaped as `partners`, and `came_from` and `beside_sink` are zero before and after.
    """
    height, head, balance = partners.shape[1], heads[source], 0
    for row in range(height):
        balance += partners[source, row] >= 0 and heads[partners[source, row]] == head
        balance -= partners[sink, row] >= 0 and heads[partners[sink, row]] == head
    if balance > 0:
        source, sink = sink, source
    for site in group:
        spare[site, :], came_from[site], beside_sink[site] = 1, -1, partners[site, row_of[sink]] == sink
    queue, reached = np.empty(len(group), np.int64), 0
    while not reached:
        reached = _augment(partners, spare, row_of, source, sink, beside_sink, came_from, queue)
    for site in queue[:reached]:
        for row in range(height):
            other = partners[site, row]
            if other >= 0 and came_from[other] < 0:
                partners[site, row] = partners[other, row_of[site]] = -1
    at = reached
    for site in group:
        if came_from[site] < 0:
            queue[at], at = site, at + 1
    for at in range(len(group)):
        group[at], came_from[queue[at]], beside_sink[queue[at]] = queue[at], 0, False
    return reached
