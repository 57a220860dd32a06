"""The symbols of the `codon` kind: each tells a base, its codon, its place in it, and the codon's amino acid.

Symbols 0 to 4 are those of plain nucleotides, for bases whose frame is not known. Codons are numbered 0 to 63, as
three digits in base 4.
"""

from functools import cache
from itertools import product

import numpy as np

from ..editing.genetic_code import translate

AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV*"
STOP = AMINO_ACIDS.index("*")
# Of each amino acid in proteins at large, in percent.
ABUNDANCE = np.array([8, 5.5, 4, 5.5, 1.5, 4, 6.5, 7, 2.5, 6, 9.5, 6, 2.5, 4, 4.5, 6.5, 5.5, 1, 3, 7])
# NCBI's standard, vertebrate mitochondrial, invertebrate mitochondrial and ciliate codes, which stand for all codes
# with the same stop codons. With each, the usual stop codons that it reads as amino acids.
CODES = {1: "", 2: "TGA", 5: "TGA", 6: "TAA and TAG"}
CODON_BASES = np.array(list(product(range(4), repeat=3)))
PLAIN_SYMBOLS = 5
NO_CODON = 64  # three bases of which one is ambiguous or missing


@cache
def amino_acids(code: int) -> np.ndarray:
    """For each codon, its place in AMINO_ACIDS."""
    letters = translate(np.frombuffer(b"ACGT", np.uint8)[CODON_BASES], code)
    return np.array([AMINO_ACIDS.index(chr(letter)) for letter in letters])


@cache
def first_symbols(code: int) -> np.ndarray:
    """For each codon the symbol of its first base. Its other two bases have the next two."""
    places = [_meanings().index((codon, int(acid))) for codon, acid in enumerate(amino_acids(code))]
    return (PLAIN_SYMBOLS + 3 * np.array(places)).astype(np.uint8)


def codon_features() -> np.ndarray:
    """For each symbol that has a frame: its base, its base and place together, and its amino acid, all as 0 or 1."""
    return np.array(
        [
            np.concatenate([np.eye(4)[base], np.eye(12)[4 * place + base], np.eye(len(AMINO_ACIDS))[acid]])
            for codon, acid in _meanings()
            for place, base in enumerate(CODON_BASES[codon])
        ]
    )


def coding_notes(code: int | None) -> tuple[str, ...]:
    """What to tell the user of an alignment whose rows were read by this code, or as no genes."""
    if code is None:
        return ()
    unusual = f", with {CODES[code]} read as no stop" if CODES[code] else ""
    return (f"The sequences look like coding DNA, so their reading frames guided the alignment{unusual}.",)


@cache
def _meanings() -> list[tuple[int, int]]:
    """Each codon with each amino acid that it has in any of the codes."""
    return sorted({(codon, int(acid)) for code in CODES for codon, acid in enumerate(amino_acids(code))})
