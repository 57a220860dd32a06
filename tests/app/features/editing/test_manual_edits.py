import threading

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pinalign.app.state.selection import Cell
from pinalign.app.views.widgets.form_dialog import FormDialog
from pinalign.engine import Pin, Stretch
from tests.app.driver import CONTROL, LEFT, SHIFT

ROWS = {"A": "MKVL--AW", "B": "MKVLIEAW", "C": "MKV-IEAW"}
PIN = Pin((Stretch("A", 3, 3), Stretch("B", 3, 3)), label="<b>core")


def fill_in(ui, *texts):
    (dialog,) = (each for each in ui.window.findChildren(FormDialog) if each.isVisible())
    for field, text in zip(dialog.fields, texts, strict=False):
        field.clear()
        QTest.keyClicks(field, text)
    QTest.keyClick(dialog.fields[0], Qt.Key.Key_Return)
    ui.settle()
    return dialog


def test_space_and_backspace_work_as_in_a_text_editor(ui):
    ui.load(ROWS)
    ui.click(("B", 2))
    ui.keys("Space", "Space")
    assert (ui.rows["B"], ui.state.cursor) == ("MK--VLIEAW", Cell(1, 4))
    ui.keys("Backspace", "Backspace")
    assert (ui.rows, ui.state.cursor) == (ROWS, Cell(1, 2))
    ui.keys("Backspace")
    assert ui.rows == ROWS
    assert "no gap to delete" in ui.message


def test_keys_that_come_faster_than_the_worker_all_count(ui):
    ui.load(ROWS)
    ui.click(("B", 7))
    gate = threading.Event()
    ui.session.edit(lambda _: gate.wait())
    for _ in range(4):
        QTest.keyClick(ui.canvas, Qt.Key.Key_Right, CONTROL)
    gate.set()
    ui.settle()
    assert (ui.rows["B"], ui.state.cursor) == ("MKVLIEA----W", Cell(1, 11))


def test_an_edit_that_breaks_a_pin_offers_to_release_it_as_one_step(ui):
    ui.load(ROWS, constraints=(PIN,))
    ui.click(("A", 1))
    ui.keys("Space")
    assert "<b>core" in ui.message
    assert (ui.rows, ui.state.faulty_constraints) == (ROWS, (PIN,))
    ui.choose("Release and Edit")
    assert (ui.rows["A"].rstrip("-"), ui.constraints) == ("M-KVL--AW", [f"{PIN} enabled=no"])
    ui.keys("Ctrl+Z")
    assert (ui.rows, ui.constraints) == (ROWS, [str(PIN)])


def test_space_presses_a_focused_button_and_does_not_edit(ui):
    ui.load(ROWS, constraints=(PIN,))
    ui.click(("A", 1))
    ui.keys("Space")
    list(ui.window.banner.buttons)[1].setFocus()
    ui.keys("Space")
    assert (ui.rows, ui.message) == (ROWS, "")


def test_a_selection_slides_by_key_and_is_kept_with_one_more(ui):
    ui.load(ROWS)
    ui.drag(("A", 2), ("A", 3), CONTROL)
    ui.keys("Ctrl+Right", "Ctrl+Right", "Ctrl+Left")
    assert (ui.rows["A"], ui.state.selection.columns) == ("MK-VL-AW", range(3, 5))
    ui.keys("Ctrl+K")
    assert ui.constraints == ["pin A:3-4 B:4-5"]


def test_shift_drag_previews_then_makes_one_undo_step(ui):
    ui.load(ROWS)
    ui.press(("A", 2), SHIFT)
    ui.move(("A", 3))
    end = ui.move(("A", 4))
    assert (ui.viewport.alignment.text(0), ui.rows) == ("MK--VLAW", ROWS)
    ui.release(end, SHIFT)
    assert (ui.rows["A"], ui.state.selection.columns) == ("MK--VLAW", range(4, 5))
    ui.choose("Keep Placement")
    assert ui.constraints == ["pin A:3 B:5"]
    ui.keys("Ctrl+Z", "Ctrl+Z")
    assert ui.rows == ROWS


def test_escape_cancels_a_slide_and_a_refused_one_goes_back(ui):
    ui.load(ROWS, constraints=(PIN,))
    ui.press(("A", 2), SHIFT)
    end = ui.move(("A", 4))
    assert "would break" in ui.window.status.hints.text()
    ui.keys("Esc")
    ui.release(end, SHIFT)
    assert (ui.viewport.alignment.text(0), ui.message) == (ROWS["A"], "")
    ui.drag(("A", 2), ("A", 4), SHIFT)
    assert (ui.viewport.alignment.text(0), ui.state.selection.columns) == (ROWS["A"], range(2, 3))
    assert "would break" in ui.message


def test_a_gap_in_whole_columns_takes_hidden_rows_along(ui):
    ui.load(ROWS, hidden=frozenset("C"))
    ui.click_ruler(1)
    ui.keys("Space")
    assert ui.rows["C"] == "M-KV-IEAW"
    ui.keys("Ctrl+E")
    assert ui.rows == ROWS


def test_gathering_and_lining_up(ui):
    ui.load({"A": "MW-C-HFYK", "B": "MWCHF--YK", "C": "MWCAAHFYK"})
    ui.drag(("A", 1), ("A", 7), CONTROL)
    ui.keys("Ctrl+J")
    assert ui.rows["A"] == "MWC--HFYK"
    ui.drag(("B", 1), ("A", 7), CONTROL)
    ui.keys("Ctrl+Shift+J")
    assert ui.rows["A"] == ui.rows["B"] == "MWC--HFYK"
    ui.trigger("remove_all_gaps")
    assert ui.rows["A"] == "MWCHFYK"


def test_residues_change_only_behind_the_switch(ui):
    ui.load(ROWS)
    ui.click(("B", 1))
    ui.keys("Del", "g")
    assert ui.rows == ROWS
    ui.choose("Allow Changing")
    QTest.keyClicks(ui.canvas, "gh")
    ui.settle()
    ui.keys("Del")
    assert ui.rows["B"] == "MGH-IEAW"
    ui.load(ROWS)
    assert not ui.window.commands["allow_residues"].isChecked()


def test_delete_takes_gaps_columns_or_rows(ui):
    ui.load(ROWS)
    ui.drag(("A", 3), ("A", 6), CONTROL)
    ui.keys("Del")
    assert ui.rows["A"] == "MKVLAW--"
    ui.trigger("allow_residues")
    ui.click_ruler(0)
    ui.keys("Del")
    ui.click_name("B")
    ui.keys("Del")
    assert ui.rows == {"A": "KVLAW--", "C": "KV-IEAW"}


def test_f2_renames_and_explains_a_taken_name(ui):
    ui.load(ROWS, constraints=(PIN,))
    ui.click_name("A")
    ui.keys("F2")
    assert "already named B" in fill_in(ui, "B").error.text()
    fill_in(ui, "first", "a description")
    assert ui.session.alignment.sequences[0].description == "a description"
    assert ui.constraints[0].startswith("pin first:3 B:3")


def test_rows_move_by_key_and_by_dragging_their_names(ui):
    ui.load(ROWS)
    ui.click_name("A")
    ui.keys("Ctrl+Down", "Ctrl+Down", "Ctrl+Down", "Ctrl+Up")
    assert (list(ui.rows), ui.state.selection.rows) == (["B", "A", "C"], (1,))
    names, below = ui.window.pane.names, QPoint(20, ui.point(("C", 0)).y() + 8)
    QTest.mousePress(names, LEFT, pos=QPoint(20, ui.point(("A", 0)).y()))
    QTest.mouseMove(names, below)
    QTest.mouseRelease(names, LEFT, pos=below)
    ui.settle()
    assert list(ui.rows) == ["B", "C", "A"]
    ui.trigger("sort_by_name")
    assert list(ui.rows) == ["A", "B", "C"]


def test_hiding_and_showing(ui):
    ui.load(ROWS)
    ui.click_name("B")
    ui.keys("Ctrl+Shift+H")
    assert ui.viewport.rows.tolist() == [0, 2]
    ui.choose("Show All")
    assert ui.viewport.rows.tolist() == [0, 1, 2]


def test_turning_a_row_reveals_a_duplicate(ui):
    ui.load({"A": "AACG-", "B": "-CGTT", "C": "AAAAA"})
    ui.click_name("B")
    ui.trigger("reverse_complement")
    ui.trigger("find_duplicates")
    assert "A = B" in ui.message
    ui.choose("Delete Duplicates")
    assert list(ui.rows) == ["A", "C"]


def test_copy_and_paste(ui):
    ui.load(ROWS)
    ui.drag(("A", 2), ("B", 5), CONTROL)
    ui.keys("Ctrl+C")
    assert QApplication.clipboard().text() == ">A\nVL--\n>B\nVLIE\n"
    QApplication.clipboard().setText(">new\nMKVIEAW\n")
    ui.keys("Ctrl+V")
    assert (ui.rows, ui.state.selection.rows) == (ROWS | {"new": "MKV-IEAW"}, (3,))


def test_going_to_a_column_or_a_residue(ui):
    ui.load({"A": "-" * 300 + "MKVL" * 50, "B": "MKVLW" * 100})
    ui.trigger("go_to")
    assert "500 columns" in fill_in(ui, "501").error.text()
    fill_in(ui, "A:150")
    assert ui.state.cursor == Cell(0, 449)
    assert 449 in ui.viewport.columns
    for place, column in ((":2", 301), ("20", 19)):
        ui.window.activateWindow()
        ui.until(ui.window.isActiveWindow)
        ui.keys("Ctrl+G")
        fill_in(ui, place)
        assert ui.state.cursor == Cell(0, column)


def test_the_keys_follow_into_the_wrapped_view(ui):
    ui.load(ROWS)
    ui.click(("B", 2))
    ui.trigger("wrap")
    assert ui.window.view is not ui.window.pane
    ui.keys("Space")
    assert ui.rows["B"] == "MK-VLIEAW"


def test_the_right_button_neither_drops_dragged_names_nor_opens_a_menu(ui):
    ui.load(ROWS)
    ui.click_name("A")
    names, below = ui.window.pane.names, QPoint(20, ui.point(("C", 0)).y() + 8)
    QTest.mousePress(names, LEFT, pos=QPoint(20, ui.point(("A", 0)).y()))
    QTest.mouseMove(names, below)
    QTest.mouseClick(names, Qt.MouseButton.RightButton, pos=below)
    names.contextMenuEvent(QContextMenuEvent(QContextMenuEvent.Reason.Mouse, below, names.mapToGlobal(below)))
    ui.settle()
    assert ui.state.dragging and list(ui.rows) == ["A", "B", "C"]
    assert not ui.window.commands.context_menu("names").isVisible()
    QTest.mouseRelease(names, LEFT, pos=below)
    ui.settle()
    assert list(ui.rows) == ["B", "C", "A"]
