"""Aligning: all rows afresh, the selection, or added sequences; and the Scoring panel."""

from ...window import MainWindow
from . import align, exact_columns, fragments, realigning

__all__ = ["install"]


def install(window: MainWindow) -> None:
    """Add the actions of the Align menu that align, and the Scoring panel."""
    window.features.add(align.install(window))
    exact_columns.install(window)
    window.features.add(fragments.install(window))
    realigning.install(window)
