"""The Anchors panel, which proposes conserved blocks to pin."""

from ...window import MainWindow
from . import proposals

__all__ = ["install"]


def install(window: MainWindow) -> None:
    """Add the panel and the action that opens it."""
    window.features.add(proposals.install(window))
