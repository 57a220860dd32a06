"""Running work off the GUI thread. Jobs in one lane run in order; lanes do not wait for one another."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal

from ...engine.runtime.jobs import Cancelled, Watcher, check_cancelled, watched_by
from .collector import GuiThreadCollector

LINGER_S = 0.25  # a thread outlasts its last job, as starting one for each preview of a drag is slow
STACK_BYTES = 16 << 20  # compiling a kernel recurses deeper than macOS lets a thread by default


class Job(Watcher):
    """`work()` runs in a thread; then `finish(result, error)` runs in the GUI thread, also after a cancel."""

    def __init__(
        self, work: Callable[[], Any], finish: Callable[[Any, Exception | None], None], description: str = ""
    ) -> None:
        self.work, self.finish = work, finish
        self.description = description  # jobs without one show no progress
        self.stage = ""
        self.fraction: float | None = None
        self.started: float | None = None
        self.outlives_window = False
        self.lane = ""
        self._cancelled = False

    def progress(self, stage: str, fraction: float) -> None:
        self.stage, self.fraction = stage, fraction

    def cancelled(self) -> bool:
        return self._cancelled

    def cancel(self) -> None:
        self._cancelled = True


class Worker(QObject):
    """Runs jobs in one thread for each lane, and delivers their outcomes in the GUI thread."""

    jobs_changed = Signal()
    _ended = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs: list[Job] = []  # submitted and not yet finished, oldest first
        self._lanes: dict[str, deque[Job]] = {}
        self._threads: list[threading.Thread] = []
        self._outcomes: deque[tuple[Job, Any, Exception | None]] = deque()
        self._lock = threading.Condition()
        self._closed = False
        self._held: list[Job] = []
        self._releasing = QTimer(self, singleShot=True)
        self._releasing.timeout.connect(self._release)
        self._collector = GuiThreadCollector(self)
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        threading.stack_size(STACK_BYTES)

    def submit(self, lane: str, job: Job, *, after_painting: bool = False) -> None:
        """`after_painting` holds the job until the lane's earlier results are on screen.

        Working and painting both need Python's lock, and passing it to and fro takes longer than taking turns.
        """
        if self._closed:
            return
        job.lane = lane
        self.jobs.append(job)
        if after_painting:
            self._held.append(job)
            self._releasing.start()
        else:
            self._enqueue(job)
        self.jobs_changed.emit()

    def _release(self) -> None:
        QCoreApplication.sendPostedEvents(None, QEvent.Type.UpdateRequest)
        busy = {job.lane for job in self.jobs if job not in self._held}
        held, self._held = self._held, [job for job in self._held if job.lane in busy]
        for job in held:
            if job.lane not in busy and not self._closed:
                self._enqueue(job)

    def _enqueue(self, job: Job) -> None:
        lane = job.lane
        with self._lock:
            idle = lane not in self._lanes
            self._lanes.setdefault(lane, deque()).append(job)
            self._lock.notify_all()
        if idle:
            thread = threading.Thread(target=self._drain, args=(lane,), name=f"pinalign-worker {lane}")
            self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
            thread.start()

    def close(self) -> None:
        """Cancel what may be cancelled and wait for the threads. No `finish` is called from here on."""
        if self._closed:
            return
        with self._lock:
            self._closed = True
            self._lock.notify_all()
        for job in self.jobs:
            if not job.outlives_window:
                job.cancel()
        for thread in self._threads:
            thread.join()
        self.jobs.clear()
        self._held.clear()
        self._outcomes.clear()
        self._collector.release()

    def _drain(self, lane: str) -> None:
        while True:
            with self._lock:
                self._lock.wait_for(lambda: self._lanes[lane] or self._closed, LINGER_S)
                if not self._lanes[lane]:
                    del self._lanes[lane]
                    return
                job = self._lanes[lane].popleft()
            job.started = time.monotonic()
            try:
                with watched_by(job):
                    check_cancelled()
                    self._outcomes.append((job, job.work(), None))
            except Cancelled:
                self._outcomes.append((job, None, Cancelled()))
            except Exception as error:
                self._outcomes.append((job, None, error))
            del job  # its result must not outlive its delivery
            self._ended.emit()

    def _deliver(self) -> None:
        if self._closed or not self._outcomes:
            return
        job, result, error = self._outcomes.popleft()
        self.jobs.remove(job)
        finish = job.finish
        del job.work, job.finish  # they may hold widgets, which must not die in the job's thread
        try:
            finish(result, error)
        finally:
            if self._held:
                self._releasing.start()
            self.jobs_changed.emit()
