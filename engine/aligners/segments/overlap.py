"""Overlap weights: what a fragment gains from pairs of fragments that align the same residues by way of a third row."""

import numpy as np

from ...runtime.jit import loose_kernel
from .frontiers import Frontiers


def overlap_weights(frontiers: Frontiers, fragments: np.ndarray) -> np.ndarray:
    """For each fragment, the support that its pairs of residues get through third rows.

    If two fragments align both residues of a pair with one residue of a third row, the pair gains the lesser of their
    weights a residue.
    """
    shape = len(frontiers.row_of), frontiers.height
    return _overlaps(fragments, frontiers.row_of, np.zeros(shape, np.int32), np.zeros(shape, np.float32))


@loose_kernel
def _overlaps(fragments: np.ndarray, row_of: np.ndarray, partners: np.ndarray, shares: np.ndarray) -> np.ndarray:
    for fragment in fragments:
        for offset in range(fragment.length):
            x, y = fragment.first + offset, fragment.second + offset
            partners[x, row_of[y]], partners[y, row_of[x]] = y, x
            shares[x, row_of[y]] = shares[y, row_of[x]] = fragment.weight / fragment.length
    gained = np.zeros(len(fragments))
    for index, fragment in enumerate(fragments):
        total = np.float32(0)
        for offset in range(fragment.length):
            x, y = fragment.first + offset, fragment.second + offset
            for row in range(partners.shape[1]):
                total += min(shares[x, row], shares[y, row]) * np.float32(partners[x, row] == partners[y, row])
        gained[index] = total
    return gained
