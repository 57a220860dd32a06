"""Comparing the alignment with a second one of the same sequences."""

from ...window import MainWindow
from .comparison import Comparing

__all__ = ["install"]


def install(window: MainWindow) -> None:
    """Add the comparison's actions, bar and shading."""
    window.features.add(Comparing(window))
