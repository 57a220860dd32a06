"""What an operation on a document did."""

from dataclasses import dataclass, field

from ..repair.outcome import Split
from ..snapshot import Snapshot


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """What an operation did."""

    description: str  # completes "Undo ..."
    cells: int = 0  # DP cells computed
    notes: tuple[str, ...] = ()  # what the user should be told
    undoable: bool = True  # False if there was nothing to do, which leaves no undo step


@dataclass(frozen=True, eq=False)
class Step:
    """A change as the undo history keeps it."""

    description: str
    before: Snapshot = field(repr=False)
    after: Snapshot = field(repr=False)
    cells: int = 0
    splits: tuple[Split, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()

    @property
    def change(self) -> Change:
        return Change(description=self.description, cells=self.cells, notes=self.notes)
