"""The annotations that a window draws, by sequence, and the one that is selected."""

from PySide6.QtCore import QObject, Signal

from ....engine import Annotation
from ....engine.domains.display import domain_kinds, label_colours
from ....engine.model import Alignment
from ...looks.positions import stretch_in_source
from ...state.view_state import ViewState
from ...work.session import Session


class ShownDomains(QObject):
    """The annotations of the kinds that are switched on, grouped by sequence, with a colour for each label."""

    changed = Signal()

    def __init__(self, session: Session, state: ViewState) -> None:
        super().__init__(session)
        self._session, self._state = session, state
        self._annotations: tuple[Annotation, ...] = ()
        self._chosen: dict[str, bool] = {}  # kinds that the user switched
        self.kinds: frozenset[str] = frozenset()
        self.colours: dict[str, str] = {}
        self.by_name: dict[str, list[Annotation]] = {}  # longest first, so that painting leaves the short on top
        session.scene_changed.connect(self._follow_scene)
        session.replaced.connect(self._restore)

    @property
    def selected(self) -> Annotation | None:
        """The domain that the selection covers exactly, or else the one under a selection or cursor of one cell."""
        selection, cursor, alignment = self._state.selection, self._state.cursor, self._session.alignment
        if not self.by_name or len(selection.rows) > 1:
            return None
        if len(selection.columns) > 1:
            stretches = selection.stretches(alignment)
            own = self.by_name.get(alignment.names[selection.rows[0]], [])
            return next((each for each in reversed(own) if each.stretch in stretches), None)
        cell = (selection.rows[0], selection.columns[0]) if selection else cursor
        residue = None if cell is None else alignment.residue_at(*cell)
        return None if cell is None or residue is None else self.at(alignment.names[cell[0]], residue + 1)

    def at(self, name: str, residue: float) -> Annotation | None:
        """The topmost at a residue, numbered from 1."""
        covering = (
            each for each in reversed(self.by_name.get(name, [])) if each.stretch.start <= residue <= each.stretch.end
        )
        return next(covering, None)

    def switch(self, kind: str) -> None:
        """Show a kind of annotation if it is hidden, and hide it otherwise."""
        self._chosen[kind] = kind not in self.kinds
        self._state.saved["annotation kinds"] = dict(self._chosen)
        self._update()

    def _restore(self) -> None:
        saved = self._state.saved.get("annotation kinds")
        self._chosen = dict(saved) if isinstance(saved, dict) else {}
        self._update()

    def _follow_scene(self) -> None:
        if self._session.scene.snapshot.annotations is not self._annotations:
            self._update()

    def _update(self) -> None:
        self._annotations = annotations = self._session.scene.snapshot.annotations
        usual, present = domain_kinds(annotations), {each.kind for each in annotations}
        self.kinds = frozenset(kind for kind in present if self._chosen.get(kind, kind in usual))
        self.colours, self.by_name = label_colours(annotations), {}
        for annotation in sorted(annotations, key=lambda each: -len(each.stretch)):
            if annotation.kind in self.kinds:
                self.by_name.setdefault(annotation.stretch.name, []).append(annotation)
        self.changed.emit()


def describe(annotation: Annotation, alignment: Alignment) -> str:
    stretch = annotation.stretch
    facts = [annotation.kind, annotation.source, "" if annotation.score is None else f"score {annotation.score:g}"]
    place = f"{stretch.name}, residues {stretch.start:,}–{stretch.end:,}{stretch_in_source(stretch, alignment)}"
    return f"{annotation.label}\n{place}\n{', '.join(filter(None, facts))}"
