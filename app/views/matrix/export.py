"""What the DP matrix view shows, as the bytes of an SVG, PDF or PNG figure. Text and lines stay text and lines."""

from dataclasses import replace

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from ...looks.theme import LIGHT
from .axes import LINE, THICKNESS, paint_axes
from .heat import pixels
from .legend import WIDTH, paint_legend
from .marks import paint_marks
from .picture import Frame, Picture

LONGEST_SIDE, SHORTEST_SIDE = 520, 240  # points, of the cells' area
DOTS = 4  # to a point, in a PNG and in the heat map that the other formats embed
_MARGIN = 8


def matrix_figure(frame: Frame, picture: Picture, kind: str) -> bytes:
    """The cells of `frame`, on white. Pointer and selection are left out."""
    rows, columns = frame.bottom - frame.top, frame.right - frame.left
    cell = min(frame.cell_width, frame.cell_height) if frame.detailed else LONGEST_SIDE / max(rows, columns)
    width, height = (max(round(count * cell), SHORTEST_SIDE) for count in (columns, rows))
    frame = frame._replace(area=QRectF(_MARGIN + THICKNESS, _MARGIN + THICKNESS, width, height))
    picture = replace(picture, pointer=(None, None), selection=(None, None), selected=(), at_fault=(), ghost=None)
    size = QSize(round(frame.area.right() + LINE) + WIDTH + _MARGIN, round(frame.area.bottom()) + _MARGIN)
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    device, scale = _device(kind, size, buffer)
    with QPainter(device) as painter:
        painter.scale(scale, scale)
        painter.fillRect(QRect(0, 0, size.width(), size.height()), QColor(LIGHT.paper))
        painter.drawImage(frame.area, _heat_map(frame, picture))
        paint_marks(painter, frame, picture)
        paint_axes(painter, frame, picture, LIGHT)
        paint_legend(painter, QRectF(frame.area.right() + LINE, frame.area.top(), WIDTH, height), picture, LIGHT)
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _device(kind: str, size: QSize, buffer: QBuffer) -> tuple[QPaintDevice, int]:
    if kind == "svg":
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default version cannot clip
        generator.setOutputDevice(buffer)
        generator.setResolution(72)
        generator.setSize(size)
        generator.setViewBox(QRect(0, 0, size.width(), size.height()))
        generator.setTitle("DP matrix")
        generator.setDescription("Made with Pinalign")
        return generator, 1
    if kind == "pdf":
        writer = QPdfWriter(buffer)
        writer.setCreator("Pinalign")
        writer.setResolution(72 * DOTS)
        writer.setPageSize(QPageSize(QSizeF(size), QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
        writer.setPageMargins(QMarginsF())
        return writer, DOTS
    image = QImage(size * DOTS, QImage.Format.Format_RGB32)
    image.setDotsPerMeterX(round(72 * DOTS / 0.0254))
    image.setDotsPerMeterY(round(72 * DOTS / 0.0254))
    return image, DOTS


def _heat_map(frame: Frame, picture: Picture) -> QImage:
    """Enlarged beforehand, since viewers would blur one pixel a cell."""
    assert picture.heat
    grid, colours = picture.heat.tile.grid, pixels(picture.heat.shades)
    rows, columns = colours.shape[:2]
    samples = QImage(colours.tobytes(), columns, rows, QImage.Format.Format_RGBA8888).copy()
    image = QImage((frame.area.size() * DOTS / 2).toSize(), QImage.Format.Format_RGB32)
    frame = frame._replace(area=QRectF(image.rect()))
    corner = frame.point(grid.top + rows * grid.row_step, grid.left + columns * grid.column_step)
    with QPainter(image) as painter:
        painter.drawImage(QRectF(frame.point(grid.top, grid.left), corner), samples)
    return image
