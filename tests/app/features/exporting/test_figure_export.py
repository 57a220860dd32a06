from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from pinalign.app.features.exporting.figure_dialog import FigureDialog
from tests.app.driver import LEFT, PLAIN
from tests.app.features.display.test_display import FAMILY, choose_file, random_rows


def test_a_figure_is_previewed_and_exported(window, ui, tmp_path):
    ui.load(FAMILY)
    ui.select(["a", "c"], 2, 8)
    ui.keys("Ctrl+Shift+F")
    dialog = window.findChild(FigureDialog)
    before = dialog.picture.pixmap().toImage()
    QTest.mouseClick(dialog.boxes["logo"], LEFT, PLAIN, QPoint(8, 8))
    QTest.keyClicks(dialog.kinds, "S")
    ui.settle()
    assert dialog.picture.pixmap().height() > before.height() > 0
    QTest.mouseClick(dialog.save_button, LEFT)
    choose_file(ui, tmp_path / "figure")
    drawing = (tmp_path / "figure.svg").read_text()
    assert ">Logo<" in drawing and ">c<" in drawing and ">b<" not in drawing


def test_a_figure_that_is_too_large_cannot_be_exported(window, ui):
    ui.load(random_rows(2, 3000))
    ui.keys("Ctrl+Shift+F")
    dialog = window.findChild(FigureDialog)
    dialog.wrap.setValue(0)
    QTest.keyClick(dialog.kinds, Qt.Key.Key_End)
    ui.settle()
    assert "too large" in dialog.note.text() and not dialog.save_button.isEnabled()


def test_a_stretch_of_one_row_is_not_taken_for_the_figure(window, ui):
    ui.load(FAMILY)
    ui.select(["a"], 2, 8)
    ui.keys("Ctrl+Shift+F")
    dialog = window.findChild(FigureDialog)
    assert dialog.options().rows is None and dialog.extent.count() == 2
