"""Painting what lies over the heat map: paths, constraints, fragments and the last repair."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, assert_never

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ....engine import Apart, Before, Lock, Pin, Region
from ....engine.constraints.kinds import as_kind
from ....engine.repair.outcome import Box
from ...looks.theme import label_font
from ..widgets.drawing import DARK_INK, at_least, fitted_text
from .cells import paint_cells
from .data_layers import Diagonal
from .picture import Frame, Picture

if TYPE_CHECKING:
    from ....engine.matrix.chart import Mark

PAPER, FAULT = "#ffffff", "#ff3b30"
PIN_RADIUS, TEXT_SIZE = 5.0, 11
MOST_LINES = 500  # constraints in view, and as many fragments


class Stroke(NamedTuple):
    """Each has a rim of the opposite lightness, so that it shows on every shade of the heat map."""

    name: str
    colour: str
    width: float
    dashes: tuple[float, ...] = ()
    rim: str = DARK_INK


PATH = Stroke("Path", "#ff5533", 2, rim="#3d0c02")
PREVIOUS = Stroke("Previous", "#ffffff", 1.4, (3, 2.5))
RECOMPUTED = Stroke("Recomputed", "#ffd426", 1.4, (6, 2.5))
FRAGMENT = Stroke("Fragment", "#f58cff", 2)
KINDS = {
    "pin": Stroke("Pin", PAPER, 3),
    "region": Stroke("Region", "#6cc4ff", 2),
    "apart": Stroke("Apart", "#ff8f9a", 1.6, (4, 2)),
    "before": Stroke("Before", "#d3a6ff", 1.6, (1.5, 1.5)),
    "lock": Stroke("Lock", "#d5d9e0", 2, (6, 1.5, 1, 1.5)),
}


def stroke(painter: QPainter, lines: list[QLineF], style: Stroke) -> None:
    round_cap = Qt.PenCapStyle.RoundCap
    rim = QColor(style.rim)
    rim.setAlpha(150)
    painter.setPen(QPen(rim, style.width + 1.6, c=round_cap))
    painter.drawLines(lines)
    pen = QPen(QColor(style.colour), style.width, c=Qt.PenCapStyle.FlatCap if style.dashes else round_cap)
    if style.dashes:
        pen.setDashPattern(style.dashes)
    travelled = 0.0
    for line in lines:  # one by one, since Qt strokes a long polyline slowly; the dashes run on across them
        if style.dashes:
            pen.setDashOffset(travelled / style.width)
            travelled += line.length()
        painter.setPen(pen)
        painter.drawLine(line)


def edges(box: QRectF) -> list[QLineF]:
    corners = [box.topLeft(), box.topRight(), box.bottomRight(), box.bottomLeft()]
    return [QLineF(corners[k - 1], corners[k]) for k in range(4)]


def pin_head(painter: QPainter, centre: QPointF, colour: str = PAPER, radius: float = PIN_RADIUS) -> None:
    painter.setPen(QPen(QColor(DARK_INK), 1.5))
    painter.setBrush(QColor(colour))
    painter.drawEllipse(centre, radius, radius)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def paint_marks(painter: QPainter, frame: Frame, picture: Picture) -> None:
    chart, hidden = picture.chart, picture.hidden
    painter.save()
    painter.setClipRect(frame.area)
    painter.setFont(label_font(TEXT_SIZE))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _paint_pointer(painter, frame, picture)
    if "boxes" not in hidden:
        for box in filter(frame.shows, chart.boxes):
            stroke(painter, edges(frame.rectangle(box).intersected(frame.area.adjusted(-9, -9, 9, 9))), RECOMPUTED)
    for diagonal in visible_diagonals(frame, picture):
        width = 1.2 + min(max(diagonal.weight, 0) ** 0.5 / 2, 3)
        style = FRAGMENT._replace(width=width, dashes=() if diagonal.accepted else (1.5, 1.2))
        stroke(painter, [diagonal_line(frame, box_of(diagonal))], style)
    for key, path, style in (("previous", chart.previous, PREVIOUS), ("path", chart.path, PATH)):
        if path is not None and key not in hidden:
            stroke(painter, _path_lines(frame, path), style)
    for mark in visible_marks(frame, picture):
        _paint_constraint(painter, frame, mark, picture)
    if picture.ghost and frame.shows(picture.ghost):
        stroke(painter, edges(at_least(frame.rectangle(picture.ghost), 12)), PREVIOUS)
    if frame.detailed and picture.heat and picture.heat.tile.grid.exact:
        paint_cells(painter, frame, picture.heat)
    painter.restore()


def box_of(diagonal: Diagonal) -> Box:
    return Box(diagonal.down, diagonal.across, diagonal.down + diagonal.length, diagonal.across + diagonal.length)


def visible_marks(frame: Frame, picture: Picture) -> list[Mark]:
    """Of more than can be told apart, an even sample and those that are singled out."""
    shown = [] if "constraints" in picture.hidden else [mark for mark in picture.chart.marks if frame.shows(mark.box)]
    stride, singled_out = len(shown) // MOST_LINES + 1, set(map(id, picture.selected + picture.at_fault))
    return [mark for k, mark in enumerate(shown) if k % stride == 0 or id(mark.constraint) in singled_out]


def visible_diagonals(frame: Frame, picture: Picture) -> list[Diagonal]:
    shown = [diagonal for diagonal in picture.diagonals if frame.shows(box_of(diagonal))]
    return sorted(shown, key=lambda diagonal: (diagonal.accepted, diagonal.weight))[-MOST_LINES:]


def diagonal_line(frame: Frame, box: Box) -> QLineF:
    """From the middle of its first cell to the middle of its last."""
    return QLineF(frame.point(box.top + 0.5, box.left + 0.5), frame.point(box.bottom - 0.5, box.right - 0.5))


def _visible_points(frame: Frame, path: np.ndarray) -> np.ndarray:
    first = max(np.searchsorted(path[0], frame.top - 1), np.searchsorted(path[1], frame.left - 1))
    last = min(np.searchsorted(path[0], frame.bottom + 2), np.searchsorted(path[1], frame.right + 2))
    return path[:, max(first - 1, 0) : last + 1]


def _path_lines(frame: Frame, path: np.ndarray) -> list[QLineF]:
    """Through the middle of each cell that it reaches, or round those cells where they hold numbers."""
    points = _visible_points(frame, path)
    if frame.detailed:
        cells = (Box(row - 1, column - 1, row, column) for row, column in points.T.tolist() if row and column)
        return [edge for cell in cells for edge in edges(frame.rectangle(cell).adjusted(1.5, 1.5, -1.5, -1.5))]
    if points.shape[1] < 2:
        return []
    # No finer than the pixels, so the line stays whole and cheap however far out the view is.
    stride = max(int(2 / max(frame.cell_width, frame.cell_height)), 1)
    points = points[:, np.append(np.arange(0, points.shape[1] - 1, stride), -1)]
    turning = np.concatenate([[True], np.diff(points, 2).any(axis=0), [True]])
    corners = [frame.point(row - 0.5, column - 0.5) for row, column in points[:, turning].T.tolist()]
    inner = frame.area.adjusted(1.5, 1.5, -1.5, -1.5)
    for corner in corners:  # end gaps run along the very edge
        if frame.top <= 0:
            corner.setY(max(corner.y(), inner.top()))
        if frame.left <= 0:
            corner.setX(max(corner.x(), inner.left()))
    return [QLineF(corners[k], corners[k + 1]) for k in range(len(corners) - 1)]


def _paint_constraint(painter: QPainter, frame: Frame, mark: Mark, picture: Picture) -> None:
    constraint, style = mark.constraint, KINDS[mark.constraint.keyword]
    if constraint in picture.at_fault:
        style = style._replace(colour=FAULT, width=style.width + 1, rim=PAPER)
    elif constraint in picture.selected:
        style = style._replace(colour=RECOMPUTED.colour, width=style.width + 1)
    box = at_least(frame.rectangle(mark.box), 6)
    lines, title = edges(box), constraint.label or constraint.keyword
    match as_kind(constraint):
        case Pin():
            lines, title, box = [], constraint.label, _paint_pin(painter, frame, mark, style)
        case Region():
            title = constraint.label
        case Apart():
            if not frame.detailed:
                lines += [QLineF(box.topLeft(), box.bottomRight()), QLineF(box.topRight(), box.bottomLeft())]
        case Before():  # the path must pass this corner on the outside
            corner = box.bottomLeft() if mark.down_first else box.topRight()
            stroke(painter, [QLineF(corner, corner + QPointF(0.1, 0))], style._replace(width=8, dashes=()))
        case Lock():
            pass
        case unhandled:
            assert_never(unhandled)
    if lines:
        stroke(painter, lines, style)
        box = box.intersected(frame.area)
    if title and not frame.detailed and box.width() > 24 and box.height() > 16:
        _paint_tag(painter, box, title, style.colour, right=not isinstance(constraint, Pin))


def _paint_pin(painter: QPainter, frame: Frame, mark: Mark, style: Stroke) -> QRectF:
    """Returns the room for its name."""
    line = diagonal_line(frame, mark.box)
    if frame.detailed:  # in the corners, clear of the numbers
        line.translate(frame.cell_width / 2 - 8, 8 - frame.cell_height / 2)
    if line.length():
        stroke(painter, [line], style._replace(width=1) if frame.detailed else style)
    for end in (line.p1(), line.p2()):
        pin_head(painter, end, style.colour, PIN_RADIUS + style.width - 3)
    return QRectF(line.p1() + QPointF(5, -19), line.p1() + QPointF(125, 0))


def _paint_tag(painter: QPainter, box: QRectF, text: str, colour: str, right: bool) -> None:
    metrics = painter.fontMetrics()
    if not (text := fitted_text(painter, text, box.width() - 6)):
        return
    width = metrics.horizontalAdvance(text) + 6
    tag = QRectF(box.right() - width if right else box.left(), box.top(), width, metrics.height())
    painter.fillRect(tag, QColor(colour))
    painter.setPen(QColor(DARK_INK))
    painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)


def _paint_pointer(painter: QPainter, frame: Frame, picture: Picture) -> None:
    height, width = len(picture.chart.down), len(picture.chart.across)
    rows, columns = picture.selection
    if rows or columns:
        (top, bottom), (left, right) = rows or (0, height), columns or (0, width)
        if frame.shows(box := Box(top, left, bottom, right)):
            painter.fillRect(frame.rectangle(box), QColor(255, 255, 255, 50))
            stroke(painter, edges(frame.rectangle(box)), Stroke("", PAPER, 1))
    row, column = picture.pointer
    bands = [] if row is None else [Box(row, 0, row + 1, width)]
    bands += [] if column is None else [Box(0, column, height, column + 1)]
    for band in filter(frame.shows, bands):
        area = frame.rectangle(band)
        painter.fillRect(at_least(area, 1), QColor(255, 255, 255, 36 if min(area.width(), area.height()) > 3 else 130))
