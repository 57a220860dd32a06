"""What can be told about conflicts at a glance, before any search."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..constraints.arrays import distinct, left_unsorted
from ..constraints.graph import ClassGraph
from ..constraints.kinds import Constraint, Pin
from ..model import Alignment

_SMOOTHING_ROUNDS = 12  # in which linked nodes pull towards each other
_MOST_PINS_COMPARED = 1_000  # between one pair of sequences


def conflict_candidates(graph: ClassGraph) -> list[int]:
    """The sources that might belong to a conflict. The others can always be kept."""
    tails, heads = graph.class_arcs
    doubtful = graph.stuck & left_unsorted(graph.class_count, heads, tails)
    ordering = doubtful[graph.class_of[graph.arcs[:2]]].all(axis=0)
    starts, stops = (np.sort(graph.aparts[rows].ravel()) for rows in ([0, 2], [1, 3]))
    under_apart = np.searchsorted(starts, graph.keys, "right") > np.searchsorted(stops, graph.keys, "right")
    doubtful[graph.class_of[under_apart]] = True
    linking = doubtful[graph.class_of[graph.links[0]]]
    return distinct(np.concatenate([graph.links[2, linking], graph.arcs[2, ordering], graph.aparts[4]])).tolist()


def consensus_positions(graph: ClassGraph, alignment: Alignment) -> np.ndarray:
    """A rough place for each node between 0 and 1, never falling along a row, that brings most linked nodes close."""
    lengths = np.array([len(sequence) for sequence in alignment.sequences])
    real = graph.rows >= 0
    positions = np.zeros(len(graph.keys))
    positions[real] = (graph.residues[real] + 0.5) / lengths[graph.rows[real]]
    nodes, partners = graph.links[:2].ravel(), graph.links[1::-1].ravel()
    for _ in range(_SMOOTHING_ROUNDS if len(nodes) else 0):
        pull = positions[partners] - positions[nodes]
        trust = 1 / (1 + (pull / (2 * np.median(np.abs(pull)) + 1e-9)) ** 2)  # stray links hardly pull
        positions += np.bincount(nodes, pull * trust, len(real)) / (1 + np.bincount(nodes, trust, len(real)))
        positions = positions[np.lexsort((positions, graph.rows))]
    into_hub = ~real[graph.arcs[1]]
    positions[graph.arcs[1, into_hub]] = positions[graph.arcs[0, into_hub]]
    return positions


def violation_sizes(graph: ClassGraph, positions: np.ndarray) -> np.ndarray:
    """How far each source is from holding at `positions`."""
    worst = np.zeros(len(graph.constraints))
    np.maximum.at(worst, graph.links[2], np.abs(positions[graph.links[0]] - positions[graph.links[1]]))
    np.maximum.at(worst, graph.arcs[2], positions[graph.arcs[0]] - positions[graph.arcs[1]])
    return worst


def crossing_pins(constraints: Sequence[Constraint]) -> Iterator[list[int]]:
    """Pairs of two-sequence pins that cross or overlap on different diagonals."""
    by_names = defaultdict(list)
    for index, constraint in enumerate(constraints):
        if isinstance(constraint, Pin) and len(constraint.stretches) == 2:
            one, other = sorted(constraint.stretches)
            by_names[one.name, other.name].append((index, one.start, other.start, len(one)))
    for pins in by_names.values():
        if 1 < len(pins) <= _MOST_PINS_COMPARED:
            indices, across, down, lengths = np.array(pins).T
            precedes = ((across + lengths)[:, None] <= across) & ((down + lengths)[:, None] <= down)
            agree = precedes | precedes.T | ((across - down)[:, None] == across - down)
            yield from indices[np.argwhere(np.triu(~agree))].tolist()
