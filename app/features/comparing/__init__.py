"""Comparing the alignment with a second one of the same sequences."""

from ...window import MainWindow
from .comparison import Comparing

__all__ = ["install"]


def install(window: MainWindow) -> None:
    window.features.add(Comparing(window))
