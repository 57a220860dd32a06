"""A run of columns of an alignment, as a small alignment problem of its own."""

from collections.abc import Sequence

import numpy as np

from ...constraints.kinds import Constraint, Lock
from ...evidence.cuts import Cuts
from ...evidence.encoder import kind_of
from ...evidence.estimate import family_posteriors
from ...evidence.posteriors import Posteriors
from ...model import Alignment
from ..progressive.column_range import ColumnRange
from ..progressive.constraint_sites import ConstraintSites

CONTEXT = 12  # residues beyond each border that the encoder reads


class Excerpt(ColumnRange):
    def __init__(self, alignment: Alignment, start: int, stop: int, constraints: Sequence[Constraint]) -> None:
        self._lengths = alignment.residues_before(alignment.width)
        super().__init__(alignment, self._lengths, start, stop)
        self.sizes = self.after - self.before
        inside = ConstraintSites.of(constraints, alignment).between(self.before, self.after)
        self.constraint_sites = inside._replace(residue=inside.residue - self.before[inside.row])
        self._cuts = Cuts.from_constraints(constraints, alignment)

    def posteriors(self, rows: np.ndarray, alphabet: str) -> tuple[Posteriors, list[np.ndarray]]:
        """Among `rows`, and for each of them the sites that lie in these columns."""
        before, after = self.before[rows], self.after[rows]
        starts, stops = np.maximum(before - CONTEXT, 0), np.minimum(after + CONTEXT, self._lengths[rows])
        inner = self._cuts.of_rows(rows).within(before, after)
        places = np.vstack(
            [np.where(inner.places < 0, -1, inner.places + before - starts), before - starts, after - starts]
        )
        residues = [self.alignment.sequences[row].residues[a:b] for row, a, b in zip(rows, starts, stops, strict=True)]
        posteriors = family_posteriors(residues, kind_of(alphabet), Cuts(places, np.append(inner.widths, [0, 0])))
        firsts = posteriors.starts[:-1] + before - starts
        return posteriors, [np.arange(first, first + size) for first, size in zip(firsts, after - before, strict=True)]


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
