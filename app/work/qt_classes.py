"""Letting a worker import a module that touches all of Qt, as pyqtgraph does.

PySide builds each class on its first use, and crashes if another thread uses it meanwhile. So the GUI thread builds
them all beforehand, a few at a time so that it does not stall.
"""

import threading
import time
from importlib import import_module

from PySide6 import QtCore, QtGui, QtWidgets
from PySide6.QtCore import QObject, QTimer

from ...engine.runtime.jobs import check_cancelled

SLICE_S = 0.008  # the longest that the GUI thread builds classes without handling events
POLL_S = 0.02
_unbuilt = ((module, name) for module in (QtCore, QtGui, QtWidgets) for name in dir(module))
_built = threading.Event()


def start_building(owner: QObject) -> None:
    """In the GUI thread, before sending work that calls `import_when_built`."""
    deadline = time.monotonic() + SLICE_S
    for module, name in _unbuilt:
        getattr(module, name)
        if time.monotonic() > deadline:
            QTimer.singleShot(0, owner, lambda: start_building(owner))
            return
    _built.set()


def import_when_built(name: str) -> None:
    """In a worker: wait until the GUI thread has built Qt's classes, then import a module."""
    while not _built.wait(POLL_S):
        check_cancelled()
    import_module(name)
