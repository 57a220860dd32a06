import codecs
import gzip
from pathlib import Path

import pytest

from pinalign.engine import InputError
from pinalign.engine.document.internal import InternalDocument

SAMPLES = Path(__file__).parent / "samples"
FAMILY = {"alpha": "MKV-LAAGTWEQRSTY", "beta": "MKVILA--TWDQRSTF", "gamma": "-KVILSAGTWEQR--Y"}
HABITS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf16 unmarked": lambda text: text.encode("utf-16-le"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "blank lines first": lambda text: f"\n \n{text}".encode(),
    "a note first": lambda text: f"Für Zoë, from the freezer\n\n{text}".encode("cp1252"),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "double spacing": lambda text: text.replace("\n", "\n\n").encode(),
    "colour codes": lambda text: text.replace("a", "\x1b[01;31m\x1b[Ka\x1b[m").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("family.*")), ids=lambda path: path.suffix)
def test_every_format_is_told_from_its_content(path):
    document = InternalDocument.from_text(path.read_text())
    assert list(document.rows.items()) == list(FAMILY.items())
    assert document.snapshot.aligned
    assert len(document.notes) == (path.suffix == ".pir")  # its remark is skipped


@pytest.mark.parametrize("habit", HABITS)
def test_ordinary_files_read_like_clean_ones(habit, tmp_path):
    for sample in SAMPLES.iterdir():
        if sample.suffix != ".pinalign":
            (path := tmp_path / "file.txt").write_bytes(HABITS[habit](sample.read_text()))
            clean, ordinary = InternalDocument.open(sample).snapshot, InternalDocument.open(path).snapshot
            assert ordinary.alignment.sequences == clean.alignment.sequences, sample.name
            assert ordinary.alignment.texts() == clean.alignment.texts()
            assert (ordinary.markup, ordinary.annotations) == (clean.markup, clean.annotations)


NEXUS = "#NEXUS\nbegin data; dimensions ntax=2 nchar=4; format {};\nmatrix\n{}\n;\nend;\n"
MSF = " MSF: 4 Type: N Check: 0 ..\n Name: a Len: 4\n Name: {} Len: {}\n//\n\n{}"
GOOD = [
    (">a\n  1 acgt acgt\n  9 AC\n", {"a": "acgtacgtAC"}, None),
    (">a\nA.C~?*\n> b\nAC\u00a0GT-A\n", {"a": "A-C-?*", "b": "ACGT-A"}, "read as gaps"),
    (">a\nAC\n;remark\nGT\n>b\n>c\nA", {"a": "ACGT", "b": "", "c": "A"}, "empty: 'b'"),
    (">a\nAC\n>a\nACG\n>a_2\nT\n>\nG", {"a": "AC", "a_3": "ACG", "a_2": "T", "sequence_4": "G"}, "(line 3) became"),
    (">Homo sapiens\nAC\n>Homo erectus\nAG\n", {"Homo sapiens": "AC", "Homo erectus": "AG"}, "whole header"),
    (">a\nA-CG\n>b\nAC\n", {"a": "A-CG", "b": "AC--"}, "filled with gaps"),
    (">a\nacgt\n>b\nacgtac\n", {"a": "acgt", "b": "acgtac"}, None),
    (">q\nMKV\n>a\nMgg-V\n\0>b\nMKVa\n", {"q": "M--KV-", "a": "Mgg-V-", "b": "M--KVa"}, "A3M"),
    ("a  AC-T\nb  ACGT\nc  ACGA\n", {"a": "AC-T", "b": "ACGT", "c": "ACGA"}, "no known header"),
    ("My multiple alignment\n\nMUSCLE multiple sequence alignment\n\na AC\n", {"a": "AC"}, "before the header"),
    ("Brand-new aligner 0.1\n\na  AC-T\nb  ACGT\n", {"a": "AC-T", "b": "ACGT"}, "line 1: 'Brand-new"),
    ("CLUSTAL\n\nseq 1  AC-T 3\nMus mus musculus ACGT 4\n", {"seq 1": "AC-T", "Mus mus musculus": "ACGT"}, None),
    ("CLUSTAL\n\na  ACGTACGTAC GT\nb  ACGTACGTA- GT\n", {"a": "ACGTACGTACGT", "b": "ACGTACGTA-GT"}, None),
    ("CLUSTAL\n\na AC\na AG\n\na TT\na T-\n", {"a": "ACTT", "a_2": "AGT-"}, "numbered"),
    ("CLUSTAL\na AC\nb AG\na TT\nb T-\n", {"a": "ACTT", "b": "AGT-"}, None),
    ("# STOCKHOLM 1.0\na AC\na AG\nb TT\n//\n", {"a": "AC", "a_2": "AG", "b": "TT"}, "numbered"),
    ("# STOCKHOLM 1.0\na AC\n//\n# STOCKHOLM 1.0\nb AG\n//\n", {"a": "AC"}, "goes on at line 4"),
    ("2 4\nSalmo gairACGT\nH. sapiensAC-T\n", {"Salmo gair": "ACGT", "H. sapiens": "AC-T"}, "after ten"),
    ("2 4\nsequence_1234 ACGT\nsequence_1235 AC-T\n", {"sequence_1234": "ACGT", "sequence_1235": "AC-T"}, None),
    ("2 4\nseq 1     ACGT\nseq 2     AC-T\n", {"seq 1": "ACGT", "seq 2": "AC-T"}, None),
    ("2 4\nHomo sapiens L.  ACGT\nPan  AC-T\n", {"Homo sapiens L.": "ACGT", "Pan": "AC-T"}, None),
    ("2 6\nhuman\nACG\nTAC\nchimp\n..A\n...\n", {"human": "ACGTAC", "chimp": "ACATAC"}, "letter of the first row"),
    ("2 6\na ACGTAC\nb AC..AC\n", {"a": "ACGTAC", "b": "AC--AC"}, "read as gaps"),
    ("2 4\na_1 AC\nb_1 AG\n\na_1 TT\nb_1 T-\n", {"a_1": "ACTT", "b_1": "AGT-"}, None),
    ("2 4\na ACGT 4\nb AC-T 3\n", {"a": "ACGT", "b": "AC-T"}, None),
    ("2 2\na AC\nb AG\n2 2\na TT\nb TT\n", {"a": "AC", "b": "AG"}, "another starts at line 4"),
    ("2 4 S\nab AC\nGG\ncd AT\nTT\n", {"ab": "ACGG", "cd": "ATTT"}, None),
    (NEXUS.format("gap=-", "'it''s [a]-b;' AC[x]GT\n5'UTR A\nC-T"), {"it's [a]-b;": "ACGT", "5'UTR": "AC-T"}, None),
    (NEXUS.format("gap=-", "a ACGT b ACGA").replace("#NEXUS", "#NEXUS by Zoë"), {"a": "ACGT", "b": "ACGA"}, None),
    (NEXUS.format("gap=. missing=N", "a AC.T b ANGT"), {"a": "AC-T", "b": "ANGT"}, None),
    (NEXUS.format("datatype=dna", "a AC{AG}T\nb A(C T)GT"), {"a": "ACRT", "b": "AYGT"}, "ambiguity"),
    (NEXUS.format("gap=-", "a AC\nb AG\na TT\nb T-"), {"a": "ACTT", "b": "AGT-"}, "interleaved"),
    (NEXUS.format("transpose; taxlabels a b", "1 AA\n2 CG\n3 TT\n4 T-"), {"a": "ACTT", "b": "AGT-"}, None),
    (NEXUS.format("nolabels; taxlabels a b", "ACTT\nAGT-"), {"a": "ACTT", "b": "AGT-"}, None),
    (MSF.format("b", 2, "a ACGT\nb AC\n"), {"a": "ACGT", "b": "AC--"}, "filled with gaps"),
    (MSF.format("7", 4, "  1  4\na ACGT\n7 A..T\n"), {"a": "ACGT", "7": "A--T"}, None),
    (">P1;a\nstructureX:1abc:1:A\nMK/V**\n>P1;b\nMKVIL*\n", {"a": "MK-V*", "b": "MKVIL"}, "chain breaks"),
]


@pytest.mark.parametrize(("text", "rows", "note"), GOOD)
def test_what_people_write(text, rows, note):
    document = InternalDocument.from_text(text)
    assert list(document.rows.items()) == list(rows.items())
    assert any(note in told for told in document.notes) if note else not document.notes


BAD = [
    ("", None, "empty"),
    ("Dear colleague,\nhere it is.", 1, "does not start any format"),
    ("\nMKVLAAGTWEQRSTY\n", 2, "no name"),
    ("MKVLAAGTWEQRSTY\n>b\nMKV\n", 1, "no name"),
    (">a\n>b\n", None, "no residues"),
    (">a\nACGT\nAC>b\nAC\n", 3, "line of its own"),
    (">a\nAC\n>b\n\nAC—T\n", 5, "word processor"),
    (">a\n40 40 38\n", 2, "numbers"),
    (">a\nAC\0GT\n", 2, "binary"),
    ("CLUSTAL\n\na ACGT\nb AC\n", 4, "cut short"),
    ("CLUSTAL\n\na AC\nb AC\n\na AC\n", 6, "1 rows"),
    ("CLUSTAL\n\na AC\nb AC\n\na AC\nc AC\n", 7, "expected the row of 'b'"),
    ("# STOCKHOLM 1.0\na ACGT\nb AC\n//\n", 3, "cut short"),
    ("# STOCKHOLM 1.0\na ACGT\n#=GC RF xx\n//\n", 3, "2 marks for 4"),
    ("# STOCKHOLM 1.0\na ACGT\n#=GR b SS ....\n//\n", 3, "no such sequence"),
    ("2 4\na ACGT\nb ACG\n", 3, "3 columns"),
    ("3 4\na ACGT\nb ACGT\n", 3, "3 sequences"),
    ("999999999999 999999999999\na ACGT\n", 1, "does not hold"),
    (NEXUS.format("gap=-", "a ACGT\nb ACG"), 5, "4 columns"),
    (NEXUS.format("gap=-", "a ACGT"), 3, "NTAX is 2"),
    (NEXUS.format("gap=-", "a AC[GT\nb ACGT"), 4, "never closed"),
    (NEXUS.format("datatype=standard", "a 0101\nb 0011"), 3, "not sequences"),
    (NEXUS.format("gap=-", "a A").replace("nchar=4", "nchar=99999999999999"), 3, "does not hold"),
    (NEXUS.format("gap=-", "a ACGT\nb AC")[:-7], 5, "cut short"),
    ("#NEXUS\nbegin trees; tree t = (a,b); end;", None, "no DATA"),
    (MSF.format("b", 4, "a AC\nb AC\n"), 2, "cut short"),
    (MSF.format("b", 4, "a ACGT\nc ACGT\n"), 7, "not among the names"),
    (">P1;a\nfirst\nMKV*\n>P1;b\nsecond\nMKV\n", 4, "does not end with '*'"),
    (">ss_pred\nCC\n>a\nMK\n>b\nMKV\n", 5, "3 match columns"),
    ((SAMPLES / "entry.gb").read_text()[:-3], 1, "cut short"),
    ((SAMPLES / "entry.gb").read_text().replace("70 bp", "99999999999 bp"), 1, "announces"),
]


@pytest.mark.parametrize(("text", "line", "cause"), BAD)
def test_bad_input_names_cause_and_line(text, line, cause):
    with pytest.raises(InputError) as raised:
        InternalDocument.from_text(text)
    assert cause in raised.value.cause
    assert raised.value.line == line


def test_phylip_that_reads_two_ways_is_not_guessed():
    body = "\nx AC\nC A\nT G\nG TT\n"
    with pytest.raises(InputError, match="interleaved or as sequential"):
        InternalDocument.from_text("2 4" + body)
    assert InternalDocument.from_text("2 4 I" + body).rows == {"x": "ACTG", "C": "AGTT"}
    assert InternalDocument.from_text("2 4" + body, format="phylip-sequential").rows == {"x": "ACCA", "T": "GGTT"}


def test_only_gaps_equal_lengths_or_the_format_make_an_alignment():
    texts = (">a\nAC\n>b\nACG\n", ">a\nACG\n", ">a\nACG\n>b\nTTT\n", ">a\nA-G\n", "CLUSTAL\n\na ACG\n")
    assert [InternalDocument.from_text(text).snapshot.aligned for text in texts] == [False, False, True, True, True]


def test_stockholm_lines_belong_to_residues_and_columns():
    snapshot = InternalDocument.open(SAMPLES / "family.sto").snapshot
    alpha, beta, _ = snapshot.alignment.sequences
    assert (alpha.description, alpha.tracks) == ("first of three", (("SS", "CCHHHHCCEEEECCC"),))
    assert beta.notes == (("AC", "X00001"),)
    assert snapshot.markup.tracks == (("SS_cons", "CCHHHHHCCEEEECCC"),)


def test_nexus_character_sets():
    text = (SAMPLES / "family.nex").read_text() + "begin sets; charset 'both' = head thirds 16; charset far = 17; end;"
    document = InternalDocument.from_text(text)
    thirds = {2, 5, 8, 11, 14}
    assert dict(document.snapshot.markup.column_sets) == {
        "head": {0, 1, 2, 3},
        "thirds": thirds,
        "both": {0, 1, 3, 15} | thirds,
    }
    assert "'17' is none of the 16 columns" in document.notes[0]


def test_a3m_inserts_get_columns_of_their_own():
    document = InternalDocument.open(SAMPLES / "inserts.a3m")
    assert document.rows == {"query": "-MK--VLAT-", "one": "-MKiaV-AT-", "two": "gMKs-VLA-e"}
    assert document.snapshot.markup.tracks == (("ss_conf", ".98..7789."),)


def test_the_extension_tells_a3m_from_aligned_fasta(tmp_path):
    for name in ("x.a3m", "x.fa"):
        (tmp_path / name).write_text(">a\nMgK\n>b\nMKg\n")
    assert InternalDocument.open(tmp_path / "x.a3m").rows == {"a": "MgK-", "b": "M-Kg"}
    assert InternalDocument.from_text(">a\nac-t\n>b\na-gt\n", format="a2m").rows == {"a": "ac-t", "b": "a-gt"}
    assert InternalDocument.open(tmp_path / "x.fa").rows == {"a": "MgK", "b": "MKg"}


def test_a_protein_in_embl_is_not_taken_for_uniprot():
    lines = ["ID   Z00001; SV 1; linear; protein; PRT; SYN; 9 AA.", "XX", "AC   Z00001;", "XX", "SQ   Sequence 9 AA;"]
    assert InternalDocument.from_text("\n".join([*lines, "     MKVLAAGTW         9", "//"])).rows == {
        "Z00001.1": "MKVLAAGTW"
    }


def test_imgt_is_read_as_embl():
    text = (SAMPLES / "entry.embl").read_text().replace("linear; genomic DNA; STD; SYN", "standard; DNA; HUM")
    assert [len(row) for row in InternalDocument.from_text(text).rows.values()] == [70]


@pytest.mark.parametrize("name", ["entry.gb", "entry.embl"])
def test_a_malformed_feature_table_costs_only_the_features(name):
    text = (SAMPLES / name).read_text()
    document = InternalDocument.from_text(text.replace('"tail"', '"tail'))
    assert (document.rows, document.annotations) == (InternalDocument.from_text(text).rows, ())
    assert "only its sequence was read" in document.notes[0]


@pytest.mark.parametrize("layout", ["{residues}\n{remarks}", "{remarks}\n{residues}"])
def test_pir_citations_have_no_tag(layout):
    remarks = "C;Species: none\nR;Nobody, A.\nJ. Made Up 1, 2-3, 1999\nA;Title: Nothing."
    assert InternalDocument.from_text(">P1;a\nmade up\n" + layout.format(residues="MKVLA*", remarks=remarks)).rows == {
        "a": "MKVLA"
    }


@pytest.mark.parametrize("name", ["entry.gb", "entry.embl"])
def test_nucleotide_entries_bring_their_features(name):
    snapshot = InternalDocument.open(SAMPLES / name).snapshot
    (sequence,) = snapshot.alignment.sequences
    assert (sequence.description, sequence.residues[:6], len(sequence)) == ("A made-up gene", "ccgatg", 70)
    assert [(str(each.stretch), each.label, each.kind) for each in snapshot.annotations] == [
        ("ZZ000001.2:4-21", "madE", "cds"),
        ("ZZ000001.2:31-60", "madE", "cds"),
        ("ZZ000001.2:62-68", "tail", "misc feature"),
    ]


def test_copies_of_a_uniprot_domain_share_a_label():
    document = InternalDocument.open(SAMPLES / "entry.swiss")
    domains = [(str(each.stretch), each.label) for each in document.snapshot.annotations if each.kind == "domain"]
    assert domains == [("Z0Z001:2-12", "SH3"), ("Z0Z001:16-28", "SH3")]
    assert document.snapshot.alignment.sequences[0].description == "Made-up protein"
    assert "1 of its features" in document.notes[0]


def test_several_files_make_one_set():
    document = InternalDocument.open(SAMPLES / "family.aln", SAMPLES / "entry.swiss", SAMPLES / "entry.swiss")
    assert list(document.rows) == ["alpha", "beta", "gamma", "Z0Z001", "Z0Z001_2"]
    assert document.rows["alpha"] == FAMILY["alpha"].replace("-", "")
    assert {each.stretch.name for each in document.snapshot.annotations} == {"Z0Z001", "Z0Z001_2"}
    assert any("gaps were left out" in note for note in document.notes)


def test_rows_from_a_script_are_checked():
    assert InternalDocument.from_rows({"a b": "AC.T", "c": "ACGT"}).rows == {"a b": "AC-T", "c": "ACGT"}
    for rows in ({}, {"a": "AC$"}, {"": "AC"}, {"a\nb": "AC"}, {"a": None}):
        with pytest.raises(InputError):
            InternalDocument.from_rows(rows)
