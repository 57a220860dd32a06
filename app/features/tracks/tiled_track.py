"""A track that is drawn once in tiles, so that scrolling only copies pixels."""

import math

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPixmap

from ...figures.painter import paint
from ...figures.tracks import ColumnTrack, Strip
from ...looks import theme
from ...shell.layers import Track
from ...state.view_state import ViewState
from ...state.viewport import Viewport

LINE_HEIGHT, TILE_WIDTH, TILES_KEPT = 18, 256, 96


class TiledTrack(Track):
    def __init__(self, source: ColumnTrack, order: int, state: ViewState) -> None:
        self.source, self.order, self._state = source, order, state
        self.title, self.tooltip, self.height = source.title, source.meaning, round(source.lines * LINE_HEIGHT)
        self._look: object = None
        self._tiles: dict[int, QPixmap] = {}

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        look = self.source, viewport.alignment, viewport.cell_width, viewport.pixel_ratio, theme.current()
        if look != self._look or len(self._tiles) > TILES_KEPT:
            self._look, self._tiles = look, {}
        span, columns = math.ceil(TILE_WIDTH / viewport.cell_width), viewport.columns
        for start in range(columns.start // span * span, columns.stop, span):
            if start not in self._tiles:
                self._tiles[start] = self._tile(viewport, start, min(start + span, viewport.alignment.width))
            painter.drawPixmap(QPointF(viewport.x_of(start), 0), self._tiles[start])

    def describe(self, viewport: Viewport, column: int) -> str:
        return f"{self.title} of column {column + 1:,}: {self.source.describe(viewport.alignment, column)}"

    def _tile(self, viewport: Viewport, start: int, stop: int) -> QPixmap:
        ratio, step, colours = viewport.pixel_ratio, viewport.cell_width, theme.current()
        tile = QPixmap(round((stop - start) * step * ratio), math.ceil(self.height * ratio))
        tile.setDevicePixelRatio(ratio)
        tile.fill(QColor(colours.paper))
        size = min(step, LINE_HEIGHT - 4) if viewport.shows_letters else 0
        strip = Strip(start, stop, step, 0, self.height, size, self._state.colouring, colours.dark)
        with QPainter(tile) as painter:
            paint(painter, self.source.shapes(viewport.alignment, strip))
        return tile
