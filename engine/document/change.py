"""What an operation on a document did."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..model import Alignment
from ..snapshot import Snapshot


class Box(NamedTuple):
    """A rectangle of a DP matrix, by its corner lattice points."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, eq=False)
class Split:
    """One repair: `moving` rows were realigned against all others.

    Each side is a chain of the columns of `alignment` in which it has a residue. The moving side runs down the
    DP matrix and the other across it; `boxes` are the parts of that matrix that were solved.
    """

    alignment: Alignment  # before the repair
    moving: tuple[int, ...]
    boxes: tuple[Box, ...]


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
