import random
import re
import subprocess
import sys
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pinalign.app.features.matrix.dock import MatrixDock
from pinalign.app.views.matrix.data_layers import COST, LAYERS, Diagonal, DiagonalLayer, HeatLayer
from pinalign.app.views.matrix.marks import KINDS, PATH
from pinalign.engine import InputError, Stretch
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.repair.outcome import Box
from tests.app.driver import CONTROL, LEFT, PLAIN, SHIFT
from tests.domain_cases import letters, mutated, shared


class Matrix:
    """Drives the matrix view. Cells are residue numbers, from 1."""

    def __init__(self, ui, document):
        self.ui = ui
        ui.load(document)
        ui.keys("Ctrl+M")
        self.view = ui.window.features[MatrixDock].view
        self.settle()
        self.panel, self.plot = self.view.panel, self.view.plot

    @property
    def chart(self):
        return self.plot.picture.chart

    def settle(self):
        for _ in range(3):
            self.ui.settle()

    def point(self, down, across):
        return self.plot.frame.point(down - 0.5, across - 0.5).toPoint()

    def hover(self, point):
        QTest.mouseMove(self.ui.window.windowHandle(), self.plot.viewport().mapTo(self.ui.window, point))
        self.settle()

    def click(self, point):
        QTest.mouseClick(self.plot.viewport(), LEFT, PLAIN, point)
        self.settle()

    def pull(self, start, end, modifiers=PLAIN):
        QTest.mousePress(self.plot.viewport(), LEFT, modifiers, start)
        QTest.mouseMove(self.plot.viewport(), end)
        self.settle()

    def release(self, point):
        QTest.mouseRelease(self.plot.viewport(), LEFT, PLAIN, point)
        self.settle()

    def wheel(self, point, notches):
        turn, none = QPoint(0, 120 * notches), Qt.MouseButton.NoButton
        event = QWheelEvent(QPointF(point), QPointF(), QPoint(), turn, none, PLAIN, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(self.plot.viewport(), event)
        self.settle()

    def menu(self, point, text):
        QApplication.sendEvent(self.plot.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point))
        menu = self.view.interaction.menu
        (action,) = (action for action in menu.actions() if action.text().startswith(text))
        QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
        self.settle()

    def choose(self, combo, text):
        while combo.currentText() != text:
            QTest.keyClick(combo, Qt.Key.Key_Down if combo.findText(text) > combo.currentIndex() else Qt.Key.Key_Up)
        self.settle()

    def pixels_of(self, colour):
        """How many pixels among the cells have nearly this colour."""
        image = self.plot.grab(self.plot.frame.area.toRect()).toImage().convertToFormat(QImage.Format.Format_RGBA8888)
        pixels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3].astype(int)
        return int((np.abs(pixels - QColor(colour).getRgb()[:3]).sum(axis=1) < 40).sum())


def family(names="ABC", length=40):
    rng = random.Random(1)
    root = letters(rng, length)
    document = InternalDocument.from_rows({name: mutated(rng, root, 0.2)[k:] for k, name in enumerate(names)})
    document.align(method="progressive")
    return document


@pytest.fixture
def matrix(ui):
    return Matrix(ui, family())


def test_the_window_starts_without_pyqtgraph_or_numba():
    script = (
        "import sys; from PySide6.QtWidgets import QApplication; from pinalign.app.window import MainWindow;"
        "from pinalign.app.features import FEATURES, matrix;"
        "application = QApplication([]); window = MainWindow(FEATURES);"
        "print(matrix.MatrixDock in window.features, 'pyqtgraph' in sys.modules, 'numba' in sys.modules);"
        "window.shut_down()"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "True False False\n"


def test_a_click_pins_and_the_repair_is_shown(matrix):
    old = matrix.chart.path
    matrix.click(matrix.point(20, 12))
    assert matrix.ui.constraints == ["pin A:20 B:12"]
    assert matrix.ui.residue("A", 20).column == matrix.ui.residue("B", 12).column
    assert np.array_equal(matrix.chart.previous, old) and matrix.chart.boxes
    assert f"{matrix.ui.session.next_undo.cells:,}" in matrix.panel.work.text()
    allowed = matrix.plot.picture.heat.tile.allowed
    assert allowed[5, 5] and allowed[30, 30] and not allowed[5, 30] and not allowed[30, 5]
    forbidden = matrix.plot.grab().toImage().pixelColor(matrix.point(5, 30))
    assert abs(forbidden.red() - forbidden.blue()) < 10
    matrix.ui.keys("Ctrl+Z")
    matrix.settle()
    assert not matrix.chart.marks and matrix.plot.picture.heat.tile.allowed.all()


def test_a_forbidden_click_is_explained(matrix):
    matrix.click(matrix.point(20, 12))
    matrix.click(matrix.point(5, 30))
    assert matrix.ui.constraints == ["pin A:20 B:12"] and matrix.ui.message
    assert matrix.ui.session.snapshot.constraints[0] in matrix.plot.picture.at_fault


def test_a_pin_is_dragged_with_a_preview_and_deleted(matrix):
    ui, start, end = matrix.ui, matrix.point(20, 12), matrix.point(14, 25)
    matrix.click(start)
    matrix.pull(start, end)
    assert [14, 25] in matrix.chart.path.T.tolist() and "Score change" in matrix.panel.readout.text()
    ui.keys("Esc")
    matrix.release(end)
    assert ui.constraints == ["pin A:20 B:12"] and not ui.session.previewed and not ui.state.dragging
    assert [20, 12] in matrix.chart.path.T.tolist()
    matrix.pull(start, end)
    matrix.release(end)
    assert ui.constraints == ["pin A:14 B:25"]
    matrix.click(end)
    assert ui.state.selected_constraints == ui.session.snapshot.constraints
    ui.keys("Del")
    assert ui.constraints == []


def test_pinning_by_keys(matrix):
    matrix.plot.setFocus()
    matrix.ui.keys("Shift+Down", "Right", "Right", "Return")
    assert matrix.ui.constraints == ["pin A:11 B:3"]


def test_pointer_and_selection_are_linked_both_ways(matrix):
    ui = matrix.ui
    matrix.hover(matrix.point(20, 12))
    assert ui.state.pointer == ui.residue("A", 20)
    assert re.match(r"A:20 \w  ·  B:12 \w\nA pin here costs", matrix.panel.readout.text())
    ui.move(ui.residue("C", 9))
    column = ui.residue("C", 9).column
    assert matrix.plot.picture.pointer == tuple(ui.session.alignment.residue_at(row, column) for row in (0, 1))
    ui.select(["A"], ui.residue("A", 5).column, ui.residue("A", 9).column + 1)
    assert matrix.plot.picture.selection == ((4, 9), None)
    matrix.pull(matrix.point(5, 11), matrix.point(12, 16), SHIFT)
    matrix.release(matrix.point(12, 16))
    assert (ui.state.selection.rows, ui.state.selection.columns.start) == ((0, 1), ui.residue("A", 5).column)
    matrix.menu(matrix.point(30, 30), "Align the Selected")
    assert ui.constraints == ["region A:5-12 B:11-16"]


def test_rows_are_chosen_and_followed(matrix):
    matrix.choose(matrix.panel.across, "C")
    assert matrix.chart.pairing == (("A",), ("C",))
    matrix.ui.press(("A", 5), CONTROL)
    for row in "BC":  # a selection that only passes over two rows
        matrix.ui.move((row, 8))
    matrix.ui.release(("C", 8))
    assert matrix.ui.state.selection.rows == (0, 1, 2) and matrix.chart.pairing == (("A",), ("C",))
    matrix.ui.select(["B", "C"], 0, 3)
    matrix.settle()
    assert matrix.chart.pairing == (("B",), ("C",))
    matrix.ui.edit(lambda document: document.add("pin B:9 A:4"))
    matrix.settle()
    assert matrix.chart.pairing == (("B",), ("A",))
    matrix.ui.edit(lambda document: document.delete_rows(["A", "B"], release=True))
    matrix.settle()
    assert matrix.plot.picture is None and "two sequences" in matrix.panel.message.text()


def test_the_sides_of_the_last_repair(matrix):
    matrix.choose(matrix.panel.source, "Sides of last repair")
    assert "repaired nothing" in matrix.panel.message.text()
    matrix.ui.edit(lambda document: document.add("pin A:20 C:10", moving=["A", "B"]))
    matrix.settle()
    assert matrix.chart.pairing == (("A", "B"), ("C",))
    matrix.click(matrix.point(30, 25))
    assert len(matrix.ui.constraints) == 2 and matrix.chart.pairing == (("A", "B"), ("C",))


@pytest.mark.parametrize("kind", ["pin", "region", "apart", "before", "lock"])
def test_every_kind_of_constraint_is_drawn(matrix, kind):
    matrix.ui.edit(lambda document: document.lock(8, 18) if kind == "lock" else document.add(f"{kind} A:8-18 B:12-22"))
    matrix.settle()
    drawn = matrix.pixels_of(KINDS[kind].colour)
    matrix.panel.toggles["constraints"].trigger()
    assert drawn > matrix.pixels_of(KINDS[kind].colour) + 100


def test_zooming_keeps_the_cell_under_the_pointer_and_shows_the_numbers(matrix):
    point = matrix.point(20, 19)
    matrix.wheel(point, 8)
    frame = matrix.plot.frame
    assert frame.detailed and frame.cell_width == pytest.approx(frame.cell_height)
    assert np.floor(frame.place(QPointF(point))).tolist() == [19, 18]
    cost = matrix.plot.picture.heat
    matrix.choose(matrix.panel.heat, "DP score")
    assert cost.values.min() == 0 and cost.tile.arrows is not None
    assert np.diagonal(matrix.plot.picture.heat.values).min() > 10
    matrix.pull(point, point - QPoint(100, 0))
    matrix.release(point - QPoint(100, 0))
    assert matrix.plot.frame.left == pytest.approx(frame.left + 100 / frame.cell_width) and not matrix.ui.constraints
    matrix.ui.keys("0")
    assert matrix.plot.frame[1:] == pytest.approx((0, 0, 40, 39))


def test_domains_on_the_axes_select_and_align(ui):
    matrix = Matrix(ui, InternalDocument.example())
    assert matrix.chart.pairing == (("CRKL",), ("GRB2",))
    matrix.click(QPoint(matrix.point(1, 100).x(), round(matrix.plot.frame.area.top()) - 8))
    assert ui.state.selection.stretches(ui.session.alignment) == (Stretch("GRB2", 60, 152),)
    matrix.menu(matrix.point(150, 30), "Align SH3 with SH3")
    assert shared(ui.session.document, Stretch("CRKL", 123, 183), Stretch("GRB2", 1, 58)) > 50


def test_a_large_matrix_comes_in_tiles_and_keeps_its_path_visible(ui):
    rng = random.Random(2)
    root = letters(rng, 6000, "ACGT")
    document = InternalDocument.from_rows({"A": root, "B": mutated(rng, root, 0.05, "ACGT")[30:]})
    document.align()
    matrix = Matrix(ui, document)
    ui.until(lambda: matrix.view.ready)
    assert not matrix.plot.picture.heat.tile.grid.exact
    assert matrix.pixels_of(PATH.colour) > matrix.plot.frame.area.width()
    matrix.click(matrix.point(3000, 3000))
    assert not ui.constraints and not matrix.plot.fitted
    matrix.plot.zoom_to(Box(4000, 3970, 4001, 3971))
    ui.until(lambda: matrix.view.ready)
    assert matrix.view.loader.value_at(4000, 3970, COST) == (0, True)
    assert matrix.view.loader.store.nbytes < 6000 * 6000 / 2
    ui.keys("Ctrl+M")
    matrix.settle()
    assert matrix.view.loader.store.nbytes == 0


def test_other_features_layers(ui, monkeypatch):
    def refuse(document, down, across):
        raise InputError("too long for this layer")

    for layer in (
        HeatLayer("eye", "Eye", legend="Eye", compute=lambda document, down, across: np.eye(40, 39), low=0, high=1),
        HeatLayer("refusing", "Refusing", legend="Refusing", compute=refuse),
        DiagonalLayer("runs", "Runs", compute=lambda document, down, across: [Diagonal(4, 20, 9, 3.0)]),
    ):
        monkeypatch.setitem(LAYERS, layer.key, layer)
    matrix = Matrix(ui, family())
    matrix.choose(matrix.panel.heat, "Eye")
    assert np.array_equal(matrix.plot.picture.heat.values, np.eye(40, 39))
    QTest.keyClick(matrix.panel.heat, Qt.Key.Key_Down)
    matrix.settle()
    assert "long for this layer" in ui.message and matrix.plot.picture.layer is COST
    matrix.panel.toggles["runs"].trigger()
    matrix.settle()
    matrix.click(matrix.point(8, 24))
    assert ui.constraints == ["pin A:5-13 B:21-29"]


def test_it_exports_as_a_figure_with_real_text(ui, tmp_path):
    matrix = Matrix(ui, family(["<b>A&", "B"]))
    matrix.click(matrix.point(20, 12))
    matrix.wheel(matrix.point(20, 12), 8)
    for name in ("m.svg", "m.pdf", "m.png", "m.doc"):
        ui.window.features[MatrixDock].export(str(tmp_path / name))
        ui.settle()
    texts = {element.text for element in ElementTree.parse(tmp_path / "m.svg").iter() if element.tag.endswith("text")}
    assert {"<b>A&", "B", "Score lost by a pin here", "Pin", "0", matrix.chart.down.letters[19]} <= texts
    assert b"/FontFile" in (tmp_path / "m.pdf").read_bytes()
    assert QImage(str(tmp_path / "m.png")).width() > 2000
    assert "must end in" in ui.message and not (tmp_path / "m.doc").exists()


def test_the_controls_do_not_overlap_in_the_lowest_panel(matrix):
    window, panel = matrix.ui.window, matrix.panel
    matrix.click(matrix.point(20, 12))
    window.resizeDocks([window.docks["matrix"]], [1], Qt.Orientation.Vertical)
    matrix.settle()
    combos = [combo.geometry() for combo in (panel.source, panel.down, panel.across, panel.heat)]
    assert all(upper.bottom() < lower.top() for upper, lower in pairwise(combos))


def test_it_opens_on_the_rows_of_the_newest_constraint(ui):
    ui.load(dict.fromkeys("ABC", "MKVLTAGHE"))
    ui.edit(lambda document: document.add("pin B:3 C:3"))
    assert Matrix(ui, ui.session.document).chart.pairing == (("B",), ("C",))
