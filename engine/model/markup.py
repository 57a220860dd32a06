"""What a file says about the alignment as a whole, its columns and its groups of rows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

ColumnSets = tuple[tuple[str, frozenset[int]], ...]  # (name, 0-based columns)


@dataclass(frozen=True, slots=True)
class Markup:
    """The annotation of an alignment that belongs to no single sequence."""

    notes: tuple[tuple[str, str], ...] = ()  # (tag, text), as in Stockholm's GF lines
    tracks: tuple[tuple[str, str], ...] = ()  # (tag, one character a column), as in Stockholm's GC lines
    column_sets: ColumnSets = ()  # NEXUS's CHARSET
    partitions: tuple[tuple[str, ColumnSets], ...] = ()  # (name, its parts), NEXUS's CHARPARTITION
    row_sets: tuple[tuple[str, frozenset[str]], ...] = ()  # (name, names of rows), NEXUS's TAXSET
    datatype: str | None = None  # as a NEXUS file declared it, such as "protein" or "mixed(dna:1-12,protein:13-18)"

    @property
    def mixed_datatype(self) -> bool:
        """Whether the datatype names ranges of columns."""
        return self.datatype is not None and "(" in self.datatype

    @property
    def has_column_data(self) -> bool:
        """Whether anything here must move when columns do."""
        return bool(self.tracks or self.column_sets or self.partitions) or self.mixed_datatype

    def with_column_data_of(self, other: Markup) -> Markup:
        """With its own notes and row sets, and all the rest from `other`."""
        return replace(other, notes=self.notes, row_sets=self.row_sets)

    def with_column_sets(self, change: Callable[[frozenset[int]], frozenset[int]]) -> Markup:
        """With `change` applied to each set of columns, the parts of partitions too."""

        def changed(sets: ColumnSets) -> ColumnSets:
            return tuple((name, change(columns)) for name, columns in sets)

        partitions = tuple((name, changed(parts)) for name, parts in self.partitions)
        return replace(self, column_sets=changed(self.column_sets), partitions=partitions)

    def with_rows_renamed(self, new_name: Callable[[str], str | None]) -> Markup:
        """With the members of row sets under their new names. Those for which `new_name` gives None are left out."""
        row_sets = tuple((name, frozenset(filter(None, map(new_name, rows)))) for name, rows in self.row_sets)
        return self if row_sets == self.row_sets else replace(self, row_sets=row_sets)


@dataclass(frozen=True, slots=True)
class ParkedColumns:
    """Column data of an earlier alignment, kept while the rows are raw or translated. See `editing/parking.py`."""

    width: int  # of that alignment
    markup: Markup  # without notes and row sets, which need no columns
    mask: frozenset[int]
