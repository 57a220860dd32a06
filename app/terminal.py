"""What the command line prints: results on standard output, messages and progress on standard error."""

import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import Self

from ..engine import InputError
from ..engine.runtime.jobs import Watcher

_CLEAR_LINE = "\r\x1b[K"


def say(*lines: str) -> None:
    """Print lines for the user on standard error."""
    if sys.stderr is not None and lines:
        with suppress(OSError):
            print(_CLEAR_LINE * sys.stderr.isatty() + "\n".join(lines), file=sys.stderr, flush=True)


def emit(text: str | Iterable[str]) -> None:
    """Write a result to standard output, as UTF-8 whatever the locale."""
    if sys.stdout is None:
        raise InputError("it is closed", "standard output")
    if sys.stderr is not None and sys.stderr.isatty():
        print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
    binary = getattr(sys.stdout, "buffer", None)
    try:
        sys.stdout.flush()
        for piece in [text] if isinstance(text, str) else text:
            if binary is None:
                sys.stdout.write(piece)
                continue
            data = memoryview(piece.encode("utf-8", "replace"))
            while data:  # an unbuffered stream may take only part
                data = data[binary.write(data) or 0 :]
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        with suppress(OSError):
            sys.stdout.close()  # else Python fails once more when it flushes at exit
        raise InputError(f"cannot be written: {error.strerror}", "standard output") from None


class ProgressLine(Watcher):
    """On a terminal, one line that is redrawn; in a log, a line now and then. Quick jobs print nothing."""

    def __init__(self, quiet: bool = False) -> None:
        self._quiet = quiet or sys.stderr is None
        self._redraws = not self._quiet and sys.stderr.isatty()
        self._interval = 0.2 if self._redraws else 5.0
        self._due = time.monotonic() + max(self._interval, 0.5)
        self._lock = threading.Lock()
        self._ended = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._ended = True
        if self._redraws:
            self._print(_CLEAR_LINE)

    def cancelled(self) -> bool:
        return self._ended

    def progress(self, stage: str, fraction: float) -> None:
        with self._lock:
            if not self._quiet and not self._ended and time.monotonic() >= self._due:
                self._due = time.monotonic() + self._interval
                self._print(f"{_CLEAR_LINE}{stage} {fraction:.0%}" if self._redraws else f"{stage} {fraction:.0%}\n")

    def _print(self, text: str) -> None:
        with suppress(OSError):
            print(text, end="", file=sys.stderr, flush=True)
