from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from tests.app.driver import LEFT, PLAIN
from tests.app.features.display.test_display import pick, random_rows


def test_the_overview_moves_either_view(window, ui):
    ui.load(random_rows(200, 1000))
    pick(ui, "View", "dock.overview")
    overview = window.docks.widget("overview")
    middle = overview.map_rect().center()
    QTest.mouseClick(overview, LEFT, PLAIN, middle.toPoint())
    assert 500 in ui.viewport.columns and 100 in ui.viewport.lines
    assert overview.frame_rect().contains(middle)
    ui.keys("Ctrl+Shift+W")
    QTest.mouseClick(overview, LEFT, PLAIN, QPoint(overview.width() * 3 // 4, round(middle.y())))
    assert window.view.columns.start > 600 and 100 in window.view.lines
    assert overview.frame_rect().left() > middle.x()
