"""Confidence as colours and as a track, and the tour of doubtful regions."""

from ...window import MainWindow
from . import colours_and_track, doubtful_regions

__all__ = ["install"]


def install(window: MainWindow) -> None:
    """Add the actions for confidence and doubtful regions, and the DP view's layer of probabilities."""
    window.features.add(colours_and_track.install(window))
    window.features.add(doubtful_regions.install(window))
