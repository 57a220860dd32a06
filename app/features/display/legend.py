"""A strip that says what the colours of the residues mean."""

import math

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from ....engine.analysis.colouring import Scheme, Swatch
from ...looks import theme
from ...looks.wording import plain_tooltip

# In pixels.
MARGIN, LINE = 10, 24  # at the sides, and from one line of entries to the next
CHIP, GAP = 16, 12  # the side of a colour sample, and the room between entries
LONGEST_NOTE = 280


class Legend(QWidget):
    """Its entries flow on to further lines where the window is narrow."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Colour legend")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._scheme: Scheme | None = None
        self._note = ""
        theme.themes().changed.connect(self._fit)

    def explain(self, scheme: Scheme, note: str) -> None:
        """`note` says what dots mean, if there are any."""
        if (scheme, note) != (self._scheme, self._note):
            self._scheme, self._note = scheme, note
            self.setToolTip(plain_tooltip(scheme.description))
            captions = [swatch.caption for swatch in scheme.palette()[1:]]
            self.setAccessibleDescription("; ".join(filter(None, [scheme.name, *captions, note])))
            self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(0, self.height() - 1, self.width(), 1, QColor(colours.line))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for swatch, chip in self._entries():
                if swatch.fill:
                    painter.setPen(Qt.PenStyle.NoPen)
                    painter.setBrush(QColor(swatch.fill))
                    painter.drawRoundedRect(chip, 3, 3)
                    painter.setPen(QColor(swatch.ink))
                    painter.setFont(theme.letter_font(CHIP))
                    painter.drawText(chip, Qt.AlignmentFlag.AlignCenter, swatch.letters)
                painter.setPen(QColor(colours.muted if swatch.fill else colours.ink))
                painter.setFont(theme.label_font(11, bold=not swatch.fill))
                beside = QRectF(chip.right() + 4, chip.top(), self.width(), CHIP)
                painter.drawText(beside, Qt.AlignmentFlag.AlignVCenter, swatch.label)

    def _fit(self) -> None:
        self.setFixedHeight(math.ceil(max((chip.bottom() for _, chip in self._entries()), default=0)) + 7)
        self.update()

    def _entries(self) -> list[tuple[Swatch, QRectF]]:
        """The scheme's name comes first, as a swatch without a colour."""
        if self._scheme is None:
            return []
        colours, letters = theme.current(), QFontMetricsF(theme.letter_font(CHIP))
        swatches = [Swatch("", "", self._scheme.name, ""), *self._scheme.palette(colours.dark)[1:]]
        if self._note:
            note = QFontMetricsF(theme.label_font(11)).elidedText(self._note, Qt.TextElideMode.ElideRight, LONGEST_NOTE)
            swatches.append(Swatch(colours.paper, colours.ink, note, "."))
        entries, x, y = [], float(MARGIN), 6
        for swatch in swatches:
            chip = max(letters.horizontalAdvance(swatch.letters) + 8, CHIP) if swatch.fill else -4
            label = QFontMetricsF(theme.label_font(11, bold=not swatch.fill)).horizontalAdvance(swatch.label)
            if x > MARGIN and x + chip + label + 4 > self.width() - MARGIN:
                x, y = MARGIN, y + LINE
            entries.append((swatch, QRectF(x, y, chip, CHIP)))
            x += chip + (4 + label + GAP if label else 3)
        return entries
