"""What the DP matrix view shows at one moment, and where on the screen or page its cells lie."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from ....engine import Constraint
from ....engine.matrix.tiles import Tile
from ....engine.repair.outcome import Box
from .data_layers import COST, Diagonal, HeatLayer
from .heat import Scale

if TYPE_CHECKING:
    from ....engine.matrix.chart import Chart

Range = tuple[int, int]  # start and stop along one axis


class Frame(NamedTuple):
    """Cell (r, c) covers rows r to r + 1 and columns c to c + 1; `area` shows `top` to `bottom`, `left` to `right`."""

    area: QRectF
    top: float
    left: float
    bottom: float
    right: float

    @property
    def cell_width(self) -> float:
        return self.area.width() / (self.right - self.left)

    @property
    def cell_height(self) -> float:
        return self.area.height() / (self.bottom - self.top)

    @property
    def detailed(self) -> bool:
        """Whether a cell has room for its number and arrow."""
        return min(self.cell_width, self.cell_height) >= 30

    def point(self, row: float, column: float) -> QPointF:
        x, y = (column - self.left) * self.cell_width, (row - self.top) * self.cell_height
        return QPointF(self.area.left() + x, self.area.top() + y)

    def place(self, point: QPointF) -> tuple[float, float]:
        """The inverse of `point`."""
        offset = point - self.area.topLeft()
        return self.top + offset.y() / self.cell_height, self.left + offset.x() / self.cell_width

    def rectangle(self, box: Box) -> QRectF:
        """Cut off a little outside the area: Qt would dash the whole of an outline that is a million pixels long."""
        whole = QRectF(self.point(box.top, box.left), self.point(box.bottom, box.right))
        return whole.intersected(self.area.adjusted(-60, -60, 60, 60))

    def shows(self, box: Box) -> bool:
        return box.top <= self.bottom and box.bottom >= self.top and box.left <= self.right and box.right >= self.left


class Heat(NamedTuple):
    """The values of the cells in view, with their colour scale and their indices into the palette."""

    tile: Tile
    values: np.ndarray
    scale: Scale
    shades: np.ndarray

    def best_near(self, row: int, column: int, rows: int, columns: int) -> tuple[int, int]:
        """The best allowed cell within so many rows and columns of one that is itself allowed, else that one."""
        grid = self.tile.grid
        down, across = row - grid.top, column - grid.left
        inside = 0 <= down < self.values.shape[0] and 0 <= across < self.values.shape[1]
        if not (inside and self.tile.allowed[down, across]):
            return row, column
        top, left = max(down - rows, 0), max(across - columns, 0)
        near = np.s_[top : down + rows + 1, left : across + columns + 1]
        worth = np.where(self.tile.allowed[near], self.values[near] * (-1 if self.scale.low_is_good else 1), -np.inf)
        if not worth.max() > worth[down - top, across - left]:
            return row, column
        best = np.unravel_index(worth.argmax(), worth.shape)
        return grid.top + top + int(best[0]), grid.left + left + int(best[1])


@dataclass
class Picture:
    """All that the painters of the matrix need, on screen or for a figure."""

    chart: Chart
    layer: HeatLayer = COST
    heat: Heat | None = None
    diagonals: Sequence[Diagonal] = ()
    domain_colours: dict[str, str] = field(default_factory=dict)
    domain_kinds: frozenset[str] = frozenset()
    hidden: frozenset[str] = frozenset()  # of "path", "previous", "boxes" and "constraints"
    selected: tuple[Constraint, ...] = ()
    at_fault: tuple[Constraint, ...] = ()
    pointer: tuple[int | None, int | None] = (None, None)
    selection: tuple[Range | None, Range | None] = (None, None)
    ghost: Box | None = None  # where the constraint that is being dragged would go
