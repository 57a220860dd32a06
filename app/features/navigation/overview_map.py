"""The whole alignment as one small picture, with a frame round the part in view. Pressing on it goes there."""

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QWidget

from ....engine.analysis.colouring import Scheme
from ....engine.analysis.overview import EMPTY
from ...looks import theme
from ...looks.wording import plain_tooltip
from ...views.widgets.drawing import at_least
from ...work.scene import EMPTY_SCENE, Scene

MARGIN, MARKS, SMALLEST_FRAME = 8, 7, 6  # pixels; MARKS is the room above the map for the constraints' ticks


class OverviewMap(QWidget):
    """Paints a thumbnail of the alignment with ticks for the constraints, and emits where it is pressed."""

    pressed = Signal(float, float)  # the line and the column, with fractions

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Overview map")
        self.setToolTip(plain_tooltip("Click or drag to move through the alignment. Ticks mark constraints."))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setMinimumHeight(44)
        self.scene = EMPTY_SCENE
        self._thumbnail: tuple[np.ndarray, Scheme] | None = None
        self._lines = self._columns = range(0)
        self._look: object = None
        self._picture = QPixmap()

    def sizeHint(self) -> QSize:
        return QSize(600, 84)

    def show_thumbnail(self, scene: Scene, indices: np.ndarray, scheme: Scheme) -> None:
        self.scene, self._thumbnail, self._look = scene, (indices, scheme), None
        self.update()

    def show_frame(self, lines: range, columns: range) -> None:
        if (lines, columns) != (self._lines, self._columns):
            self._lines, self._columns = lines, columns
            self.update()

    def map_rect(self) -> QRectF:
        return QRectF(self.rect().adjusted(MARGIN, MARKS, -MARGIN, -MARGIN // 2))

    def frame_rect(self) -> QRectF:
        area = self.map_rect()
        across, down = area.width() / max(self.scene.alignment.width, 1), area.height() / max(len(self.scene.rows), 1)
        frame = QRectF(
            area.left() + self._columns.start * across,
            area.top() + self._lines.start * down,
            len(self._columns) * across,
            len(self._lines) * down,
        )
        return at_least(frame, SMALLEST_FRAME)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        if (look := (self.size(), self.devicePixelRatioF(), colours)) != self._look:
            self._look, self._picture = look, self._draw()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            if self._thumbnail is not None and self._columns:
                painter.setPen(QPen(QColor(colours.accent), 2))
                painter.setBrush(theme.colour(colours.accent, 0.12))
                painter.drawRect(self.frame_rect().toRect())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            area = self.map_rect()
            point = event.position() - area.topLeft()
            down, across = np.clip([point.y() / area.height(), point.x() / area.width()], 0, 1).tolist()
            self.pressed.emit(down * len(self.scene.rows), across * self.scene.alignment.width)

    def _draw(self) -> QPixmap:
        colours, ratio, area = theme.current(), self.devicePixelRatioF(), self.map_rect()
        picture = QPixmap(self.size() * ratio)
        picture.setDevicePixelRatio(ratio)
        picture.fill(QColor(colours.panel))
        if self._thumbnail is None or not self._thumbnail[0].size:
            return picture
        indices, scheme = np.ascontiguousarray(self._thumbnail[0]), self._thumbnail[1]
        height, width = indices.shape
        image = QImage(indices.data, width, height, width, QImage.Format.Format_Indexed8)
        fills = [colours.line, *(swatch.fill for swatch in scheme.palette(colours.dark)[1:])]
        image.setColorTable([QColor(fill).rgb() for fill in fills + [colours.paper] * (EMPTY + 1 - len(fills))])
        spans, across = self.scene.spans, area.width() / self.scene.alignment.width
        enabled = np.array([constraint.enabled for constraint in self.scene.snapshot.constraints], bool)
        ticks = (np.column_stack([spans.starts, spans.stops])[enabled[spans.owners]] * across).astype(int)
        with QPainter(picture) as painter:
            painter.drawImage(area, image)
            for left, right in np.unique(ticks, axis=0).tolist():
                painter.fillRect(QRectF(area.left() + left, 1, max(right - left, 2), MARKS - 3), QColor(colours.pin))
        return picture
