"""Confidence as colours and as a track, and the tour of doubtful regions."""

from ...window import MainWindow
from . import display, doubtful_regions

__all__ = ["install"]


def install(window: MainWindow) -> None:
    window.features.add(display.install(window))
    window.features.add(doubtful_regions.install(window))
