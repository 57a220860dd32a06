import random
import re

import pytest

from pinalign.engine import Document
from pinalign.engine.formats.catalogue import WRITABLE

COMPLEMENT = str.maketrans("ACGT", "TGCA")


def exported(document, format="fasta", **options):
    notes = []
    return Document.from_text(document.to_text(format, notes=notes, **options)).rows, " ".join(notes)


def test_safe_names_are_plain_unique_and_in_the_table(tmp_path):
    names = ["a b", "a_b", "A-B", "Müller", "基因", "sp|P1|X", "x" * 120, "x" * 121, "v1.2"]
    document = Document.from_rows(dict.fromkeys(names, "ACGT"))
    rows, notes = exported(document, safe_names=True, name_table=tmp_path / "names.tsv")
    assert list(rows) == ["a_b_2", "a_b", "A_B_3", "Muller", "__", "sp_P1_X", "x" * 95, "x" * 93 + "_2", "v1.2"]
    assert "'a b' became 'a_b_2'" in notes
    table = [tuple(line.split("\t")) for line in (tmp_path / "names.tsv").read_text("utf-8").splitlines()]
    assert table == [("exported", "original"), *zip(rows, names, strict=True)]
    assert list(document.rows) == names


@pytest.mark.parametrize("format", WRITABLE)
def test_the_table_has_the_names_that_are_in_the_file(format, tmp_path):
    document = Document.from_rows({"Homo sapiens (a)": "ACGT", "Homo sapiens (b)": "ACGA", "X/11-14": "ACGC"})
    rows, _ = exported(document, format, columns=(2, 4), name_table=tmp_path / "names.tsv")
    table = dict(line.split("\t") for line in (tmp_path / "names.tsv").read_text().splitlines()[1:])
    assert table == dict(zip(rows, document.rows, strict=True))


def test_fasta_names_that_other_programs_would_cut_are_told():
    document = Document.from_text(">Homo sapiens\nACGT\n>Homo erectus\nACGA\n")
    assert "cut names at the first space" in exported(document)[1]
    rows, notes = exported(document, safe_names=True)
    assert list(rows) == ["Homo_sapiens", "Homo_erectus"] and "cut names" not in notes


def test_nexus_can_keep_names_as_they_are():
    document = Document.from_rows({"HIV-1 a": "ACGT", "it's": "ACGA"})
    assert exported(document, "nexus", safe_names=False) == (document.rows, "")
    assert list(exported(document, "nexus")[0]) == ["HIV_1_a", "it_s"]


def test_a_range_always_fetches_the_exported_residues_from_the_source():
    for seed in range(40):
        rng = random.Random(seed)
        source = "".join(rng.choices("ACGT", k=60))

        def fetch(start, end, source=source):
            return source[start - 1 : end] if start <= end else source[end - 1 : start][::-1].translate(COMPLEMENT)

        rows = {}
        for row in range(3):
            start = rng.randint(1, 40)
            ends = rng.choice([(start, start + 15), (start + 15, start)])
            cells = list(fetch(*ends))
            for _ in range(4):
                cells.insert(rng.randint(0, len(cells)), "-")
            rows[f"s{row}/{ends[0]}-{ends[1]}"] = "".join(cells)
        document = Document.from_rows(rows)
        document.mask([1, 20])
        cut, notes = exported(document, columns=(rng.randint(1, 6), rng.randint(14, 20)), unmasked=True)
        for name, row in cut.items():
            assert row.replace("-", "") == fetch(*map(int, re.findall(r"\d+", name)[1:])), seed
        assert "now give the residues" in notes and "inside" not in notes
        assert list(document.rows) == list(rows)


def test_a_range_follows_edits_and_a_reopened_project(tmp_path):
    document = Document.from_rows({"a/101-109": "ATGAAACCC", "b/59-51": "ATGAAGCCT"})
    document.delete_residues(1, 3)
    document.reverse_complement()
    document.save(tmp_path / "work.pinalign")
    document = Document.open(tmp_path / "work.pinalign")
    assert exported(document)[0] == {"a/109-104": "GGGTTT", "b/51-56": "AGGCTT"}
    assert list(document.rows) == ["a/101-109", "b/59-51"]


def test_the_range_of_a_translation_counts_bases():
    document = Document.from_rows({"a/101-109": "ATGAAACCC", "b/59-51": "ATGAAGCCT"})
    document.translate()
    assert exported(document, columns=(2, 3))[0] == {"a/104-109": "KP", "b/56-51": "KP"}
    assert list(exported(document, columns=(2, 3), codons=True)[0]) == ["a/104-109", "b/56-51"]


def test_ranges_that_cannot_be_exact_are_told():
    document = Document.from_rows({"a/11-16": "MKVLEF", "b/1-2": "MK----", "c/5-99": "MKVLEF", "plain": "MKVLEF"})
    assert exported(document) == (document.rows, "")
    document.mask([4])
    rows, notes = exported(document, columns=(3, 6), unmasked=True)
    assert list(rows) == ["a/13-16", "b", "c/5-99", "plain"]
    assert "the first and the last residue: 'a/13-16'." in notes
    assert "are not known: 'c/5-99'." in notes
    assert "only gaps in these columns, which tree programs refuse: 'b'." in notes


def test_rows_that_are_cut_to_one_range_stay_apart():
    rows, _ = exported(Document.from_rows({"a/1-4": "MKVL", "a/2-4": "-KVL"}), columns=(2, 4))
    assert list(rows) == ["a/2-4_2", "a/2-4"]


def test_stockholms_lines_follow_the_new_name():
    text = "# STOCKHOLM 1.0\n#=GS a/11-14 AC P1\na/11-14 MKVL\n#=GR a/11-14 SS HHEE\nb MKVI\n//\n"
    assert Document.from_text(text).to_text("stockholm", columns=(2, 3)).count("a/12-13") == 3
