"""Importing, weighing and resolving a document's constraints."""

from collections.abc import Iterable
from dataclasses import replace

from ..arguments import true_or_false, whole_number
from ..constraints.columns import lock_of
from ..constraints.compatibility import Incompatible
from ..constraints.conflict import ConflictError
from ..constraints.files import read_constraint_file, write_constraint_file
from ..constraints.kinds import Constraint, Lock
from ..errors import InputError
from ..fileio.atomic import refuse_inputs
from ..fileio.text import PathLike
from ..model.sequence import several
from ..resolve.budget import DEFAULT_STEPS
from ..resolve.release import cheapest_release
from ..resolve.subset import Resolution, heaviest_subset
from .aligning import Aligning, switched_off
from .change import Change


class Conflicts(Aligning):
    """The operations of a `Document` on locks, constraint files, and constraints that cannot all hold."""

    def lock(self, first: int, last: int, *, label: str = "") -> Change:
        """Keep these columns as they are through every later edit and realignment."""
        alignment = self._snapshot.alignment
        if not self._snapshot.aligned:
            raise InputError("align the sequences before locking columns")
        if not 1 <= whole_number(first, "a column") <= whole_number(last, "a column") <= alignment.width:
            raise InputError(f"cannot lock columns {first}-{last}: there are columns 1-{alignment.width}")
        lock = lock_of(alignment, first - 1, last, label)
        return self._constrain("lock columns", self._checked(self.constraints, [lock]))

    def read_constraints(self, path: PathLike, *, encoding: str | None = None) -> list[Constraint]:
        """The constraints of a .pins, DIALIGN or MAFFT file, checked against these sequences but not added."""
        return read_constraint_file(path, self._snapshot.alignment, encoding).constraints

    def import_constraints(self, path: PathLike, *, resolve: bool = False, encoding: str | None = None) -> Change:
        """Add a file's constraints as one step. If they conflict, nothing changes unless `resolve` is set.

        With it, the heaviest compatible subset of these and the document's own holds, and the rest is switched off
        and listed in the change's notes.
        """
        file = read_constraint_file(path, self._snapshot.alignment, encoding)
        notes = list(file.notes)
        if resolve:
            resolution = self.best_subset(file.constraints)
            constraints = switched_off([*self.constraints, *file.constraints], resolution.dropped)
            if resolution.dropped:
                notes += resolution.summary, *(f"Dropped: {constraint}" for constraint in resolution.dropped)
        else:
            constraints = self._checked(self.constraints, file.constraints)
        return self._constrain("import constraints", constraints, notes=notes)

    def export_constraints(self, path: PathLike, *, format: str | None = None) -> tuple[str, ...]:
        """Write .pins, or DIALIGN anchors for a name ending in .anc. Returns notes on what the format left out."""
        refuse_inputs(path, [*self._sources, self._path])
        return write_constraint_file(path, self.constraints, self._snapshot.alignment, format)

    def best_subset(self, constraints: Iterable[Constraint | str], *, budget: int | None = None) -> Resolution:
        """The heaviest compatible subset of these and the document's own, whose locks always stay. Changes nothing."""
        locks = [constraint for constraint in self.constraints if isinstance(constraint, Lock)]
        combined = dict.fromkeys([*self.constraints, *map(self._parsed, several(constraints))])
        contested = [constraint for constraint in combined if constraint not in locks]
        steps = DEFAULT_STEPS if budget is None else whole_number(budget, "the budget")
        resolution = heaviest_subset(contested, self._snapshot.alignment, required=locks, budget=steps)
        return replace(resolution, kept=(*locks, *resolution.kept))

    def cheapest_release(self, wanted: Constraint | str | ConflictError) -> Resolution:
        """Which constraints to release, as `dropped`, so that one fits or a refused operation succeeds."""
        present = self._snapshot.active_constraints
        if isinstance(wanted, Incompatible):
            own, among = set(present), set(wanted.among)
            new = [constraint for constraint in wanted.among if constraint not in own]
            return cheapest_release([each for each in present if each in among], new, self._snapshot.alignment)
        if isinstance(wanted, ConflictError):  # an edit, which must be rid of all that it would break
            if not wanted.constraints or not set(wanted.constraints) <= set(present):
                raise wanted
            return Resolution(tuple(each for each in present if each not in wanted.constraints), wanted.constraints)
        return cheapest_release(present, [self._parsed(wanted)], self._snapshot.alignment)

    def switch(self, *constraints: Constraint | str, on: bool) -> Change:
        """Switch constraints on or off. One that is off stays in the list and binds nothing."""
        chosen, on = self._own(constraints), true_or_false(on, "on")
        switched = [replace(each, enabled=on) if each in chosen else each for each in self.constraints]
        what = next(iter(chosen)).keyword if len(chosen) == 1 else "constraints"
        return self._constrain(f"switch {'on' if on else 'off'} {what}", self._checked((), switched))
