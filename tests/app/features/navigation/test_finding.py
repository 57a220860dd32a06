from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest

from pinalign.app.features.navigation.finding import Finder
from pinalign.engine.analysis import search
from tests.app.driver import LEFT

ROWS = {"alpha": "MW-CHAAAAEEL", "beta": "MAAAAEWCH-EL", "gamma": "MAAAAE-----L"}


def look_for(ui, text, kind="literal"):
    ui.keys("Ctrl+F")
    bar = ui.window.features[Finder].bar
    bar.kinds.setCurrentIndex(bar.kinds.findData(kind))
    QTest.keyClicks(bar.field, text)
    return bar


def found(ui, text, kind="literal"):
    bar = look_for(ui, text, kind)
    ui.settle()
    return bar


def selected(ui):
    return [str(stretch) for stretch in ui.state.selection.stretches(ui.session.alignment)]


def test_hits_are_stepped_through_and_pinned(ui):
    ui.load(ROWS)
    bar = found(ui, "w c h")
    assert (bar.count.text(), selected(ui), ui.rows) == ("1 of 2 hits in 2 sequences", ["alpha:2-4"], ROWS)
    ui.keys("Return")
    assert selected(ui) == ["beta:7-9"]
    ui.keys("F3", "Shift+F3", "Shift+Return")
    assert selected(ui) == ["alpha:2-4"]
    QTest.mouseClick(bar.action, LEFT)
    ui.settle()
    assert ui.constraints == ['pin alpha:2-4 beta:7-9 label="w c h"']
    assert ui.residue("alpha", 2).column == ui.residue("beta", 7).column


def test_hits_stand_out_until_escape(ui):
    ui.load(ROWS)

    def looks(row, column):
        return ui.canvas.grab(ui.viewport.rect(row, column).toRect().adjusted(3, 3, -3, -3)).toImage()

    hit, other = looks(1, 7), looks(1, 2)
    bar = found(ui, "W-x-H", "prosite")
    assert (looks(1, 7) == hit, looks(1, 2) == other) == (True, False)
    ui.keys("Esc")
    assert (bar.isVisible(), looks(1, 2) == other, ui.canvas.hasFocus()) == (False, True, True)
    found(ui, "WCH")
    ui.click(("gamma", 0))
    ui.keys("Esc")
    assert not bar.isVisible()


def test_names_are_found_and_hits_follow_edits(ui):
    ui.load(ROWS)
    bar = found(ui, "MA", "name")
    assert bar.count.text() == "1 of 1 sequence"
    ui.edit(lambda document: document.rename("alpha", "delta-ma"))
    QTest.mouseClick(bar.action, LEFT)
    assert ui.state.selection.rows == (0, 2)


def test_a_runaway_expression_leaves_the_window_alive(ui, monkeypatch):
    monkeypatch.setattr(search, "SECONDS_A_SEQUENCE", 2)  # long enough for the timer to tick on a busy machine
    ui.load({"one": "A" * 200 + "C", "two": "A" * 201})
    bar = look_for(ui, r"(A|AA)+\1$", "regex")
    ticks, timer = [], QTimer(interval=5)
    timer.timeout.connect(lambda: ticks.append(1))
    timer.start()
    ui.settle()
    timer.stop()
    assert "gave up on one" in bar.error.text()
    assert len(ticks) > 5
