"""The DP matrix panel: what it shows, and how clicks in it become edits. `views.matrix` draws it."""

from ...window import MainWindow
from .dock import MatrixDock

__all__ = ["install"]


def install(window: MainWindow) -> None:
    """Declare the panel. Nothing of the view is loaded until it is shown."""
    window.features.add(MatrixDock(window))
