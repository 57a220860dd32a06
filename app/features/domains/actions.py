"""What can be done with a domain, from the rows, the overview, the DP matrix or a menu."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject

from ....engine import Annotation, Change, ConflictError, Document, InputError, Stretch
from ....engine.domains.forcing import forcing_all, forcing_onto, label_of
from ....engine.domains.hits import Hit
from ....engine.runtime.jobs import Cancelled
from ...looks.positions import stretch_in_source
from ...looks.wording import score_change, sentence
from ...state.selection import Cell, Selection
from ...views.widgets.banner import Button
from ...window import MainWindow
from ...work.session import Preview, with_score_change
from .copy_chooser import CopyChooser
from .shown_domains import ShownDomains

MOST_PREVIEWED = 200  # copies; more would keep a thread busy for every tick of a box


class DomainActions(QObject):
    """Selects, previews, searches for and aligns domains. `shown` holds the annotations that are drawn."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._session, self._state = window, window.session, window.state
        self.shown = ShownDomains(window.session, window.state)
        self.chooser: CopyChooser | None = None
        window.session.snapshot_changed.connect(self._close_chooser)

    def select(self, domain: Annotation, *, reveal: bool = False) -> None:
        """Select a domain's residues, and with `reveal` scroll to them."""
        self._state.selection = selection = Selection.of_stretch(domain.stretch, self._session.alignment)
        self._state.cursor = Cell(selection.rows[0], selection.columns.start)
        self._state.selected_constraints = ()
        if reveal:
            self._reveal(domain.stretch, row_too=True)

    def offer(self, domain: Annotation) -> None:
        """Say what can be done with a domain that was clicked."""
        stretch = domain.stretch
        true_numbers = stretch_in_source(stretch, self._window.session.alignment)
        self._window.banner.show_message(
            f"{domain.label} in {stretch.name}, residues {stretch.start:,}–{stretch.end:,}{true_numbers}. "
            "Drag it onto another domain to align the two.",
            buttons=[Button("Align this domain in all sequences…", partial(self.choose_copies, domain))],
        )

    def preview_onto(self, moving: Annotation, target: Annotation | None, *, reveal: bool = False) -> None:
        self._state.faulty_constraints = ()
        if target is None:
            self._session.clear_preview()
            self._window.status.hint(f"Drop {moving.label} on a domain of another sequence. Esc cancels")
        else:
            self._preview(
                partial(_force_onto, moving, target), self._window.status.hint, target.stretch if reveal else None
            )

    def end_preview(self) -> None:
        self._session.clear_preview()
        self._state.faulty_constraints = ()
        self._window.status.hint("")

    def force_onto(self, moving: Annotation, target: Annotation) -> None:
        """Align one domain with another by adding a region."""
        self._window.status.hint("")  # it spoke of the preview
        region = forcing_onto(
            moving.stretch, target.stretch, _label(moving, target), self._session.snapshot.constraints
        ).region
        self._session.edit(
            partial(_force_onto, moving, target),
            "Aligning domains",
            attempted=[region],
            done=lambda _: self._show_result(moving.stretch),
        )

    def choose_copies(self, domain: Annotation) -> None:
        stretch = domain.stretch

        def choose(hits: list[Hit]) -> None:
            if hits:
                self._open_chooser(stretch, domain.label, hits, searched=False)
            else:
                search = Button("Search for it", partial(self.search, stretch))
                self._window.banner.show_message(
                    f"No other sequence is annotated with {domain.label}.", "info", [search]
                )

        self._session.query(
            "domains", lambda document: document.domain_copies(stretch), choose, description="Comparing"
        )

    def search(self, stretch: Stretch, *examples: Stretch) -> None:
        """Search the other sequences for a stretch, and let the user choose among the hits."""

        def choose(hits: list[Hit]) -> None:
            if hits:
                self._open_chooser(stretch, label_of(stretch, self._session.snapshot.annotations), hits, searched=True)
            else:
                self._window.banner.show_message(
                    f"Nothing like {stretch} was found in the other sequences. A longer stretch may do better."
                )

        self._session.query(
            "domains", lambda document: document.find_domain(stretch, *examples), choose, description="Searching"
        )

    def _open_chooser(self, domain: Stretch, label: str, hits: list[Hit], *, searched: bool) -> None:
        self._close_chooser()
        self._window.banner.dismiss()
        self._state.selection = Selection()  # its columns mean nothing in the previews
        self._window.status.hint("")
        snapshot = self._session.snapshot
        self.chooser = chooser = CopyChooser(self._window, domain, label, hits, searched=searched)

        def preview() -> None:
            copies = chooser.chosen
            self._state.faulty_constraints = ()
            if 0 < len(copies) <= MOST_PREVIEWED:
                self._preview(lambda document: document.align_domain(domain, copies), chooser.tell, domain)
            else:
                self._session.clear_preview()

        def finish(accepted: int) -> None:
            self.chooser = None
            if accepted:
                self._force_all(domain, chooser.chosen, chooser.label, annotate=searched)
                return
            self.end_preview()
            if self._session.snapshot is snapshot:
                self.select(Annotation(domain, label), reveal=True)

        chooser.choice_changed.connect(preview)
        chooser.finished.connect(finish)
        chooser.show()
        preview()

    def _close_chooser(self) -> None:
        if self.chooser:
            self.chooser.reject()

    def _force_all(self, domain: Stretch, copies: list[Stretch], label: str, *, annotate: bool) -> None:
        def work(document: Document) -> None:
            with document.step("align domain"):
                document.align_domain(domain, copies, label=label)
                known = [each.stretch for each in document.annotations if each.label == label]
                new = [place for place in (domain, *copies) if not any(_overlap(place, other) for other in known)]
                if annotate and label and new:
                    document.annotate(label, *new)

        region = forcing_all(domain, copies, label, self._session.snapshot.constraints).region
        self._session.edit(work, "Aligning domains", attempted=[region], done=lambda _: self._show_result(domain))

    def _show_result(self, stretch: Stretch) -> None:
        self._state.selection = Selection()
        self._reveal(stretch)
        self._window.status.hint("")

    def _reveal(self, stretch: Stretch, *, row_too: bool = False) -> None:
        alignment = self._session.scene.alignment
        row = alignment.row_of[stretch.name]
        self._state.reveal(row if row_too else None, alignment.column_of(row, (stretch.start + stretch.end) // 2 - 1))

    def _preview(
        self, work: Callable[[Document], object], tell: Callable[[str], object], revealed: Stretch | None
    ) -> None:
        def show(preview: Preview) -> None:
            tell("Previewing" + ("" if preview.result is None else f": {score_change(preview.result)}"))
            if revealed:
                self._reveal(revealed)

        def refuse(error: Exception) -> None:
            if isinstance(error, ConflictError | InputError):
                tell(sentence(str(error), self._session.alignment.row_of))
                self._state.faulty_constraints = getattr(error, "constraints", ())
            elif not isinstance(error, Cancelled):
                self._window.report(error)

        self._session.preview(partial(with_score_change, work), done=show, failed=refuse)


def _label(moving: Annotation, target: Annotation) -> str:
    return moving.label if moving.label == target.label else f"{moving.label}/{target.label}"


def _overlap(first: Stretch, second: Stretch) -> bool:
    return first.name == second.name and first.start <= second.end and second.start <= first.end


def _force_onto(moving: Annotation, target: Annotation, document: Document) -> Change:
    region, replaced = forcing_onto(moving.stretch, target.stretch, _label(moving, target), document.constraints)
    return document.replace(replaced[0], region) if replaced else document.add(region)
