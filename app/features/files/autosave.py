"""Keeping a copy of unsaved work up to date."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer

from ....engine import InputError
from ....engine.runtime.jobs import Cancelled
from ....engine.snapshot import Snapshot
from ...files.recovery import Origin, RecoveryCopy
from ...window import MainWindow
from ...work.worker import Job

DELAY_MS, LONGEST_DELAY_MS = 500, 120_000  # from an edit to the writing of its copy
RETRY_MS = 10_000  # after a write that failed
REST = 10  # after a write, wait this many times as long as it took, so that huge alignments stay responsive


class Autosave(QObject):
    """Writes a recovery copy in the worker soon after each edit, and deletes it once nothing is unsaved."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.copy = RecoveryCopy()
        self._abandoned: Snapshot | None = None  # the user chose not to save this
        self._window, self._session = window, window.session
        self._copied: Snapshot | None = None
        self._job: Job | None = None
        self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self._bring_up_to_date)
        self._session.status_changed.connect(self._schedule)
        window.closing.connect(self._close)
        window.rescuers.append(self.rescue)

    @property
    def current(self) -> bool:
        """Whether the copy holds the unsaved work, or is gone if there is none."""
        return self._job is None and self._copied is self._unsaved()

    def adopt(self, copy: RecoveryCopy) -> None:
        """Take over the copy that the document was just recovered from, and keep that one up to date."""
        self.copy, self._copied = copy, self._session.snapshot

    def abandon(self) -> None:
        """The user chose not to save the present state, so no copy of it is to outlive the window."""
        self._abandoned = self._session.snapshot

    def rescue(self) -> Path | None:
        """Write the copy now, in this thread, since the worker may be what failed. Returns its path if it wrote one."""
        if self._unsaved() is None:
            return None
        if self._job:
            self._job.cancel()
        try:
            self._writing({})()
        except (InputError, OSError):
            return None
        self._copied = self._session.snapshot
        return self.copy.path

    def _unsaved(self) -> Snapshot | None:
        session = self._session
        return session.snapshot if session.modified and session.snapshot is not self._abandoned else None

    def _writing(self, view: dict[str, Any]) -> Callable[[], None]:
        session = self._session
        name = session.path.name if session.path else session.name
        origin = Origin(name, str(session.path) if session.path else None, tuple(map(str, session.document.sources)))
        return partial(self.copy.write, session.snapshot, view or session.document.view, origin)

    def _schedule(self) -> None:
        if self._job is None and not self.current and not self._timer.isActive():
            self._timer.start()

    def _bring_up_to_date(self) -> None:
        if self.current:
            return
        unsaved, started = self._unsaved(), time.monotonic()

        def finish(_: object, error: Exception | None) -> None:
            self._job = None
            rest = round((time.monotonic() - started) * REST * 1000)
            self._timer.setInterval(min(max(DELAY_MS, rest), LONGEST_DELAY_MS))
            if error is None:
                self._copied, self._warned = unsaved, False
            elif not isinstance(error, Cancelled):
                self._timer.setInterval(RETRY_MS)
                self._warn(error)
            self._schedule()

        self._job = Job(self._writing(self._window.state.to_save()) if unsaved else self.copy.delete, finish)
        self._session.worker.submit("autosave", self._job)

    def _warn(self, error: Exception) -> None:
        if not self._warned:
            self._warned = True
            text = f"Autosave failed ({error}). Save your work yourself until this is put right."
            self._window.banner.show_message(text, "warning", lasting=True)

    def _close(self) -> None:
        """Work that was neither saved nor given up, as when quitting after an error, stays for the next start."""
        self._timer.stop()
        steps = [self._writing({}), self.copy.release] if self._unsaved() else [self.copy.delete]
        for step in steps:
            job = Job(step, lambda *_: None)
            job.outlives_window = True
            self._session.worker.submit("autosave", job)
