"""What happens after an unexpected error: recovery files first, then a dialog with a report to copy."""

import sys
import traceback
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal

from ..versions import versions
from ..views.widgets.error_dialog import ErrorDialog
from ..window import MainWindow


class CrashReporter(QObject):
    """Handles uncaught exceptions: it has every window save a recovery copy, then shows the error dialog."""

    _raised = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.dialog: ErrorDialog | None = None
        self._latest = ""
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)  # the error may be in the midst of a paint

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        """For `sys.excepthook`. An error that recurs, as in painting, is reported once."""
        text = "".join(traceback.format_exception(kind, error, trace))
        if text != self._latest:
            self._latest = text
            if sys.stderr:
                sys.stderr.write(text)
            self._raised.emit(text)

    def _show(self, text: str) -> None:
        saved = _rescue()
        if not (self.dialog and self.dialog.isVisible()):
            self.dialog = ErrorDialog(f"{versions()}\n\n{text}", saved)
            self.dialog.show()


def _rescue() -> list[Path]:
    saved = []
    for window in MainWindow.windows:
        for rescuer in window.rescuers:
            with suppress(Exception):  # the dialog must still appear, and then claims no recovery file
                if path := rescuer():
                    saved.append(path)
    return saved
