"""Making partial columns consistent through their succession graph (Corel, Pitschi and Morgenstern 2010, 3.4).

An arc runs from a column to the next one in some row, and weighs the number of rows that agree. Sites are admitted
by the heaviest arc that they carry, so it is the sites of the lightest arc that a cycle loses.
"""

import numpy as np

from ...runtime.jobs import report
from .frontiers import Frontiers

LIGHTEST_ARC = 2  # a site that no other row follows into a neighbouring column anchors nothing
LINKS_A_CALL = 2000  # between two reports of progress


def anchor(frontiers: Frontiers, columns: np.ndarray) -> None:
    """Join the sites of each partial column, as far as the frontiers allow. `columns` names each site's column."""
    sites = np.flatnonzero(np.bincount(columns)[columns] > 1)
    own, rows = columns[sites], frontiers.row_of[sites]
    in_row = rows[:-1] == rows[1:]
    _, arc, counts = np.unique((own[:-1] * len(columns) + own[1:])[in_row], return_inverse=True, return_counts=True)
    arcs = np.zeros(len(sites) + 1, np.int64)
    arcs[1:-1][in_row] = counts[arc]
    strength = np.maximum(arcs[:-1], arcs[1:])
    # Among equals, scattered columns first: each then moves the frontiers only as far as its neighbours.
    order = np.lexsort((own, -(own & -own), -strength))
    order = order[strength[order] >= LIGHTEST_ARC]
    _, first, column = np.unique(own[order], return_index=True, return_inverse=True)
    links = np.column_stack([sites[order][first][column], sites[order]])
    for start in range(0, len(links), LINKS_A_CALL):
        report("Ordering columns", start, len(links))
        frontiers.join_all(links[start : start + LINKS_A_CALL])
