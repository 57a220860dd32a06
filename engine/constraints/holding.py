"""Whether constraints hold in a given alignment."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from ..model import Alignment
from .kinds import Constraint
from .relations import ROW, Relations, Site, Span, links_of, relations_of


def broken(constraints: Iterable[Constraint], alignment: Alignment) -> list[Constraint]:
    """Those of `constraints` that do not hold, in their order."""
    constraints = list(constraints)
    if not constraints:
        return []
    failing = set(map(id, _broken_sources(relations_of(constraints, alignment, together=False), alignment)))
    links = links_of(constraints, alignment)
    one, other = alignment.locate(*np.divmod(links[:2].ravel(), ROW)).reshape(2, -1)
    failing.update(id(constraints[index]) for index in set(links[2, one != other].tolist()))
    return [constraint for constraint in constraints if id(constraint) in failing]


def _broken_sources(relations: Relations, alignment: Alignment) -> list[Constraint]:
    """The source of each order or separation that does not hold."""
    failing = []
    if ordered := relations.ordered:
        _, left_end = _extents([relation.left for relation in ordered], alignment)
        right_start, _ = _extents([relation.right for relation in ordered], alignment)
        failing += [ordered[k].source for k in np.flatnonzero(left_end >= right_start)]
    return failing + [source for one, other, source in relations.separate if len(shared_columns(one, other, alignment))]


def shared_columns(first: Span, second: Span, alignment: Alignment) -> np.ndarray:
    """The columns that hold a residue of both spans."""
    one, other = (alignment.columns_of(row)[start:stop] for row, start, stop in (first, second))
    return np.intersect1d(one, other, assume_unique=True)


def _extents(groups: list[list[Site]], alignment: Alignment) -> tuple[np.ndarray, np.ndarray]:
    """The leftmost and rightmost column of each group."""
    rows, residues = np.array(list(chain.from_iterable(groups))).T
    columns = alignment.locate(rows, residues)
    starts = np.cumsum([0, *map(len, groups[:-1])])
    return np.minimum.reduceat(columns, starts), np.maximum.reduceat(columns, starts)
