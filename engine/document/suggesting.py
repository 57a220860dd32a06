"""Proposed anchors, the fragments of two sequences, and exact alignment of a window."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ..aligners.segments.findings import Fragment, Suggestion, as_suggestions, holds
from ..constraints.kinds import Constraint
from ..constraints.relations import relations_of
from ..constraints.validate import row_named
from ..editing.edit import block_of, same_columns
from ..errors import InputError
from .aligning import Aligning
from .change import Change

if TYPE_CHECKING:
    from ..aligners.request import Request


class Suggesting(Aligning):
    """The operations of a `Document` that use the segment methods and the exact search."""

    def suggest(self, *, constraints: Iterable[Constraint | str] = ()) -> list[Suggestion]:
        """Conserved blocks, best first, judged against the document's constraints and any given here.

        `add(suggestion.pin)` accepts one.
        """
        from ..aligners.segments.blocks import conserved_blocks

        snapshot = dataclasses.replace(self._snapshot, constraints=self._checked(self.constraints, constraints))
        key = self._snapshot.settings, frozenset(self._snapshot.alignment.sequences)
        blocks = self._memo.get("blocks", key, lambda: conserved_blocks(self._unconstrained()))
        return as_suggestions(blocks, snapshot)

    def fragments(self, name: str, other: str) -> list[Fragment]:
        """The gap-free similarities of two sequences, heaviest first, also those that contradict each other."""
        from ..aligners.segments.similarities import similarities

        rows = [row_named(each, self._snapshot.alignment) for each in (name, other)]
        if rows[0] == rows[1]:
            raise InputError(f"fragments join two different sequences, but both are {name!r}")
        found = similarities(self._unconstrained(), *rows)
        return [Fragment(pin, weight, holds(pin, self._snapshot)) for pin, weight in found]

    def align_exactly(self, first: int, last: int) -> Change:
        """Give the columns `first` to `last` the highest score that the constraints allow, and leave the others."""
        from ..aligners.exact.method import align_window

        before = self._snapshot
        alignment = before.alignment
        if not before.aligned:
            raise InputError("these sequences have no columns yet; align them first")
        _, start, stop = block_of(alignment, first, last, None)
        result = align_window(alignment, start, stop, self._scoring, relations_of(before.active_constraints, alignment))
        if same_columns(alignment, result.alignment):
            notes = ("These columns have the highest score already.",)
            return Change(description="align exactly", cells=result.cells, notes=notes, undoable=False)
        after = dataclasses.replace(before, alignment=result.alignment)
        return self._commit("align exactly", after, cells=result.cells)

    def _unconstrained(self) -> Request:
        """A request for the sequences and settings, without the constraints."""
        from ..aligners.request import Request

        return Request(self._snapshot.alignment, self._snapshot.settings, self._scoring, (), self._memo)
