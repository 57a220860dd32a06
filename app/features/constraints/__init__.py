"""Constraints: drawing, listing, making, importing and exporting them, and resolving a refusal."""

from ...window import MainWindow
from . import import_export, listing, picking, tools
from .import_export import ConstraintFiles
from .releasing import Releasing

__all__ = ["ConstraintFiles", "install"]


def install(window: MainWindow) -> None:
    """Add the Constraints panel, the overlay, the tools and their actions."""
    window.features.add(import_export.install(window))
    window.features.add(listing.install(window))
    picking.install(window)
    window.features.add(tools.install(window))
    window.features.add(Releasing(window))
