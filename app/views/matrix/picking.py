"""Which constraint or fragment of the DP matrix lies under the pointer."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QLineF, QPointF

from ....engine import Pin
from ..widgets.drawing import at_least
from .data_layers import Diagonal
from .marks import PIN_RADIUS, box_of, diagonal_line, edges, visible_diagonals, visible_marks
from .picture import Frame, Picture

if TYPE_CHECKING:
    from ....engine.matrix.chart import Mark


def mark_at(frame: Frame, picture: Picture, point: QPointF) -> Mark | None:
    """A pin anywhere along it, or another constraint by its outline, so that cells inside can still be pinned."""

    def distance(mark: Mark) -> float:
        if not isinstance(mark.constraint, Pin):
            return min(_distance(edge, point) for edge in edges(at_least(frame.rectangle(mark.box), 6))) + 3
        reach = min(frame.cell_width, frame.cell_height) / 2
        return _distance(diagonal_line(frame, mark.box), point) - max(reach - PIN_RADIUS, 0)

    nearest = min(visible_marks(frame, picture), key=distance, default=None)
    return nearest if nearest and distance(nearest) <= PIN_RADIUS + 2 else None


def diagonal_at(frame: Frame, picture: Picture, point: QPointF) -> Diagonal | None:
    distances = {
        each: _distance(diagonal_line(frame, box_of(each)), point) for each in visible_diagonals(frame, picture)
    }
    nearest = min(distances, key=distances.__getitem__, default=None)
    return nearest if nearest and distances[nearest] <= 4 else None


def _distance(line: QLineF, point: QPointF) -> float:
    along, offset = line.p2() - line.p1(), point - line.p1()
    share = QPointF.dotProduct(offset, along) / (QPointF.dotProduct(along, along) or 1)
    return QLineF(line.pointAt(min(max(share, 0), 1)), point).length()
