from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from pinalign.app.features.editing.mask_dialog import MaskDialog
from tests.app.driver import LEFT

CORE = "WCHFYMWCHFYMWPC"
ROWS = {"A": f"{CORE}AGSTKD--", "B": f"{CORE}-EPLNQR-", "C": f"{CORE}-I--GGSV"}
GENES = {"A": "ATGTGATGCCACTTCTACaaaTA", "B": "ATGTGGTTCTACAAATAA"}


def test_columns_are_masked_by_hand_and_shaded(ui):
    ui.load(ROWS)
    cell = ui.viewport.rect(0, 2).toRect()
    plain = ui.canvas.grab(cell).toImage()
    ui.click_ruler(2)
    ui.keys("Ctrl+Shift+M")
    ui.click(("C", 9))
    assert ui.session.document.masked == [3]
    assert ui.canvas.grab(cell).toImage() != plain
    ui.click_ruler(2)
    ui.keys("Ctrl+Shift+M")
    assert ui.session.document.masked == []


def test_the_mask_dialog_previews_gap_share_and_confidence(ui):
    ui.load(ROWS)
    ui.trigger("mask_by")
    dialog = ui.window.findChild(MaskDialog)
    assert dialog.outcome.text() == "Masks 2 columns, leaving 21 of 23."
    QTest.keyClick(dialog.criteria, Qt.Key.Key_Down)
    ui.settle()
    QTest.keyClick(dialog.slider, Qt.Key.Key_PageUp)
    expected = ui.session.document.fork()
    expected.mask(confidence_below=0.6)
    assert ui.session.document.masked == []
    QTest.mouseClick(dialog.confirm, LEFT)
    ui.settle()
    assert ui.session.document.masked == expected.masked != []
    ui.trigger("clear_mask")
    assert ui.session.document.masked == []


def test_genes_are_pinned_as_protein_and_come_back_in_frame(ui):
    ui.load(GENES)
    ui.keys("Ctrl+T")
    ui.choose("Use Code 2")
    assert ui.session.snapshot.genetic_code == 2
    codes = ui.window.commands.menu("Edit/Coding DNA/Genetic Code")
    codes.popup(ui.window.pos())
    QTest.mouseClick(codes, LEFT, pos=codes.actionGeometry(codes.actions()[3]).center())
    ui.window.activateWindow()
    ui.until(ui.window.isActiveWindow)
    ui.settle()
    assert ([text.replace("-", "") for text in ui.rows.values()], ui.state.alphabet) == (
        ["MWCHFYkX", "MWFYK*"],
        "protein",
    )
    assert ui.session.snapshot.genetic_code == 4
    ui.drag(ui.residue("B", 3), ui.residue("A", 5))
    assert ui.canvas.tooltip_at(ui.viewport.rect(*ui.residue("A", 2)).center()) == "Codon TGA"
    ui.keys("Ctrl+T")
    assert ui.rows["B"].index("TTC") == ui.rows["A"].index("TTC") == 12
    assert {name: text.replace("-", "") for name, text in ui.rows.items()} == GENES
    assert sorted(map(str, ui.session.snapshot.constraints[0].stretches)) == ["A:13-15", "B:7-9"]


def test_genes_that_were_aligned_as_dna_are_offered_a_protein_alignment(ui):
    head, tail = "ATGGCTGAAAAGCTGCGTGAT", "GATCCGGAACTGAACGGTCGTATC"  # long enough to leave one place for the gap
    ui.load({"A": f"{head}ATGTGGTGCCACTTCTACAAA{tail}", "B": f"{head}ATGT------GGTTCTACAAA{tail}"})
    ui.keys("Ctrl+T")
    ui.choose("Align as Protein")
    assert (ui.rows["B"], ui.session.next_undo.description) == ("MAEKLRDMW--FYKDPELNGRI", "align")
