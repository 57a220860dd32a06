"""Telling sequences that share only motifs from a family that is related throughout, however weakly."""

from typing import NamedTuple

import numpy as np

from ...constraints.arrays import expand
from ...errors import InputError
from ...model import Sequence
from ..request import Request
from ..row_order import standard_order
from .chaining import all_pairs, best_chains
from .frontiers import Frontiers
from .method import has_room
from .overlap import overlap_weights
from .weights import UNIT, weights_for

SAMPLED_ROWS, SAMPLED_CELLS = 8, 60_000_000  # the most that are compared in order to decide
LEAST_UNRELATED = 300  # residues of a typical row outside all fragments; single domains have fewer
SHORTEST_MOTIF = 10  # residues
MOST_CELLS = 5_000_000_000  # past this, a segment method is too slow to choose unasked
THRESHOLD = 2.0  # the weight from which a fragment counts if a third row bears it out
BEYOND_CHANCE = 9.0  # and on its own
OVERLAP_COVERED = 0.6  # fragments that fill this share of the diagonal that they lie on are an overlap, not motifs
OVERLAPPING_PAIRS = 0.3  # of the related pairs, in reads; a true overlap also bears out chance fragments inside it


class MotifStatistics(NamedTuple):
    """How the clear fragments of a sample of sequences are spread."""

    related: float  # the share of pairs that have a fragment
    covered: float  # the share of a typical row that lies in any
    drift: float  # the gaps that a typical pair needs to line them up, beyond its difference in length, as a share


# The least `related`, most `covered` and least `drift` of motif data. benchmarks/planted.py checks those for bases.
PROTEIN_LIMITS, NUCLEOTIDE_LIMITS = MotifStatistics(0.3, 0.4, 0.1), MotifStatistics(0.25, 0.5, 0.035)


def shares_only_motifs(request: Request) -> bool:
    """Whether the sequences have clear fragments in common, which cover little and lie at unrelated positions."""
    sequences = [request.sequences[row] for row in standard_order(request.sequences) if len(request.sequences[row])]
    lengths = [len(sequence) for sequence in request.sequences]
    if (
        len(sequences) < 3
        or np.median(lengths) < LEAST_UNRELATED + SHORTEST_MOTIF
        or sum(lengths) ** 2 / 2 > MOST_CELLS
    ):
        return False
    count = min(len(sequences), SAMPLED_ROWS, int((2 * SAMPLED_CELLS) ** 0.5 / max(lengths)))
    if count < 3 or not has_room(lengths):
        return False
    try:
        related, covered, drift = motif_statistics(
            [sequences[k * len(sequences) // count] for k in range(count)], request
        )
    except InputError:  # settings that no segment method can use
        return False
    limits = PROTEIN_LIMITS if request.scoring.alphabet == "protein" else NUCLEOTIDE_LIMITS
    sparse = covered <= limits.covered and (1 - covered) * float(np.median(lengths)) >= LEAST_UNRELATED
    return sparse and related >= limits.related and drift >= limits.drift


def motif_statistics(sample: list[Sequence], request: Request) -> MotifStatistics:
    """Find the fragments of every pair in the sample, and sum up those that are unlikely to be chance."""
    lengths = np.array([len(sequence) for sequence in sample])
    frontiers, pairs = Frontiers.of(lengths), all_pairs(len(sample))
    found = best_chains(frontiers, weights_for(sample, request.settings, request.scoring), pairs, THRESHOLD)
    found = found[(overlap_weights(frontiers, found) > UNIT) | (found["weight"] > BEYOND_CHANCE * UNIT)]
    starts, row_of = frontiers.starts, frontiers.row_of
    inside = np.zeros(len(row_of))
    for side in ("first", "second"):
        inside[expand(found[side], found["length"])[1]] = 1
    drifts = []
    for one, other in pairs:
        own = found[(row_of[found["first"]] == one) & (row_of[found["second"]] == other)][::-1]
        if len(own):
            places = np.array([own["first"] - starts[one], own["second"] - starts[other]])
            drifts.append(_drift(places, own["length"], lengths[[one, other]]))
    covered = np.median(np.bincount(row_of, inside) / lengths)
    measured = [drift for drift in drifts if drift is not None]
    are_reads = len(drifts) - len(measured) >= OVERLAPPING_PAIRS * len(drifts)
    return MotifStatistics(len(drifts) / len(pairs), float(covered), 0.0 if are_reads else float(np.median(measured)))


def _drift(places: np.ndarray, sizes: np.ndarray, lengths: np.ndarray) -> float | None:
    """The drift of two rows whose fragments start at places[0] in one and places[1] in the other.

    It is None for reads and pieces, whose fragments fill all the room from the start of one to the end of either.
    """
    room = places[:, 0].min() + np.diff(places[:, [0, -1]]).max() + (lengths - places[:, -1]).min()
    if sizes.sum() >= OVERLAP_COVERED * room:
        return None
    difference = lengths[0] - lengths[1]
    diagonals = [0, *(places[0] - places[1]), difference]
    return float((np.abs(np.diff(diagonals)).sum() - abs(difference)) / 2 / lengths.min())
