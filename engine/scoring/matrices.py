"""Substitution matrices: Biopython's by name, or any in NCBI's text layout."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..model.settings import LARGEST_SCORE

CODON_MATRICES = {"SCHNEIDER"}  # Biopython has them too, but they score triplets


class Matrix(NamedTuple):
    """A symmetric substitution matrix, with its rows and columns in the order of `letters`."""

    letters: str
    scores: np.ndarray


@cache
def matrix_names() -> tuple[str, ...]:
    """The names of Biopython's matrices of single letters."""
    from Bio.Align import substitution_matrices

    return tuple(name for name in substitution_matrices.load() if name not in CODON_MATRICES)


def known_matrix_name(name: str) -> str | None:
    """The proper spelling of a built-in matrix's name, given in any case; None if there is no such matrix."""
    return next((known for known in matrix_names() if known.upper() == name.upper()), None)


@cache
def named_matrix(name: str) -> Matrix:
    """A built-in matrix. For an unknown name it raises InputError, which lists them."""
    from Bio.Align import substitution_matrices

    known = known_matrix_name(name)
    if known is None:
        raise InputError(f"there is no matrix or matrix file called {name!r}; choose from {', '.join(matrix_names())}")
    loaded = substitution_matrices.load(known)
    return Matrix("".join(loaded.alphabet), np.array(loaded, np.float64))


def parse_matrix(text: str, source: str) -> Matrix:
    """Read a matrix: a line of letters, then for each a line with the letter and its scores. `#` starts a comment."""
    split = map(_words, text.splitlines())
    lines = [(number, words) for number, words in enumerate(split, 1) if words and not words[0].startswith("sep=")]
    if not lines:
        raise InputError("the matrix file is empty", source)
    (first_line, header), *body = lines
    letters = "".join(header).upper()
    if len(letters) != len(header) or len(set(letters)) != len(letters) or not letters.isascii():
        raise InputError("a matrix starts with its letters, each once, separated by spaces", source, first_line)
    rows: dict[str, list[float]] = {}
    for number, (letter, *words) in body:
        letter = letter.upper()
        if len(letter) != 1 or letter not in letters or letter in rows:
            raise InputError(f"a row must start with a new letter of the heading, not {letter!r}", source, number)
        if len(words) != len(letters):
            raise InputError(f"row {letter} has {len(words)} scores for {len(letters)} letters", source, number)
        rows[letter] = [_score(word, source, number) for word in words]
    if missing := [letter for letter in letters if letter not in rows]:
        raise InputError(f"the matrix has no row for {', '.join(missing)}", source)
    scores = np.array([rows[letter] for letter in letters])
    if len(unequal := np.argwhere(scores != scores.T)):
        one, other = (letters[k] for k in unequal[0])
        raise InputError(f"the matrix must be symmetric, but {one}-{other} differs from {other}-{one}", source)
    return Matrix(letters, scores)


def _words(line: str) -> list[str]:
    """Where semicolons or tabs part the fields, as spreadsheets write them, a comma is a decimal mark."""
    line = line.partition("#")[0].replace('"', "")
    return line.replace(",", "." if ";" in line or "\t" in line else " ").replace(";", " ").split()


def _score(word: str, source: str, line: int) -> float:
    try:
        value = float(word.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        value = math.nan
    if not abs(value) <= LARGEST_SCORE:
        raise InputError(f"{word!r} is not a usable score", source, line)
    return value
