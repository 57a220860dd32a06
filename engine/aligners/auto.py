"""Which method `auto` stands for."""

from ..scoring.scheme import sets_scores
from .consistency.limits import suits_auto
from .request import Request
from .segments.detect import shares_only_motifs


def choose(request: Request) -> tuple[str, str]:
    """The method, and the reason in words for the user."""
    if len(request.sequences) == 2:
        return "progressive", "it is exact for two sequences"
    if sets_scores(request.settings):
        return "progressive", "it uses the mode and scores given"
    if shares_only_motifs(request):
        return "segments", "the sequences seem to share only short motifs"
    if not suits_auto(map(len, request.sequences)):
        return "progressive", "comparing every pair of these sequences would take too long"
    return "consistency", "it is the most accurate at this size"
