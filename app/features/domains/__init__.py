"""Domains: loading annotations, drawing them, searching for copies and aligning those."""

from ...window import MainWindow
from . import annotation_files, menu
from .actions import DomainActions
from .annotation_files import AnnotationFiles

__all__ = ["AnnotationFiles", "DomainActions", "install"]


def install(window: MainWindow) -> None:
    """Add the Domains menu and panel, and the bars under the rows."""
    window.features.add(annotation_files.install(window))
    window.features.add(menu.install(window))
