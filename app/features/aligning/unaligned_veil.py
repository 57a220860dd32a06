"""Residues that a segment method placed in no fragment, drawn pale."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from ....engine.model import GAP
from ....engine.snapshot import Snapshot
from ...looks import theme
from ...shell.layers import Overlay
from ...state.viewport import Viewport

VEIL = 0.72  # the opacity of the paper laid over unaligned residues


class UnalignedVeil(Overlay):
    """Fades the residues that the snapshot lists as unaligned."""

    z = 11  # over the shading of a comparison

    def __init__(self) -> None:
        self.shown = True
        self._source: object = None
        self._starts = self._unaligned = np.zeros(0, int)

    def veiled(self, viewport: Viewport) -> np.ndarray:
        """For each cell in view, whether it holds an unaligned residue."""
        self._follow(viewport.scene.snapshot)
        alignment, columns, rows = viewport.alignment, viewport.columns, viewport.rows
        filled = alignment.cells(columns.start, columns.stop, rows) != GAP
        passed = self._starts[rows] + alignment.residues_before(columns.start, rows)
        return filled & self._unaligned[passed[:, None] + filled.cumsum(axis=1)]

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        if not (self.shown and viewport.scene.snapshot.unaligned and viewport.columns and viewport.lines):
            return
        pixels = self.veiled(viewport) * np.uint32(theme.colour(theme.current().paper, VEIL).rgba())
        height, width = pixels.shape
        left, top = viewport.x_of(viewport.columns.start), viewport.y_of_line(viewport.lines.start)
        area = QRectF(left, top, width * viewport.cell_width, height * viewport.row_height)
        painter.drawImage(area, QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_ARGB32))

    def _follow(self, snapshot: Snapshot) -> None:
        """Keep a flag for each residue, with the sequences laid end to end and counted from 1."""
        alignment = snapshot.alignment
        if (source := (snapshot.unaligned, alignment.sequences)) != self._source:
            self._source, self._starts = source, np.cumsum([0, *map(len, alignment.sequences)])
            self._unaligned = np.zeros(self._starts[-1] + 1, bool)
            for stretch in snapshot.unaligned:
                before = self._starts[alignment.row_of[stretch.name]]
                self._unaligned[before + stretch.start : before + stretch.end + 1] = True
