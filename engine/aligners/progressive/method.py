"""`--method progressive`. For two sequences it is the exact optimum."""

from ...model import Alignment
from ..request import Request, Result
from .constraint_sites import ConstraintSites
from .guide import constrained_tree, guide_tree
from .merging import merge_cells
from .pair import Pair
from .polish import polish
from .progressive import Progressive


def align(request: Request) -> Result:
    sequences, scoring = request.sequences, request.scoring
    demands = ConstraintSites.of(request.constraints, request.alignment)
    raw = request.alignment.raw_cells()
    if len(sequences) == 2:
        pair = Pair.of(request.alignment, scoring, request.memo)
        moves, _, cells = pair.align(pair.corridor(demands))
        return Result(Alignment.from_cells(sequences, merge_cells(raw, [True, False], moves)), cells)

    if request.settings.constrained_tree:
        progressive = Progressive(raw, constrained_tree(sequences, scoring, demands), scoring)
    else:
        progressive = request.memo.get(
            "progressive", (sequences, scoring), lambda: Progressive(raw, guide_tree(sequences, scoring), scoring)
        )
    merged, merging = progressive.align(demands)
    alignment, polishing = polish(Alignment.from_cells(sequences, merged), progressive.tree, scoring, demands)
    return Result(alignment, merging + polishing)
