"""Pinning by dragging a residue or a stretch onto another row, or with the keys."""

from ...window import MainWindow
from . import gestures

__all__ = ["install"]


def install(window: MainWindow) -> None:
    """Add the gestures that pin."""
    window.features.add(gestures.install(window))
