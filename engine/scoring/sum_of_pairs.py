"""The score of an alignment: the sum, over all pairs of rows, of the score of that pair taken alone."""

import numpy as np

from ..model import GAP, Alignment
from ..runtime.jit import kernel
from .scheme import Scoring


def sum_of_pairs(alignment: Alignment, scoring: Scoring) -> float:
    """The alignment's score, exact for affine gaps, in time linear in its area.

    In local mode, two rows are scored from their first aligned pair to their last.
    """
    cells = alignment.cells()
    end_open, end_extend = scoring.end_open, scoring.end_extend
    if scoring.mode == "local" and alignment.height == 2:
        paired = np.flatnonzero((cells != GAP).all(axis=0))
        cells = np.ascontiguousarray(cells[:, paired[0] : paired[-1] + 1] if len(paired) else cells[:, :0])
    letters, inner, outer = _tally(cells, scoring.codes, len(scoring.letters))
    pairs = letters.T @ letters - np.diag(letters.sum(axis=0))
    opened, length = inner + outer * (end_open, end_extend)
    gaps = opened * (scoring.gap_open - scoring.gap_extend) + length * scoring.gap_extend
    return round(float((pairs * scoring.matrix).sum() / 2 - gaps), 6)


@kernel
def _tally(cells: np.ndarray, codes: np.ndarray, letter_count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Letter counts by column, and (gaps opened, gap length) over all pairs for inner and for end gaps.

    A run of gaps in one row opens a gap against every row that has a residue somewhere under it: all rows but
    those whose own run covers it. Runs are visited by their start, so the covering ones are those seen so far
    that stop no earlier.
    """
    height, width = cells.shape
    letters = np.zeros((width, letter_count))
    first_run = np.zeros(width + 2, np.int64)
    for row in range(height):
        for column in range(width):
            if cells[row, column] != GAP:
                letters[column, codes[cells[row, column]]] += 1
            elif column == 0 or cells[row, column - 1] != GAP:
                first_run[column + 2] += 1
    for column in range(width):
        first_run[column + 2] += first_run[column + 1]
    stops = np.empty(first_run[width + 1], np.int32)
    for row in range(height):
        start = 0
        for column in range(width + 1):
            if column == width or cells[row, column] != GAP:
                if column > start:
                    stops[first_run[start + 1]] = column
                    first_run[start + 1] += 1
                start = column + 1
    residues = np.zeros(width + 1)
    for column in range(width):
        residues[column + 1] = residues[column]
        for letter in range(letter_count):
            residues[column + 1] += letters[column, letter]

    inner, outer = np.zeros(2), np.zeros(2)
    stopping = np.zeros(width + 1, np.int64)  # a Fenwick tree: runs seen so far, by their stop
    for start in range(width):
        for run in range(first_run[start], first_run[start + 1]):
            node = stops[run]
            while node <= width:
                stopping[node] += 1
                node += node & -node
        for run in range(first_run[start], first_run[start + 1]):
            stop, covering = stops[run], first_run[start + 1]
            node = stop - 1
            while node > 0:
                covering -= stopping[node]
                node -= node & -node
            totals = outer if start == 0 or stop == width else inner
            totals[0] += height - covering
            totals[1] += residues[stop] - residues[start]
    return letters, inner, outer
