"""A `Document` that also shows its insides, for the window, the commands and tests. None of this is public."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from ..constraints.kinds import Constraint
from ..fileio.text import PathLike
from ..formats.export.pipeline import Export
from ..snapshot import Snapshot
from . import Document
from .change import Step
from .files import absolute

if TYPE_CHECKING:
    from ..model.tree import Tree
    from ..scoring.scheme import Scoring


class InternalDocument(Document):
    """A `Document` that gives read access to its snapshot, scores and history.

    Whatever changes an alignment belongs in `Document`, so that scripts can do it too.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self._start(snapshot)

    @classmethod
    def recover(cls, copy: PathLike, *, path: PathLike | None = None, sources: tuple[PathLike, ...] = ()) -> Self:
        """The work in an autosaved project, as unsaved changes to the project at `path` or the files in `sources`."""
        document = cls.open(copy)
        document._path = None if path is None else absolute(path)
        document._sources = tuple(map(absolute, sources))
        document._mark_unsaved()
        return document

    @property
    def snapshot(self) -> Snapshot:
        """Its whole present state, which may go to any thread."""
        return self._snapshot

    @property
    def scoring(self) -> Scoring:
        """The settings as numbers, with defaults filled in."""
        return self._scoring

    @property
    def tree(self) -> Tree:
        """How the rows are related, as a repair sees it."""
        return self._tree

    @property
    def sources(self) -> tuple[Path, ...]:
        """The files it was opened from."""
        return self._sources

    @property
    def view(self) -> dict[str, Any]:
        """JSON data that a project keeps for the window."""
        return self._view

    @view.setter
    def view(self, view: dict[str, Any]) -> None:
        self._view = view

    @property
    def next_undo(self) -> Step | None:
        """The step that `undo` would take back."""
        return self._next_steps()[0]

    @property
    def next_redo(self) -> Step | None:
        """The step that `redo` would make again."""
        return self._next_steps()[1]

    def export_in_detail(self, path: PathLike, format: str | None, overwrite: bool, options: dict[str, Any]) -> Export:
        """As `export`, but it returns the whole `Export`, which also knows the names that were changed."""
        return self._export(path, format, overwrite, options)

    def prepare_export(self, format: str, options: dict[str, Any]) -> Export:
        """An export of which nothing has been written yet. Its side files may be inputs; the caller checks that."""
        return self._prepare_export(format, options, overwrite=True)

    def cost(self, constraint: Constraint | str) -> float:
        """How much the score would rise if this constraint alone were removed."""
        from ..scoring.sum_of_pairs import sum_of_pairs

        trial = self.fork()
        trial.remove(constraint)
        freed = trial.snapshot.alignment
        return 0.0 if freed is self.snapshot.alignment else sum_of_pairs(freed, self.scoring) - self.score
