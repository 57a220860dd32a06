"""The `mincut` method (Corel, Pitschi and Morgenstern 2010): columns that many fragments agree on become anchors."""

from ..request import Request, Result
from ..row_order import in_standard_order
from .incidence import incidence_graph, partial_columns
from .method import SegmentAligner
from .succession import anchor

SUPPORT_SHARES = (0.4, 0.3)  # a pass for each, on fragments that are consistent with the anchors so far


def align(request: Request) -> Result:
    """Anchor the partial columns of the fragments, then assemble fragments between the anchors."""
    return in_standard_order(_anchor_and_assemble, request)


def _anchor_and_assemble(request: Request) -> Result:
    segments = SegmentAligner(request)
    joined = segments.joined_reads()
    frontiers = joined or segments.constrained.copy()
    if frontiers.height > 2:
        for number, share in enumerate(SUPPORT_SHARES):
            if number or joined:
                segments.fragments = segments.chains(frontiers, "Finding fragments again")
            anchor(frontiers, partial_columns(incidence_graph(frontiers, segments.fragments), frontiers.row_of, share))
    return segments.result(segments.best_assembly(frontiers))
