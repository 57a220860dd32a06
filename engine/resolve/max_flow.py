"""Maximum flow by shortest augmenting paths (Edmonds and Karp), for finding minimum cuts.

It is written in the part of Python that numba compiles too. The conflict resolver runs it as it stands, on dicts,
because exact weights can exceed 64 bits. The `mincut` method compiles it into its kernels, on arrays.
"""

from typing import Any


def augment(
    neighbours: Any, spare: Any, slots: Any, source: int, sink: int, beside_sink: Any, came_from: Any, queue: Any
) -> int:
    """Push flow along one shortest path from `source` to `sink`, and return 0 if there was one.

    Otherwise the flow is a maximum, and the number returned is that of the nodes on the source's side of a minimum
    cut. They are at the front of `queue`, and keep their marks in `came_from`.

    neighbours[node]:            the nodes joined to it in either direction; negative entries are skipped
    spare[node][slots[other]]:   the unused capacity from a node to a neighbour, which is updated
    beside_sink[node]:           whether the sink is its neighbour; the source must not be
    came_from[node]:             -1 for the nodes of the network; any others are left alone
    queue:                       room for every node
    """
    queue[0], came_from[source] = source, source
    seen, done, last = 1, 0, -1
    while done < seen and last < 0:
        node, done = queue[done], done + 1
        for other in neighbours[node]:
            if other >= 0 and came_from[other] < 0 and spare[node][slots[other]] > 0:
                queue[seen], came_from[other], seen = other, node, seen + 1
                if beside_sink[other] and spare[other][slots[sink]] > 0:  # saves searching a whole further level
                    last = other
                    break
    if last < 0:
        return seen

    flow, head = spare[last][slots[sink]], last
    while head != source:
        flow, head = min(flow, spare[came_from[head]][slots[head]]), came_from[head]
    tail, head = last, sink
    while head != source:
        spare[tail][slots[head]] -= flow
        spare[head][slots[tail]] += flow
        tail, head = came_from[tail], tail
    for at in range(seen):
        came_from[queue[at]] = -1
    return 0
