"""Painting the axes of the DP matrix: names, numbers, domains, and letters where there is room."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from ...looks.theme import Theme, label_font
from ..widgets.drawing import DARK_INK, fitted_text
from .heat import round_step
from .marks import TEXT_SIZE
from .picture import Frame, Picture

if TYPE_CHECKING:
    from ....engine.matrix.chart import AxisDomain

LINE = 16.0  # an axis has three: the name, the numbers, and the domains or letters
THICKNESS = 3 * LINE + 2
_LETTER_ROOM = 9.0
_CENTRED = Qt.AlignmentFlag.AlignCenter


def domain_at(frame: Frame, picture: Picture, point: QPointF) -> AxisDomain | None:
    area, (row, column) = frame.area, frame.place(point)
    for band, place, domains in (
        (QRectF(area.left(), area.top() - LINE - 1, area.width(), LINE), column, picture.chart.across_domains),
        (QRectF(area.left() - LINE - 1, area.top(), LINE, area.height()), row, picture.chart.down_domains),
    ):
        if band.contains(point):
            under = (each for each in _drawn(domains, picture)[::-1] if each.start <= place < each.stop)
            return next(under, None)
    return None


def paint_axes(painter: QPainter, frame: Frame, picture: Picture, theme: Theme) -> None:
    for down in (False, True):
        painter.save()
        # Both are painted as a strip above the x axis; the left one is turned, and so runs against the rows.
        painter.translate(frame.area.bottomLeft() if down else frame.area.topLeft())
        painter.rotate(-90 * down)
        _Axis(frame, picture, down).paint(painter, theme)
        painter.restore()


def _drawn(domains: tuple[AxisDomain, ...], picture: Picture) -> list[AxisDomain]:
    shown = (domain for domain in domains if domain.annotation.kind in picture.domain_kinds)
    return sorted(shown, key=lambda domain: domain.start - domain.stop)


class _Axis:
    """One axis of the matrix, painted as a strip above the x axis. The caller turns it for the rows."""

    def __init__(self, frame: Frame, picture: Picture, down: bool) -> None:
        chart = picture.chart
        self._picture, self._down, self._side = picture, down, chart.down if down else chart.across
        self._first, self._last = (frame.top, frame.bottom) if down else (frame.left, frame.right)
        self._length = frame.area.height() if down else frame.area.width()
        self._cell = self._length / (self._last - self._first)
        domains = _drawn(chart.down_domains if down else chart.across_domains, picture)
        self._domains = [domain for domain in domains if domain.start < self._last and domain.stop > self._first]
        self._pointer, self._selection = picture.pointer[not down], picture.selection[not down]

    def _strip(self, start: float, stop: float) -> QRectF:
        """The part of the innermost line that lies beside those positions."""
        low, high = (min(max((place - self._first) * self._cell, 0), self._length) for place in (start, stop))
        return QRectF(self._length - high if self._down else low, -LINE - 1, high - low, LINE)

    def paint(self, painter: QPainter, theme: Theme) -> None:
        lettered = self._cell >= _LETTER_ROOM
        title = self._side.title + (" (columns)" if len(self._side.names) > 1 else "")
        if lettered and self._domains:
            title += " · " + ", ".join(dict.fromkeys(domain.annotation.label for domain in self._domains))
        painter.setFont(label_font(TEXT_SIZE, bold=True))
        painter.setPen(QColor(theme.ink))
        _write(painter, QRectF(0, -3 * LINE - 1, self._length, LINE), title)
        painter.setFont(label_font(TEXT_SIZE))
        painter.setPen(QColor(theme.muted))
        if self._domains and not lettered:
            painter.drawLine(QLineF(0, -LINE / 2 - 1, self._length, -LINE / 2 - 1))
        for domain in self._domains:
            bar = self._strip(domain.start, domain.stop).adjusted(0, 1, 0, -1)
            painter.fillRect(bar, QColor(self._picture.domain_colours[domain.annotation.label]))
            if not lettered and bar.width() > 20:
                painter.setPen(QColor(DARK_INK))
                _write(painter, bar, domain.annotation.label)
        if self._selection:
            painter.fillRect(self._strip(*self._selection).adjusted(0, LINE - 3, 0, 0), QColor(theme.accent))
        if lettered:
            self._paint_letters(painter, theme)
        self._paint_numbers(painter, theme)

    def _paint_letters(self, painter: QPainter, theme: Theme) -> None:
        for place in range(max(int(self._first), 0), min(math.ceil(self._last), len(self._side))):
            if (cell := self._strip(place, place + 1)).width() < _LETTER_ROOM - 1:
                continue
            covered = any(domain.start <= place < domain.stop for domain in self._domains)
            painter.save()
            painter.setPen(QColor(DARK_INK) if covered else QColor(theme.ink))
            painter.setFont(label_font(TEXT_SIZE, bold=place == self._pointer))
            painter.translate(cell.center())
            painter.rotate(90 * self._down)
            painter.drawText(QRectF(-LINE, -LINE, 2 * LINE, 2 * LINE), _CENTRED, self._side.letters[place])
            painter.restore()

    def _paint_numbers(self, painter: QPainter, theme: Theme) -> None:
        metrics = QFontMetricsF(painter.font())
        step = int(round_step(max((metrics.horizontalAdvance(f"{len(self._side):,}") + 18) / self._cell, 1)))
        numbers = list(range(math.ceil((self._first + 0.5) / step) * step, int(self._last + 0.5) + 1, step))
        pointed = (
            [self._pointer + 1]
            if self._pointer is not None and self._first <= self._pointer + 0.5 <= self._last
            else []
        )
        taken = QRectF()
        for number in pointed + numbers:
            x, text = self._strip(number - 0.5, number - 0.5).x(), f"{number:,}"
            width = metrics.horizontalAdvance(text) + 6
            label = QRectF(min(max(x - width / 2, -2), self._length + 8 - width), -2 * LINE - 1, width, LINE - 3)
            if label.intersects(taken):
                continue
            if number in pointed:
                taken = label
                painter.fillRect(label, QColor(theme.accent))
            painter.setPen(QColor(theme.accent) if number in pointed else QColor(theme.muted))
            painter.drawLine(QLineF(x, -LINE - 4, x, -LINE - 1))
            painter.setPen(QColor(theme.on_accent) if number in pointed else QColor(theme.muted))
            painter.drawText(label, _CENTRED, text)


def _write(painter: QPainter, box: QRectF, text: str) -> None:
    painter.drawText(box, _CENTRED, fitted_text(painter, text, box.width() - 2))
