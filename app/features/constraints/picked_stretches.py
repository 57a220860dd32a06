"""The stretches picked so far for a constraint that is being made."""

from PySide6.QtGui import QPainter

from ....engine import Stretch
from ...looks import theme
from ...shell.layers import Overlay
from ...state.viewport import Viewport
from ...views.widgets.drawing import outline, stretch_rect


class PickedStretches(Overlay):
    """Highlights `stretches` in the accent colour."""

    z = 45

    def __init__(self) -> None:
        self.stretches: tuple[Stretch, ...] = ()

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        if not self.stretches:
            return
        alignment, colour, in_view = viewport.alignment, theme.current().accent, set(viewport.rows.tolist())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for stretch in self.stretches:
            if alignment.row_of[stretch.name] in in_view:
                rect = stretch_rect(viewport, stretch)
                painter.fillRect(rect, theme.colour(colour, 0.3))
                outline(painter, rect, colour, 2.5)
