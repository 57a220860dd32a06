"""Bringing an alignment in line with a changed set of constraints, while disturbing as little of it as possible."""

from collections.abc import Sequence

from ..aligners.progressive.constraint_sites import ConstraintSites
from ..aligners.progressive.guide import alignment_tree
from ..aligners.progressive.pair import PairAligner
from ..constraints.holding import broken
from ..constraints.kinds import Constraint, Lock
from ..evidence.cache import cached_posteriors
from ..model import Alignment
from ..model.tree import Tree
from ..runtime.memo import Memo
from ..scoring.scheme import Scoring
from .multiple import Repairer
from .outcome import RepairOutcome
from .pair import repair_pair


def repair(
    alignment: Alignment,
    scoring: Scoring,
    memo: Memo,
    *,
    kept: Sequence[Constraint],
    added: Sequence[Constraint] = (),
    released: Sequence[Constraint] = (),
    travelling: Sequence[int] = (),
) -> RepairOutcome:
    """Realign around the constraints that were added or released, and leave the other columns alone.

    `kept` and `released` hold in the alignment now; `kept` and `added` will hold in the result. The `travelling` rows
    move as one if the constraints allow it.
    """
    released = [constraint for constraint in released if not isinstance(constraint, Lock)]  # unlocking moves nothing
    if alignment.height == 2:
        pair = PairAligner.of(alignment, scoring, memo)
        earlier = pair.corridor(ConstraintSites.of([*kept, *released], alignment)) if released else None
        return repair_pair(
            alignment, pair, scoring, pair.corridor(ConstraintSites.of([*kept, *added], alignment)), earlier
        )
    if alignment.height < 2 or not (released or broken(added, alignment)):
        return RepairOutcome(alignment)
    posteriors = cached_posteriors(memo, alignment, scoring.alphabet, [*kept, *added])
    repairer = Repairer(alignment, scoring, repair_tree(alignment, scoring, memo), posteriors, travelling)
    if released:
        repairer.release(released, kept)
    if added:
        repairer.enforce([*kept, *added])
    return repairer.outcome


def repair_tree(alignment: Alignment, scoring: Scoring, memo: Memo) -> Tree:
    """The tree of the rows as first seen aligned. Edits leave it alone, so that clades do not change during a drag."""
    return memo.get("tree", alignment.sequences, lambda: alignment_tree(alignment, scoring))
