"""The Help menu, the tutorial, and the notice that kernels are being compiled."""

from ...window import MainWindow
from . import menu, tutorial
from .compile_notice import CompileNotice

__all__ = ["install"]


def install(window: MainWindow) -> None:
    """Add the Help menu's actions, and New Window."""
    window.features.add(CompileNotice(window))
    window.features.add(tutorial.install(window))
    menu.install(window)
