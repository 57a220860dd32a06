"""How much of a reference alignment another alignment of the same sequences reproduces."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..model import GAP, Alignment
from ..runtime.jobs import check_cancelled

_CELLS_A_BATCH = 2**22


@dataclass(frozen=True, eq=False)
class Comparison:
    """What an alignment reproduces of a reference."""

    pairs: int  # of residues that share a column of the reference
    pairs_found: int
    columns: int  # of the reference, with two or more residues
    columns_found: int
    # For each row of the reference, one flag a residue: it is not with most of its column's other residues.
    differing: dict[str, np.ndarray]

    @property
    def sp(self) -> float:
        """The sum-of-pairs score: the share of the reference's pairs of residues that are reproduced."""
        return self.pairs_found / self.pairs

    @property
    def tc(self) -> float:
        """The total-column score: the share of the reference's columns that are reproduced whole."""
        return self.columns_found / self.columns


def compare(test: Alignment, reference: Alignment, *, ignore_case: bool = False) -> Comparison:
    """Score `test`, which may have more sequences, against a reference.

    Only the reference's upper-case residues count, unless it has none or `ignore_case` is set.
    """
    _require_same_residues(test, reference)
    ignore_case = ignore_case or not any(each.residues != each.residues.lower() for each in reference.sequences)
    lengths = [len(sequence) for sequence in reference.sequences]
    offsets = np.cumsum([0, *lengths])
    placed = np.empty(offsets[-1], np.int32)  # the column in `test` of each residue, row after row
    for row, name in enumerate(reference.names):
        placed[offsets[row] : offsets[row + 1]] = test.columns_of(test.row_of[name])

    differing = np.zeros(len(placed), bool)
    totals = np.zeros(4, np.int64)
    step = max(_CELLS_A_BATCH // max(reference.height, 1), 1)
    for start in range(0, reference.width, step):
        check_cancelled()
        cells = reference.cells(start, start + step)
        filled = cells != GAP
        counted = filled if ignore_case else (cells >= ord("A")) & (cells <= ord("Z"))
        residues = (np.cumsum(filled, axis=1) + (offsets[:-1] + reference.residues_before(start) - 1)[:, None])[counted]
        columns = np.nonzero(counted)[1]
        groups, group_of, sizes = np.unique(
            columns * test.width + placed[residues], return_inverse=True, return_counts=True
        )
        heights = counted.sum(axis=0)
        group_heights = heights[groups // max(test.width, 1)]
        whole = (sizes == group_heights) & (sizes > 1)
        totals += (heights @ (heights - 1) // 2, sizes @ (sizes - 1) // 2, (heights > 1).sum(), whole.sum())
        differing[residues] = (2 * sizes <= group_heights)[group_of]
    if not totals[0]:
        raise InputError("the reference has no column with two residues, so there is nothing to compare")
    pairs, pairs_found, total, found = totals.tolist()
    by_name = dict(zip(reference.names, np.split(differing, offsets[1:-1]), strict=True))
    return Comparison(pairs, pairs_found, total, found, by_name)


def _require_same_residues(test: Alignment, reference: Alignment) -> None:
    for sequence in reference.sequences:
        if sequence.name not in test.row_of:
            raise InputError(f"{sequence.name!r} of the reference is not in the alignment")
        own, other = test.sequences[test.row_of[sequence.name]].residues.upper(), sequence.residues.upper()
        if own != other:
            pairs = enumerate(zip(own, other, strict=False))
            place = next((index for index, (one, two) in pairs if one != two), min(len(own), len(other)))
            raise InputError(f"{sequence.name!r} is not the same sequence in both: they differ at residue {place + 1}")
