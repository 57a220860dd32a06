"""`--method progressive`. For two sequences it is the exact optimum."""

from ...model import Alignment
from ..request import Request, Result
from .constraint_sites import ConstraintSites
from .guide import constrained_tree, guide_tree
from .merging import merge_cells
from .pair import PairAligner
from .polish import polish
from .progressive import ProgressiveAligner


def align(request: Request) -> Result:
    """Align two sequences optimally, or more by merging profiles up a guide tree and polishing the result."""
    sequences, scoring = request.sequences, request.scoring
    sites = ConstraintSites.of(request.constraints, request.alignment)
    raw = request.alignment.raw_cells()
    if len(sequences) == 2:
        pair = PairAligner.of(request.alignment, scoring, request.memo)
        moves, _, cells = pair.align(pair.corridor(sites))
        return Result(Alignment.from_cells(sequences, merge_cells(raw, [True, False], moves)), cells)

    if request.settings.constrained_tree:
        progressive = ProgressiveAligner(raw, constrained_tree(sequences, scoring, sites), scoring)
    else:
        progressive = request.memo.get(
            "progressive",
            (sequences, scoring),
            lambda: ProgressiveAligner(raw, guide_tree(sequences, scoring), scoring),
        )
    merged, merging = progressive.align(sites)
    alignment, polishing = polish(Alignment.from_cells(sequences, merged), progressive.tree, scoring, sites)
    return Result(alignment, merging + polishing)
