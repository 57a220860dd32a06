"""Painting the number and the traceback arrow of each cell, once the cells are large enough."""

import math
from itertools import product

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ....engine.dp.path import ACROSS, DOWN, MATCH
from ...looks.theme import label_font
from ..widgets.drawing import DARK_INK
from .heat import BRIGHT, number_text
from .picture import Frame, Heat

_POINTING = {MATCH: (-1, -1), DOWN: (0, -1), ACROSS: (-1, 0)}  # x and y, towards the cell before


def paint_cells(painter: QPainter, frame: Frame, heat: Heat) -> None:
    tile, width, height = heat.tile, frame.cell_width, frame.cell_height
    origin = frame.point(tile.grid.top, tile.grid.left)
    rows, columns = np.indices(heat.shades.shape)
    corners = np.stack([origin.x() + columns * width, origin.y() + rows * height], axis=-1)
    texts = np.array(
        [[number_text(value) if math.isfinite(value) else "" for value in row] for row in heat.values.tolist()]
    )
    longest = max(int(np.strings.str_len(texts).max()), 1)
    painter.setFont(label_font(max(int(min(height * 0.34, 14, 1.55 * (width - 11) / longest)), 6)))
    centred = Qt.AlignmentFlag.AlignCenter.value
    for bright, allowed in product((True, False), repeat=2):
        chosen = (BRIGHT[heat.shades] == bright) & (tile.allowed == allowed)
        ink = QColor(DARK_INK if bright else "#ffffff")
        ink.setAlpha(255 if allowed else 130)
        painter.setPen(ink)
        for (x, y), text in zip(corners[chosen].tolist(), texts[chosen].tolist(), strict=True):
            painter.drawText(QRectF(x + 1, y + 1, width, height), centred, text)
        if tile.arrows is not None:
            ink.setAlpha(ink.alpha() * 3 // 4)
            painter.setPen(QPen(ink, 1))
            for move, pointing in _POINTING.items():
                lines = np.tile(corners[chosen & (tile.arrows == move)], 2)[:, None] + _arrow(pointing, width, height)
                painter.drawLines([QLineF(*line) for line in lines.reshape(-1, 4).tolist()])


def _arrow(pointing: tuple[int, int], width: float, height: float) -> np.ndarray:
    """Its three lines, from a cell's corner. The tip reaches just over the border."""
    along = np.array(pointing) / np.hypot(*pointing) * min(width, height) * 0.15
    aside = along[::-1] * (0.5, -0.5)
    tip = (1 + np.array(pointing)) * (width, height) / 2 + along * 0.4
    return np.array([(*tip, *(tip - offset)) for offset in (along * 1.7, along * 0.7 + aside, along * 0.7 - aside)])
