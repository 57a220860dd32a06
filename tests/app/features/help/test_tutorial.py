"""The tutorial's steps, followed as written."""

import re
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QTabBar

from pinalign.app.features.exporting.export_dialog import ExportDialog
from pinalign.app.features.help.tutorial import Tutorial
from pinalign.app.state.selection import Cell
from pinalign.app.views.widgets.form_dialog import FormDialog
from pinalign.app.window import MainWindow
from pinalign.engine.document.internal import InternalDocument
from tests.app.driver import LEFT, PLAIN, Driver
from tests.app.features.domains.test_domains import (
    CRKL_SH2,
    CRKL_SH3,
    GRB2_FIRST,
    GRB2_LAST,
    GRB2_SH2,
    drag_in_overview,
    overview,
)
from tests.app.features.files.test_files import choose, focus, showing
from tests.domain_cases import shared

ROOT = Path(__file__).parents[4]
TEXT = (ROOT / "resources" / "help" / "tutorial.md").read_text("utf-8")


def panel(ui):
    return ui.window.features[Tutorial].frame.panel()


def turn_to(ui, heading):
    QTest.mouseClick(panel(ui).next, LEFT)
    assert panel(ui).text.toPlainText().startswith(heading)


def told(ui, words):
    """The words, once it is sure that the page on show has them."""
    assert words in panel(ui).text.toPlainText().replace("Cmd+", "Ctrl+")
    return words


def click_button(ui, text):
    (button,) = (
        each for each in ui.window.findChildren(QAbstractButton) if each.isVisible() and each.text() == told(ui, text)
    )
    QTest.mouseClick(button, LEFT)
    ui.settle()


def drag_a_pin(ui):
    rows, score = ui.rows, ui.session.document.score
    ui.keys(told(ui, "Ctrl+G"))
    field = showing(ui, FormDialog).findChild(QLineEdit)
    QTest.keyClicks(field, told(ui, "GRB2:36") + "\r")
    focus(ui)
    target = ui.state.cursor
    dragged = Cell(ui.row("NCK1"), target.column + 1)
    assert rows["GRB2"][target.column] == "W" and dragged.row == target.row + 3
    assert rows["NCK1"][target.column : target.column + 2] == told(ui, "WW")
    number = ui.session.alignment.residue_at(*dragged) + 1
    ui.press(dragged)
    point = ui.move(target)
    assert ui.session.previewed.document.rows != rows == ui.rows
    ui.release(point)
    assert ui.constraints == [f"pin NCK1:{number} GRB2:36"] and ui.session.document.score < score
    ui.keys(told(ui, "Ctrl+Z"))
    assert ui.rows == rows and not ui.session.modified


def test_the_tutorial_can_be_followed(ui, tmp_path):
    ui.keys("F1")
    assert ui.session.alignment.height == 7 and ui.session.snapshot.aligned and not ui.session.modified
    assert ui.window.docks.is_showing("domains") and ui.window.docks.is_showing("matrix")
    turn_to(ui, "Drag a pin")
    drag_a_pin(ui)

    turn_to(ui, "Force a domain")
    assert shared(ui.session.document, CRKL_SH3, GRB2_LAST) > 50
    drag_in_overview(ui, CRKL_SH3, GRB2_FIRST)
    assert shared(ui.session.document, CRKL_SH3, GRB2_FIRST) > 50

    turn_to(ui, "Meet a conflict")
    rows, (region,) = ui.rows, ui.session.snapshot.constraints
    drag_in_overview(ui, CRKL_SH2, GRB2_SH2)
    assert ui.rows == rows and region in ui.state.faulty_constraints and "cannot both hold" in ui.message
    ui.choose(told(ui, "Release the region"))
    assert [each.enabled for each in ui.session.snapshot.constraints] == [False, True]
    assert shared(ui.session.document, CRKL_SH2, GRB2_SH2) > 70

    turn_to(ui, "Align a domain everywhere")
    view = overview(ui)
    QTest.mouseClick(view.viewport(), LEFT, PLAIN, view.bar(CRKL_SH3).center().toPoint())
    assert ui.state.cursor == ui.residue("CRKL", 123)
    click_button(ui, "Align in all…")
    click_button(ui, "Align 7 Sequences")
    focus(ui)
    assert not isinstance(QApplication.focusWidget(), QAbstractButton)  # Space would press it
    ui.keys(told(ui, "Ctrl+R"))
    assert len(ui.session.snapshot.constraints[-1].stretches) == 7 and ui.session.next_undo.description == "align"

    turn_to(ui, "Keep your work")
    assert not panel(ui).next.isEnabled()
    ui.keys(told(ui, "Ctrl+S"))
    choose(ui, tmp_path / "mine.pinalign")
    ui.keys(told(ui, "Ctrl+Shift+E"))
    QTest.mouseClick(showing(ui, ExportDialog).export_button, LEFT)
    choose(ui, tmp_path / "mine.fa")
    assert InternalDocument.open(tmp_path / "mine.pinalign").constraints == ui.session.snapshot.constraints
    assert InternalDocument.open(tmp_path / "mine.fa").rows == ui.rows


def test_the_tutorial_leaves_open_work_alone(ui):
    ui.load({"a": "MKW", "b": "M-W"})
    ui.keys("F1")
    other = Driver(MainWindow.windows[-1])
    other.settle()
    assert list(ui.rows) == ["a", "b"] and "GRB2" in other.rows and panel(other).isVisible()
    assert other.window.close()  # without a question, as nothing was changed


def test_every_key_it_names_is_bound(window):
    bound = {keys.toString() for action in window.actions() for keys in action.shortcuts()}
    assert set(re.findall(r"Ctrl\+(?:Shift\+)?[A-Z/]|F\d", TEXT)) - bound == set()


def test_the_manual_has_the_same_text_with_pictures():
    manual = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    assert re.sub(r"!\[.*\n\n", "", manual) == TEXT


def test_the_tutorial_can_be_closed_from_a_tab(ui):
    ui.trigger("tutorial")
    frame = ui.window.features[Tutorial].frame
    ui.window.tabifyDockWidget(ui.window.docks["constraints"], frame)
    ui.window.docks.show("constraints")
    ui.settle()
    bar, index = next(
        (bar, index)
        for bar in ui.window.findChildren(QTabBar)
        for index in range(bar.count())
        if bar.isVisible() and bar.tabText(index) == "Tutorial"
    )
    bar.customContextMenuRequested.emit(bar.tabRect(index).center())
    menu = QApplication.activePopupWidget()
    menu.actions()[0].trigger()
    menu.close()
    assert frame.isHidden()
