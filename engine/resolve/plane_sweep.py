"""The plane sweep of Subramanian 2009 (4.4), as the choose, split and consolidate steps of its chapter 5.

It finds the lightest set of constraints to drop that breaks every one of a given set of conflicts. Constraints are
numbered from left to right, and sets of them are bit masks. The index of a candidate is all that its past means for
its future: the unseen constraints it has ruled out, and the unseen remainders of the conflicts it has not broken.
Of two candidates with one index the lighter loss wins, which loses no optimum.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import nsmallest
from typing import NamedTuple

from .budget import Budget

_STEPS_A_SPLIT = 4  # what splitting a candidate is charged to the budget


class Candidate(NamedTuple):
    """A choice of what to drop among the constraints that the sweep has passed."""

    bound: int  # no completion loses less
    loss: int  # the weight of `dropped`
    dropped: int  # also those unseen that the kept ones rule out
    remainders: frozenset[int]  # each has two or more unseen members, which cannot all be kept


class SweepResult(NamedTuple):
    """The lightest set found that breaks every conflict, as a bit mask, and its weight."""

    dropped: int
    loss: int
    bound: int  # nothing loses less; equal to `loss` when the sweep was exact


class PlaneSweep:
    """A beam search from left to right for the lightest set of constraints that breaks all given conflicts."""

    def __init__(self, weights: list[int], conflicts: list[int], known: int, budget: Budget) -> None:
        """`known` is a set that breaks all `conflicts`, and only candidates that may beat it are followed.

        The lower bound is built from the conflicts in their order, so those that give the best one should come first.
        """
        self._weights, self._budget = weights, budget
        self._known = SweepResult(known, sum(weights[member] for member in members(known)), 0)
        self._excluded = [0] * len(weights)  # by each constraint on its own, among those to its right
        self._opened: list[list[int]] = [[] for _ in weights]  # larger conflicts, by their first member
        self._impossible = 0
        for conflict in conflicts:
            first = next(members(conflict))
            if conflict.bit_count() == 1:
                self._impossible |= conflict
            elif conflict.bit_count() == 2:
                self._excluded[first] |= conflict ^ 1 << first
            else:
                self._opened[first].append(conflict)
        self._share_out(conflicts)
        budget.spend(len(conflicts))

    def _share_out(self, conflicts: list[int]) -> None:
        """Give conflicts shares of their members' weights. Breaking them costs at least the sum of the shares."""
        spare = list(self._weights)
        self._shares: list[list[tuple[int, int]]] = [[] for _ in spare]
        self._floor = used_up = 0
        for conflict in conflicts:
            if conflict & used_up:
                continue
            share = min(spare[member] for member in members(conflict))
            self._floor += share
            for member in members(conflict):
                self._shares[member].append((conflict, share))
                spare[member] -= share
                used_up |= (not spare[member]) << member

    def run(self, width: int) -> SweepResult:
        """Exact unless more than `width` candidates were alive at once, or the budget ran out."""
        self._abandoned_bound = self._known.loss  # the best bound among the candidates that were not followed
        candidates = [self._dropping(Candidate(self._floor, 0, 0, frozenset()), self._impossible)]
        for chosen in range(len(self._weights)):
            split = [child for candidate in candidates for child in self._split(candidate, chosen)]
            candidates = self._consolidate(split, chosen, 1 if self._budget.exhausted else width)
            if not candidates:
                return self._known._replace(bound=self._abandoned_bound)
        best = min(candidates)
        return SweepResult(best.dropped, best.loss, min(best.loss, self._abandoned_bound))

    def _split(self, candidate: Candidate, chosen: int) -> list[Candidate]:
        """The candidate with the chosen constraint and, if that could matter later, without it."""
        bit, dropped = 1 << chosen, candidate.dropped
        self._budget.spend(_STEPS_A_SPLIT)
        if dropped & bit:
            return [candidate]
        self._budget.spend((len(candidate.remainders) + len(self._opened[chosen])) // 2)
        touched = [remainder for remainder in candidate.remainders if remainder & bit]
        shortened = [conflict ^ bit for conflict in (*touched, *self._opened[chosen]) if not conflict & dropped]
        excluded = self._excluded[chosen] & ~dropped
        if not (shortened or excluded):
            return [candidate]
        for remainder in shortened:
            if remainder.bit_count() == 1:
                excluded |= remainder
        keeping = candidate._replace(remainders=candidate.remainders.difference(touched).union(shortened))
        return [self._dropping(keeping, excluded), self._dropping(candidate, bit)]

    def _dropping(self, candidate: Candidate, more: int) -> Candidate:
        bound, loss, dropped, remainders = candidate
        for member in members(more):
            weight = self._weights[member]
            bound += weight - sum(share for conflict, share in self._shares[member] if not conflict & dropped)
            loss += weight
            dropped |= 1 << member
        self._budget.spend(more.bit_count())
        return Candidate(bound, loss, dropped, frozenset(rest for rest in remainders if not rest & more))

    def _consolidate(self, candidates: list[Candidate], chosen: int, width: int) -> list[Candidate]:
        by_index: dict[tuple[int, frozenset[int]], Candidate] = {}
        for candidate in candidates:
            if candidate.bound < self._known.loss:
                index = candidate.dropped >> chosen + 1, candidate.remainders
                if index not in by_index or candidate.loss < by_index[index].loss:
                    by_index[index] = candidate
        if len(by_index) <= width:
            return list(by_index.values())
        *best, runner_up = nsmallest(width + 1, by_index.values())
        self._abandoned_bound = min(self._abandoned_bound, runner_up.bound)
        return best


def members(mask: int) -> Iterator[int]:
    """The numbers of the bits that are set, in rising order."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
