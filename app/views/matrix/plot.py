"""The DP matrix on screen: a pyqtgraph view of the heat map, with axes, marks and legend painted over it."""

from __future__ import annotations

import math

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import QWidget

from ....engine.repair.outcome import Box
from ...looks import theme
from .axes import paint_axes
from .heat import pixels, shrunk
from .legend import layout, paint_legend
from .marks import paint_marks
from .picture import Frame, Heat, Picture

SQUARE_FROM, LARGEST_CELL = 12.0, 72.0  # pixels: the size at which cells have become square, and the closest zoom


class MatrixPlot(pg.GraphicsView):
    """Zoomed out, the matrix fills the view whatever its shape; its cells become square as they grow."""

    view_changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, background=theme.current().paper)
        self.setAccessibleName("DP matrix")
        self.setMinimumSize(260, 170)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.picture: Picture | None = None
        self._shape = 1, 1
        self._zoom = 0.0  # pixels a cell along the more crowded axis; less than the fit means the fit
        self._box = pg.ViewBox(enableMouse=False, enableMenu=False, invertY=True, defaultPadding=0)
        self._box.disableAutoRange()
        self._image = pg.ImageItem(axisOrder="row-major")
        self._box.addItem(self._image, ignoreBounds=True)
        self.addItem(self._box)
        self._area, self._legend = layout(QRectF(0, 0, 400, 400))
        theme.themes().changed.connect(self._follow_theme)

    @property
    def frame(self) -> Frame:
        (left, right), (top, bottom) = self._box.viewRange()
        return Frame(self._area, top, left, bottom, right)

    @property
    def fitted(self) -> bool:
        return self._zoom <= min(self._fits())

    def show_picture(self, picture: Picture | None, *, fit: bool) -> None:
        """Show another matrix, or none. With `fit`, zoom out to the whole of it."""
        self.picture = picture
        if picture:
            self._shape = len(picture.chart.down), len(picture.chart.across)
            self._box.setLimits(xMin=0, xMax=self._shape[1], yMin=0, yMax=self._shape[0])
            self._zoom *= not fit
            self.centre_on(*self.frame.place(self._area.center()))
        self.show_heat(picture.heat if picture else None)

    def show_heat(self, heat: Heat | None) -> None:
        """Replace the colours of the cells in view."""
        self._image.setVisible(heat is not None)
        if heat:
            grid, (rows, columns) = heat.tile.grid, heat.shades.shape
            room = (int(side * self.devicePixelRatioF()) for side in (self._area.height(), self._area.width()))
            self._image.setImage(pixels(shrunk(heat.shades, *room)), autoLevels=False, levels=None)
            self._image.setRect(grid.left, grid.top, columns * grid.column_step, rows * grid.row_step)
        self.redraw()

    def redraw(self) -> None:
        """Paint again, after the picture was changed in place."""
        self.viewport().update()

    def fit(self) -> None:
        """Zoom out to the whole matrix."""
        self._zoom = 0
        self._place(0, 0, self._area.topLeft())

    def zoom_by(self, factor: float, focus: QPointF | None = None) -> None:
        """Zoom about a point of the view, or about its middle."""
        focus = self._area.center() if focus is None else focus
        self._zoom = min(max(self._zoom, min(self._fits())) * factor, LARGEST_CELL)
        self._place(*self.frame.place(focus), focus)

    def zoom_to(self, box: Box) -> None:
        """Zoom and scroll until a box of cells fills most of the view."""
        self._zoom = LARGEST_CELL * 0.6
        while not self.fitted:
            height, width = self._cell_size()
            rows, columns = self._area.height() / height, self._area.width() / width
            if 1.15 * (box.bottom - box.top) <= rows and 1.15 * (box.right - box.left) <= columns:
                break
            self._zoom /= 1.1
        self.centre_on((box.top + box.bottom) / 2, (box.left + box.right) / 2)

    def reveal(self, row: float, column: float) -> None:
        """Put a place of the matrix in the middle, unless it is in view already."""
        if not self._area.contains(self.frame.point(row, column)):
            self.centre_on(row, column)

    def centre_on(self, row: float, column: float) -> None:
        """Put a place of the matrix in the middle, as far as the matrix's edges allow."""
        self._place(row, column, self._area.center())

    def pan_by(self, shift: QPointF) -> None:
        self._place(*self.frame.place(self._area.topLeft() - shift), self._area.topLeft())

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if hasattr(self, "_area"):  # pyqtgraph calls this while it is being built
            centre = self.frame.place(self._area.center())
            self._zoom *= not self.fitted
            self._area, self._legend = layout(QRectF(self.rect()))
            self._box.setGeometry(self._area)
            self.centre_on(*centre)

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        if self.picture:
            paint_marks(painter, self.frame, self.picture)
            paint_axes(painter, self.frame, self.picture, theme.current())
            paint_legend(painter, self._legend, self.picture, theme.current())

    def _fits(self) -> tuple[float, float]:
        return self._area.height() / self._shape[0], self._area.width() / self._shape[1]

    def _cell_size(self) -> tuple[float, float]:
        fits = self._fits()
        tight = min(fits)
        zoom = max(self._zoom, tight)
        progress = min(math.log(zoom / tight) / math.log(SQUARE_FROM / tight), 1) if tight < SQUARE_FROM else 1
        height, width = (max(fit, zoom, fit * (SQUARE_FROM / fit) ** progress) for fit in fits)
        return height, width

    def _place(self, row: float, column: float, point: QPointF) -> None:
        """Put a place of the matrix at a point of the view, as far as its edges allow."""
        ranges = []
        offset = point - self._area.topLeft()
        for place, at, room, cell, count in zip(
            (row, column),
            (offset.y(), offset.x()),
            (self._area.height(), self._area.width()),
            self._cell_size(),
            self._shape,
            strict=True,
        ):
            first = max(min(place - at / cell, count - room / cell), 0)
            ranges.append((first, first + room / cell))
        self._box.setRange(yRange=ranges[0], xRange=ranges[1], padding=0)
        self.view_changed.emit()
        self.redraw()

    def _follow_theme(self) -> None:
        self.setBackground(theme.current().paper)
