"""The tracks under the alignment, and the menu that switches them on and off."""

from ...window import MainWindow
from . import consensus
from .switches import TrackSwitches

__all__ = ["TrackSwitches", "install"]


def install(window: MainWindow) -> None:
    """Show the tracks that the settings name, and add their switches."""
    window.features.add(consensus.install(window))
    window.features.add(TrackSwitches(window))
