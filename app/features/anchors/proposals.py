"""Proposed anchors: list the conserved blocks, preview the one pointed at, and pin the one clicked."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject

from ....engine import ConflictError, Constraint, Document, InputError, Pin
from ....engine.aligners.segments.findings import Suggestion
from ....engine.model import Alignment
from ....engine.runtime.jobs import Cancelled
from ...shell.actions import Action
from ...shell.docks import Dock
from ...window import MainWindow
from .panel import AnchorsPanel


class Anchors(QObject):
    """Searches for anchors while their panel shows, and previews or pins the one that the user picks."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self.panel: AnchorsPanel | None = None
        self._listed: object = None  # what the proposals on show were found for
        self._stopped = False  # by the user, so that the next edit does not start the search again
        self._marked: tuple[Constraint, ...] = ()

    def build(self) -> AnchorsPanel:
        self.panel = AnchorsPanel(self.search_again)
        self.panel.anchors.pointed.connect(self._preview)
        self.panel.anchors.chosen.connect(self._accept)
        self._session.snapshot_changed.connect(self._refresh)
        self._session.replaced.connect(self.search_again)
        self._window.docks["anchors"].visibilityChanged.connect(self._refresh)
        self._refresh()
        return self.panel

    def search_again(self) -> None:
        self._stopped = False
        self._refresh()

    def _refresh(self) -> None:
        if self.panel is None or self._stopped:
            return
        if not (self._window.docks.is_showing("anchors") and self._session.has_document):
            self._session.drop_query("anchors")
            return
        snapshot = self._session.snapshot
        if (source := (snapshot.settings, snapshot.alignment.sequences)) != self._listed:
            self.panel.show_message("Looking for conserved blocks…")
            self._listed = None
        done = partial(self._show, self.panel, source)
        failed = partial(self._explain, self.panel)
        self._session.query("anchors", Document.suggest, done, failed=failed, description="Proposing anchors")

    def _show(self, panel: AnchorsPanel, source: object, suggestions: list[Suggestion]) -> None:
        self._listed = source
        panel.show_suggestions(suggestions)

    def _explain(self, panel: AnchorsPanel, error: Exception) -> None:
        self._listed, self._stopped = None, not isinstance(error, InputError)
        panel.show_message("The search was stopped." if self._stopped else str(error), can_retry=self._stopped)
        if not isinstance(error, InputError | Cancelled):
            self._window.report(error)

    def _preview(self, suggestion: Suggestion | None) -> None:
        self._mark_conflicts(())
        if suggestion is None:
            self._session.clear_preview()
            return
        pin = self._held(suggestion.pin) or suggestion.pin

        def refused(error: Exception) -> None:
            if isinstance(error, ConflictError):
                self._mark_conflicts(tuple(constraint for constraint in error.constraints if constraint != pin))
                self._reveal(suggestion.pin, self._session.alignment)
            elif not isinstance(error, Cancelled):
                self._window.report(error)

        self._session.preview(
            lambda document: document.add(pin),
            done=lambda preview: self._reveal(suggestion.pin, preview.scene.alignment),
            failed=refused,
        )

    def _accept(self, suggestion: Suggestion) -> None:
        self._mark_conflicts(())
        if held := self._held(suggestion.pin):
            self._window.state.selected_constraints = (held,)
        else:
            self._session.edit(lambda document: document.add(suggestion.pin), "Pinning", attempted=[suggestion.pin])

    def _held(self, pin: Pin) -> Constraint | None:
        """The constraint that this proposal became, whatever its label is now."""
        pins = (each for each in self._session.snapshot.active_constraints if isinstance(each, Pin))
        return next((each for each in pins if set(each.stretches) == set(pin.stretches)), None)

    def _mark_conflicts(self, constraints: tuple[Constraint, ...]) -> None:
        """Draw these constraints as conflicting. Clearing leaves alone any that a message has marked since."""
        if constraints or self._window.state.faulty_constraints == self._marked:
            self._window.state.faulty_constraints = constraints
        self._marked = constraints

    def _reveal(self, pin: Pin, alignment: Alignment) -> None:
        stretch = pin.stretches[0]
        for number in (stretch.end, stretch.start):
            self._window.state.reveal(None, alignment.column_of(alignment.row_of[stretch.name], number - 1))


def install(window: MainWindow) -> Anchors:
    anchors = Anchors(window)
    tooltip = "Conserved blocks that are worth pinning"
    window.docks.add(Dock("anchors", "Anchors", anchors.build, order=25, icon="anchor", tooltip=tooltip, toolbar=True))

    def propose() -> None:
        window.docks.show("anchors")
        anchors.search_again()

    window.commands.add(
        Action("propose_anchors", "Propose &Anchors", propose, menu="Constraints", order=600, tooltip=tooltip)
    )
    return anchors
