"""Inserting and deleting gaps, and sliding residues through them."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from ..constraints.kinds import Constraint
from ..errors import InputError
from ..model import GAP, Alignment
from ..snapshot import Snapshot
from .column_data import parking_note
from .columns import empty_columns, with_columns, with_rows_shifted, without_columns
from .edit import Block, Edit, broken_constraints, counted
from .parking import park

LONGEST_MOVE = 100_000  # columns; a slip in a script must not fill the memory with gaps
_FIRST_LOOK = 32  # columns searched for room before the search widens


def insert_gaps(snapshot: Snapshot, rows: np.ndarray, column: int, count: int) -> Edit:
    """Push the rest of each row to the right."""
    if not 1 <= count <= LONGEST_MOVE:
        raise InputError(f"the number of gaps must be from 1 to {LONGEST_MOVE:,}, not {count}")
    alignment = snapshot.alignment
    if len(rows) == alignment.height:
        sources = np.insert(np.arange(alignment.width), column, np.full(count, -1))
        return Edit(replace(with_columns(snapshot, alignment.with_columns(sources), sources), aligned=True))
    rest = alignment.cells(column, None, rows)

    def up_to(limit: int) -> Snapshot | None:
        cells = rest[:, : limit - column]
        if (cells == GAP).sum(axis=1).min() < count:
            return None
        return _rewritten(snapshot, rows, column, np.hstack([_gaps(len(rows), count), _less_last_gaps(cells, count)]))

    pushed = _rewritten(snapshot, rows, column, np.hstack([_gaps(len(rows), count), rest]))
    return _stopped_at_constraints(snapshot, pushed, rows, column, up_to)


def delete_gaps(snapshot: Snapshot, block: Block) -> Edit:
    """Take out the block's columns that are gaps in all its rows, pulling the rest of each row to the left."""
    alignment, (rows, start, stop) = snapshot.alignment, block
    doomed = np.flatnonzero(empty_columns(alignment.cells(start, stop, rows)))
    if not len(doomed):
        place = f"column {stop} holds" if stop - start == 1 else f"columns {start + 1}-{stop} each hold"
        raise InputError(f"there is no gap to delete: {place} a residue of the chosen rows")
    if len(rows) == alignment.height:
        return Edit(without_columns(snapshot, start + doomed))
    rest = np.delete(alignment.cells(start, None, rows), doomed, axis=1)
    padding = _gaps(len(rows), len(doomed))

    def up_to(limit: int) -> Snapshot | None:
        cells = rest[:, : limit - start - len(doomed)]
        if limit <= stop or (cells == GAP).all():
            return None
        return _rewritten(snapshot, rows, start, np.hstack([cells, padding]))

    pulled = _rewritten(snapshot, rows, start, np.hstack([rest, padding]))
    return _stopped_at_constraints(snapshot, pulled, rows, start + int(doomed[0]), up_to)


def slide(snapshot: Snapshot, block: Block, by: int) -> Edit:
    """Move the block's residues, pushing those in their way into the nearest gaps. A block of gaps moves the gap."""
    if abs(by) > LONGEST_MOVE:
        raise InputError(f"a block can slide at most {LONGEST_MOVE:,} columns, not {abs(by):,}")
    alignment, (rows, start, stop) = snapshot.alignment, block
    if slide_reach(alignment, block, by) != by:
        side = "left" if by < 0 else "right"
        raise InputError(f"there is no room to slide {counted(abs(by), 'column')} to the {side}")
    if by == 0:
        return Edit(snapshot)
    if (alignment.cells(start, stop, rows) == GAP).all():
        left, right = min(start, start + by), max(stop, stop + by)
        cells = np.roll(alignment.cells(left, right, rows), (start - stop) * np.sign(by), axis=1)
        return Edit(_rewritten(snapshot, rows, left, cells))
    look = max(_FIRST_LOOK, abs(by))
    while True:
        if by > 0:
            left, cells = start, alignment.cells(start, stop + look, rows)
            if stop + look >= alignment.width:
                cells = np.hstack([cells, _gaps(len(rows), by)])
            moved = _slid_right(cells, stop - start, by)
        else:
            left = max(start - look, 0)
            moved = _slid_right(alignment.cells(left, stop, rows)[:, ::-1], stop - start, -by)
        if moved is not None:
            return Edit(_rewritten(snapshot, rows, left, moved if by > 0 else moved[:, ::-1]))
        look *= 4


def slide_reach(alignment: Alignment, block: Block, by: int) -> int:
    """As much of `by` as there is room for. The alignment grows to the right, but never to the left."""
    rows, start, stop = block
    filled = alignment.cells(start, stop, rows) != GAP
    if not filled.any():
        return max(-start, min(by, alignment.width - stop))
    room = start + filled.argmax(axis=1) - alignment.residues_before(start, rows)
    return max(by, -int(room[filled.any(axis=1)].min()))


def remove_empty_columns(snapshot: Snapshot) -> Edit:
    """Remove the columns that hold only gaps."""
    empty = np.flatnonzero(snapshot.alignment.occupancy() == 0)
    note = f"Removed {counted(len(empty), 'empty column')}." if len(empty) else "No column is empty."
    return Edit(without_columns(snapshot, empty), notes=(note,))


def remove_all_gaps(snapshot: Snapshot) -> Edit:
    """Make the rows raw sequences, and park the column data for their next alignment."""
    if not snapshot.aligned:
        return Edit(snapshot, notes=("The sequences have no gaps.",))
    after = park(snapshot) if snapshot.has_column_data or snapshot.parked else snapshot
    raw = Alignment.unaligned(after.alignment.sequences)
    after = replace(after, alignment=raw, aligned=False, method=None, unaligned=())
    return Edit(after, notes=parking_note(after, "the sequences are aligned again"))


def _gaps(height: int, width: int) -> np.ndarray:
    return np.full((height, width), GAP, np.uint8)


def _less_last_gaps(cells: np.ndarray, count: int) -> np.ndarray:
    gaps = cells == GAP
    taken = gaps & (np.cumsum(gaps[:, ::-1], axis=1, dtype=np.int32)[:, ::-1] <= count)
    return cells[~taken].reshape(len(cells), cells.shape[1] - count)


def _slid_right(cells: np.ndarray, held: int, by: int) -> np.ndarray | None:
    """With the residues of the first `held` columns moved right, or None if some row has too few gaps."""
    filled = cells[:, :held] != GAP
    past_last = np.where(filled.any(axis=1), held - filled[:, ::-1].argmax(axis=1), 0)
    free = (cells == GAP) & (np.arange(cells.shape[1]) >= past_last[:, None])
    taken = free & (np.cumsum(free, axis=1, dtype=np.int32) <= by)
    moving = past_last > 0
    if (taken[moving].sum(axis=1) < by).any():
        return None
    moved = cells.copy()
    moved[moving, :by] = GAP
    moved[moving, by:] = cells[moving][~taken[moving]].reshape(-1, cells.shape[1] - by)
    return moved


def _rewritten(snapshot: Snapshot, rows: np.ndarray, start: int, cells: np.ndarray) -> Snapshot:
    """With `cells` in `rows` from column `start` on. The right edge grows and shrinks with the residues there."""
    alignment = snapshot.alignment
    needed = _used_width(~empty_columns(cells))
    edited = alignment.with_cells(rows, start, cells[:, : max(needed, alignment.width - start)])
    if edited is alignment:
        return snapshot
    if start + needed < alignment.width <= start + cells.shape[1] and _end_vacated(alignment, edited):
        edited = edited.with_width(start + needed + _used_width(edited.occupancy(start + needed)))
    return replace(with_rows_shifted(snapshot, edited, len(rows)), aligned=True)


def _used_width(occupancy: np.ndarray) -> int:
    return int(np.flatnonzero(occupancy).max(initial=-1)) + 1


def _end_vacated(before: Alignment, after: Alignment) -> bool:
    return not after.occupancy(after.width - 1).any() and bool(before.occupancy(before.width - 1).any())


def _stopped_at_constraints(
    snapshot: Snapshot, plain: Snapshot, rows: np.ndarray, column: int, up_to: Callable[[int], Snapshot | None]
) -> Edit:
    """`plain` shifts the rows to their ends, and `up_to(limit)` only as far as that column, or is None without room.

    The shorter shift is chosen if stopping before a constrained residue breaks fewer constraints.
    """
    breaking = broken_constraints(plain)
    for limit in _constrained_columns(breaking, snapshot.alignment, rows, column):
        if (contained := up_to(limit)) is not None:
            if len(broken_constraints(contained)) < len(breaking):
                return Edit(
                    contained, notes=(f"The shift stops short of column {limit + 1}, which a constraint holds.",)
                )
            break
    return Edit(plain)


def _constrained_columns(
    constraints: Iterable[Constraint], alignment: Alignment, rows: np.ndarray, column: int
) -> list[int]:
    """The columns, right of `column`, where the constraints' stretches on `rows` begin and end."""
    names = {alignment.names[row] for row in rows}
    sites = [
        (alignment.row_of[stretch.name], residue)
        for constraint in constraints
        for stretch in constraint.stretches
        if stretch.name in names
        for residue in (stretch.start - 1, stretch.end - 1)
        if 0 <= residue < len(alignment.sequences[alignment.row_of[stretch.name]])
    ]
    columns = np.unique(alignment.locate(*np.array(sites).T)).tolist() if sites else []
    return [limit for limit in columns if limit > column]
