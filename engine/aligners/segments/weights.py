"""Fragment weights: minus the log of the chance that as good a fragment of its length occurs at random.

A fragment's *surprise* is minus the log of the chance that a random fragment of its length scores as much. Its
*space* is the log of the number of places where it could have been. With E = exp(space - surprise)
fragments expected, the weight is -ln(1 - exp(-E)). Kernels count all three in 1/UNIT of a natural logarithm.
"""

from __future__ import annotations

import math
from collections.abc import Sequence as Listing
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...model import Sequence, Settings
from ...runtime.jit import inlined
from ...runtime.vectors import lanes_of
from ...scoring.scheme import Scoring, scoring_for

UNIT = 256  # kernels count in whole numbers, this many to a natural logarithm
LONGEST = 100  # letters in a fragment (the papers' M)
LONGEST_WEAK = 40  # letters in one that holds a low-scoring window (T)
WINDOW = 4  # letters in that window (L)
FINE = 8  # slopes and means count in 1/FINE of a score
MARGIN = lanes_of(np.int16)  # unused columns on either side of the profile
LEVELS = 64  # surprises, in half steps from 0, that have a filter line
PLACES_PER_CELL = 0.25  # as in the papers
LEAST_PLACES = 3000  # or any two letters would be a fragment in a small enough box
WIDEST_SCORES = 24  # the range to which scores are scaled, which bounds the size of the surprise table

# Weight by excess (surprise minus space): a table between these two, nothing below, and the excess itself above.
_LEAST_EXCESS, _LINEAR_EXCESS = -3 * UNIT, 8 * UNIT
_EXPECTED = np.exp(-np.arange(_LEAST_EXCESS, _LINEAR_EXCESS + 1) / UNIT)
_CURVE = np.round(-np.log(-np.expm1(-_EXPECTED)) * UNIT).astype(np.int32)


class Weights(NamedTuple):
    """The encoded sequences, and the tables from which kernels weigh their fragments."""

    codes: np.ndarray  # the letter at each site; when translating, that of the codon which ends there
    scores: np.ndarray  # whole numbers for pairs of letters, with 0 as the border between good and bad
    profile: np.ndarray  # (letters, MARGIN + sites + MARGIN): FINE times a letter's score against each site
    surprise: np.ndarray  # (length, score)
    lines: np.ndarray  # (LEVELS, 2): floor and slope, such that FINE * score >= floor + slope * length at that level
    step: int  # sites a letter
    least_mean: int  # that every ending of a fragment must score


@inlined
def weight_of(excess: int) -> int:
    """A fragment's weight from its excess, which is its surprise minus its space."""
    return _CURVE[min(max(excess, _LEAST_EXCESS), _LINEAR_EXCESS) - _LEAST_EXCESS] + max(excess - _LINEAR_EXCESS, 0)


@inlined
def space_of(area: int) -> int:
    """The log of the number of places that a fragment could have in a box of so many cells."""
    return int(np.log(LEAST_PLACES + area * PLACES_PER_CELL) * UNIT)


def least_excess(threshold: float) -> int:
    """The smallest excess (surprise minus space) whose weight is positive and at least `threshold`."""
    least = max(math.ceil(threshold * UNIT), 1)
    return int(np.searchsorted(_CURVE, least)) + _LEAST_EXCESS if least <= _CURVE[-1] else least


def weights_for(sequences: Listing[Sequence], settings: Settings, scoring: Scoring) -> Weights:
    """The tables for these sequences under these settings and scores."""
    codes = np.concatenate([scoring.encode(sequence.residues) for sequence in sequences])
    if settings.translate:
        codes, scoring = _translated(codes, scoring)
    protein = scoring.alphabet == "protein"
    standard = 20 if protein else 4
    scores = _whole_scores(scoring.matrix, standard)
    surprise = _surprise_table(scores[:standard, :standard].astype(np.int64))
    # Fast mode asks for a quarter point more a letter, or for a quarter more of the bases to match.
    least_mean = (FINE // 4 if protein else FINE * int(np.ptp(scores)) // 4) if settings.fast else 0
    profile = np.ascontiguousarray(np.pad((scores * FINE)[:, codes], ((0, 0), (MARGIN, MARGIN))))
    step = 3 if settings.translate else 1
    return Weights(codes, scores, profile, surprise, _filter_lines(surprise, least_mean), step, least_mean)


def _translated(bases: np.ndarray, scoring: Scoring) -> tuple[np.ndarray, Scoring]:
    """The amino acid of the codon that ends at each site. No fragment uses one that spans two sequences."""
    from Bio.Data.CodonTable import standard_dna_table

    if scoring.alphabet == "protein":
        raise InputError("only DNA and RNA can be compared as translated, and these sequences are proteins")
    amino_acids = scoring_for(Settings(alphabet="protein"), [Sequence("stop", "*")])
    letters = scoring.letters[:5]
    codons = (first + second + third for first in letters for second in letters for third in letters)
    meanings = "".join(standard_dna_table.forward_table.get(codon, "X" if "N" in codon else "*") for codon in codons)
    known = np.minimum(np.pad(bases, (2, 0)), 4)
    return amino_acids.encode(meanings)[known[:-2] * 25 + known[1:-1] * 5 + known[2:]], amino_acids


def _whole_scores(matrix: np.ndarray, standard: int) -> np.ndarray:
    """Centred, so that random letters score about nothing, and scaled unless they are small whole numbers."""
    core = matrix[:standard, :standard]
    mean, spread = core.mean(), np.ptp(core)
    if core.diagonal().mean() <= mean:
        raise InputError("segment methods need scores that favour equal letters over unequal ones")
    if len(np.unique(core)) == 2:
        scale = standard / spread  # a mismatch becomes -1
    else:
        scale = 1 if WIDEST_SCORES / 2 <= spread <= WIDEST_SCORES and (core % 1 == 0).all() else WIDEST_SCORES / spread
    scores = np.floor((matrix - mean) * scale + 0.5).clip(-WIDEST_SCORES, None)
    scores[standard] = scores[:, standard] = np.minimum(scores[standard], 0)  # runs of X or N are no motif
    return scores.clip(max=scores[:standard, :standard].max()).astype(np.int16)


def _surprise_table(scores: np.ndarray) -> np.ndarray:
    """The surprise of each length and score, by convolving the scores of a pair of equally likely letters.

    Chance fragments come in clumps of overlapping ones, which grow with their length and count only once.
    """
    lowest, highest = min(scores.min(), 0), max(scores.max(), 0)
    one = np.bincount((scores - lowest).ravel(), minlength=highest - lowest + 1) / scores.size
    table = np.zeros((LONGEST + 1, LONGEST * highest + 1), np.int32)
    chances = np.ones(1)
    for length in range(1, LONGEST + 1):
        chances = np.convolve(chances, one)
        chances[chances < 1e-290] = 0  # denormal numbers are slow
        at_least = np.cumsum(chances[-lowest * length :][::-1])[::-1]
        table[length, : len(at_least)] = np.round(np.log(length / np.maximum(at_least, 1e-290)) * UNIT)
    return table


def _filter_lines(surprise: np.ndarray, least_mean: int) -> np.ndarray:
    """For each level, the chord under the least score that reaches it, over lengths up to LONGEST_WEAK."""
    lengths, levels = np.arange(1, LONGEST_WEAK + 1), np.arange(LEVELS) * UNIT // 2
    rising = np.maximum.accumulate(surprise[lengths], axis=1)
    needed = np.array([np.searchsorted(row, levels) for row in rising]).T
    possible = needed < surprise.shape[1]
    needed = np.maximum(needed * FINE, lengths * least_mean)
    shortest = possible.argmax(axis=1)
    rise = needed[:, -1] - needed[np.arange(LEVELS), shortest]
    slopes = np.maximum(rise // np.maximum(LONGEST_WEAK - 1 - shortest, 1), least_mean) * possible.any(axis=1)
    floors = np.where(possible, needed - slopes[:, None] * lengths, needed.max()).min(axis=1)
    return np.column_stack([floors * possible.any(axis=1), slopes]).astype(np.int64)
