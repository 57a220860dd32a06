"""A position-specific profile of one domain, scored in bits.

It is built as in PSI-BLAST (Altschul et al. 1997): position-based sequence weights, and pseudocounts drawn from the
substitution matrix. Its scores are fixed, so that a search does not depend on how the alignment is scored.
"""

from __future__ import annotations

from collections.abc import Sequence as Items
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..dp.corridor import Corridor
from ..dp.path import MATCH, points_of
from ..dp.problem import EDGE, EXTEND, EXTEND_SITE, OPEN_SITE, Bonus, Problem, across_array
from ..dp.solve import solve
from ..dp.sweep import Sweep
from ..model import Sequence, Settings
from ..scoring.alphabet import AMINO_ACIDS, BASES, detect_alphabet, letter_counts
from ..scoring.scheme import NO_LETTER, scoring_for

GAP_OPEN, GAP_EXTEND = 6.0, 0.5  # bits: BLAST's defaults for BLOSUM62
NUCLEOTIDE_GAP_EXTEND = 2.0  # bits; with four letters, cheaper gaps would string chance matches together
PSEUDOCOUNTS = 10  # PSI-BLAST's weight of the substitution matrix against the observed residues
BACKGROUND_PSEUDOCOUNTS = 25  # added to the count of each letter, so that a few short sequences do not skew them
UNKNOWN_LETTER_SCORE = -0.5  # bits, for X or N at any position
SCORE_STEPS_PER_BIT = 16  # scores are rounded to these, so that sums in single precision are exact
DECOYS, DECOY_LENGTH = 200, 250  # the random sequences whose scores calibrate E-values
_PROTEIN, _NUCLEOTIDE = Settings(matrix="BLOSUM62"), Settings(match=3.5, mismatch=-4)  # in half bits


class ResidueStatistics:
    """The residues of a set of sequences: their codes, frequencies and likely substitutes."""

    def __init__(self, sequences: Items[Sequence], alphabet: str | None = None) -> None:
        alphabet = alphabet or detect_alphabet(sequences)
        protein = alphabet == "protein"
        settings = replace(_PROTEIN if protein else _NUCLEOTIDE, alphabet=alphabet)
        scoring = scoring_for(settings, ())  # with no sequences, every odd letter is the unknown one
        self.encode = scoring.encode
        self.count = len(AMINO_ACIDS if protein else BASES)
        self.gap_extend = GAP_EXTEND if protein else NUCLEOTIDE_GAP_EXTEND
        seen = np.bincount(scoring.codes[:128], letter_counts(sequence.residues for sequence in sequences))
        counts = seen[: self.count] + BACKGROUND_PSEUDOCOUNTS
        self.background = counts / counts.sum()
        odds = self.background * 2 ** (scoring.matrix[: self.count, : self.count] / 2)
        self.substitutes = odds / odds.sum(axis=1, keepdims=True)


class ProfileAlignment(NamedTuple):
    """The whole profile aligned with the residues `start:stop` of a sequence."""

    start: int
    stop: int
    score: float
    row: np.ndarray  # the code at each position of the profile, or NO_LETTER


class Profile:
    """A score for each letter at each position of a domain, with which sequences are searched for it."""

    def __init__(self, rows: Items[np.ndarray], statistics: ResidueStatistics) -> None:
        """`rows` are aligned examples of the domain, all as long as the profile."""
        self.statistics, self.length = statistics, len(rows[0])
        scores = _log_odds(np.array(rows), statistics)
        self._table = across_array(statistics.count + 1, self.length)
        self._table[: statistics.count, 1 : self.length + 1] = (
            np.round(scores.T * SCORE_STEPS_PER_BIT) / SCORE_STEPS_PER_BIT
        )
        self._table[statistics.count] = UNKNOWN_LETTER_SCORE
        self._inner_gaps = self._gaps(across_array(4, self.length))
        self._free_flanks = self._gaps(across_array(4, self.length))
        self._free_flanks[OPEN_SITE:, [0, self.length]] = 0

    def best_local(self, codes: np.ndarray) -> tuple[float, int]:
        """The best Smith-Waterman score, and the residue where the profile's first position would then lie."""
        problem = self._problem(codes, self._inner_gaps)
        peaks = self._peaks(problem)
        row = int(peaks.argmax())
        sweep = Sweep(problem, free_rows=len(codes) + 1)
        sweep.advance(row)
        return float(peaks[row]), row - int(sweep.scores.argmax())

    def align_whole(self, codes: np.ndarray) -> ProfileAlignment:
        """The best alignment of the whole profile; the sequence's residues before and after it cost nothing."""
        path = solve(self._problem(codes, self._free_flanks))
        residues, positions = (points[:-1][path.moves == MATCH] for points in points_of(path.moves))
        row = np.full(self.length, NO_LETTER, np.uint8)
        row[positions] = codes[residues]
        start, stop = (int(residues[0]), int(residues[-1]) + 1) if len(residues) else (0, 0)
        return ProfileAlignment(start, stop, path.score, row)

    def evalue(self, score: float, residues: int) -> float:
        """How many local hits with at least this score are expected by chance in so many residues."""
        centre, scale = self._gumbel
        return float(residues / DECOY_LENGTH * np.exp(-(score - centre) / scale))

    @cached_property
    def _gumbel(self) -> tuple[float, float]:
        """Location and scale of the Gumbel distribution of best scores in random sequences, fitted by moments."""
        statistics = self.statistics
        decoys = np.random.default_rng(0).choice(statistics.count, (DECOYS, DECOY_LENGTH), p=statistics.background)
        scores = np.array([self._peaks(self._problem(decoy, self._inner_gaps)).max() for decoy in decoys])
        # Log-odds in bits cannot have a thinner tail than 2 ** -score; a very short profile only seems to.
        scale = max(float(scores.std()) * 6**0.5 / np.pi, 1 / np.log(2))
        return float(scores.mean()) - np.euler_gamma * scale, scale

    @staticmethod
    def _peaks(problem: Problem) -> np.ndarray:
        """For each residue of the sequence, the best score of a local alignment that ends there."""
        sweep = Sweep(problem, free_rows=problem.corridor.height + 1)
        sweep.advance(problem.corridor.height)
        return sweep.peaks

    def _gaps(self, gaps: np.ndarray) -> np.ndarray:
        gaps[EDGE], gaps[EXTEND] = (GAP_OPEN - self.statistics.gap_extend) / 2, self.statistics.gap_extend
        gaps[OPEN_SITE] = gaps[EXTEND_SITE] = 1
        return gaps

    def _problem(self, codes: np.ndarray, across_gaps: np.ndarray) -> Problem:
        height = len(codes)
        shares = np.eye(len(self._table), dtype=np.float32)[np.append(0, codes)]
        down_gaps = self._gaps(np.empty((4, height + 1), np.float32))
        return Problem(
            shares, self._table, down_gaps, across_gaps, Bonus.none(height), Corridor.open(height, self.length)
        )


def _log_odds(rows: np.ndarray, statistics: ResidueStatistics) -> np.ndarray:
    """Bits for each position and letter, from rows weighted by the method of Henikoff and Henikoff (1994)."""
    present = rows[:, :, None] == np.arange(statistics.count)
    counts = present.sum(axis=0)
    variety = np.count_nonzero(counts, axis=1)
    weights = np.einsum("rpl,pl->r", present, 1 / np.maximum(counts * variety[:, None], 1))
    shares = np.einsum("rpl,r->pl", present, weights)
    shares[variety == 0] = statistics.background
    shares /= shares.sum(axis=1, keepdims=True)
    evidence = max(variety.mean() - 1, 0)
    frequencies = (evidence * shares + PSEUDOCOUNTS * shares @ statistics.substitutes) / (evidence + PSEUDOCOUNTS)
    return np.log2(frequencies / statistics.background)
