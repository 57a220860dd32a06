"""Turns a sequence into the position-specific weights of the pair model.

A small network reads a window around each residue and gives it an embedding, whose dot product with another
residue's is their log match weight, and the weights of a gap in the sequence just after it. It is fitted by
benchmarks/fit_hmm.py.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

LETTERS = {"protein": "ARNDCQEGHILKMFPSTWYV", "nucleotide": "ACGT"}
GAP_WEIGHTS = 6  # open and extend for short gaps, for medium ones and for long ones


class Encoded(NamedTuple):
    """`embedding[i]` is residue i's own log weight, then its vector; `gaps[i]` is for a gap before residue i."""

    embedding: np.ndarray
    gaps: np.ndarray  # logarithms; one row more than there are residues


class Activations(NamedTuple):
    windows: np.ndarray
    hidden: np.ndarray
    output: np.ndarray


@dataclass(frozen=True, eq=False)
class Encoder:
    weights: dict[str, np.ndarray]

    def activations(self, features: np.ndarray, dropout: np.ndarray | float = 1.0) -> Activations:
        weights = self.weights
        channels = weights["reduce"].shape[1]
        radius = len(weights["window"]) // channels // 2
        padded = np.zeros((len(features) + 2 * radius + 1, channels), np.float32)
        padded[radius : radius + len(features)] = features @ weights["reduce"]
        windows = sliding_window_view(padded.ravel(), len(weights["window"]))[::channels][: len(features)].copy()
        hidden = np.maximum(windows @ weights["window"] + weights["window_bias"], 0) * dropout
        return Activations(windows, hidden, hidden @ weights["output"] + features @ weights["direct"] + weights["bias"])

    def decode(self, output: np.ndarray) -> Encoded:
        gaps = np.empty((len(output) + 1, GAP_WEIGHTS), np.float32)
        gaps[1:] = output[:, :GAP_WEIGHTS]
        gaps[0], gaps[-1] = self.weights["ends"]
        return Encoded(output[:, GAP_WEIGHTS:], -np.logaddexp(0, -gaps))

    def encode(self, features: np.ndarray) -> Encoded:
        """With every log weight times `sharpness`: a family is aligned best from softer posteriors than a pair."""
        embedding, gaps = self.decode(self.activations(features).output)
        sharpness = self.weights["sharpness"]
        return Encoded(
            np.hstack([embedding[:, :1] * sharpness, embedding[:, 1:] * np.sqrt(sharpness)]), gaps * sharpness
        )


def kind_of(alphabet: str) -> str:
    return "protein" if alphabet == "protein" else "nucleotide"


def letter_features(residues: str, kind: str) -> np.ndarray:
    """One row a residue, one column a letter. An ambiguous letter is spread over all."""
    return _letter_table(kind)[np.frombuffer(residues.encode("ascii"), np.uint8)]


@cache
def _letter_table(kind: str) -> np.ndarray:
    letters = LETTERS[kind]
    table = np.full((128, len(letters)), 1 / len(letters), np.float32)
    synonyms = {"U": "C", "O": "K"} if kind == "protein" else {"U": "T"}
    for letter, meaning in ({letter: letter for letter in letters} | synonyms).items():
        table[[ord(letter), ord(letter.lower())]] = np.eye(len(letters))[letters.index(meaning)]
    return table


def fitted_encoder(kind: str) -> Encoder:
    return Encoder(fitted(kind))


@cache
def fitted(name: str) -> dict[str, np.ndarray]:
    with (files("pinalign.resources") / "parameters" / f"{name}.npz").open("rb") as file, np.load(file) as arrays:
        return {key: arrays[key].astype(np.float32) for key in arrays.files}
