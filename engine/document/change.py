"""What an operation on a document did."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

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
    repeatable: bool = False  # it only aligned afresh, so it holds none of the user's own work
    travelling: tuple[str, ...] | None = None  # if only repairs moved residues: the rows that were to move as one

    @classmethod
    def joining(cls, description: str, parts: Sequence[Step]) -> Step:
        """One step that does all that these consecutive steps did."""
        first, last = parts[0], parts[-1]
        moves = [part.travelling for part in parts if part.after.alignment is not part.before.alignment]
        return cls(
            description,
            first.before,
            last.after,
            sum(part.cells for part in parts),
            tuple(split for part in parts for split in part.splits),
            tuple(note for part in parts for note in part.notes),
            first.repeatable and _same_but_for_settings(first.after, last.after),
            moves[-1] if moves and None not in moves else None,
        )

    @property
    def change(self) -> Change:
        """What a script is told about it."""
        return Change(description=self.description, cells=self.cells, notes=self.notes)


def _same_but_for_settings(one: Snapshot, other: Snapshot) -> bool:
    names = (each.name for each in fields(Snapshot) if each.name != "settings")
    return all(getattr(one, name) is getattr(other, name) for name in names)
