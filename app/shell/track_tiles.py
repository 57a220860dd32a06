"""Tracks are drawn once in tiles, so that scrolling only copies pixels."""

import math
from collections.abc import Iterable

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPixmap

from ...engine.analysis.colouring import Colouring
from ..figures.painter import paint
from ..figures.tracks import LINE_HEIGHT, Strip, Track
from ..looks import theme
from ..state.viewport import Viewport

TILE_WIDTH = 256  # pixels, rounded up to whole columns
TILES_KEPT = 96  # for each track


class TrackTiles:
    """Paints tracks from their shapes, and keeps the tiles until the alignment, the zoom or the theme changes."""

    def __init__(self) -> None:
        self._kept: dict[Track, tuple[object, dict[int, QPixmap]]] = {}  # what they show, and tiles by first column

    def paint(self, painter: QPainter, viewport: Viewport, track: Track, colouring: Colouring) -> None:
        """Paint the columns in view, from y = 0 to the track's height."""
        look = viewport.alignment, viewport.cell_width, viewport.pixel_ratio, theme.current()
        kept_look, tiles = self._kept.get(track, (None, {}))
        if look != kept_look or len(tiles) > TILES_KEPT:
            tiles = {}
            self._kept[track] = look, tiles
        span, columns = math.ceil(TILE_WIDTH / viewport.cell_width), viewport.columns
        for start in range(columns.start // span * span, columns.stop, span):
            if start not in tiles:
                tiles[start] = _tile(track, viewport, start, min(start + span, viewport.alignment.width), colouring)
            painter.drawPixmap(QPointF(viewport.x_of(start), 0), tiles[start])

    def forget(self, tracks: Iterable[Track]) -> None:
        """Free the tiles of tracks that are no longer shown."""
        for track in tracks:
            self._kept.pop(track, None)


def _tile(track: Track, viewport: Viewport, start: int, stop: int, colouring: Colouring) -> QPixmap:
    ratio, step, colours = viewport.pixel_ratio, viewport.cell_width, theme.current()
    tile = QPixmap(round((stop - start) * step * ratio), math.ceil(track.height * ratio))
    tile.setDevicePixelRatio(ratio)
    tile.fill(QColor(colours.paper))
    size = min(step, LINE_HEIGHT - 4) if viewport.shows_letters else 0
    strip = Strip(start, stop, step, 0, track.height, size, colouring, colours.dark)
    with QPainter(tile) as painter:
        paint(painter, track.shapes(viewport.alignment, strip))
    return tile
