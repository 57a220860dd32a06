"""The lightest set of constraints to release so that a refused one fits (Subramanian 2009, 5.2).

A new pin between two residues is refused because one of them is bound to lie left of the other, so the paths from one
to the other must be cut. While each constraint on those paths is a single relation, that is a minimum cut. An anchor or
a region is several relations for one price, which no flow can express; there the cut is the sweep's first guess.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..constraints.arrays import first_to_reach
from ..constraints.compatibility import is_compatible
from ..constraints.graph import ClassGraph
from ..constraints.kinds import Before, Constraint, Pin
from ..constraints.relations import ROW
from ..model import Alignment
from ..runtime.jobs import check_cancelled
from .budget import DEFAULT_STEPS
from .max_flow import augment
from .subset import Resolution, heaviest_subset, whole_weights

_Network = defaultdict[int, dict[int, int]]  # spare capacity from each node to each neighbour


def cheapest_release(
    present: Sequence[Constraint], wanted: Sequence[Constraint], alignment: Alignment, budget: int = DEFAULT_STEPS
) -> Resolution:
    """Split `present`, which is compatible, into what can stay beside `wanted` and the lightest set that must go."""
    cut: list[Constraint] = []
    if len(wanted) == 1 and (ends := _two_residues(wanted[0], alignment)):
        active = [constraint for constraint in present if constraint.enabled]
        sources, exact = _minimum_cut(ClassGraph(active, alignment, ends), ends, both_ways=isinstance(wanted[0], Pin))
        cut = [active[source] for source in sources]
        leaving = set(map(id, cut))
        kept = tuple(constraint for constraint in present if id(constraint) not in leaving)
        if exact and is_compatible([*kept, *wanted], alignment):  # an `apart` may still object
            return Resolution(kept, tuple(cut))
    return heaviest_subset(present, alignment, required=wanted, budget=budget, first_guess=cut)


def _two_residues(constraint: Constraint, alignment: Alignment) -> list[int] | None:
    """The keys of its two residues, if it only pins or orders two residues of different sequences."""
    if not (constraint.enabled and isinstance(constraint, Pin | Before) and len(constraint.stretches) == 2):
        return None
    one, other = constraint.stretches
    if one.name == other.name or (isinstance(constraint, Pin) and len(one) > 1):
        return None
    return [alignment.row_of[one.name] * ROW + one.end - 1, alignment.row_of[other.name] * ROW + other.start - 1]


def _minimum_cut(graph: ClassGraph, ends: list[int], *, both_ways: bool) -> tuple[list[int], bool]:
    """The sources to cut so that the second end need not precede the first, and whether no lighter set does."""
    sink, origin = np.searchsorted(graph.keys, ends).tolist()
    if both_ways and graph.class_of[origin] == graph.class_of[sink]:
        return [], True
    between = _between(graph, origin, sink)
    if both_ways and not between.any():
        origin, sink = sink, origin
        between = _between(graph, origin, sink)

    weights, _ = whole_weights(graph.constraints)
    unlimited = sum(weights) * (graph.links.size + graph.arcs.size) + 1
    network: _Network = defaultdict(dict)
    for node in graph.followed[between[graph.followed] & between[graph.followed + 1]].tolist():
        network[node][node + 1] = unlimited
    gates: dict[tuple[int, int, int], int] = {}  # each relation is an arc from its gate to the node after it

    def join(tail: int, head: int, relation: tuple[int, int, int]) -> None:
        gate = gates.setdefault(relation, len(graph.keys) + 2 * len(gates))
        network[tail][gate] = network[gate + 1][head] = unlimited
        network[gate][gate + 1] = weights[relation[0]]

    for tail, head, source in graph.links[:, between[graph.links[0]]].T.tolist():
        for node in (tail, head):
            join(node, node, (source, int(graph.class_of[tail]), -1))
    for tail, head, source in graph.arcs[:, between[graph.arcs[:2]].all(axis=0)].T.tolist():
        if graph.keys[tail] < 0:  # out of a hub, whose gate is on the way in
            network[tail][head] = unlimited
        else:
            join(tail, head, (source, head, -2 if graph.keys[head] < 0 else tail))
    near = _origin_side(network, len(graph.keys) + 2 * len(gates), origin, sink)
    sources = {source for (source, *_), gate in gates.items() if gate in near and gate + 1 not in near}
    return sorted(sources), len(gates) == len({source for source, *_ in gates})


def _between(graph: ClassGraph, origin: int, sink: int) -> np.ndarray:
    """Whether each node lies on a path from `origin` to `sink`."""
    tails, heads = graph.class_arcs
    on_path = np.ones(graph.class_count, bool)
    for end, arcs in ((graph.class_of[origin], (tails, heads)), (graph.class_of[sink], (heads, tails))):
        reached = first_to_reach([int(end)], graph.class_count, *arcs) == 0
        reached[end] = True
        on_path &= reached
    return on_path[graph.class_of]


def _origin_side(network: _Network, count: int, origin: int, sink: int) -> set[int]:
    """Those of the `count` nodes that a maximum flow leaves within reach of `origin`."""
    for tail, head in [(tail, head) for tail, heads in network.items() for head in heads]:
        network[head].setdefault(tail, 0)
    beside_sink, came_from, queue = [False] * count, [-1] * count, [0] * count
    for node in network[sink]:
        beside_sink[node] = True
    while not (reached := augment(network, network, range(count), origin, sink, beside_sink, came_from, queue)):
        check_cancelled()
    return set(queue[:reached])
