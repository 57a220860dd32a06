import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pinalign.app.state.selection import Cell, Selection
from pinalign.engine import Stretch
from tests.app.driver import CONTROL, LEFT, PLAIN, SHIFT

ROWS = {"A": "MKV--TAGHE", "B": "MKVQLT-GHE", "C": "M-VQLTAG-E", "D": "MKVQLTAGHE"}
LARGE = {f"row{number}": "MKVQLTAGHE" * 40 for number in range(90)}


@pytest.fixture
def ui(ui):
    ui.load(ROWS)
    return ui


def wheel(ui, point, notches, modifiers=PLAIN):
    turn, none = QPoint(0, 120 * notches), Qt.MouseButton.NoButton
    event = QWheelEvent(point, point, QPoint(), turn, none, modifiers, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(ui.canvas, event)


def test_three_ways_to_drag_out_a_block(ui):
    block = Selection((0, 1, 2), range(3, 7))
    ui.drag(("C", 6), ("A", 3), CONTROL)
    assert ui.state.selection == block
    ui.keys("Esc")
    assert not ui.state.selection
    ui.drag(("A", 3), ("C", 6))  # from a gap
    assert ui.state.selection == block
    ui.keys("Esc", "Ctrl+2")
    ui.drag(("C", 6), ("A", 3))
    assert (ui.state.selection, ui.constraints) == (block, [])
    assert block.stretches(ui.session.alignment) == (Stretch("A", 4, 5), Stretch("B", 4, 6), Stretch("C", 3, 6))


def test_shift_extends_from_the_corner_that_stays(ui):
    ui.click(("B", 4))
    ui.click(("C", 6), SHIFT)
    assert ui.state.selection == Selection((1, 2), range(4, 7))
    ui.keys("Shift+Right", "Shift+Up", "Shift+Up")
    assert ui.state.selection == Selection((0, 1), range(4, 8))
    ui.keys("End")
    assert (ui.state.selection, ui.state.cursor) == (Selection(), Cell(0, 9))


def test_a_double_click_selects_a_run(ui):
    QTest.mouseDClick(ui.canvas, LEFT, PLAIN, ui.point(("C", 4)))
    assert ui.state.selection == Selection((2,), range(2, 8))


def test_names_select_rows_and_the_ruler_columns(ui):
    ui.click_name("A")
    ui.click_name("C", SHIFT)
    ui.click_name("B", CONTROL)
    assert ui.state.selection == Selection((0, 2), range(10), "rows")
    ui.trigger("invert_rows")
    assert ui.state.selection.rows == (1, 3)
    ui.click_name("D")
    assert ui.state.selection.rows == (3,)
    ui.click_ruler(6)
    ui.click_ruler(2, SHIFT)
    assert ui.state.selection == Selection((0, 1, 2, 3), range(2, 7), "columns")
    ui.keys("Ctrl+A")
    assert ui.state.selection == Selection((0, 1, 2, 3), range(10), "rows")


def test_hidden_rows_are_neither_shown_nor_selected(ui):
    ui.load(ROWS, hidden=frozenset("B"))
    assert ui.viewport.rows.tolist() == [0, 2, 3]
    ui.drag(("A", 0), ("C", 2), CONTROL)
    assert ui.state.selection.rows == (0, 2)
    ui.keys("Down")
    assert ui.state.cursor.row == 2


def test_selection_and_cursor_follow_their_rows(ui):
    ui.click_name("C")
    ui.click_name("A", CONTROL)
    ui.edit(lambda document: document.delete_rows(["A"]))
    assert (ui.state.selection.names(ui.session.alignment), ui.state.cursor) == (("C",), None)


def test_the_cursor_stays_in_view(ui):
    ui.load(LARGE)
    ui.keys("Ctrl+End")
    assert ui.state.cursor == Cell(89, 399)
    assert ui.canvas.rect().contains(ui.viewport.rect(89, 399).toRect())


def test_the_wheel_scrolls_and_with_ctrl_zooms_about_the_pointer(ui):
    ui.load(LARGE)
    point = QPointF(505, 205)
    wheel(ui, point, -3)
    wheel(ui, point, -5, SHIFT)
    assert ui.viewport.x > 0 and ui.viewport.y > 0
    cell, zoom = ui.viewport.cell_at(point), ui.state.zoom
    wheel(ui, point, 2, CONTROL)
    assert ui.state.zoom > zoom and ui.viewport.cell_at(point) == cell
    ui.keys("Ctrl+0")
    assert ui.state.zoom == zoom
