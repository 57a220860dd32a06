"""Exporting the alignment for other programs, or as a figure."""

from ...window import MainWindow
from .alignment_export import AlignmentExport
from .figure_export import FigureExport

__all__ = ["install"]


def install(window: MainWindow) -> None:
    """Add the export actions to the File menu."""
    window.features.add(AlignmentExport(window))
    window.features.add(FigureExport(window))
