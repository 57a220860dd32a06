"""Exact assembly: the heaviest consistent set of whole fragments, by the conflict resolver's plane sweep."""

from dataclasses import dataclass

import numpy as np

from ...constraints.kinds import Pin
from ...errors import InputError
from ...model import Sequence, Stretch
from ...resolve.subset import heaviest_subset
from ..request import Request
from .frontiers import Frontiers
from .greedy import add_greedily
from .weights import UNIT, Weights

MOST_FRAGMENTS = 600  # the search is exponential at worst
_NO_PIECES = 1e6  # a threshold that no piece of a fragment reaches


@dataclass(frozen=True)
class Optimum:
    """The fragments that exact assembly keeps. Its `str` is the note for the user."""

    kept: np.ndarray  # a flag for each fragment
    weight: float
    shortfall: float  # the true optimum is at most this much heavier; 0 if it is proven
    greedy_weight: float  # of greedy assembly, when it too may only keep or drop a fragment whole

    def __str__(self) -> str:
        proof = f"at most {self.shortfall:,.1f} short of the optimum" if self.shortfall else "the optimum"
        share = self.greedy_weight / self.weight if self.weight else 1
        return (
            f"Exact assembly kept {self.kept.sum():,} of {len(self.kept):,} fragments, which weigh "
            f"{self.weight:,.1f}: {proof}. Greedy assembly of whole fragments reaches {share:.1%} of that."
        )


def pins_of(fragments: np.ndarray, frontiers: Frontiers, sequences: tuple[Sequence, ...]) -> list[Pin]:
    """A pin for each fragment, with the fragment's weight."""

    def stretch(site: int, length: int) -> Stretch:
        row = frontiers.row_of[site]
        before = site - int(frontiers.starts[row])
        return Stretch(sequences[row].name, before + 1, before + length)

    fields = fragments[["first", "second", "length", "weight"]].tolist()
    return [Pin((stretch(x, length), stretch(y, length)), weight=weight / UNIT) for x, y, length, weight in fields]


def heaviest_fragments(request: Request, frontiers: Frontiers, weights: Weights, fragments: np.ndarray) -> Optimum:
    """The heaviest set of whole fragments that fit together and obey the request's constraints."""
    if len(fragments) > MOST_FRAGMENTS:
        raise InputError(
            f"Exact assembly takes at most {MOST_FRAGMENTS} fragments, and these sequences have {len(fragments):,}. "
            "Raise the threshold, or use the greedy assembler."
        )
    greedy = add_greedily(frontiers.copy(), weights, fragments, _NO_PIECES)
    pins = pins_of(fragments, frontiers, request.sequences)
    taken = set(pins_of(greedy, frontiers, request.sequences))
    left_out = [pin for pin in pins if pin not in taken]
    resolution = heaviest_subset(pins, request.alignment, required=request.constraints, first_guess=left_out)
    chosen = set(resolution.kept)
    kept = np.array([pin in chosen for pin in pins], bool)
    return Optimum(kept, fragments["weight"][kept].sum() / UNIT, resolution.shortfall, greedy["weight"].sum() / UNIT)
