"""Pinalign's engine. The names listed here are its public interface; sub-packages are internal."""

from .analysis.compare import Comparison
from .consistency.findings import Alternative, Confidence, DoubtfulRegion
from .constraints.kinds import Apart, Before, Constraint, Lock, Pin, Region
from .document import Change, Document
from .domains.hits import Hit
from .errors import ConflictError, InputError
from .model import Annotation, Stretch
from .resolve.subset import Resolution
from .segments.findings import Fragment, Suggestion

__all__ = [
    "Alternative",
    "Annotation",
    "Apart",
    "Before",
    "Change",
    "Comparison",
    "Confidence",
    "ConflictError",
    "Constraint",
    "Document",
    "DoubtfulRegion",
    "Fragment",
    "Hit",
    "InputError",
    "Lock",
    "Pin",
    "Region",
    "Resolution",
    "Stretch",
    "Suggestion",
]
