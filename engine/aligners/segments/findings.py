"""What the segment methods tell a user besides an alignment. Importing this loads no kernels."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...constraints.compatibility import is_compatible
from ...constraints.holding import broken
from ...constraints.kinds import Constraint, Pin
from ...model import Stretch
from ...snapshot import Snapshot

Status = Literal["aligned", "compatible", "conflicting"]


class Block(NamedTuple):
    """Gap-free stretches of several sequences that their pairwise fragments align with one another."""

    pin: Pin
    consensus: str
    support: float  # the share of its pairs of residues that pairwise fragments align


@dataclass(frozen=True, slots=True)
class Suggestion:
    """A conserved block, proposed as a pin."""

    pin: Pin
    consensus: str
    support: float
    status: Status  # whether the constraints allow it, and if so whether it holds already
    accepted: bool  # whether it is one of the constraints


@dataclass(frozen=True, slots=True)
class Fragment:
    """A gap-free similarity of two sequences."""

    pin: Pin
    weight: float  # minus the natural logarithm of its chance in random sequences
    aligned: bool


def as_suggestions(blocks: Iterable[Block], snapshot: Snapshot) -> list[Suggestion]:
    """The blocks, each marked as aligned, compatible or conflicting in this snapshot."""
    active, alignment = snapshot.active_constraints, snapshot.alignment
    pinned = {frozenset(constraint.stretches) for constraint in active if isinstance(constraint, Pin)}

    def status(pin: Pin) -> Status:
        if active and not is_compatible([*active, pin], alignment):
            return "conflicting"
        return "aligned" if holds(pin, snapshot) else "compatible"

    return [Suggestion(*block, status(block.pin), frozenset(block.pin.stretches) in pinned) for block in blocks]


def holds(pin: Pin, snapshot: Snapshot) -> bool:
    """Whether the snapshot is aligned, and as the pin asks."""
    return snapshot.aligned and not broken([pin], snapshot.alignment)


def still_unaligned(unaligned: tuple[Stretch, ...], added: Iterable[Constraint]) -> tuple[Stretch, ...]:
    """The stretches that lie in no fragment, less the residues that the `added` constraints pin."""
    by_name: dict[str, list[Stretch]] = {}
    for stretch in unaligned:
        by_name.setdefault(stretch.name, []).append(stretch)
    for pinned in (stretch for constraint in added if isinstance(constraint, Pin) for stretch in constraint.stretches):
        by_name[pinned.name] = [part for stretch in by_name.get(pinned.name, ()) for part in _without(stretch, pinned)]
    return tuple(stretch for stretches in by_name.values() for stretch in stretches)


def _without(stretch: Stretch, other: Stretch) -> list[Stretch]:
    ends = (stretch.start, min(stretch.end, other.start - 1)), (max(stretch.start, other.end + 1), stretch.end)
    return [Stretch(stretch.name, start, end) for start, end in ends if start <= end]


def consensus_of(texts: list[str]) -> str:
    """The commonest letter of each column, in upper case where most rows have it."""
    letters = np.frombuffer("".join(texts).upper().encode("ascii"), np.uint8).reshape(len(texts), -1)
    tallies = (np.bincount(column) for column in letters.T)
    return "".join(chr(t.argmax()) if 2 * t.max() > len(texts) else chr(t.argmax()).lower() for t in tallies)
