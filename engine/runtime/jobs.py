"""Progress, cancellation and threads for long work.

The caller sets them once around a call, and any depth of engine code reaches them without extra arguments.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import cache
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


class Cancelled(Exception):
    """The watcher asked for the work to stop. The document is unchanged."""


class Watcher:
    """Follows a job. Override either method; both may be called from any thread."""

    def progress(self, stage: str, fraction: float) -> None:
        """`fraction` runs from 0 to 1 within each stage."""

    def cancelled(self) -> bool:
        """Whether the job should stop, which it then does by raising `Cancelled`."""
        return False


_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_threads: ContextVar[int | None] = ContextVar("threads", default=None)


@contextmanager
def _holding(variable: ContextVar[T], value: T) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Let `watcher` hear the progress of the work inside, and cancel it."""
    with _holding(_watcher, watcher):
        yield


class _Silent(Watcher):
    """Tells no progress, but stops when another watcher does."""

    def __init__(self, other: Watcher | None) -> None:
        self._other = other

    def cancelled(self) -> bool:
        return self._other is not None and self._other.cancelled()


@contextmanager
def without_progress() -> Iterator[None]:
    """For the parts of a job that reports its progress as a whole. They can still be cancelled."""
    with watched_by(_Silent(_watcher.get())):
        yield


@contextmanager
def using_threads(count: int | None) -> Iterator[None]:
    """Limit the work inside to `count` threads; None keeps the present limit."""
    with _holding(_threads, count or _threads.get()):
        yield


def thread_count() -> int:
    """How many threads the present work may use: its limit, or else the processors available."""
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _threads.get() or available or 1


def check_cancelled() -> None:
    """Raise `Cancelled` if the watcher asks for it. Kernels cannot be interrupted, so call this between chunks."""
    watcher = _watcher.get()
    if watcher is not None and watcher.cancelled():
        raise Cancelled


def report(stage: str, done: float, total: float) -> None:
    """Tell the watcher how far a stage has come, or raise `Cancelled` if it asks for that."""
    check_cancelled()
    if (watcher := _watcher.get()) is not None:
        watcher.progress(stage, done / total if total else 1.0)


@cache
def _pool(size: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(size, thread_name_prefix="pinalign-engine")


def parallel_map(function: Callable[[T], R], items: Iterable[T], stage: str | None = None) -> list[R]:
    """`function` of each item, in order. Threads pay off only where it spends its time in kernels."""
    work = list(items)
    results: dict[int, R] = {}
    waiting = list(range(len(work)))[::-1]
    threads = min(thread_count(), len(work))

    def drain() -> None:
        try:
            with using_threads(1 if threads > 1 else None):
                while True:
                    try:
                        index = waiting.pop()
                    except IndexError:
                        return
                    if stage:
                        report(stage, len(results), len(work))
                    else:
                        check_cancelled()
                    results[index] = function(work[index])
        finally:
            waiting.clear()  # after a failure the other threads stop too

    helpers = [_pool(thread_count() - 1).submit(copy_context().run, drain) for _ in range(threads - 1)]
    try:
        drain()
    finally:
        started = [helper for helper in helpers if not helper.cancel()]
        wait(started)
    for helper in started:
        helper.result()
    return [results[index] for index in range(len(work))]
