"""What shows while a pin is being placed: the places that would conflict, the dragged stretch, and a caption."""

from dataclasses import dataclass, field

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ....engine import Stretch
from ...looks import theme
from ...shell.layers import Overlay
from ...state.selection import Cell
from ...state.viewport import Viewport
from ...views.widgets.drawing import chip, outline, stretch_rect


@dataclass
class DragFeedback:
    """The state of a pin drag, which `PinDrag` writes and the two overlays paint."""

    held: Stretch
    open_ranges: list[list[range]] | None = None  # by row, once the worker has found them
    target: Stretch | None = None
    pointed: tuple[int, int] | None = None  # the (row, residue) under the pointer
    gap: Cell | None = None  # the cell under the pointer, while that has no residue
    refused: bool = False
    caption: list[tuple[str, str]] = field(default_factory=list)  # (text, colour)


class ConflictShade(Overlay):
    """Fades the residues on which a drop would conflict with the constraints."""

    z = 25

    def __init__(self, feedback: DragFeedback) -> None:
        self._feedback = feedback

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        veil = theme.colour(theme.current().paper, 0.74)
        for rect in self.shaded(viewport):
            painter.fillRect(rect, veil)

    def shaded(self, viewport: Viewport) -> list[QRectF]:
        if self._feedback.open_ranges is None:
            return []
        alignment, columns, rows = viewport.alignment, viewport.columns, viewport.rows
        opened, sequences = self._feedback.open_ranges, alignment.sequences
        rows = rows[[opened[row] != [range(len(sequences[row]))] for row in rows.tolist()]]
        if not len(rows):
            return []
        firsts, lasts = (alignment.residues_before(end, rows).tolist() for end in (columns.start, columns.stop))
        rects = []
        for row, first, last in zip(rows.tolist(), firsts, lasts, strict=True):
            edges = [0, *(end for each in opened[row] for end in (each.start, each.stop))]
            edges.append(len(sequences[row]))
            for start, stop in zip(edges[::2], edges[1::2], strict=True):
                if start < stop and start < last and stop > first:
                    left = columns.start if start < first else alignment.column_of(row, start)
                    right = columns.stop if stop > last else alignment.column_of(row, stop - 1) + 1
                    rects.append(viewport.rect(row, left, right))
        return rects


class DragOverlay(Overlay):
    """Outlines the dragged stretch and its target, and writes the caption beside the pointer."""

    z = 50

    def __init__(self, feedback: DragFeedback) -> None:
        self._feedback = feedback

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        feedback, colours = self._feedback, theme.current()
        colour = colours.danger if feedback.refused else colours.accent
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        rects = [stretch_rect(viewport, stretch) for stretch in (feedback.held, feedback.target) if stretch]
        if len(rects) == 2 and rects[0].left() != rects[1].left() and not rects[0].isNull():
            painter.setPen(QPen(QColor(colour), 2))
            painter.drawLine(rects[0].center(), rects[1].center())
        if feedback.gap and feedback.gap.row != viewport.alignment.row_of[feedback.held.name]:
            painter.setPen(QPen(QColor(colour), 2, Qt.PenStyle.DotLine))
            painter.drawLine(rects[0].center(), viewport.rect(*feedback.gap).center())
        for rect in rects:
            outline(painter, rect.adjusted(-1, -1, 1, 1), colour, 2.6)
        if feedback.pointed and feedback.caption:
            row, residue = feedback.pointed
            beside = viewport.rect(row, viewport.alignment.column_of(row, residue))
            if beside.intersects(QRectF(0, 0, viewport.width, viewport.height)):
                chip(painter, viewport, [beside, rects[0]], feedback.caption)
