"""Loading the kernels that pinning needs before the user asks for them."""

import gc

from ..window import MainWindow
from ..work import qt_classes


def warm_up(window: MainWindow) -> None:
    """Load the kernels in the worker, and then prepare the GUI thread for a smooth first drag."""

    def done(_: object) -> None:
        gc.freeze()  # the libraries' many objects would make each full collection a visible stall
        qt_classes.start_building(window)  # before a worker that draws a figure can be the first to use one

    window.session.query("warm-up", _load, done, outlives_edits=True)


def _load(_: object) -> None:
    from ...engine.warm_up import load_kernels

    load_kernels()
