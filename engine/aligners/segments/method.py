"""The `segments` method: DIALIGN-TX (Subramanian, Kaufmann and Morgenstern 2008)."""

import math
from collections.abc import Callable

import numpy as np

from ...constraints.relations import relations_of
from ...errors import InputError
from ...scoring.overlaps import Letters, overlap_at_ends
from ..request import Request, Result
from ..row_order import in_standard_order
from .chaining import all_pairs, best_chains
from .frontiers import Frontiers
from .greedy import add_greedily, pair_totals
from .guided import add_by_tree
from .layout import lay_out
from .optimal import heaviest_fragments
from .overlap import overlap_weights
from .weights import UNIT, Weights, weights_for

FIRST_THRESHOLD = math.log(2)  # a fragment of the first round is less likely than not to arise by chance
LATER_THRESHOLD = 0.1  # later rounds fill in between fragments, and take almost any
SURE_WEIGHT = 15.0  # chance gives no such fragment even among thousands of pairs
OVERLAP_SHARE = 5  # what a third row's support counts for, against a fragment's own weight
MOST_FRONTIERS = 100_000_000  # residues times sequences
LEAST_ROWS = 16  # fewer sequences count as this many, since frontiers are padded to whole vectors
LONGEST_SEQUENCE = 50_000  # one pair cannot be interrupted

Assembler = Callable[[Frontiers, Weights, np.ndarray, float], np.ndarray]


def has_room(lengths: list[int]) -> bool:
    """Whether sequences of these lengths are within the limits of the segment methods."""
    return sum(lengths) * max(len(lengths), LEAST_ROWS) <= MOST_FRONTIERS and max(lengths) <= LONGEST_SEQUENCE


def require_room(lengths: list[int]) -> None:
    """Raise an InputError that states the limits, unless sequences of these lengths are within them."""
    if not has_room(lengths):
        raise InputError(
            f"Segment methods take sequences of up to {LONGEST_SEQUENCE:,} residues, and up to {MOST_FRONTIERS:,} "
            f"residues times sequences. These {len(lengths):,} sequences have {sum(lengths):,} residues; use the "
            "progressive method, or fewer or shorter sequences."
        )


class SegmentAligner:
    """Finds the first fragments of a request, and has the steps that `segments` and `mincut` share.

    `constrained` is the frontiers under the constraints alone, and `cells` counts the DP cells searched so far.
    """

    def __init__(self, request: Request) -> None:
        lengths = [len(sequence) for sequence in request.sequences]
        require_room(lengths)
        self.request, self.threshold = request, request.settings.threshold
        self.weights = weights_for(request.sequences, request.settings, request.scoring)
        self.constrained = Frontiers.of(lengths, relations_of(request.constraints, request.alignment))
        self._pairs = all_pairs(len(lengths))
        self.cells = int(self._open_cells(self.constrained).sum())
        least = max(self.threshold, FIRST_THRESHOLD)
        found = best_chains(
            self.constrained, self.weights, self._pairs, least, "Finding fragments", through_aligned=True
        )
        totals = pair_totals(self.constrained, found) + 1
        self._factors = totals / totals.sum()  # the weight score factors
        self.fragments = self._ranked(found)

    def chains(
        self,
        frontiers: Frontiers,
        stage: str,
        chosen: np.ndarray | slice = slice(None),
        *,
        through_aligned: bool = True,
    ) -> np.ndarray:
        """Further fragments for the `chosen` pairs of rows, in what `frontiers` leave open."""
        self.cells += int(self._open_cells(frontiers)[chosen].sum())
        least, pairs = max(self.threshold, LATER_THRESHOLD), self._pairs[chosen]
        return self._ranked(best_chains(frontiers, self.weights, pairs, least, stage, through_aligned=through_aligned))

    def joined_reads(self) -> Frontiers | None:
        """The frontiers with the sure fragments aligned, if some rows overlap only at their ends; else None.

        Most pairs of reads are unrelated, and together their chance fragments would outweigh a short overlap.
        """
        letters = Letters.of(
            [self.request.scoring.encode(sequence.residues) for sequence in self.request.sequences],
            len(self.request.scoring.letters),
        )
        if not overlap_at_ends(letters):
            return None
        frontiers, sure = self.constrained.copy(), self.fragments["weight"] > SURE_WEIGHT * UNIT
        add_greedily(frontiers, self.weights, self.fragments[sure], max(self.threshold, SURE_WEIGHT))
        return frontiers

    def best_assembly(self, start: Frontiers) -> Frontiers:
        """The heavier of the direct and the tree-guided assembly of the first fragments, completed."""
        assemblers: list[Assembler] = [add_greedily, add_by_tree]
        best, heaviest = start, -1
        for assembler in assemblers[: 1 if self.request.settings.fast or start.height < 3 else 2]:
            frontiers = start.copy()
            weight = assembler(frontiers, self.weights, self.fragments, self.threshold)["weight"].sum()
            if weight > heaviest:
                best, heaviest = frontiers, weight
        return self.completed(best)

    def completed(self, frontiers: Frontiers) -> Frontiers:
        """Add fragments until none is found. Only pairs of rows whose open cells changed are searched again."""
        searched, rounds = np.full(len(self._pairs), -1), 1
        while ((cells := self._open_cells(frontiers)) != searched).any():
            rounds += 1
            stage = f"Finding fragments, round {rounds}"
            fragments = self.chains(frontiers, stage, cells != searched, through_aligned=rounds == 2)
            add_greedily(frontiers, self.weights, fragments, self.threshold)
            searched = cells if rounds > 2 else searched
        return frontiers

    def result(self, frontiers: Frontiers, *notes: str) -> Result:
        """The alignment that the frontiers describe."""
        alignment, unaligned = lay_out(frontiers, self.request.sequences)
        return Result(alignment, self.cells, unaligned, notes)

    def _ranked(self, fragments: np.ndarray) -> np.ndarray:
        """Set each fragment's trust: higher for similar sequences, and where third rows bear it out."""
        row_of = self.constrained.row_of
        support = 1 + OVERLAP_SHARE * overlap_weights(self.constrained, fragments) / fragments["weight"]
        fragments["trust"] = support * self._factors[row_of[fragments["first"]], row_of[fragments["second"]]]
        return fragments

    def _open_cells(self, frontiers: Frontiers) -> np.ndarray:
        """For each pair of rows, how many pairs of residues may still be aligned."""
        rows = map(slice, frontiers.starts[:-1], frontiers.starts[1:])
        cells = np.array([np.maximum(frontiers.high[row] - frontiers.low[row], 0).sum(axis=0) for row in rows])
        return cells[self._pairs[:, 0], self._pairs[:, 1]]


def align(request: Request) -> Result:
    """Assemble the pairwise chains of fragments, greedily or exactly, and fill in between them."""
    return in_standard_order(_assemble, request)


def _assemble(request: Request) -> Result:
    segments = SegmentAligner(request)
    if request.settings.assembler == "greedy":
        return segments.result(segments.best_assembly(segments.joined_reads() or segments.constrained))
    frontiers, fragments = segments.constrained, segments.fragments
    optimum = heaviest_fragments(request, frontiers, segments.weights, fragments)
    for part in (fragments[optimum.kept], fragments[~optimum.kept]):
        add_greedily(frontiers, segments.weights, part, segments.threshold)
    return segments.result(segments.completed(frontiers), str(optimum))
