"""The graph of pinned classes (Corel 2010's succession graph), over only the residues that constraints name.

Residues that must share a column form a class. Arcs say "strictly left of": from each named residue to the next
in its row, and for `before`, region borders and locks. If the classes have no cycle, giving each a column of its
own in topological order satisfies everything, `apart` too unless one of its pairs lies within a class.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from ..model import Alignment
from .arrays import components, distinct, expand, left_unsorted
from .kinds import Constraint
from .relations import ROW, Site, links_of, relations_of


class ClassGraph:
    """The residues that constraints name, grouped in classes that share a column, and the order between them.

    Nodes are indices into the sorted `keys`, which also include the `extra` ones. A source is an index into
    `constraints`.

    Negative keys are hubs, which stand for no residue.
    `links` (share a column) and `arcs` (left of, besides row order) have the rows tail, head and source.
    `aparts` has the rows start, stop, other start, other stop (all keys) and source.
    """

    def __init__(self, constraints: Sequence[Constraint], alignment: Alignment, extra: Iterable[int] = ()) -> None:
        self.constraints = constraints
        links = links_of(constraints, alignment)
        arcs, self.aparts = _arcs_and_aparts(constraints, alignment)
        named = np.concatenate([links[0], links[1], arcs[0], arcs[1], np.fromiter(extra, np.int64)])
        self.keys, nodes = np.unique(named, return_inverse=True)
        links[:2] = nodes[: links[:2].size].reshape(2, -1)
        arcs[:2] = nodes[links[:2].size :][: arcs[:2].size].reshape(2, -1)
        self.links, self.arcs = links, arcs
        self.rows, self.residues = np.divmod(self.keys, ROW)
        self.followed = np.flatnonzero((self.rows[:-1] == self.rows[1:]) & (self.rows[:-1] >= 0))  # by the next node
        roots, self.class_of = np.unique(components(len(self.keys), links[0], links[1]), return_inverse=True)
        self.class_count = len(roots)

    def site(self, node: int) -> Site:
        """The row and residue of a node."""
        return int(self.rows[node]), int(self.residues[node])

    @cached_property
    def class_arcs(self) -> tuple[np.ndarray, np.ndarray]:
        """The tails and heads of the distinct arcs between classes, those of row order included."""
        tails = self.class_of[np.concatenate([self.followed, self.arcs[0]])]
        heads = self.class_of[np.concatenate([self.followed + 1, self.arcs[1]])]
        return np.divmod(distinct(tails * self.class_count + heads), max(self.class_count, 1))

    @cached_property
    def stuck(self) -> np.ndarray:
        """Whether each class lies on a cycle or after one."""
        return left_unsorted(self.class_count, *self.class_arcs)

    @property
    def compatible(self) -> bool:
        """Whether some alignment obeys all its constraints."""
        return not self.stuck.any() and not self.overlapping_aparts().size and not self.joined_aparts().size

    def overlapping_aparts(self) -> np.ndarray:
        """The source of each `apart` that names one residue on both sides."""
        start, stop, other_start, other_stop, source = self.aparts
        return source[np.maximum(start, other_start) < np.minimum(stop, other_stop)]

    def joined_aparts(self) -> np.ndarray:
        """Node, other node and source of each `apart` with a pair in one class. The graph must have no cycle.

        Without cycles, the classes that two rows share rise in both, so each `apart` is a binary search.
        """
        if not (self.aparts.size and self.links.size):
            return np.empty((3, 0), np.int64)
        start, stop, other_start, other_stop, source = self.aparts
        row_pairs, pair = np.unique(start // ROW * ROW + other_start // ROW, return_inverse=True)
        # For each pair of rows, the nodes that its stretches cover, each once and in order.
        bounds = np.searchsorted(self.keys, [start, stop]) + pair * ROW
        first, last = bounds[:, np.argsort(bounds[0])]
        first = np.maximum(first, np.append(0, np.maximum.accumulate(last)[:-1]))
        owner, nodes = np.divmod(expand(first, (last - first).clip(0))[1], ROW)
        other_row = row_pairs % ROW
        partners = self.member_in_row(self.class_of[nodes], other_row[owner])
        owner, nodes, partners = (values[partners >= 0] for values in (owner, nodes, partners))
        low, high = np.searchsorted(owner * ROW + self.residues[nodes], pair * ROW + np.array([start, stop]) % ROW)
        other_low, other_high = np.searchsorted(
            owner * ROW + self.residues[partners], pair * ROW + np.array([other_start, other_stop]) % ROW
        )
        shared = np.maximum(low, other_low)
        joined = shared < np.minimum(high, other_high)
        return np.array([nodes[shared[joined]], partners[shared[joined]], source[joined]])

    def member_in_row(self, classes: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """The node that each class has in each row, or -1."""
        members = self.class_of * ROW + self.rows
        order = np.argsort(members)
        wanted = classes * ROW + rows
        nodes = order[np.searchsorted(members[order], wanted).clip(max=len(order) - 1)]
        return np.where(members[nodes] == wanted, nodes, -1)


def _arcs_and_aparts(constraints: Sequence[Constraint], alignment: Alignment) -> tuple[np.ndarray, np.ndarray]:
    relations = relations_of(constraints, alignment, together=False)
    index_of = {id(constraint): index for index, constraint in enumerate(constraints)}
    arcs: list[int] = []
    for number, (left, right, source) in enumerate(relations.ordered):
        index, tails, heads = index_of[id(source)], _keys(left), _keys(right)
        if len(tails) == len(heads) == 1:
            arcs += tails[0], heads[0], index
            continue
        hub = -1 - number  # keeps all-to-all order linear in size
        for tail in tails:
            arcs += tail, hub, index
        for head in heads:
            arcs += hub, head, index
    aparts: list[int] = []
    for one, another, source in relations.separate:
        aparts += _keys([(span.row, end) for span in (one, another) for end in (span.start, span.stop)])
        aparts.append(index_of[id(source)])
    return _table(arcs, 3), _table(aparts, 5)


def _keys(sites: list[Site]) -> list[int]:
    return [row * ROW + int(residue) for row, residue in sites]


def _table(values: list[int], height: int) -> np.ndarray:
    return np.array(values, np.int64).reshape(-1, height).T
