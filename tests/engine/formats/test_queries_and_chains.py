"""What A3M and MODELLER's PIR mean survives editing, aligning and a saved project."""

import random
from pathlib import Path

import pytest

from pinalign.engine import Document

SAMPLES = Path(__file__).parent / "samples"
SEARCH = ">q\nMKVLAAGHWECD\n>one\nMKVppLAAGHWECD\n>two\nMK-LAAGHWDC-\n"
PAIRED, COMPLEX = ((SAMPLES / name).read_text() for name in ("paired.a3m", "complex.ali"))


def written(document, format, **options):
    notes = []
    return document.to_text(format, notes=notes, **options), notes


def reopened(document, folder):
    document.save(folder / "work.pinalign")
    return Document.open(folder / "work.pinalign")


def pir_rows(text):
    return ["".join(entry.split("\n")[2:]).removesuffix("*") for entry in text.split(">P1;")[1:]]


def filled_columns(rows):
    return [column for column in zip(*rows, strict=True) if set(column) != {"-"}]


def pir(*rows):
    return "".join(f">P1;s{number}\nstructureX:s:1:A::::::\n{row}*\n" for number, row in enumerate(rows))


@pytest.mark.parametrize("text", [SEARCH, ">q\nMKVLAAGHWECD\n>one\nMKVLAAGHWEC-\n>two\n--VLAAGHWDC-\n"])
@pytest.mark.parametrize("edit", ["pin", "align", "start over"])
def test_the_query_stays_ungapped(text, edit, tmp_path):
    document = Document.from_text(text, format="a3m")
    residues = [row.replace("-", "").upper() for row in document.rows.values()]
    document.add("pin q:3 one:5")
    if edit == "start over":
        document.remove_all_gaps()
    if edit != "pin":
        document.align()
    document.rename("q", "mine")
    assert "-" in document.rows["mine"]
    lines = written(reopened(document, tmp_path), "a3m")[0].splitlines()
    assert lines[:2] == [">mine", "MKVLAAGHWECD"]
    assert [line.replace("-", "").upper() for line in lines[1::2]] == residues
    assert {sum(not letter.islower() for letter in line) for line in lines[1::2]} == {12}


def test_the_query_is_written_first():
    document = Document.from_text(SEARCH, format="a3m")
    document.sort_rows("name")
    text, notes = written(document, "a3m")
    assert text == SEARCH
    assert "moved to the top" in notes[0]


def test_a_first_row_with_gaps_is_noted():
    document = Document.from_rows({"a": "M-K", "b": "MVK"})
    assert "'a', has gaps" in written(document, "a3m")[1][0]
    assert not any("has gaps" in note for note in written(document, "a3m", reference="a")[1])


def test_the_mark_of_the_query_stays_out_of_other_formats():
    document = Document.from_text(SEARCH, format="a3m")
    assert written(document, "fasta")[1] == []
    assert "#=G" not in document.to_text("stockholm")


@pytest.mark.parametrize("name", ["paired.a3m", "inserts.a3m"])
def test_colabfold_and_hhsuite_lines_come_back_as_they_were(name, tmp_path):
    assert written(reopened(Document.open(SAMPLES / name), tmp_path), "a3m") == ((SAMPLES / name).read_text(), [])


def test_colabfolds_chains_follow_edits():
    document = Document.from_text(PAIRED)
    assert not any("\t" in name for name in document.rows)
    assert written(document, "a3m", columns=(2, 7))[0].startswith("#3,2\t2,1\n>101\t102\nKVWLL\n>hitA\thitB\nKaVWL-\n")
    text, notes = written(document, "a3m", columns=(1, 5))
    assert text.startswith(">101")
    assert any("line of chains was left out" in note for note in notes)
    document.align()
    assert document.to_text("a3m").startswith("#4,3\t2,1\n>101\t102\nMKVWLLA\n")


def test_a_renamed_row_keeps_its_tab():
    document = Document.from_text("#2,1\t1,1\n>101\t102\nMKV\n>x\ty\nMKI\n")
    document.rename("x", "mine")
    assert document.to_text("a3m").endswith(">mine\ty\nMKI\n")


def test_a_line_of_chains_that_does_not_fit_is_noted():
    assert "do not fit the query's 3 residues" in Document.from_text("#2,2\t1,1\n>q\nMKV\n").notes[0]


def test_block_residues_are_residues():
    document = Document.from_text(COMPLEX)
    assert document.rows == {"template": "MKVL-AG-H-XXw", "target": "MKIL-AGWH-XXw"}
    assert [("chain breaks" in note, "shown as X" in note) for note in document.notes] == [(True, False), (False, True)]
    assert "no place for" in written(document, "fasta")[1][0]


@pytest.mark.parametrize(
    "rows",
    [
        ("MKVL/AG-H/.3w", "MKIL/AGWH/.3w"),
        ("MKV/----", "---/AGHW", "MKV/AGHW"),
        ("MK--/--AG", "MKVL/WWAG"),
        ("MK/---/AG", "MK/VLW/AG"),
        ("MK/AG", "MKVAG"),
        ("M$K#@.", "MCK-X."),
    ],
)
def test_pir_comes_back_as_it_was(rows, tmp_path):
    assert written(reopened(Document.from_text(pir(*rows)), tmp_path), "pir") == (pir(*rows), [])


def test_chain_breaks_keep_their_residues_through_aligning(tmp_path):
    for seed in range(12):
        rng = random.Random(seed)
        chains = ["".join(rng.choices("ACDEFGHIKLMNPQRSTVWY", k=14)) for _ in range(3)]
        rows = ["/".join(chain[rng.randrange(4) : 14 - rng.randrange(4)] for chain in chains) + "/.." for _ in range(3)]
        document = Document.from_text(pir(*rows))
        document.remove_all_gaps()
        assert [row.replace("-", "") for row in pir_rows(document.to_text("pir"))] == rows
        document.align()
        document.add(f"pin s0:{rng.randint(5, 20)} s1:{rng.randint(5, 20)}")
        after = pir_rows(reopened(document, tmp_path).to_text("pir"))
        assert [row.replace("-", "") for row in after] == rows
        plain = [row.replace("/", "-").replace(".", "X") for row in after]
        assert filled_columns(plain) == filled_columns(document.rows.values())


def test_chain_breaks_outlive_the_residues_beside_them():
    document = Document.from_text(pir("MKV/AGH.", "MKI/AGH."))
    document.delete_residues(3, 5)
    assert pir_rows(document.to_text("pir")) == ["MK/GH.", "MK/GH."]
    document.insert_gaps(3, rows="s0")
    document.write_residues(5, "Y", rows="s1")
    assert pir_rows(document.to_text("pir")) == ["MK/-GH.", "MK/GHY-"]
    assert pir_rows(document.to_text("pir", columns=(4, 6))) == ["GH.", "HY-"]
    document.write_residues(3, "W", rows="s0")
    assert pir_rows(document.to_text("pir")) == ["MK-W/GH.", "MK/G-HY-"]


def test_breaks_share_a_new_column():
    document = Document.from_text(pir("MKVLW/AGHCD", "MKVLW/AGHCD"))
    document.align()
    assert pir_rows(document.to_text("pir")) == ["MKVLW/AGHCD", "MKVLW/AGHCD"]


def test_a_block_residue_without_its_template_is_noted():
    text = ">P1;t\nstructureX:t:::::::\nMK.-*\n>P1;m\nsequence:m:::::::\nMK-.*\n"
    assert "faces only gaps" in written(Document.from_text(text), "pir")[1][0]
