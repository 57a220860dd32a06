"""Make the manual's pictures from the real widgets. Without a display, set QT_QPA_PLATFORM=offscreen."""

import argparse
import os
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from benchmarks.window import LEFT, spin
from pinalign.app.features import FEATURES
from pinalign.app.features.matrix.dock import MatrixDock
from pinalign.app.window import MainWindow
from pinalign.engine import Stretch
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.repair.outcome import Box

FOLDER = Path(__file__).parent.parent / "docs" / "images"
FADE_MS = 1500  # what an edit moved glows for a moment
ARROW = ((0, 0), (0, 17), (4, 13.5), (7, 20), (9.8, 18.8), (7, 12.4), (12, 12.4))


def settle(window: MainWindow, wait_ms: int = 200) -> None:
    spin(lambda: window.session.idle)
    QTest.qWait(wait_ms)
    spin(lambda: window.session.idle)


def with_pointer(window: MainWindow, widget: QWidget, point: QPoint) -> QImage:
    """A grab of a widget leaves the mouse pointer out."""
    image = window.grab().toImage()
    painter = QPainter(image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(widget.mapTo(window, point) + QPoint(3, 5))
    painter.setPen(QPen(QColor("black"), 1.2))
    painter.setBrush(QColor("white"))
    painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in ARROW]))
    painter.end()
    return image


def dragging_a_pin(window: MainWindow) -> QImage:
    """CRKL's first SH3 is put out of register, so that the pin has something to mend."""
    spoilt = window.session.document.fork()
    spoilt.add("pin CRKL:135-175 GRB2:158-198", moving=["CRKL"])
    window.session.open(lambda: InternalDocument(replace(spoilt.snapshot, constraints=())), "Example")
    settle(window)
    window.resize(1000, 740)
    for dock in ("constraints", "domains"):
        window.docks[dock].close()
    window.resizeDocks([window.docks["matrix"]], [290], Qt.Orientation.Vertical)
    settle(window)
    viewport, canvas, alignment = window.pane.viewport, window.pane.canvas, window.session.alignment
    down, across = 160, 193
    rows = alignment.row_of["CRKL"], alignment.row_of["GRB2"]
    cells = [(row, alignment.column_of(row, number - 1)) for row, number in zip(rows, (down, across), strict=True)]
    viewport.scroll_to(x=(cells[1][1] - 40) * viewport.cell_width)
    window.features[MatrixDock].view.plot.zoom_to(Box(down - 50, across - 50, down + 25, across + 20))
    settle(window)
    start, end = (viewport.rect(*cell).center().toPoint() for cell in cells)
    QTest.mousePress(canvas, LEFT, pos=start)
    QTest.mouseMove(canvas, end)
    settle(window)
    assert window.session.previewed
    image = with_pointer(window, canvas, end)
    QTest.mouseRelease(canvas, LEFT, pos=end)
    return image


def a_conflict(window: MainWindow) -> QImage:
    window.resize(1180, 570)
    window.docks["matrix"].close()
    overview = window.docks.show("domains").architecture
    for pair in (("CRKL", 123, 183), ("GRB2", 1, 58)), (("CRKL", 14, 102), ("GRB2", 60, 152)):
        settle(window)
        start, end = (overview.bar(Stretch(*place)).center().toPoint() for place in pair)
        QTest.mousePress(overview.viewport(), LEFT, pos=start)
        QTest.mouseMove(overview.viewport(), end)
        settle(window)
        QTest.mouseRelease(overview.viewport(), LEFT, pos=end)
    settle(window)
    assert window.banner.buttons
    window.state.reveal_constraint(window.session.snapshot.constraints[0])
    settle(window, FADE_MS)
    return window.grab().toImage()


PICTURES: dict[str, Callable[[MainWindow], QImage]] = {"dragging-a-pin": dragging_a_pin, "a-conflict": a_conflict}


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=FOLDER)
    folder = parser.parse_args(argv).folder
    folder.mkdir(parents=True, exist_ok=True)
    os.environ.setdefault("QT_SCALE_FACTOR", "1.5")  # sharp on dense screens
    application = QApplication.instance() or QApplication([])
    for name, take in PICTURES.items():
        with tempfile.TemporaryDirectory() as home:
            os.environ["PINALIGN_HOME"] = home
            window = MainWindow(FEATURES)
            window.show()
            window.open_example()
            settle(window)
            window.banner.dismiss()
            image = take(window)
            window.shut_down()
            window.deleteLater()
            application.processEvents()
        if not image.convertToFormat(QImage.Format.Format_RGB888).save(str(path := folder / f"{name}.png"), quality=0):
            raise SystemExit(f"cannot write {path}")
        print(path)


if __name__ == "__main__":
    main()
