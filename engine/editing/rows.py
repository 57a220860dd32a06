"""Renaming, reordering, hiding and deleting rows."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import assert_never

import numpy as np

from ..constraints.kinds import Apart, Before, Constraint, Lock, Pin, Region, as_kind
from ..errors import InputError
from ..model import GAP, Alignment, Sequence, Stretch
from ..model.alignment import CELLS_AT_ONCE
from ..model.blocks import LOWER_CASE
from ..model.numbering import renamed
from ..model.sequence import input_numbers, quoted
from ..runtime.jobs import check_cancelled
from ..snapshot import Snapshot
from .carrying import carry_stretches, on_stretches
from .columns import empty_columns, with_columns, without_columns
from .edit import Edit, counted

SORT_KEYS = ("name", "length", "identity", "tree")


def name_problem(name: str, alignment: Alignment, row: int) -> str | None:
    """Why a row cannot be given this name, if so."""
    if not name.strip():
        return "a name cannot be empty"
    if name != name.strip() or not name.isprintable():
        return "a name cannot hold tabs or line breaks, or start or end with a space"
    if alignment.row_of.get(name, row) != row:
        return f"another sequence is already named {quoted(name)}"
    return None


def rename(snapshot: Snapshot, row: int, name: str, description: str | None) -> Edit:
    """Rename a row everywhere it is named. A `description` of None keeps the old one."""
    alignment = snapshot.alignment
    old = alignment.sequences[row]
    if name != old.name and (problem := name_problem(name, alignment, row)):
        raise InputError(problem)
    if description and description.splitlines() != [description]:
        raise InputError("a description cannot hold line breaks")
    new = replace(renamed(old, name), description=old.description if description is None else description)
    if new == old:
        return Edit(snapshot)

    def move(stretch: Stretch) -> Stretch:
        return replace(stretch, name=name) if stretch.name == old.name else stretch

    after = replace(
        snapshot,
        alignment=alignment.relabelled(new if sequence is old else sequence for sequence in alignment.sequences),
        markup=snapshot.markup.with_rows_renamed(lambda member: name if member == old.name else member),
        hidden=frozenset(name if hidden == old.name else hidden for hidden in snapshot.hidden),
    )
    return carry_stretches(after, move, lambda constraint: on_stretches(constraint, map(move, constraint.stretches)))


def reorder(snapshot: Snapshot, order: Iterable[int]) -> Edit:
    """Put the rows in `order`, which lists each of them once."""
    rows = np.array(list(order))
    if np.array_equal(rows, np.arange(snapshot.alignment.height)):
        return Edit(snapshot, notes=("The rows are in this order already.",))
    return Edit(_with_rows(snapshot, rows))


def moved_order(height: int, rows: np.ndarray, before: int) -> list[int]:
    """All rows, with `rows` taken out and put in above row `before`."""
    others = np.setdiff1d(np.arange(height), rows)
    return np.insert(others, int(np.searchsorted(others, before)), rows).tolist()


def order_by_name(alignment: Alignment) -> list[int]:
    """Ignoring case, and with numbers by value, so that seq2 precedes seq10."""

    def key(row: int) -> list[str | tuple[int, str]]:
        parts = re.split(r"0*([0-9]+)", alignment.names[row].casefold())
        return [(len(part), part) if index % 2 else part for index, part in enumerate(parts)]

    return sorted(range(alignment.height), key=key)


def order_by_length(alignment: Alignment) -> list[int]:
    """The rows, longest sequence first."""
    return sorted(range(alignment.height), key=lambda row: -len(alignment.sequences[row]))


def order_by_identity(alignment: Alignment, reference: int) -> list[int]:
    """The reference, then the rows that share most residues with it."""
    shared, step = np.zeros(alignment.height, int), CELLS_AT_ONCE // alignment.height + 1
    for start in range(0, alignment.width, step):
        check_cancelled()
        cells = alignment.cells(start, start + step) | LOWER_CASE
        shared += ((cells == cells[reference]) & (cells[reference] != GAP)).sum(axis=1)
    shared[reference] += 1
    return np.argsort(-shared, kind="stable").tolist()


def with_hidden(snapshot: Snapshot, hidden: frozenset[str]) -> Edit:
    """Hide exactly these rows, of which there must be fewer than all."""
    if len(hidden) == snapshot.alignment.height:
        raise InputError("at least one row must stay in view")
    return Edit(snapshot if hidden == snapshot.hidden else replace(snapshot, hidden=hidden))


def delete_rows(snapshot: Snapshot, rows: np.ndarray) -> Edit:
    """Constraints go on binding the rows that remain. Columns that only the deleted rows filled go too."""
    alignment = snapshot.alignment
    if len(rows) == alignment.height:
        raise InputError("at least one sequence must remain")
    gone = {alignment.names[row] for row in rows}
    after = _with_rows(snapshot, np.setdiff1d(np.arange(alignment.height), rows))
    theirs = (alignment.cells(rows=rows) != GAP).sum(axis=0)
    emptied = np.flatnonzero((theirs > 0) & (theirs == alignment.occupancy()))
    hidden = snapshot.hidden - gone
    after = replace(after, markup=after.markup.with_rows_renamed(lambda name: None if name in gone else name))
    after = replace(
        without_columns(after, emptied), hidden=hidden if len(hidden) < after.alignment.height else frozenset()
    )

    def narrow(constraint: Constraint) -> list[Constraint]:
        kept = [index for index, stretch in enumerate(constraint.stretches) if stretch.name not in gone]
        stretches = [constraint.stretches[index] for index in kept]
        match as_kind(constraint):
            case Lock() as lock:
                return on_stretches(lock, stretches, layouts=tuple(lock.layouts[index] for index in kept))
            case Pin() | Region() | Apart() | Before():
                return on_stretches(constraint, stretches)
            case unhandled:
                assert_never(unhandled)

    edit = carry_stretches(after, lambda stretch: None if stretch.name in gone else stretch, narrow)
    columns = f" and {counted(len(emptied), 'column')} left empty" if len(emptied) and snapshot.aligned else ""
    return edit._replace(notes=(f"Deleted {counted(len(rows), 'sequence')}{columns}.",))


def with_placed(alignment: Alignment, sequences: Iterable[Sequence], cells: np.ndarray) -> Alignment:
    """With `sequences` as its last rows. `cells` has all rows, the old ones changed only by columns of gaps."""
    sources = np.full(cells.shape[1], -1)
    sources[~empty_columns(cells[: alignment.height])] = np.flatnonzero(alignment.occupancy())
    return alignment.with_columns(sources).with_added(Alignment.from_cells(sequences, cells[alignment.height :]))


def duplicates(alignment: Alignment) -> list[tuple[str, ...]]:
    """Groups of names whose residues are the same, whatever their case and gaps. Translations compare their DNA."""
    groups: dict[str, list[str]] = {}
    for sequence in alignment.sequences:
        groups.setdefault((sequence.codons.replace("-", "") or sequence.residues).upper(), []).append(sequence.name)
    return [tuple(names) for names in groups.values() if len(names) > 1]


def _with_rows(snapshot: Snapshot, rows: np.ndarray) -> Snapshot:
    alignment = snapshot.alignment
    numbers = input_numbers(alignment.sequences)
    numbered = ((alignment.sequences[row], numbers[row]) for row in rows.tolist())
    sequences = (each if each.number == number else replace(each, number=number) for each, number in numbered)
    return with_columns(snapshot, alignment.with_rows(rows, sequences))
