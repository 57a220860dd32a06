"""The maximum-weight compatible subset of some constraints.

There can be exponentially many conflicts, so they are found as they matter. The sweep breaks those known so far as
cheaply as it can, which bounds the loss from below. Admitting its choice one constraint at a time gives a compatible
subset, which bounds it from above, and shows the conflicts it overlooked. When the bounds meet the subset is optimal.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from math import lcm

import numpy as np

from ..constraints.arrays import components
from ..constraints.compatibility import require_compatible
from ..constraints.graph import ClassGraph
from ..constraints.kinds import Constraint
from ..model import Alignment
from .admission import Admission, Conflict
from .budget import DEFAULT_STEPS, Budget
from .plane_sweep import PlaneSweep, SweepResult, members
from .screening import conflict_candidates, consensus_positions, crossing_pins, violation_sizes

_FIRST_WIDTH = 8  # candidates that the first plane sweep keeps alive
_WIDENING = 8  # the width grows by this factor after a round that finds no new conflict
_MOST_CROSSINGS = 100_000  # pairs of crossing pins that are taken as known conflicts before the search


@dataclass(frozen=True)
class Resolution:
    """A way out of a conflict: `kept` can all hold once `dropped` are gone."""

    kept: tuple[Constraint, ...]
    dropped: tuple[Constraint, ...]
    shortfall: float = 0.0  # the best subset is at most this much heavier than `kept`

    @property
    def exact(self) -> bool:
        """Whether `kept` is proven to be the heaviest; if not, the budget ran out and it is a heuristic's best."""
        return not self.shortfall

    @property
    def summary(self) -> str:
        """A sentence for the user on how much was kept, and whether that is proven best."""
        kept = [constraint for constraint in self.kept if constraint.enabled]
        weight, lost = (sum(constraint.weight for constraint in part) for part in (kept, self.dropped))
        counts = f"Kept {len(kept):,} of {len(kept) + len(self.dropped):,} constraints"
        opening = f"{counts} (weight {weight:,.10g} of {weight + lost:,.10g})"
        if self.exact:
            return f"{opening}; no compatible subset is heavier."
        return (
            f"{opening}. The exact search ran past its budget, so this is a heuristic's choice; "
            f"the best subset is at most {self.shortfall:,.10g} heavier."
        )


def heaviest_subset(
    constraints: Iterable[Constraint],
    alignment: Alignment,
    *,
    required: Iterable[Constraint] = (),
    budget: int = DEFAULT_STEPS,
    first_guess: Iterable[Constraint] = (),
) -> Resolution:
    """The heaviest subset of `constraints` that can hold together with `required`, in their order.

    Switched-off constraints count as kept. The result is never lighter than that of admitting constraints heaviest
    first and otherwise in their order, with those of `first_guess` last, and is that result unless one is heavier.
    Raises ConflictError if `required` conflicts on its own.
    """
    constraints, fixed = list(constraints), [constraint for constraint in required if constraint.enabled]
    require_compatible(fixed, alignment)
    active = [index for index, constraint in enumerate(constraints) if constraint.enabled]
    everything = [*fixed, *(constraints[index] for index in active)]
    graph = ClassGraph(everything, alignment)
    if graph.compatible:
        return Resolution(tuple(constraints), ())
    sources = conflict_candidates(graph)
    involved = [everything[source] for source in sources]
    search = _SubsetSearch(involved, sum(source < len(fixed) for source in sources), alignment, Budget(budget))
    guessed = {id(constraint) for constraint in first_guess}
    search.run({index for index, constraint in enumerate(involved) if id(constraint) in guessed})
    dropped = {active[sources[index] - len(fixed)] for index in search.dropped}
    return Resolution(
        tuple(constraint for index, constraint in enumerate(constraints) if index not in dropped),
        tuple(constraints[index] for index in sorted(dropped)),
        search.shortfall,
    )


def whole_weights(constraints: Sequence[Constraint]) -> tuple[list[int], int]:
    """The weights as they are written, times a scale that makes them whole, so that sums compare exactly."""
    exact = {weight: Fraction(repr(float(weight))) for weight in {constraint.weight for constraint in constraints}}
    scale = lcm(*(fraction.denominator for fraction in exact.values()))
    whole = {weight: int(fraction * scale) for weight, fraction in exact.items()}
    return [whole[constraint.weight] for constraint in constraints], scale


class _SubsetSearch:
    """Alternates plane sweeps and admission until their bounds meet or the budget is spent.

    Constraints are known by index, and the first `fixed` of them are never dropped. `dropped` is the best so far.
    """

    def __init__(self, constraints: list[Constraint], fixed: int, alignment: Alignment, budget: Budget) -> None:
        self._fixed, self._free, self._budget = range(fixed), range(fixed, len(constraints)), budget
        self._weights, self._scale = whole_weights(constraints)
        graph = ClassGraph(constraints, alignment)
        positions = consensus_positions(graph, alignment)
        self._violation = violation_sizes(graph, positions).tolist()
        self._admission = Admission(graph, [sum(self._weights)] * fixed + self._weights[fixed:], positions, budget)
        self._leftmost = np.ones(len(constraints))
        for tails, heads, sources in (graph.links, graph.arcs):
            np.minimum.at(self._leftmost, sources, (positions[tails] + positions[heads]) / 2)
        self._conflicts: set[Conflict] = set()
        self._learn(islice(crossing_pins(constraints), _MOST_CROSSINGS))
        self._results: dict[tuple[frozenset[Conflict], int], SweepResult] = {}
        self._witnesses: dict[Conflict, int] = {}  # for dropping `dropped`, in the order found
        self.dropped = set(self._free)
        self._bound = 0

    @property
    def shortfall(self) -> float:
        return (self._loss(self.dropped) - self._bound) / self._scale

    def run(self, guess: set[int]) -> None:
        """Improve `dropped` until it is proven lightest or the budget is spent. `guess` is tried as a first answer."""
        weights = self._weights
        by_violation = sorted(self._free, key=self._violation.__getitem__)
        self._try(by_violation)  # first, because it is cheap and leaves the graph well arranged for the others
        self._try(sorted(self._free, key=lambda index: (index in guess, -weights[index])), wins_ties=True)
        by_weight = sorted(by_violation, key=lambda index: -weights[index])
        width = _FIRST_WIDTH
        while True:
            proposal = self._sweep(width)
            if self._bound == self._loss(self.dropped) or self._budget.exhausted:
                return
            known = len(self._conflicts)
            if proposal != self.dropped:
                # What is given a second chance goes first, so that everything in its way comes to light at once.
                self._try(sorted(by_weight, key=lambda index: (index in proposal, index not in self.dropped)))
            if len(self._conflicts) == known:
                width *= _WIDENING

    def _loss(self, dropped: Iterable[int]) -> int:
        return sum(self._weights[index] for index in dropped)

    def _learn(self, conflicts: Iterable[Iterable[int]]) -> list[Conflict]:
        learnt = [frozenset(index for index in conflict if index in self._free) for conflict in conflicts]
        self._conflicts.update(learnt)
        return learnt

    def _try(self, order: list[int], *, wins_ties: bool = False) -> None:
        """Admit the constraints in this order, learn the conflicts met, and keep the result if it is the best so far.

        Once the budget is spent, an order is followed only while it can still win.
        """
        refused, margin = set(), self._loss(self.dropped) + wins_ties
        for index, conflict in self._admission.admit([*self._fixed, *order]):
            self._learn([conflict])
            refused.add(index)
            margin -= self._weights[index]
            if margin <= 0 and self._budget.exhausted:
                return
        witnesses = self._learn(self._admission.witnesses)
        if margin > 0:
            self.dropped, self._witnesses = refused, {conflict: rank for rank, conflict in enumerate(witnesses)}

    def _sweep(self, width: int) -> set[int]:
        """What to drop to break the known conflicts. Groups that share no constraint are swept separately."""
        proposal: set[int] = set()
        bound = 0
        for component in self._conflict_components():
            order = sorted(frozenset().union(*component), key=lambda index: (self._leftmost[index], index))
            if (result := self._results.get((component, 0)) or self._results.get((component, width))) is None:
                bit = {index: 1 << place for place, index in enumerate(order)}
                ranked = sorted((self._rank(conflict), sum(bit[index] for index in conflict)) for conflict in component)
                masks = [mask for _, mask in ranked]
                known = sum(bit[index] for index in order if index in self.dropped)
                result = PlaneSweep([self._weights[index] for index in order], masks, known, self._budget).run(width)
                self._results[component, 0 if result.bound == result.loss else width] = result
            proposal.update(order[place] for place in members(result.dropped))
            bound += result.bound
        self._bound = max(self._bound, bound)
        return proposal

    def _rank(self, conflict: Conflict) -> tuple[int, int, int]:
        """A sort key. Conflicts that the best subset breaks only once, and small ones, give the best bound."""
        return self._witnesses.get(conflict, len(self._conflicts)), len(conflict & self.dropped), len(conflict)

    def _conflict_components(self) -> list[frozenset[Conflict]]:
        """The known conflicts, in groups that share no constraint."""
        pairs = np.array([(min(conflict), index) for conflict in self._conflicts for index in conflict])
        self._budget.spend(len(pairs))
        root = components(len(self._weights), pairs[:, 0], pairs[:, 1]).tolist()
        grouped = defaultdict(list)
        for conflict in self._conflicts:
            grouped[root[min(conflict)]].append(conflict)
        return [frozenset(grouped[key]) for key in sorted(grouped)]
