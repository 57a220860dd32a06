"""The names of an export: true ranges for rows named `name/start-end`, and safe names for tree programs."""

from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from ...model import Markup, Sequence
from ...model.numbering import numbering_of, range_in_name, true_range
from ..records.contents import Contents, Record, listed, shown
from ..records.names import rename, safe_names, unique_names

Members = TypeVar("Members")

_CHANGES_LISTED = 5  # the table of names has them all


@dataclass
class TrueRanges:
    """Gathers, row by row, the name that says which residues were exported."""

    _names: list[str] = field(default_factory=list)
    _inexact: list[str] = field(default_factory=list)
    _unknown: list[str] = field(default_factory=list)

    def add(self, sequence: Sequence, residues: np.ndarray | None) -> None:
        """`residues` are those that are exported, from 0; None stands for all."""
        self._names.append(
            self._name(sequence, None if residues is None or len(residues) == len(sequence) else residues)
        )

    def _name(self, sequence: Sequence, residues: np.ndarray | None) -> str:
        if (residues is None and sequence.numbering is None) or not (named := range_in_name(sequence.name)):
            return sequence.name
        if numbering_of(sequence) is None:
            self._unknown.append(shown(sequence.name))
            return sequence.name
        if (found := true_range(sequence, residues)) is None:
            return named.source
        span, exact = found[0]._replace(source=named.source), found[1]
        if not exact:
            self._inexact.append(shown(str(span)))
        return sequence.name if span == named else str(span)

    def apply(self, records: list[Record], notes: list[str]) -> None:
        """Rename the records of the rows that were added, and say what changed or could not be put right."""
        if changes := rename(records, unique_names([record.name for record in records], self._names), _CHANGES_LISTED):
            notes.append(f"The ranges in some names now give the residues that were exported: {changes}.")
        if self._inexact:
            notes.append(
                "Residues were left out or added inside some ranges, which therefore give only the first and the "
                f"last residue: {listed(self._inexact, _CHANGES_LISTED)}."
            )
        if self._unknown:
            notes.append(
                "The ranges in some names do not give the residues that were exported, and their true numbers are "
                f"not known: {listed(self._unknown, _CHANGES_LISTED)}."
            )


def make_names_safe(contents: Contents, *, sets_too: bool) -> None:
    """Rename the rows, and perhaps the sets and partitions, so that every tree program takes them."""
    records = contents.records
    if changes := rename(records, safe_names([record.name for record in records]), _CHANGES_LISTED):
        contents.notes.append(f"Tree programs cannot hold some names as they are: {changes}.")
    if sets_too:
        contents.markup = _with_safe_sets(contents.markup, contents.notes)


def _with_safe_sets(markup: Markup, notes: list[str]) -> Markup:
    changes: list[str] = []

    def renamed(sets: tuple[tuple[str, Members], ...]) -> tuple[tuple[str, Members], ...]:
        names = safe_names([name for name, _ in sets], "set")
        changes.extend(
            f"{shown(old)} became {shown(new)}" for (old, _), new in zip(sets, names, strict=True) if old != new
        )
        return tuple((name, members) for name, (_, members) in zip(names, sets, strict=True))

    markup = replace(
        markup,
        column_sets=renamed(markup.column_sets),
        partitions=renamed(markup.partitions),
        row_sets=renamed(markup.row_sets),
    )
    if changes:
        notes.append(f"Some sets got names that tree programs take: {listed(changes, _CHANGES_LISTED)}.")
    return markup
