"""What a repair did. The undo history holds these, so importing this must load no kernel."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..model import Alignment

if TYPE_CHECKING:
    from ..dp.corridor import Corridor


class Box(NamedTuple):
    """A rectangle of a DP matrix, by its corner lattice points."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, eq=False)
class Split:
    """One repair: `moving` rows were realigned against all others.

    Each side is a chain of the columns of `alignment` in which it has a residue. The moving side runs down the
    DP matrix and the other across it; `boxes` are the parts of that matrix that were solved.
    """

    alignment: Alignment  # before the repair
    moving: tuple[int, ...]
    boxes: tuple[Box, ...]


@dataclass
class RepairOutcome:
    """The repaired alignment, the DP cells computed for it, and each split that was realigned."""

    alignment: Alignment
    cells: int = 0
    splits: list[Split] = field(default_factory=list)


def boxes_of(corridor: Corridor, top: int = 0, left: int = 0) -> list[Box]:
    """The rectangles between a corridor's forced matches, in a matrix where its origin is (top, left)."""
    edges = np.concatenate([[0], corridor.forced_rows, [corridor.height + 1]]).tolist()
    boxes = (
        Box(top + first, left + int(corridor.low[first]), top + stop - 1, left + int(corridor.high[stop - 1]))
        for first, stop in pairwise(edges)
    )
    return [box for box in boxes if box.bottom > box.top and box.right > box.left]
