"""From sequences to posteriors: each pair on its own, then with the evidence of the other sequences."""

from collections.abc import Sequence

import numpy as np

from .cuts import Cuts
from .encoder import fitted_encoder, letter_features
from .implied import implied
from .pairs import box_posteriors
from .posteriors import Entries, Posteriors, joined, starts_of
from .transform import transformed

RELAYS = 32  # the sequences that the consistency transformation goes through, at most


def pair_posteriors(residues: Sequence[str], kind: str, pairs: np.ndarray, cuts: Cuts | None = None) -> Posteriors:
    """Of just these pairs of rows, each given once and judged on its own."""
    entries, lengths = _compare(residues, kind, pairs, cuts), np.array([len(text) for text in residues])
    weights = _weights(entries, letter_features("".join(residues), kind), lengths)
    return Posteriors.from_entries(starts_of(lengths), entries, weights)


def family_posteriors(residues: Sequence[str], kind: str, cuts: Cuts | None = None) -> Posteriors:
    """The best estimate for all pairs."""
    direct = pair_posteriors(residues, kind, all_pairs(len(residues)), cuts)
    if len(residues) < 3:
        return direct
    if cuts is not None and len((found := implied(cuts, direct))[1]):
        direct = direct.overridden(found[1], _compare(residues, kind, found[1], found[0]))
    return transformed(direct, _relays(direct.weights))


def all_pairs(count: int) -> np.ndarray:
    return np.transpose(np.triu_indices(count, 1))


def _compare(residues: Sequence[str], kind: str, pairs: np.ndarray, cuts: Cuts | None) -> Entries:
    boxes, certain = (cuts or Cuts.none(len(residues))).boxes(pairs, np.array([len(text) for text in residues]))
    encoded = [fitted_encoder(kind).encode(letter_features(text, kind)) for text in residues]
    return joined([certain, box_posteriors(encoded, boxes, "Comparing sequences")])


def _weights(entries: Entries, letters: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """One over the number of a sequence's near-copies, counted softly by expected identity."""
    count, codes = len(lengths), letters.argmax(axis=1)
    rows = np.repeat(np.arange(count), lengths)
    same = np.flatnonzero(codes[entries.first] == codes[entries.second])
    pairs = rows[entries.first[same]] * count + rows[entries.second[same]]
    identical = np.bincount(pairs, entries.probability[same], count**2).reshape(count, count)
    identity = (identical + identical.T) / np.minimum.outer(lengths, lengths).clip(1)
    chance = 0.15 if letters.shape[1] > 4 else 0.35
    return 1 / (1 + (((identity - chance) / (1 - chance)).clip(0, 1) ** 1.5).sum(axis=1))


def _relays(weights: np.ndarray) -> np.ndarray:
    """For each row, a systematic sample of the sequences in proportion to their weights."""
    count = len(weights)
    if count <= RELAYS:
        return np.tile(weights, (count, 1))
    shift = np.arange(count)[:, None] * 0.618034 % 1
    relays = np.diff(np.floor(np.append(0, np.cumsum(weights)) * RELAYS / weights.sum() + shift), axis=1)
    np.fill_diagonal(relays, weights * RELAYS / weights.sum())
    return relays
