"""Two sequences: the model's alignment and the optimum, one click apart."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPushButton

from pinalign.app.features.aligning import Optimum
from pinalign.app.looks.wording import score_text
from pinalign.engine import Document
from pinalign.engine.model import Settings
from tests.app.driver import LEFT

PAIR = {"A": "MKVLTAGHEWCDRSQPLYAIKNGDEFVCH", "B": "MRILSAGWCERTQPMYLRNGEFIC"}


def optimum(*constraints, **settings):
    document = Document.from_rows(PAIR)
    document.align(method="progressive", constraints=constraints, **settings)
    return document.score


def click(ui, button):
    assert button.isVisible()
    QTest.mouseClick(button, LEFT)
    ui.settle()


def words(panel):
    return " ".join(label.text() for label in panel.findChildren(QLabel) if label.isVisible())


def test_the_optimum_is_one_click_away_and_so_is_the_way_back(ui):
    ui.load(PAIR, aligned=False)
    button, by_model = ui.window.features[Optimum].status_button, ui.rows
    assert ui.session.snapshot.method == "consistency" and "fitted model" in ui.message
    assert button.text() == f"Show the Optimum ({score_text(optimum())})"
    click(ui, button)
    assert ui.session.snapshot.method == "progressive" and ui.session.document.score == optimum()
    assert button.text() == "Use the Accurate Model"
    click(ui, button)
    assert ui.rows == by_model and ui.session.snapshot.settings == Settings()
    ui.trigger("undo")
    assert ui.session.snapshot.method == "progressive"


def test_the_optimum_obeys_the_pins_and_stays_optimal_under_new_ones(ui):
    ui.load(PAIR, aligned=False)
    ui.drag(ui.residue("A", 10), ui.residue("B", 6))
    ui.trigger("optimum")
    ui.drag(ui.residue("A", 25), ui.residue("B", 23))
    assert len(ui.constraints) == 2 and ui.session.document.score == optimum(*ui.constraints)


@pytest.mark.parametrize(("dock", "said"), [("matrix", "below the optimum"), ("scoring", "and the optimum")])
def test_the_panels_say_that_the_alignment_is_not_the_optimum(ui, dock, said):
    ui.load({"A": PAIR["A"], "B": PAIR["B"] + "-----"}, method="consistency")
    ui.window.docks.show(dock)
    ui.settle()
    panel = ui.window.docks.widget(dock)
    assert said in words(panel)
    own = (each for each in panel.findChildren(QPushButton) if each.text() == "Show the Optimum")
    click(ui, next(own) if dock == "scoring" else ui.window.features[Optimum].status_button)
    assert ui.session.document.score == optimum() and said not in words(panel)


def test_the_way_back_keeps_the_users_scores(ui):
    ui.load(PAIR, aligned=False, settings=Settings(mode="global", gap_open=20))
    assert ui.session.document.score == optimum(mode="global", gap_open=20)
    ui.trigger("optimum")
    assert ui.window.features[Optimum].by_model and ui.session.snapshot.settings.gap_open == 20


@pytest.mark.parametrize("rows", [{"A": "ACGTACGTAC", "B": "ACGTCGTAC"}, {**PAIR, "C": "MKVLTAGW"}])
def test_nothing_is_offered_for_a_pair_of_dna_or_for_a_family(ui, rows):
    ui.load(rows, aligned=False)
    assert not (ui.window.features[Optimum].status_button.isVisible() or ui.window.commands["optimum"].isEnabled())
