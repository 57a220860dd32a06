"""Telling protein from DNA and RNA, and what their ambiguity codes stand for."""

from collections.abc import Iterable

import numpy as np

from ..model import Sequence

AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"
BASES = "ACGT"
PROTEIN_CODES = {"B": "DN", "Z": "EQ", "J": "IL", "U": "C", "O": "K", "X": AMINO_ACIDS}
BASE_CODES = {"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC", "U": "T"}
BASE_CODES |= {"B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": BASES, "X": BASES}
SAMPLED_SEQUENCES, SAMPLED_RESIDUES = 200, 5000  # the most that are read to tell the alphabet, and of each
# The share of A, C, G, T and U that makes sequences nucleotides, without and with letters that only proteins have.
LEAST_BASES, LEAST_BASES_BESIDE_AMINO = 0.6, 0.9


def letter_counts(texts: Iterable[str]) -> np.ndarray:
    """How often each ASCII code occurs, with lower case counted as upper."""
    counts = np.bincount(np.frombuffer("".join(texts).encode("ascii"), np.uint8), minlength=128)
    counts[ord("A") : ord("Z") + 1] += counts[ord("a") : ord("z") + 1]
    counts[ord("a") : ord("z") + 1] = 0
    return counts


def detect_alphabet(sequences: Iterable[Sequence]) -> str:
    """`protein`, `dna` or `rna`, from an even sample of the letters."""
    sequences = tuple(sequences)
    sample = sequences[:: len(sequences) // SAMPLED_SEQUENCES + 1]
    counts = letter_counts(sequence.residues[:: len(sequence) // SAMPLED_RESIDUES + 1] for sequence in sample)

    def total(letters: str) -> int:
        return int(counts[list(letters.encode())].sum())

    bases, ambiguous, amino_only = total("ACGTU"), total("RYSWKMBDHV"), total("EFILPQZJO")
    # Proteins have about a third of their letters in each class.
    known = bases + ambiguous + amino_only
    if bases < (LEAST_BASES_BESIDE_AMINO if amino_only else LEAST_BASES) * known or not (known or total("N")):
        return "protein"
    return "rna" if total("U") > total("T") else "dna"
