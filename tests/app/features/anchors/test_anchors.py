"""Proposed anchors, unaligned residues, the fragments layer and exact alignment, in the window."""

import random

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from pinalign.app.features.aligning.fragments import diagonals
from pinalign.app.features.aligning.unaligned_veil import UnalignedVeil
from pinalign.app.views.matrix.data_layers import LAYERS
from tests.app.driver import LEFT
from tests.examples import document_of, random_text

MOTIF = "WKYDCPHFRMNEWGYCQHDF"


@pytest.fixture
def rows():
    """The motif starts five columns later in each row."""
    rng = random.Random(1)
    return {name: random_text(rng, 5 * k) + MOTIF + random_text(rng, 15 - 5 * k) for k, name in enumerate("ABC")}


@pytest.fixture
def anchors(ui, window, rows):
    ui.load(rows)
    ui.trigger("propose_anchors")
    return window.docks.widget("anchors").anchors


def first_entry(anchors):
    return anchors.visualItemRect(anchors.item(0)).center()


def point(ui, widget, at):
    QTest.mouseMove(ui.window.windowHandle(), widget.mapTo(ui.window, at))
    ui.settle()


def motif_columns(alignment):
    return {text.find(MOTIF[2:-2]) for text in alignment.texts()}


def test_hovering_previews_and_leaving_takes_it_back(ui, anchors, rows):
    assert anchors.item(0).text().endswith("3 rows, 100% support, Compatible")
    point(ui, anchors.viewport(), first_entry(anchors))
    assert len(motif_columns(ui.session.scene.alignment)) == 1
    assert (ui.rows, ui.constraints) == (rows, [])
    point(ui, ui.canvas, QPoint(30, 30))
    assert ui.session.previewed is None


def test_a_click_pins_the_block_once_and_undo_frees_it(ui, anchors):
    for _ in range(2):
        QTest.mouseClick(anchors.viewport(), LEFT, pos=first_entry(anchors))
        ui.settle()
    assert ui.constraints == [str(anchors.suggestions[0].pin)]
    assert ui.state.selected_constraints == ui.session.snapshot.constraints
    assert len(motif_columns(ui.session.alignment)) == 1
    assert anchors.item(0).text().endswith("Pinned")
    ui.trigger("undo")
    assert anchors.item(0).text().endswith("Compatible")


def test_the_keyboard_previews_and_accepts(ui, anchors):
    anchors.setFocus()
    ui.keys("Home")
    assert ui.session.previewed is not None
    ui.keys("Return")
    assert len(ui.constraints) == 1


def test_a_conflicting_block_shows_what_it_conflicts_with_and_is_refused(ui, anchors):
    ui.edit(lambda document: document.add("pin A:10 B:10"))
    assert anchors.item(0).text().endswith("Conflicting")
    point(ui, anchors.viewport(), first_entry(anchors))
    assert ui.state.faulty_constraints == ui.session.snapshot.constraints
    point(ui, ui.canvas, QPoint(30, 30))
    assert ui.state.faulty_constraints == ()
    QTest.mouseClick(anchors.viewport(), LEFT, pos=first_entry(anchors))
    ui.settle()
    assert ui.constraints == ["pin A:10 B:10"]
    assert ui.message


def test_another_document_gets_its_own_proposals(ui, window, anchors):
    ui.load({"A": "MKV", "B": "WWP"})
    assert anchors.count() == 0
    assert "no block" in window.docks.widget("anchors").advice.text()


def test_unaligned_residues_are_pale_until_that_is_switched_off(ui, window):
    ui.load({"A": "KKKKK" + MOTIF, "B": MOTIF + "IIII"}, aligned=False)
    ui.edit(lambda document: document.align(method="segments"))
    veiled = window.features[UnalignedVeil].veiled(ui.viewport)
    assert [row.nonzero()[0].tolist() for row in veiled] == [[0, 1, 2, 3, 4], [25, 26, 27, 28]]

    def pictures():
        return [ui.canvas.grab(ui.viewport.rect(0, column).toRect()).toImage() for column in (2, 10)]

    pale = pictures()
    ui.trigger("pale_unaligned")
    assert [one == other for one, other in zip(pale, pictures(), strict=True)] == [False, True]


def test_the_matrix_is_offered_the_fragments_from_zero(window):
    assert LAYERS["fragments"].compute is diagonals
    (found,) = diagonals(document_of({"A": "KKKKK" + MOTIF, "B": MOTIF + "IIII"}), "B", "A")
    assert (found.down, found.across, found.length, found.accepted) == (0, 5, 20, False)


def test_selected_columns_are_aligned_exactly(ui):
    ui.load({"A": "MWCH--YK", "B": "M--WCHYK", "C": "M-WCH-YK"})
    ui.select("AB", 1, 6)
    ui.trigger("align_exactly")
    assert set(ui.rows.values()) == {"MWCHYK"}
    assert ui.state.selection.columns == range(1, 4)
    assert "score rose" in ui.message
