import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from pinalign.app.features.constraints import ConstraintFiles
from pinalign.engine.constraints.holding import broken
from pinalign.engine.document.internal import InternalDocument

SH2, SH3 = "region CRKL:14-102 GRB2:60-152 label=SH2", "region CRKL:123-183 GRB2:1-58 label=SH3"
ROWS = dict.fromkeys("ABC", "MKVLAAGIWHCDERSTYPQNF")


def type_constraint(ui, text):
    ui.keys("Ctrl+Shift+L")
    entry = ui.window.docks.widget("constraints").entry
    entry.setText(text)
    ui.keys("Return")
    return entry


def point_at(ui, widget):
    QTest.mouseMove(ui.window.windowHandle(), widget.mapTo(ui.window, QPoint(8, 8)))
    ui.settle()


def test_the_sh2_conflict_of_the_example_is_previewed_resolved_and_undone(ui):
    document = InternalDocument.example()
    document.align(method="progressive", constraints=[SH2])
    ui.load(document)
    before = ui.session.snapshot
    entry = type_constraint(ui, SH3)
    assert ui.session.snapshot is before and entry.text() == SH3
    assert "They cross" in ui.message and "switch off region “SH2”" in ui.message
    assert before.constraints[0] in ui.state.faulty_constraints

    point_at(ui, next(iter(ui.window.banner.buttons)))
    previewed = ui.session.scene.snapshot
    assert list(map(str, previewed.active_constraints)) == [SH3] and ui.session.snapshot is before
    assert ui.state.faulty_constraints == ()
    point_at(ui, ui.window.status)
    assert ui.session.scene.snapshot is before and before.constraints[0] in ui.state.faulty_constraints

    ui.choose("Release")
    assert ui.constraints == [f"{SH2} enabled=no", SH3] and not entry.text()
    assert ui.session.alignment.texts() == previewed.alignment.texts()
    assert not broken(ui.session.snapshot.active_constraints, ui.session.alignment)
    ui.trigger("undo")
    assert ui.session.snapshot is before


def test_a_refused_drag_offers_the_lighter_pin(ui):
    ui.load(ROWS)
    ui.edit(lambda document: document.add("pin A:10 B:10 weight=3", "pin B:10 C:10"))
    ui.drag(ui.residue("A", 5), ui.residue("C", 15))
    assert len(ui.constraints) == 2
    ui.choose("Release")
    assert ui.constraints == ["pin A:10 B:10 weight=3", "pin B:10 C:10 enabled=no", "pin A:5 C:15"]


@pytest.mark.parametrize("text", ["pin A:5 B:15", "pin A:1 A:2"])
def test_declining_or_having_no_way_in_changes_nothing(ui, text):
    ui.load(ROWS)
    ui.edit(lambda document: document.add("pin A:10 B:10"))
    before = ui.session.snapshot
    type_constraint(ui, text)
    if "B" in text:
        ui.choose("Leave")
    else:
        assert "can never hold" in ui.message and not ui.window.banner.buttons
    assert ui.session.scene.snapshot is before


def test_a_conflicting_file_keeps_its_best_subset_and_lists_the_rest(ui, tmp_path):
    (tmp_path / "my.pins").write_text("pin A:2 B:20 weight=3\npin A:10 B:10 weight=2\npin A:12 B:12 weight=2\n")
    ui.load(ROWS)
    ui.window.features[ConstraintFiles].import_path(str(tmp_path / "my.pins"))
    ui.settle()
    assert "Kept 2 of 3" in ui.message and "Dropped: pin A:2 B:20" in ui.message
    ui.choose("List")
    assert list(map(str, ui.window.docks.widget("constraints").model.shown)) == ["pin A:2 B:20 weight=3 enabled=no"]
    ui.trigger("undo")
    assert not ui.constraints
