"""Text that is drawn every frame. Each piece is set once, since copying pixels is several times quicker."""

import math

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPixmap

from ...looks import theme

KEPT = 500  # texts; with more, the cache starts afresh
OVERHANG = 4  # accents and descenders may reach this far out of a low row


class TextCache:
    """Keeps each short text as a picture, for one font size and colour at a time."""

    def __init__(self, elision: Qt.TextElideMode) -> None:
        self._elision = elision
        self._look: object = None
        self._pieces: dict[tuple[str, float], tuple[QPixmap, float]] = {}

    def prepare(self, pixels: int, ink: str, room: float, ratio: float) -> None:
        """Call it before each frame. Text wider than `room` is shortened."""
        font = theme.label_font(pixels)
        if (look := (font, ink, room, ratio)) != self._look or len(self._pieces) > KEPT:
            self._look, self._pieces = look, {}
            self._font, self._ink, self._room, self._ratio = look
            self._overhang = self._snapped(OVERHANG)

    def width(self, text: str, height: float) -> float:
        return self._piece(text, height)[1]

    def draw(self, painter: QPainter, text: str, left: float, top: float, height: float) -> None:
        """In the middle of a row of this height."""
        corner = QPointF(self._snapped(left) - self._overhang, top - self._overhang)
        painter.drawPixmap(corner, self._piece(text, height)[0])

    def _piece(self, text: str, height: float) -> tuple[QPixmap, float]:
        return self._pieces.get((text, height)) or self._pieces.setdefault((text, height), self._set(text, height))

    def _set(self, text: str, height: float) -> tuple[QPixmap, float]:
        metrics, ratio, overhang = QFontMetricsF(self._font), self._ratio, self._overhang
        text = metrics.elidedText(text, self._elision, self._room)
        width = metrics.horizontalAdvance(text)
        piece = QPixmap(math.ceil((width + 2 * overhang) * ratio), round((height + 2 * overhang) * ratio))
        piece.setDevicePixelRatio(ratio)
        piece.fill(Qt.GlobalColor.transparent)
        with QPainter(piece) as painter:
            painter.setFont(self._font)
            painter.setPen(QColor(self._ink))
            painter.drawText(QPointF(overhang, overhang + (height - metrics.height()) / 2 + metrics.ascent()), text)
        return piece, width

    def _snapped(self, length: float) -> float:
        return round(length * self._ratio) / self._ratio
