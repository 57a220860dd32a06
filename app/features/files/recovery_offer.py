"""Offering the copies of unsaved work that a crash left behind, one at a time."""

from __future__ import annotations

from PySide6.QtCore import QObject

from ....engine.runtime.jobs import Cancelled
from ...files.recovery import RecoveryCopy
from ...shell.actions import Action
from ...window import MainWindow
from .autosave import Autosave
from .recovery_bar import RecoveryBar


class RecoveryOffer(QObject):
    """Finds the recovery copies that no running window owns, and offers each in a bar."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._orphans: list[RecoveryCopy] = []
        self.bar = RecoveryBar(self._recover, self._discard, self._postpone)
        window.add_bar(self.bar)
        window.closing.connect(self._postpone)
        window.commands.add(
            Action("recover", "Recover Unsaved Work", self._look_again, menu="File", order=45, needs_document=False)
        )
        if len(window.windows) == 1:
            self._look()

    def _look(self) -> None:
        listed = {copy.path for copy in self._orphans}  # where no lock can be written, a copy is claimed again
        self._orphans += [copy for copy in RecoveryCopy.claim_orphans() if copy.path not in listed]
        self._show()

    def _look_again(self) -> None:
        self._look()
        if not self._orphans:
            self._window.banner.show_message("There is no unsaved work to recover.")

    def _show(self) -> None:
        self.bar.setVisible(bool(self._orphans))
        if self._orphans:
            first, others = self._orphans[0], len(self._orphans) - 1
            when = f" A copy was kept on {written.day} {written:%B at %H:%M}." if (written := first.written) else ""
            more = f" {others} more to follow." if others else ""
            host = first.other_host[:40]
            where = f" It comes from the computer “{host}”, where it may still be open." if host else ""
            self.bar.label.setText(f"Pinalign stopped before “{first.origin.name[:80]}” was saved.{when}{where}{more}")

    def _recover(self) -> None:
        copy, target = self._orphans.pop(0), self._window.vacant_window()

        def fail(error: Exception) -> None:
            copy.release()
            if not isinstance(error, Cancelled):
                target.report(error)

        target.session.open(
            copy.open, copy.origin.name, done=lambda _: target.features[Autosave].adopt(copy), failed=fail
        )
        self._show()

    def _discard(self) -> None:
        self._orphans.pop(0).delete()
        self._show()

    def _postpone(self) -> None:
        while self._orphans:
            self._orphans.pop().release()
        self._show()
