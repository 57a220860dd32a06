"""Carrying what users attached to residues through an edit that renames or renumbers them."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ..constraints.kinds import Constraint
from ..errors import InputError
from ..model import Alignment, Stretch
from ..model.numbering import range_in_name
from ..snapshot import Snapshot
from .edit import Edit, counted

MoveStretch = Callable[[Stretch], Stretch | None]  # None: its residues are gone
MoveConstraint = Callable[[Constraint], Iterable[Constraint]]  # nothing: it has lost its meaning


def carry_stretches(after: Snapshot, move: MoveStretch, move_constraint: MoveConstraint) -> Edit:
    """`after`, whose constraints, annotations and unaligned stretches still have their old places, with them moved."""
    origins: list[tuple[Constraint, Constraint]] = []
    lost = []
    for constraint in after.constraints:
        moved = [constraint if each == constraint else each for each in move_constraint(constraint)]
        origins += ((new, constraint) for new in moved)
        if not moved:
            lost.append(constraint)
    annotations = tuple(replace(each, stretch=stretch) for each in after.annotations if (stretch := move(each.stretch)))
    dropped = len(after.annotations) - len(annotations)
    after = replace(
        after,
        constraints=tuple(dict.fromkeys(new for new, _ in origins)),
        annotations=after.annotations if annotations == after.annotations else annotations,
        unaligned=_merged(filter(None, map(move, after.unaligned))),
    )
    notes = (f"Removed {counted(dropped, 'annotation')} as well.",) if dropped else ()
    return Edit(after, tuple(lost), notes, tuple(origins))


def on_stretches(constraint: Constraint, stretches: Iterable[Stretch | None], **fields: object) -> list[Constraint]:
    """The constraint on other stretches, or nothing if one is gone or they do not suit its kind."""
    stretches = tuple(stretches)
    if any(stretch is None for stretch in stretches):
        return []
    try:
        return [replace(constraint, stretches=stretches, **fields)]  # type: ignore[arg-type]
    except InputError:
        return []


def stale_ranges_note(before: Alignment, after: Alignment, rows: Iterable[int]) -> tuple[str, ...]:
    """Tells which of `rows` had a name like P1/11-20 whose range held before an edit, and no longer does."""
    pairs = ((before.sequences[row], after.sequences[row]) for row in rows)
    stale = [old.name for old, new in pairs if old.numbering is None and new.numbering and new.numbering.runs]
    if not (stale := list(filter(range_in_name, stale))):
        return ()
    others = f" and {counted(len(stale) - 1, 'other')}" if len(stale) > 1 else ""
    return (f"The range in the name no longer holds for {stale[0]}{others}. Exports give the true range.",)


def _merged(stretches: Iterable[Stretch]) -> tuple[Stretch, ...]:
    by_name: dict[str, list[Stretch]] = {}
    for stretch in stretches:
        by_name.setdefault(stretch.name, []).append(stretch)
    merged: list[Stretch] = []
    for own in by_name.values():
        for stretch in sorted(own):
            if merged and merged[-1].name == stretch.name and stretch.start <= merged[-1].end:
                merged[-1] = replace(merged[-1], end=max(merged[-1].end, stretch.end))
            else:
                merged.append(stretch)
    return tuple(merged)
