"""Letting an error in an event handler reach the error dialog, rather than end the process.

Python 3.11 builds an exception that C code raised only once something catches it. PySide 6.12 reads it before that
when the handler was reached through an override of `event`, and crashes.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

C = TypeVar("C", bound=type)


def reports_errors(widget: C) -> C:
    """For a widget class that overrides or inherits an override of `event` or `viewportEvent`."""
    for name, handler in list(vars(widget).items()):
        if name == "event" or name.endswith("Event"):
            setattr(widget, name, _caught_once(handler))
    return widget


def _caught_once(handler: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    @wraps(handler)
    def handle(widget: Any, event: Any) -> Any:
        try:
            return handler(widget, event)
        except Exception:  # catching it is what builds it
            raise

    return handle
