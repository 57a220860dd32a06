"""Shapes drawn by Qt: on screen, in an image or in a PDF."""

from collections.abc import Iterable
from functools import cache
from itertools import groupby

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QTransform

from .shapes import BASELINE, LABEL_FONTS, LETTER_FONTS, Box, Glyph, Label, Letters, Line, Shape, printable

_EM = 64  # Qt sizes fonts in whole pixels, so text is set at this size and scaled
_ANCHORS = {"start": 0, "middle": 0.5, "end": 1}


def _font(families: tuple[str, ...], bold: bool = False) -> QFont:
    font = QFont(list(families))
    font.setStyleHint(QFont.StyleHint.Monospace if families is LETTER_FONTS else QFont.StyleHint.SansSerif)
    font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping | QFont.StyleStrategy.NoSubpixelAntialias)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setKerning(False)
    font.setPixelSize(_EM)
    font.setBold(bold)
    return font


def text_width(text: str, size: float, bold: bool = False) -> float:
    return QFontMetricsF(_font(LABEL_FONTS, bold)).horizontalAdvance(printable(text)) * size / _EM


@cache
def glyph_outline(letter: str) -> QPainterPath:
    """The letter's outline, filling the unit square."""
    path = QPainterPath()
    path.addText(0, 0, _font(LETTER_FONTS, bold=True), letter)  # monospaced, so that I is more than a slab
    if (bounds := path.boundingRect()).isEmpty():
        return path
    return QTransform.fromScale(1 / bounds.width(), 1 / bounds.height()).map(path.translated(-bounds.topLeft()))


def paint(painter: QPainter, shapes: Iterable[Shape]) -> None:
    """Draw shapes in order, leaving the painter's state as it was."""
    painter.save()
    base = painter.transform()

    def place(x: float, y: float, across: float, down: float) -> None:
        painter.setTransform(QTransform(across, 0, 0, down, x, y) * base)

    for shape in shapes:
        # Smoothing would leave seams between boxes that touch.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, not isinstance(shape, Box) or shape.radius > 0)
        match shape:
            case Box(x, y, width, height, fill, 0):
                painter.fillRect(QRectF(x, y, width, height), QColor(fill))
            case Box(x, y, width, height, fill, radius):
                path = QPainterPath()
                path.addRoundedRect(x, y, width, height, radius, radius)
                painter.fillPath(path, QColor(fill))
            case Line():
                _paint_line(painter, shape)
            case Label(x, y, text, colour, size, anchor, bold):
                place(x - _ANCHORS[anchor] * text_width(text, size, bold), y + BASELINE * size, size / _EM, size / _EM)
                painter.setFont(_font(LABEL_FONTS, bold))
                painter.setPen(QColor(colour))
                painter.drawText(QPointF(), printable(text))
                painter.setTransform(base)
            case Letters(x, y, _, _, _, size):
                place(x, y + BASELINE * size, size / _EM, size / _EM)
                _paint_letters(painter, shape)
                painter.setTransform(base)
            case Glyph(x, y, width, height, letter, colour):
                place(x, y, width, height)
                painter.fillPath(glyph_outline(letter), QColor(colour))
                painter.setTransform(base)
    painter.restore()


def _paint_line(painter: QPainter, line: Line) -> None:
    path = QPainterPath()
    path.addPolygon([QPointF(*point) for point in line.points])
    if line.points[0] == line.points[-1]:
        path.closeSubpath()
    if not line.width:
        painter.fillPath(path, QColor(line.colour))
        return
    pen = QPen(QColor(line.colour), line.width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if line.dashes:
        pen.setDashPattern(line.dashes)
    painter.strokePath(path, pen)


def _paint_letters(painter: QPainter, letters: Letters) -> None:
    font, step, text = _font(LETTER_FONTS), letters.step * _EM / letters.size, printable(letters.text)
    advance = QFontMetricsF(font).horizontalAdvance("M")
    font.setLetterSpacing(QFont.SpacingType.PercentageSpacing, 100 * step / advance)  # absolute spacing grows in a PDF
    painter.setFont(font)
    start = 0
    for colour, run in groupby(letters.colours):
        stop = start + len(list(run))
        painter.setPen(QColor(colour))
        painter.drawText(QPointF(start * step + (step - advance) / 2, 0), text[start:stop])
        start = stop
