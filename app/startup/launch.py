"""Starting the editor. Qt is imported late, so that its absence can be explained."""

import sys

from ..terminal import say
from .qt_failures import CANNOT_START, explain_import_error, explaining_failure, missing_display

# Python hands its lock from a busy worker to the GUI thread this often. A paint asks for it many times.
SWITCH_INTERVAL_S = 0.0002


def run(paths: list[str], example: bool) -> int:
    """Open a window on each path, and on the example, and return the exit status once all are closed."""
    problem: str | None
    try:
        from .application import Application
    except ImportError as error:
        problem = explain_import_error(error)
    else:
        problem = missing_display()
    if problem:
        say(f"pinalign: {problem}")
        return CANNOT_START
    with explaining_failure():
        application = Application(paths)
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    return application.run(example)
