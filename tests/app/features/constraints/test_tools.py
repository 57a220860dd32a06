import pytest

from tests.app.driver import SHIFT

ROWS = dict.fromkeys("ABC", "MKVLAAGIWHCDERSTYPQNF")


@pytest.fixture(autouse=True)
def loaded(ui):
    ui.load(ROWS)


@pytest.mark.parametrize(("keys", "kind"), [("Ctrl+3", "region"), ("Ctrl+4", "apart"), ("Ctrl+5", "before")])
def test_two_drags_make_each_kind(ui, keys, kind):
    ui.keys(keys)
    ui.drag(("A", 9), ("A", 13))
    assert "A:10-14" in ui.message and not ui.constraints
    ui.drag(("C", 7), ("C", 10))
    assert ui.constraints == [f"{kind} A:10-14 C:8-11"] and not ui.message
    assert not ui.window.commands[f"make_{kind}"].isChecked()


def test_the_hint_goes_with_the_tool(ui):
    ui.keys("Ctrl+3")
    ui.move(("A", 9))
    assert ui.window.status.hints.text().startswith("Drag along a stretch")
    ui.keys("Esc")
    assert not ui.window.status.hints.text()


def test_the_selection_is_the_first_pick_and_shift_picks_more(ui):
    ui.select(["B"], 2, 6)
    ui.trigger("make_region")
    ui.drag(("A", 9), ("A", 13), SHIFT)
    ui.click(("C", 4), SHIFT)
    ui.choose("Make the region")
    assert ui.constraints == ["region B:3-6 A:10-14 C:5"]


def test_a_block_of_several_rows_needs_no_second_pick(ui):
    ui.select(["A", "B"], 2, 6)
    ui.keys("Ctrl+4")
    assert ui.constraints == ["apart A:3-6 B:3-6"]
    assert ui.residue("A", 3).column != ui.residue("B", 3).column


def test_the_keyboard_alone_orders_two_blocks_in_one_step(ui):
    ui.select(["A", "B"], 9, 11)
    ui.keys("Ctrl+5")
    ui.select(["C"], 3, 4)
    ui.keys("Ctrl+5")
    assert ui.constraints == ["before A:10-11 C:4", "before B:10-11 C:4"]
    ui.keys("Ctrl+Z")
    assert not ui.constraints


def test_escape_gives_the_mouse_back_to_pinning(ui):
    ui.keys("Ctrl+3")
    ui.drag(("A", 9), ("A", 13))
    ui.keys("Esc")
    ui.drag(("A", 2), ("B", 4))
    assert ui.constraints == ["pin A:3 B:5"]


def test_locked_columns_refuse_a_pin_that_would_part_them(ui):
    ui.keys("Ctrl+L")
    assert "Select the columns" in ui.message
    ui.click_ruler(4)
    ui.click_ruler(7, SHIFT)
    ui.keys("Ctrl+L")
    assert ui.constraints == ["lock A:5=xxxx B:5=xxxx C:5=xxxx"]
    ui.drag(("A", 1), ("B", 12))
    assert len(ui.constraints) == 1 and "locked" in ui.message
