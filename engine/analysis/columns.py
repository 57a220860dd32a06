"""What each column of an alignment looks like in summary.

Every function takes `Alignment.counts(start, stop)`, so its cost follows the columns in view and not the rows.
Letter case is ignored, and U counts as T in nucleotides.
"""

from typing import NamedTuple

import numpy as np

from ..model import GAP

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
_UPPER, _LOWER = slice(ord("A"), ord("Z") + 1), slice(ord("a"), ord("z") + 1)


class Consensus(NamedTuple):
    """The commonest residue of each column, and how common it is."""

    letters: np.ndarray  # the commonest residue's ASCII code, the first in the alphabet on a tie; GAP if there is none
    shares: np.ndarray  # of all rows


class Logo(NamedTuple):
    """The stacks of letters of a sequence logo."""

    letters: str
    bits: np.ndarray  # the height of each letter, a row a column
    ceiling: float  # the height of a full and wholly conserved column


def residue_counts(counts: np.ndarray) -> np.ndarray:
    """`counts` without gaps, and with lower case counted as upper case."""
    folded = counts.copy()
    folded[:, _UPPER] += folded[:, _LOWER]
    folded[:, _LOWER] = folded[:, GAP] = 0
    return folded


def occupancy(counts: np.ndarray) -> np.ndarray:
    """The share of rows that have a residue in each column."""
    rows = _rows(counts)
    return (counts.sum(axis=1) - counts[:, GAP]) / rows


def consensus(counts: np.ndarray) -> Consensus:
    """The commonest residue of each column, with its share of all rows."""
    folded = residue_counts(counts)
    most = folded.max(axis=1)
    return Consensus(np.where(most > 0, folded.argmax(axis=1), GAP).astype(np.uint8), most / _rows(counts))


def conservation(counts: np.ndarray, alphabet: str) -> np.ndarray:
    """From 0 to 1: one minus the column's entropy over the largest possible, times the share of rows that count.

    The largest entropy is that of the alphabet or, in a shallow alignment, of one different letter a row.
    Gaps and ambiguous letters do not count.
    """
    _, known = _standard_letters(counts, alphabet)
    rows = _rows(counts)
    largest = np.log2(np.clip(rows, 2, known.shape[1]))
    return np.clip(1 - _entropy(known) / largest, 0, 1) * known.sum(axis=1) / rows


def logo(counts: np.ndarray, alphabet: str) -> Logo:
    """A sequence logo (Schneider and Stephens 1990), each stack scaled by the share of rows that count in it."""
    letters, known = _standard_letters(counts, alphabet)
    ceiling = float(np.log2(len(letters)))
    information = np.maximum(ceiling - _entropy(known), 0)
    return Logo(letters, known * (information / _rows(counts))[:, None], ceiling)


def _rows(counts: np.ndarray) -> int:
    return max(int(counts[0].sum()), 1) if len(counts) else 1


def _standard_letters(counts: np.ndarray, alphabet: str) -> tuple[str, np.ndarray]:
    folded = residue_counts(counts)
    letters = {"dna": "ACGT", "rna": "ACGU"}.get(alphabet, AMINO_ACIDS)
    known = folded[:, list(letters.encode())]
    if letters != AMINO_ACIDS:
        known[:, 3] = folded[:, ord("T")] + folded[:, ord("U")]
    return letters, known


def _entropy(known: np.ndarray) -> np.ndarray:
    shares = known / np.maximum(known.sum(axis=1, keepdims=True), 1)
    return -(shares * np.log2(np.where(shares > 0, shares, 1))).sum(axis=1)
