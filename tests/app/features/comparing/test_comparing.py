from PySide6.QtTest import QTest

from pinalign.app.features.comparing.comparison import Comparing
from pinalign.app.state.selection import Cell
from pinalign.engine import Document
from tests.app.driver import LEFT
from tests.app.features.display.test_display import FAMILY, choose_file, fill, pick


def test_a_comparison_shades_scores_and_follows_edits(window, ui, tmp_path):
    (tmp_path / "other.fa").write_text(">a\nMKV-LAE\n>b\nMKVILAE\n>c\nMKV-LAE\n")
    ui.load({"a": "MKV-LAE", "b": "MKVILAE", "c": "MKVL-AE"})
    plain = fill(ui, "c", 3)
    pick(ui, "Align", "compare")
    choose_file(ui, tmp_path / "other.fa")
    bar = window.features[Comparing].bar
    assert bar.scores.text() == "SP 0.889   TC 0.833" and "1 shaded residue is" in bar.detail.text()
    assert fill(ui, "c", 3).green() < plain.green() - 40
    QTest.mouseClick(bar.next_button, LEFT)
    assert ui.state.cursor == Cell(2, 3)
    ui.edit(lambda document: document.slide(4, 4, by=1, rows=["c"]))
    assert bar.scores.text() == "SP 1.000   TC 1.000"
    ui.edit(lambda document: document.write_residues(1, "W", rows=["c"]))
    assert "differ at residue 1" in bar.detail.text()
    QTest.mouseClick(bar.close_button, LEFT)
    assert not bar.isVisible()


def test_a_comparison_with_other_sequences_is_refused(window, ui, tmp_path):
    (tmp_path / "other.fa").write_text(">x\nMK-V\n>y\nMKLV\n")
    ui.load(FAMILY)
    pick(ui, "Align", "compare")
    choose_file(ui, tmp_path / "other.fa")
    assert "names in common" in ui.message and not window.features[Comparing].bar.isVisible()


def test_the_notes_on_the_other_file_are_shown(ui, tmp_path):
    (tmp_path / "other.fa").write_text(">a\nMKV-LAE\n>b\nMKVILAE\n>b\nMKV-LAE\n")
    (note,) = Document.open(tmp_path / "other.fa").notes
    ui.load({"a": "MKV-LAE", "b": "MKVILAE"})
    pick(ui, "Align", "compare")
    choose_file(ui, tmp_path / "other.fa")
    assert note in ui.message and "other.fa" in ui.message
