"""Immutable data that every other part shares. Nothing here loads a kernel."""

from .alignment import Alignment
from .blocks import GAP
from .markup import Markup
from .sequence import Annotation, Sequence, Stretch
from .settings import Settings

__all__ = ["GAP", "Alignment", "Annotation", "Markup", "Sequence", "Settings", "Stretch"]
