"""A run of columns of an alignment, as a small alignment problem of its own."""

from collections.abc import Sequence

import numpy as np

from ...constraints.kinds import Constraint, Lock
from ...evidence.cuts import Cuts
from ...evidence.symbols import Spelling
from ...model import Alignment
from ..progressive.column_range import ColumnRange
from ..progressive.constraint_sites import ConstraintSites


class Excerpt(ColumnRange):
    """Its `spelling`, `constraint_sites` and `cuts` count each row's residues from the first in these columns."""

    def __init__(
        self, alignment: Alignment, spelling: Spelling, start: int, stop: int, constraints: Sequence[Constraint]
    ) -> None:
        super().__init__(alignment, spelling.lengths, start, stop)
        self.spelling, self.sizes = spelling.between(self.before, self.after), self.after - self.before
        inside = ConstraintSites.of(constraints, alignment).between(self.before, self.after)
        self.constraint_sites = inside._replace(residue=inside.residue - self.before[inside.row])
        self.cuts = Cuts.from_constraints(constraints, alignment).within(self.before, self.after)


def locked_runs(alignment: Alignment, constraints: Sequence[Constraint]) -> list[tuple[int, int]]:
    """The first column of each lock and the one after its last."""
    runs = []
    for lock in constraints:
        if isinstance(lock, Lock):
            stretches = [stretch for stretch in lock.stretches if stretch.end >= stretch.start]
            rows = np.repeat([alignment.row_of[stretch.name] for stretch in stretches], 2)
            columns = alignment.locate(rows, np.ravel([(stretch.start - 1, stretch.end - 1) for stretch in stretches]))
            runs.append((int(columns.min()), int(columns.max()) + 1))
    return runs
