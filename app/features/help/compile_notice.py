"""Telling the user when a wait is the one-time compiling of kernels."""

from PySide6.QtCore import QObject, QTimer

from ...window import MainWindow
from ...work import libraries

NOTICE = "Preparing for first use: Pinalign compiles each of its tools once, when it is first needed."
POLL_MS = 300


class CompileNotice(QObject):
    """Shows a message while the worker waits for a kernel to compile, and withdraws it afterwards."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._told = False
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._poll)
        window.session.worker.jobs_changed.connect(self._follow_jobs)

    def _follow_jobs(self) -> None:
        if self._window.session.idle:
            self._timer.stop()
            self._told = False
            self._window.banner.withdraw(NOTICE)
        elif not self._timer.isActive():
            self._timer.start()

    def _poll(self) -> None:
        if libraries.compiling() and not (self._told or self._window.banner.text):
            self._told = True
            self._window.banner.show_message(NOTICE, lasting=True)
