"""Painting the legend of the DP matrix: the colour scale, and a key for each kind of line that the picture holds."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QLinearGradient, QPainter

from ...looks.theme import Theme, label_font
from .axes import LINE, THICKNESS
from .heat import PALETTE, SHADES, Scale, number_text
from .marks import FRAGMENT, KINDS, PATH, PREVIOUS, RECOMPUTED, TEXT_SIZE, Stroke, pin_head, stroke
from .picture import Picture

WIDTH, HEIGHT = 150, 58  # of the scale; of the whole legend where it lies below the matrix
_FORBIDDEN = Stroke("Forbidden", QColor(*PALETTE[SHADES + SHADES // 2, :3].tolist()).name(), 9)


def layout(whole: QRectF) -> tuple[QRectF, QRectF]:
    """The areas of the cells and of the legend, which goes wherever there is more room."""
    rest = whole.adjusted(THICKNESS, THICKNESS, -12, -6)
    if rest.width() - WIDTH > 1.1 * rest.height():
        cells = rest.adjusted(0, 0, -WIDTH - 12, 0)
        return cells, QRectF(cells.right() + 16, rest.top() - LINE, WIDTH, rest.height() + LINE)
    height = HEIGHT + LINE * (rest.width() < 460) * 2
    cells = QRectF(rest.left(), rest.top(), max(rest.width(), 20), max(rest.height() - height, 20))
    return cells, QRectF(whole.left() + 10, cells.bottom() + 6, whole.width() - 16, height)


def paint_legend(painter: QPainter, area: QRectF, picture: Picture, theme: Theme) -> None:
    painter.save()
    painter.setFont(label_font(TEXT_SIZE))
    painter.setPen(QColor(theme.ink))
    metrics, beside = QFontMetricsF(painter.font()), area.width() <= WIDTH
    flags = Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
    caption = metrics.boundingRect(QRectF(area.left(), area.top(), WIDTH, 3 * LINE), flags, picture.layer.legend)
    painter.drawText(caption.adjusted(0, 0, 2, 0), flags, picture.layer.legend)
    bar = QRectF(area.left(), round(caption.bottom()) + 3, WIDTH - 2, 10)
    if picture.heat:
        _paint_scale(painter, bar, picture.heat.scale, theme)
    left = area.left() if beside else bar.right() + 18
    x, y = left, (bar.bottom() + 2 * LINE if beside else area.top() + LINE / 2)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    keys = list(_keys(picture))
    pitch = min(max((area.bottom() - y) / max(len(keys) - 1, 1), TEXT_SIZE), LINE + 1) if beside else LINE
    for key in keys:
        width = metrics.horizontalAdvance(key.name) + 36
        if x > left and (beside or x + width > area.right() + 10):
            x, y = left, y + pitch
        if key is KINDS["pin"]:
            pin_head(painter, QPointF(x + 10, y), radius=4)
        elif key is _FORBIDDEN:
            painter.fillRect(QRectF(x + 1, y - 5, 18, 10), QColor(key.colour))
        else:
            stroke(painter, [QLineF(x + 2, y, x + 18, y)], key)
        painter.setPen(QColor(theme.ink))
        painter.drawText(QRectF(x + 25, y - LINE / 2, width, LINE), Qt.AlignmentFlag.AlignVCenter, key.name)
        x += width
    painter.restore()


def _paint_scale(painter: QPainter, bar: QRectF, scale: Scale, theme: Theme) -> None:
    gradient = QLinearGradient(bar.topLeft(), bar.topRight())
    for share in np.linspace(0, 1, 13):
        shade = round((1 - share if scale.low_is_good else share) * (SHADES - 1))
        gradient.setColorAt(share, QColor(*PALETTE[shade].tolist()))
    painter.fillRect(bar, gradient)
    painter.setPen(QColor(theme.faint))
    painter.drawRect(bar)
    painter.setPen(QColor(theme.muted))
    room = bar.adjusted(0, 0, 0, LINE)  # between the labels of the two ends
    for value in scale.ticks():
        x = bar.left() + bar.width() * float(scale.share(np.array(value)))
        text = number_text(value, grouped=True) + "+" * (scale.low_is_good and value == scale.high)
        width = QFontMetricsF(painter.font()).horizontalAdvance(text) + 2
        label = QRectF(min(max(x - width / 2, bar.left()), bar.right() - width), bar.bottom() + 2, width, LINE - 2)
        if value == scale.low:
            room.setLeft(label.right() + 3)
        elif value == scale.high:
            room.setRight(label.left() - 3)
        elif not room.contains(label):
            continue
        painter.drawLine(QLineF(x, bar.bottom(), x, bar.bottom() + 2))
        painter.drawText(label, Qt.AlignmentFlag.AlignCenter, text)


def _keys(picture: Picture) -> Iterator[Stroke]:
    chart = picture.chart
    for name, present, key in (
        ("path", chart.path is not None, PATH),
        ("previous", chart.previous is not None, PREVIOUS),
        ("boxes", chart.boxes, RECOMPUTED),
        ("", picture.heat and not picture.heat.tile.allowed.all(), _FORBIDDEN),
        ("", picture.diagonals, FRAGMENT),
    ):
        if present and name not in picture.hidden:
            yield key
    if "constraints" not in picture.hidden:
        kinds = {mark.constraint.keyword for mark in chart.marks}
        yield from (key for kind, key in KINDS.items() if kind in kinds)
