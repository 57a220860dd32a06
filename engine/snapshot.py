"""Everything a document holds at one moment. Immutable, so undo keeps them and threads share them."""

from dataclasses import dataclass, field

from .constraints.kinds import Constraint
from .model import Alignment, Annotation, Markup, Settings, Stretch


@dataclass(frozen=True, eq=False)
class Snapshot:
    alignment: Alignment
    aligned: bool = True  # False for raw sequences, whose rows are only padded on the right
    constraints: tuple[Constraint, ...] = ()  # those switched off too
    settings: Settings = field(default_factory=Settings)
    method: str | None = None  # the method that built the alignment; None if it was made elsewhere
    annotations: tuple[Annotation, ...] = ()
    markup: Markup = field(default_factory=Markup)
    mask: frozenset[int] = frozenset()  # 0-based columns
    hidden: frozenset[str] = frozenset()  # names of rows that views leave out
    unaligned: tuple[Stretch, ...] = ()  # residues that a segment method placed in no fragment
    genetic_code: int | None = None  # the NCBI table, while the rows are translations of coding DNA

    @property
    def active_constraints(self) -> tuple[Constraint, ...]:
        return tuple(constraint for constraint in self.constraints if constraint.enabled)
