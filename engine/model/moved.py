"""Which residues an edit moved."""

import numpy as np

from .alignment import Alignment
from .blocks import GAP
from .follow import column_map


def moved_cells(old: Alignment, new: Alignment, largest: int) -> tuple[int, np.ndarray] | None:
    """A first column of `new`, and from there a mask of the residues that parted from most of their old column.

    So residues that only made way for new columns do not count. None if the two hold different sequences,
    or differ in no cells or in more than `largest`.
    """
    if old.sequences != new.sequences:
        return None
    start, stop, new_stop = old.changed_columns(new)
    if not 0 < (new_stop - start) * new.height <= largest:
        return None
    sources = np.nonzero(old.cells(start, stop) != GAP)[1] + start
    rows, targets = np.nonzero(new.cells(start, new_stop) != GAP)
    mask = np.zeros((new.height, new_stop - start), bool)
    mask[rows, targets] = column_map(old, new)[sources] != targets + start
    return start, mask
