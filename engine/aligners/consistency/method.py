"""`--method consistency`."""

from ...errors import InputError
from ...evidence.cache import posteriors_under
from ...model import Alignment
from ...scoring.scheme import sets_scores
from ..progressive import method as progressive
from ..progressive.constraint_sites import ConstraintSites
from ..request import Request, Result
from .limits import POSSIBLE, cells_of, within
from .merges import Merger

UNUSED_SETTINGS = (
    "The consistency method has its own fitted scores; the matrix, gap penalties and mode did not shape it."
)


def align(request: Request) -> Result:
    sequences, settings = request.sequences, request.settings
    if len(sequences) == 2 and settings.mode is not None:
        return progressive.align(request)  # the exact optimum under the given scores
    lengths = [len(sequence) for sequence in sequences]
    if not within(POSSIBLE, lengths):
        raise InputError(
            f"the consistency method compares every pair, and {len(lengths):,} sequences of up to {max(lengths):,} "
            "residues are too much for it; use the progressive method"
        )
    posteriors = posteriors_under(request.memo, request.alignment, request.scoring.alphabet, request.constraints)
    sites = [posteriors.sites_of(row) for row in range(len(sequences))]
    merger = Merger(posteriors, sites, ConstraintSites.of(request.constraints, request.alignment))
    alignment = Alignment.from_columns(sequences, merger.align())
    notes = (UNUSED_SETTINGS,) if sets_scores(settings) else ()
    return Result(alignment, cells_of(lengths) + merger.cells, notes=notes)
