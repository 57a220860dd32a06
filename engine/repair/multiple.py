"""Repairing an alignment of three or more rows, one row of one constraint at a time."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..aligners.consistency.posteriors import Posteriors
from ..aligners.progressive.column_range import ColumnRange
from ..aligners.progressive.constraint_sites import ConstraintSites
from ..aligners.progressive.progressive import Progressive
from ..constraints.kinds import Constraint
from ..model import GAP, Alignment
from ..model.tree import Tree
from ..runtime.jobs import check_cancelled, report
from ..scoring.scheme import Scoring
from .detour import apply_detours
from .outcome import Outcome, Split, boxes_of
from .scorer import Scorer
from .split import Attempt, attempt_split

REACH = 48  # columns searched on each side of the trouble, at first
CLADES = 4, 2  # tried first above the dragged row and above its target, spread evenly in size


class Repairer:
    """`travelling` are rows that the user wants moved as one."""

    def __init__(
        self,
        alignment: Alignment,
        scoring: Scoring,
        tree: Tree,
        posteriors: Posteriors | None,
        travelling: Sequence[int],
    ) -> None:
        self.outcome = Outcome(alignment)
        self._scoring, self._tree, self._scorer = scoring, tree, Scorer(scoring, tree.weights, posteriors)
        self._travelling = list(travelling)
        self._lengths = alignment.residues_before(alignment.width)

    def enforce(self, constraints: Sequence[Constraint]) -> None:
        """Make them all hold. They must be compatible."""
        demands = ConstraintSites.of(constraints, self.outcome.alignment)
        failing = np.unique(demands.source[self._offence(demands)[0]])
        active = ~np.isin(demands.source, failing)
        for done, source in enumerate(failing):
            report("Repairing", done, len(failing))
            own = np.flatnonzero(demands.source == source)
            for row in self._rows_of(constraints[source]):
                active[own[demands.row[own] == row]] = True
                mine = demands.only(own[active[own]])
                offending, columns = self._offence(mine)
                if offending.any():
                    others = mine.row[offending & (mine.row != row)]
                    partner = int(others[0]) if len(others) else row
                    span = int(columns[offending].min()), int(columns[offending].max()) + 1
                    if not self._repair(row, partner, span, demands.only(active), None):
                        self._realign(span, demands.only(active))

    def release(self, released: Sequence[Constraint], kept: Sequence[Constraint]) -> None:
        """Let the rows that constraints held find a better place, if there is one."""
        demands = ConstraintSites.of([*released, *kept], self.outcome.alignment)
        staying = demands.source >= len(released)
        now = demands.only(staying)
        for source, constraint in enumerate(released):
            report("Releasing", source, len(released))
            own = demands.source == source
            anchor, *rows = self._rows_of(constraint)
            for row in rows:
                binding = own & ((demands.row == row) | (demands.row == anchor))
                offending, columns = self._offence(demands.only(binding))
                if len(columns) and not offending.any():
                    span = int(columns.min()), int(columns.max()) + 1
                    self._repair(row, anchor, span, now, demands.only(binding | staying))

    def _rows_of(self, constraint: Constraint) -> list[int]:
        """Last named first: in a drag that is the target, and the others come to it."""
        row_of = self.outcome.alignment.row_of
        return list(dict.fromkeys(row_of[stretch.name] for stretch in reversed(constraint.stretches)))

    def _offence(self, demands: ConstraintSites) -> tuple[np.ndarray, np.ndarray]:
        columns = self.outcome.alignment.locate(demands.row, demands.residue)
        return demands.offending(columns), columns

    def _repair(
        self, row: int, partner: int, span: tuple[int, int], now: ConstraintSites, earlier: ConstraintSites | None
    ) -> bool:
        """Realign the best split between two rows. False if none can meet the demands."""

        def rank(attempt: Attempt) -> float:
            return attempt.merit(row, self._scorer.weights) if earlier is None else attempt.gain

        for candidates in self._splits(row, partner):
            reach = REACH + span[1] - span[0]
            while True:
                window = ColumnRange(self.outcome.alignment, self._lengths, span[0] - reach, span[1] + reach)
                best = max(self._attempts(window, candidates, now, earlier), key=rank, default=None)
                if best is None or not best.cramped:
                    break
                reach, candidates = reach * 3, [best.moving]
            if best is not None:
                if earlier is None or best.gain > 1e-3:
                    self._adopt(window, best)
                return True
        return False

    def _attempts(
        self, window: ColumnRange, candidates: list[np.ndarray], now: ConstraintSites, earlier: ConstraintSites | None
    ) -> Iterator[Attempt]:
        placed = window.placed(now), None if earlier is None else window.placed(earlier)
        for moving in candidates:
            check_cancelled()
            if attempt := attempt_split(window, moving, self._scorer, *placed):
                self.outcome.cells += attempt.corridor.cells
                yield attempt

    def _splits(self, row: int, partner: int) -> Iterator[list[np.ndarray]]:
        """Sets of rows to move, in tiers: a later tier is tried only if no earlier split can hold the constraints."""

        def marked(rows: Sequence[int] | np.ndarray) -> np.ndarray:
            moving = np.zeros(self._tree.size, np.bool_)
            moving[rows] = True
            return moving

        if (row in self._travelling) != (partner in self._travelling):
            yield [marked(self._travelling)]
        chosen: list[int] = []
        others: list[int] = []
        for clades, count in zip(self._tree.clades_between(row, partner), CLADES, strict=True):
            sizes = np.log([self._tree.leaf_counts[clade] for clade in clades] or [1])
            spread = set(np.searchsorted(sizes, np.linspace(0, sizes[-1], count) - 1e-9).tolist())
            for rank, clade in enumerate(clades):
                (chosen if rank in spread else others).append(clade)
        for clades in (chosen, others[:: len(others) // 32 + 1]):
            yield [marked(self._tree.leaves(clade)) for clade in clades]

    def _adopt(self, window: ColumnRange, attempt: Attempt) -> None:
        alignment, moving = self.outcome.alignment, attempt.moving
        top, left = _chain_lengths(alignment, window.start, moving)
        boxes = tuple(boxes_of(attempt.corridor, top, left))
        self.outcome.splits.append(Split(alignment, tuple(np.flatnonzero(moving).tolist()), boxes))
        columns = window.start + np.flatnonzero(window.occupancy)
        self.outcome.alignment = apply_detours(alignment, columns, moving, attempt.detours)

    def _realign(self, span: tuple[int, int], demands: ConstraintSites) -> None:
        """The last resort: the columns from the first offending site to the last can always hold the demands."""
        window = ColumnRange(self.outcome.alignment, self._lengths, *span)
        inside = demands.between(window.before, window.after)
        inside = inside._replace(residue=inside.residue - window.before[inside.row])
        cells, computed = Progressive(window.cells, self._tree, self._scoring, window.beyond).align(inside)
        self.outcome.alignment = self.outcome.alignment.spliced(window.start, window.stop, cells)
        self.outcome.cells += computed


def _chain_lengths(alignment: Alignment, stop: int, moving: np.ndarray) -> tuple[int, int]:
    """How many columns each side of a split fills left of column `stop`."""
    smaller = moving if 2 * np.count_nonzero(moving) <= len(moving) else ~moving
    carried = (alignment.cells(0, stop, np.flatnonzero(smaller)) != GAP).sum(axis=0)
    own, rest = np.count_nonzero(carried), np.count_nonzero(carried < alignment.occupancy(0, stop))
    return (int(own), int(rest)) if smaller is moving else (int(rest), int(own))
