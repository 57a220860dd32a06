"""The fragments of two sequences that are worth showing: their best chain, and rivals such as repeats."""

from dataclasses import replace

from ...constraints.kinds import Pin
from ...constraints.relations import Relations, Separate, Span
from ..request import Request
from .chaining import all_pairs, best_chains
from .frontiers import Frontiers
from .method import FIRST_THRESHOLD, require_room
from .optimal import pins_of
from .weights import weights_for

CHAINS = 4  # the best one and its rivals
RIVAL_THRESHOLD = 5.0  # the least weight of a rival's fragment; few chance fragments reach it
MOST_FRAGMENTS = 500  # past these, no rivals are sought


def similarities(request: Request, row: int, other: int) -> list[tuple[Pin, float]]:
    """Two rows' fragments as pins with their weights, heaviest first. Each chain avoids those found before it."""
    pair = request.sequences[row], request.sequences[other]
    require_room([len(sequence) for sequence in pair])
    weights = weights_for(pair, request.settings, request.scoring)
    found: list[Pin] = []
    for threshold in (FIRST_THRESHOLD, *[RIVAL_THRESHOLD] * (CHAINS - 1)):
        spans = ([Span(side, s.start - 1, s.end) for side, s in enumerate(pin.stretches)] for pin in found)
        avoided = [Separate(first, second, pin) for (first, second), pin in zip(spans, found, strict=True)]
        frontiers = Frontiers.of(map(len, pair), Relations([], [], avoided))
        least = max(threshold, request.settings.threshold)
        chain = best_chains(frontiers, weights, all_pairs(2), least, "Finding fragments")
        found += pins_of(chain, frontiers, pair)
        if not len(chain) or len(found) > MOST_FRAGMENTS:
            break
    return [(replace(pin, weight=1.0), pin.weight) for pin in sorted(found, key=lambda pin: -pin.weight)]
