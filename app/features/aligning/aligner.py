"""Running Align without making the user wait for it."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication

from ....engine.document.change import Step
from ....engine.document.draft import FinalAlignment
from ....engine.document.internal import InternalDocument
from ....engine.editing.edit import counted
from ....engine.runtime.jobs import Cancelled
from ...state.selection import Selection
from ...views.widgets.banner import Button
from ...window import MainWindow
from ...work import libraries
from ...work.worker import Job
from .draft_race import DraftRace, align_quickly
from .keeping_place import KeptPlace, skip_overhang

RETRY_MS = 100  # how often the final alignment looks for a moment at which it disturbs nothing
QUESTION_WAIT_S = 10  # the longest that it waits for the user to answer a warning
DRAFT_NOTICE = "This is a quick draft. Pin it now if you like: your constraints carry over to the accurate alignment."


class _Overtaken(Exception):
    """An edit was sent while the final alignment was being put in place. It means the draft, so it goes first."""


@dataclass(eq=False)
class _Run:
    """One Align, from its start until its final alignment is in place or given up."""

    race: DraftRace
    job: Job | None = None  # computes the final alignment
    draft: Step | None = None
    steps: list[Step] = field(default_factory=list)  # all that were made since the draft, undone ones too
    aligned: InternalDocument | None = None  # the job's result
    final: FinalAlignment | None = None
    ready_since: float = 0.0
    error: Exception | None = None
    undone: bool = False  # the draft itself, so the job is stopped until a redo
    arriving: bool = False
    offered: bool = False  # the final alignment would replace hand edits, so it waits to be asked for


class Aligner(QObject):
    """Runs Align.

    If that takes long, the document gets a quick progressive draft, which can be worked on like any alignment. The
    final alignment then takes its place in the history, with that work made again on it.
    """

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self.running = False  # neither the draft nor the result is there yet
        self._run: _Run | None = None
        self._retry = QTimer(self, singleShot=True)
        self._retry.timeout.connect(self._arrive)
        self._session.replaced.connect(self._follow_document)
        self._session.changed.connect(self._follow_change)
        self._session.status_changed.connect(self._follow_history)

    @property
    def offering(self) -> bool:
        """Whether a final alignment is ready, but held back by hand edits of its draft."""
        return self._run is not None and self._run.offered and not self._run.undone

    def align(self, **settings: Any) -> None:
        """Align afresh, with any settings that are given changed in the same undo step."""
        self._end()
        self.running, self._run = True, (run := _Run(DraftRace(settings)))
        self._window.state.selection, self._window.state.cursor = Selection(), None  # their columns are about to go
        self._start_job(run, "Aligning")
        self._session.edit(
            run.race.commit_first, "", done=partial(self._show_first, run), failed=partial(self._fail_first, run)
        )

    def override_edits(self) -> None:
        """Take the final alignment although the draft was edited by hand."""
        if not (self._run and (final := self._run.final)):
            return
        self._end()
        place = KeptPlace(self._window)

        def done(taken: bool) -> None:
            place.restore()
            if not taken:
                self.align()

        self._session.edit(final.override_edits, "Carrying your work over", done=done)

    def _start_job(self, run: _Run, description: str) -> None:
        def work() -> InternalDocument:
            libraries.load()
            return run.race.align()

        def finish(aligned: InternalDocument | None, error: Exception | None) -> None:
            if run is self._run and job is run.job:
                run.job, run.aligned, run.error = None, aligned, Cancelled() if job.cancelled() else error
                self._follow_job(run)

        run.job = job = Job(work, finish, description)
        run.race.abandoned = job.cancelled
        self._session.worker.submit("align", job)

    def _show_first(self, run: _Run, draft: Step | None) -> None:
        if run is not self._run:
            return
        self.running, run.draft = False, draft
        if draft is None:
            self._end()
            return
        self._window.state.drafting = True
        self._window.commands.refresh()
        keep = Button("Keep This One", self._end, "Stop, and go on with the quick draft")
        self._window.banner.show_message(DRAFT_NOTICE, "info", [keep], joins=True)
        if run.job:
            run.job.description = "Improving the draft"
        else:
            self._follow_job(run)

    def _fail_first(self, run: _Run, error: Exception) -> None:
        """Neither came. If the job failed, its error is the reason, and it may still be on its way."""
        if run is not self._run:
            return
        if isinstance(error, Cancelled) and run.job and run.race.failed:
            self.running = False
            return
        self._give_up(run.error or error)

    def _follow_job(self, run: _Run) -> None:
        if self.running:  # the edit has the last word
            return
        if run.error is not None:
            self._give_up(run.error)
        elif run.draft and run.aligned:
            self._carry_ahead(run, FinalAlignment(run.draft, run.aligned))

    def _give_up(self, error: Exception) -> None:
        run, session, banner = self._run, self._session, self._window.banner
        draft = run.draft if run else None
        self._end()
        if not isinstance(error, Cancelled):
            self._window.report(error)
        elif draft and draft.before.aligned and session.next_undo is draft and not self._in_use():
            session.edit(InternalDocument.undo, "Undoing")  # Cancel leaves an alignment as it was
        elif draft:
            banner.show_message("Stopped. The quick draft stays, and Align starts again.", joins=True)
        elif not (session.snapshot.aligned or session.editing):
            quick = Button("Align Quickly", partial(session.edit, align_quickly, "Aligning"), "The progressive method")
            banner.show_message("The sequences are not aligned yet.", "info", [quick], joins=True)

    def _carry_ahead(self, run: _Run, final: FinalAlignment) -> None:
        """Repeat the work so far beside the edits, so that the edit which puts the result in place is brief."""

        def finish(_: object, error: Exception | None) -> None:
            if run is not self._run or job is not run.job:
                return
            run.job = None
            if error is None:
                run.final, run.ready_since = final, time.monotonic()
                self._arrive()
            else:
                self._give_up(error)

        run.job = job = Job(partial(final.carry, tuple(run.steps)), finish, "Carrying your work over")
        self._session.worker.submit("align", job)

    def _arrive(self) -> None:
        """Put the final alignment in place, at the first moment at which nothing is in the user's hand."""
        run = self._run
        if run is None or run.final is None or run.arriving or run.offered or run.undone:
            return
        banner = self._window.banner
        asked = banner.buttons and banner.kind != "info" and time.monotonic() - run.ready_since < QUESTION_WAIT_S
        if asked or self._in_use():
            self._retry.start(RETRY_MS)
            return
        run.arriving, final = True, run.final

        def replace(document: InternalDocument) -> int | None:
            final.carry(document.history)
            if self._session.edits_waiting:
                raise _Overtaken
            return final.replace_draft(document)

        def failed(error: Exception) -> None:
            run.arriving = False
            if run is self._run and not isinstance(error, _Overtaken):
                self._give_up(error)

        done = partial(self._tell_arrival, run, KeptPlace(self._window))
        self._session.rewrite(replace, "Carrying your work over", done=done, failed=failed)

    def _in_use(self) -> bool:
        """Whether the user is in the middle of something that means the present columns."""
        state, session = self._window.state, self._session
        pressed = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        about_columns = QApplication.activeModalWidget() and state.selection and state.selection.kind != "rows"
        previewing = session.previewed or session.preview_due_in
        busy = state.dragging or session.editing or previewing or QApplication.activePopupWidget()
        return bool(busy or pressed or about_columns)

    def _tell_arrival(self, run: _Run, place: KeptPlace, carried: int | None) -> None:
        run.arriving = False
        place.restore()
        if run is not self._run or run.final is None:
            return
        if carried is None:
            run.offered = True
            self._offer()
            return
        self._end()
        work = f", with your {counted(carried, 'change')} carried over" if carried else ""
        self._window.show_notes((f"The accurate alignment has replaced the draft{work}.", *run.final.notes))

    def _offer(self) -> None:
        self._window.state.drafting = False
        self._window.commands.refresh()
        buttons = [
            Button("Use the Accurate One", self.override_edits, "Constraints stay, and Undo brings your edits back"),
            Button("Keep Mine", lambda: None, "Align ▸ Use the Accurate Alignment stays available"),
        ]
        text = "The accurate alignment is ready. Your hand edits cannot be carried over to it, so the draft has stayed."
        self._window.banner.show_message(text, "warning", buttons, lasting=True, joins=True)

    def _end(self) -> None:
        """Forget the present run, and stop its job. The document stays as it is."""
        run, self._run = self._run, None
        if run and run.job:
            run.job.cancel()
        self.running = self._window.state.drafting = False
        banner = self._window.banner
        if any(button.run in (self._end, self.override_edits) for button in banner.buttons.values()):
            banner.lasting = False
            banner.retire()
        self._window.commands.refresh()

    def _follow_document(self) -> None:
        self._end()
        if not self._session.snapshot.aligned:
            self.align()

    def _follow_change(self, change: Step) -> None:
        if change.after.aligned and not change.before.aligned:
            skip_overhang(self._window)
        if (run := self._run) and run.draft:
            run.steps.append(change)
            if run.undone:  # no redo leads back to the draft now
                self._end()

    def _follow_history(self) -> None:
        """Undoing the draft stops the final alignment, and redoing it starts that again."""
        if (run := self._run) is None or run.draft is None:
            return
        if self._session.next_redo is run.draft and not run.undone:
            run.undone, self._window.state.drafting = True, False
            if job := run.job:
                run.job = None
                job.cancel()
        elif self._session.next_undo is run.draft and run.undone:
            run.undone, self._window.state.drafting = False, not run.offered
            if run.final is None:
                self._start_job(run, "Improving the draft")
        if run.final:
            self._retry.start(0)  # between two pins, before the next drag can begin
