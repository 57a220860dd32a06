"""A figure as the bytes of an SVG, PDF or PNG file. Safe in any thread once a QGuiApplication exists."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QSizeF
from PySide6.QtGui import QFontDatabase, QImage, QPageSize, QPainter, QPdfWriter

from ...engine import InputError
from ...engine.runtime.jobs import report
from .layout import Band, Figure
from .options import PAPERS
from .painter import paint
from .shapes import Shape
from .svg import svg_lines

_MARGIN, _PAPER_MARGIN = 8.0, 36.0
_LARGEST_PDF_PAGE = 14_400.0  # points; readers refuse more
_LONGEST_PNG_SIDE, _MOST_PIXELS = 32_000, 200_000_000
_PREVIEW_HEIGHT, _FINEST_PREVIEW = 2400.0, 240
_PDF_DOTS = 1200  # an inch; Qt rounds some positions to these


class Page(NamedTuple):
    """One page of a figure, in points, with the bands that lie on it."""

    width: float
    height: float
    margin: float
    scale: float  # of the figure on it
    bands: list[Band]


class Preview(NamedTuple):
    """A picture of a figure's beginning, for the dialog."""

    image: QImage
    size: str  # of the whole figure, in words


def pages_of(figure: Figure, kind: str) -> list[Page]:
    """Only a PDF can have more than one page."""
    on_paper = kind == "pdf" and figure.options.paper is not None
    if on_paper:
        (width, height), margin = PAPERS[str(figure.options.paper)], _PAPER_MARGIN
    else:
        limit = _LARGEST_PDF_PAGE if kind == "pdf" else math.inf
        width, height, margin = min(figure.width + 2 * _MARGIN, limit), limit, _MARGIN
    scale = min(1.0, (width - 2 * margin) / figure.width)
    room = (height - 2 * margin) / scale
    filled: list[list[Band]] = [[]]
    used = 0.0
    for band in figure.bands(room):
        if used and used + band.height > room:
            filled.append([])
            used = 0.0
        filled[-1].append(band)
        used += band.height
    if not on_paper:
        height = max(sum(band.height for band in bands) for bands in filled) * scale + 2 * margin
    return [Page(width, height, margin, scale, bands) for bands in filled]


def _pixel_size(page: Page, dpi: float) -> tuple[int, int]:
    width, height = (math.ceil(side * dpi / 72) for side in (page.width, page.height))
    if max(width, height) > _LONGEST_PNG_SIDE or width * height > _MOST_PIXELS:
        raise InputError(
            f"a PNG of {width:,} × {height:,} pixels is too large; "
            "use PDF or SVG, a lower resolution, or fewer rows or columns"
        )
    return width, height


def _paint_band(painter: QPainter, figure: Figure, page: Page, top: float, shapes: list[Shape]) -> None:
    """`painter` measures in points from the page's corner; `top` is the height of the bands above this one."""
    painter.save()
    painter.translate(page.margin, page.margin)
    painter.scale(page.scale, page.scale)
    painter.translate(figure.indent, top)
    paint(painter, shapes)
    painter.restore()


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """The whole file of a figure. `kind` is "svg", "pdf" or "png"."""
    if not QFontDatabase.families():
        raise InputError("no font is installed to draw the figure with; install one, such as fonts-dejavu-core")
    return {"svg": _svg, "pdf": _pdf, "png": _png}[kind](figure, pages_of(figure, kind))


def preview_of(figure: Figure, kind: str, pixels_wide: int) -> Preview:
    """A picture of the first page, or of the top of a very tall one, at most `pixels_wide` across."""
    pages = pages_of(figure, kind)
    page = pages[0]
    if kind == "png":
        words = "{:,} × {:,} pixels".format(*_pixel_size(page, figure.options.dpi))
    else:
        words = f"{page.width / 72 * 25.4:,.0f} × {page.height / 72 * 25.4:,.0f} mm"
    if len(pages) > 1:
        words = f"{len(pages):,} pages of {words}"
    if page.height > _PREVIEW_HEIGHT:
        bands, height = [], 2 * page.margin
        for band in figure.bands(_PREVIEW_HEIGHT / 2):
            bands.append(band)
            if (height := height + band.height * page.scale) > _PREVIEW_HEIGHT / 2:
                break
        page = page._replace(height=height, bands=bands)
    part = page is not pages[0] or len(pages) > 1
    dpi = min(72 * pixels_wide / page.width, _FINEST_PREVIEW)
    return Preview(_image(figure, page, dpi), words + ". The preview shows the beginning" * part)


def _drawn(pages: list[Page]) -> Iterator[tuple[Page, float, list[Shape]]]:
    done, total = 0, sum(len(page.bands) for page in pages)
    for page in pages:
        top = 0.0
        for band in page.bands:
            report("Drawing the figure", done, total)
            yield page, top, list(band.shapes())
            done, top = done + 1, top + band.height


def _svg(figure: Figure, pages: list[Page]) -> bytes:
    groups = ((page.margin + figure.indent, page.margin + top, shapes) for page, top, shapes in _drawn(pages))
    return "".join(line + "\n" for line in svg_lines(pages[0].width, pages[0].height, groups)).encode()


def _pdf(figure: Figure, pages: list[Page]) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setCreator("Pinalign")
    writer.setResolution(_PDF_DOTS)
    size = QSizeF(math.ceil(pages[0].width), math.ceil(pages[0].height))
    writer.setPageSize(QPageSize(size, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        painter.scale(_PDF_DOTS / 72, _PDF_DOTS / 72)
        for page, top, shapes in _drawn(pages):
            if not top and page is not pages[0]:
                writer.newPage()
            _paint_band(painter, figure, page, top, shapes)
    return bytes(buffer.data().data())


def _image(figure: Figure, page: Page, dpi: float) -> QImage:
    image = QImage(*_pixel_size(page, dpi), QImage.Format.Format_RGB32)
    if image.isNull():
        raise InputError("there is not enough memory for a PNG of this size; use PDF or SVG, or a lower resolution")
    image.fill(0xFFFFFFFF)
    with QPainter(image) as painter:
        painter.scale(dpi / 72, dpi / 72)
        for _, top, shapes in _drawn([page]):
            _paint_band(painter, figure, page, top, shapes)
    return image


def _png(figure: Figure, pages: list[Page]) -> bytes:
    dpi = figure.options.dpi
    image = _image(figure, pages[0], dpi)
    image.setDotsPerMeterX(round(dpi / 0.0254))
    image.setDotsPerMeterY(round(dpi / 0.0254))
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
