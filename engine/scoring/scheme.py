"""Settings turned into numbers: a score for every pair of letters, and gap costs."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..model import Sequence, Settings
from .alphabet import AMINO_ACIDS, BASE_CODES, BASES, PROTEIN_CODES, detect_alphabet, letter_counts
from .matrices import Matrix, named_matrix, parse_matrix

NO_LETTER = 255  # the code of a gap


class Defaults(NamedTuple):
    """The default gap costs of an alphabet, as fields of `Scoring`, fitted by benchmarks/fitting/gap_costs.py.

    The last two apply to profiles, and with the default matrix only.
    """

    gap_open: float
    gap_extend: float
    end_open: float
    end_extend: float
    pair_bonus: float
    burial: float


DEFAULTS = {
    "protein": Defaults(12, 0.5, 0.25, 0.125, 0.75, 0.75),
    "nucleotide": Defaults(24, 1, 1, 0.5, 2.25, 0),
}
DEFAULT_MATCH, DEFAULT_MISMATCH = 5, -4
# The methods that maximise the score itself can join reads only if the score leaves their ends free.
MOST_READS, SHORTEST_READ = 8, 30  # as many sequences as the exact method takes; residues


@dataclass(frozen=True, eq=False)
class Scoring:
    """Every number that scoring an alignment of particular sequences takes."""

    alphabet: str
    letters: str  # the standard ones, then the unknown one, then the others that the sequences use
    codes: np.ndarray  # ASCII code, of either case -> index into `letters`
    matrix: np.ndarray
    gap_open: float  # a gap of length n costs gap_open + (n - 1) * gap_extend
    gap_extend: float
    end_open: float  # the share of (gap_open - gap_extend) that a gap at the end of a sequence pays
    end_extend: float  # and its share of gap_extend
    mode: str | None
    pair_bonus: float  # added to every score when profiles are merged, to hold distant relatives together
    burial: float  # how much dearer a gap is among hydrophobic residues, when profiles are merged

    @property
    def notes(self) -> tuple[str, ...]:
        """What was guessed from the sequences, in words for the user."""
        guessed = self.mode is None and self.end_open == self.end_extend == 0
        return ("End gaps are free, as some of the sequences overlap only at their ends.",) * guessed

    def plain(self) -> "Scoring":
        """Without what only merges of profiles use, so that two sequences score as `Document.score` has them."""
        return replace(self, pair_bonus=0.0, burial=0.0)

    def encode(self, residues: str) -> np.ndarray:
        """The index into `letters` of each residue."""
        return self.codes[np.frombuffer(residues.encode("ascii"), np.uint8)]


def sets_scores(settings: Settings) -> bool:
    """Whether the user chose a mode, substitution scores or gap costs."""
    chosen = (settings.mode, settings.matrix, settings.match, settings.gap_open, settings.gap_extend)
    return any(value is not None for value in chosen)


def scoring_for(settings: Settings, sequences: Iterable[Sequence]) -> Scoring:
    """The scores that the settings mean for these sequences, with the alphabet detected and defaults filled in."""
    sequences = tuple(sequences)
    alphabet = settings.alphabet or detect_alphabet(sequences)
    used = np.flatnonzero(letter_counts(sequence.residues for sequence in sequences))
    scoring = _scoring(settings, alphabet, "".join(map(chr, used)))
    return _for_reads(scoring) if settings.mode is None and _are_reads(sequences, scoring) else scoring


def _are_reads(sequences: tuple[Sequence, ...], scoring: Scoring) -> bool:
    if not 2 <= len(sequences) <= MOST_READS or sorted(map(len, sequences))[-2] < SHORTEST_READ:
        return False
    from .overlaps import Letters, overlap_at_ends  # loads numba

    texts = sorted(sequence.residues.upper() for sequence in sequences)
    return overlap_at_ends(Letters.of([scoring.encode(text) for text in texts], len(scoring.letters)))


@lru_cache(16)
def _for_reads(scoring: Scoring) -> Scoring:
    """With free end gaps. It is cached since memos tell one `Scoring` from another by identity."""
    return replace(scoring, end_open=0.0, end_extend=0.0)


@lru_cache(16)
def _scoring(settings: Settings, alphabet: str, used: str) -> Scoring:
    protein = alphabet == "protein"
    standard, meanings = (AMINO_ACIDS + "X", PROTEIN_CODES) if protein else (BASES + "N", BASE_CODES)
    letters = standard + "".join(letter for letter in used if letter not in standard + ("" if protein else "U"))

    codes = np.full(256, len(standard) - 1, np.uint8)
    for index, letter in enumerate(letters):
        codes[[ord(letter), ord(letter.lower())]] = index
    if not protein:
        codes[[ord("U"), ord("u")]] = letters.index("T")
    codes[ord("-")] = NO_LETTER

    defaults = DEFAULTS["protein" if protein else "nucleotide"]
    gap_open, gap_extend = settings.gap_open, settings.gap_extend
    if gap_extend is None:
        gap_extend = defaults.gap_extend if gap_open is None else min(defaults.gap_extend, gap_open)
    if gap_open is None:
        gap_open = max(defaults.gap_open, gap_extend)
    ends = {None: (defaults.end_open, defaults.end_extend), "global": (1.0, 1.0)}.get(settings.mode, (0.0, 0.0))
    matrix = _extended(_chosen_matrix(settings, protein), letters, standard[:-1], meanings)
    own_scores = settings.matrix is not None or settings.match is not None
    extras = (0.0, 0.0) if own_scores else (defaults.pair_bonus, defaults.burial)
    return Scoring(alphabet, letters, codes, matrix, gap_open, gap_extend, *ends, settings.mode, *extras)


def _chosen_matrix(settings: Settings, protein: bool) -> Matrix:
    standard = AMINO_ACIDS if protein else BASES
    if settings.matrix is None:
        if protein and settings.match is None:
            return named_matrix("BLOSUM62")
        match = DEFAULT_MATCH if settings.match is None else settings.match
        mismatch = DEFAULT_MISMATCH if settings.mismatch is None else settings.mismatch
        return Matrix(standard, np.where(np.eye(len(standard), dtype=bool), float(match), float(mismatch)))
    text = settings.matrix_text
    matrix = named_matrix(settings.matrix) if text is None else parse_matrix(text, settings.matrix)
    if not protein and "T" not in matrix.letters:
        matrix = matrix._replace(letters=matrix.letters.replace("U", "T"))
    if missing := [letter for letter in standard if letter not in matrix.letters]:
        kind = "protein" if protein else "nucleotide"
        raise InputError(f"the matrix {settings.matrix} does not suit {kind} sequences: it lacks {', '.join(missing)}")
    return matrix


def _extended(matrix: Matrix, letters: str, standard: str, meanings: dict[str, str]) -> np.ndarray:
    """Scores for all of `letters`. One that the matrix lacks scores the mean of what it may stand for."""
    mixture = np.zeros((len(letters), len(matrix.letters)))
    for shares, letter in zip(mixture, letters, strict=True):
        meant = letter if letter in matrix.letters else meanings.get(letter, standard)
        shares[[matrix.letters.index(each) for each in meant]] = 1 / len(meant)
    scores = mixture @ matrix.scores @ mixture.T
    derived = np.count_nonzero(mixture, axis=1) > 1
    # Quarters are exact in binary, so the means cost the kernel no precision.
    scores = np.where(derived[:, None] | derived, np.round((scores + scores.T) * 2) / 4, scores)
    if "*" in letters and "*" not in matrix.letters:
        stop = letters.index("*")
        scores[stop] = scores[:, stop] = matrix.scores.min()
        scores[stop, stop] = matrix.scores.diagonal().min()
    return scores
