"""Compiling on a second core at the very first launch.

numba compiles one kernel at a time in a process. So a second process compiles those for pinning into the cache, while
this one compiles the pair model and what opening the document needs. If that process fails, all are compiled here.
"""

import atexit
import os
import subprocess
import sys
import time
from contextlib import suppress

from ...engine.runtime.jobs import check_cancelled, thread_count

POLL_S, LONGEST_WAIT_S = 0.05, 120


class SecondCompiler:
    """The second process, which fills numba's cache if that is empty."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._deadline = 0.0

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None and time.monotonic() < self._deadline

    def start_if_useful(self) -> None:
        from ...engine import warm_up

        if thread_count() < 2 or not warm_up.cache_is_cold():
            return
        arguments = ["--fill-kernel-cache"] if getattr(sys, "frozen", False) else ["-P", "-m", warm_up.__name__]
        with suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYINSTALLER_RESET_ENVIRONMENT": "1"},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            self._deadline = time.monotonic() + LONGEST_WAIT_S
            atexit.register(self._process.terminate)

    def wait(self) -> None:
        while self.running:
            check_cancelled()
            time.sleep(POLL_S)
