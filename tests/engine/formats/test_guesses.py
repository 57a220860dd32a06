"""No reader drops or invents a residue, and each says what it skipped or guessed."""

import random
import shutil
import subprocess
from pathlib import Path

import pytest

from pinalign.engine import Document, InputError
from pinalign.engine.document.internal import InternalDocument

SAMPLES = Path(__file__).parent / "samples"
TWO = {"a": "ATGCCCAAA", "b": "ATGCCGAAA"}
LINE = "MKVLAAGTWE" * 6

READ = [
    # MACSE's frameshifts, and comments
    (">a\nATGCCC\n>b\n!!GCCC\n", {"a": "ATGCCC", "b": "--GCCC"}, "frameshift marks ('!') were read as gaps, in 'b'"),
    (">a\nATG\nCCC\n>b\nATG\n!CC\n", {"a": "ATGCCC", "b": "ATG-CC"}, "frameshift"),
    (">a\natg\nccc\nA\n>b\natg\n!!c\n!\n", {"a": "atgcccA", "b": "atg--c-"}, "frameshift"),
    (">a\nMKVL\n>b\n!KV!\n", {"a": "MKVL", "b": "-KV-"}, "frameshift"),
    (">a\nmkvl\n>b\n!kvl\n", {"a": "mkvl", "b": "-kvl"}, "frameshift"),
    ("CLUSTAL\n\na ATGCCC\nb !!GCCC\n", {"a": "ATGCCC", "b": "--GCCC"}, "frameshift"),
    ("2 6\na ATGCCC\nb !!GCCC\n", {"a": "ATGCCC", "b": "--GCCC"}, "frameshift"),
    (">a\nMKV\n! checked by eye\n!todo\nLA\n", {"a": "MKVLA"}, "line 3: '! checked by eye', and 1 more"),
    (">a\nMKV\n;LAAGT\nLA\n//\n", {"a": "MKVLA"}, "line 3: ';LAAGT'"),
    ("# from the freezer\n>a\nMKV\n", {"a": "MKV"}, "before the first sequence"),
    (">a\nMKV\n\nEnd of file\n", {"a": "MKV"}, "line 4: 'End of file'"),
    (">a\nMK3V\n", {"a": "MKV"}, "Digits among the residues were skipped (first at line 2)"),
    (">a\n 1 mkvlaagtwe qrsty\n", {"a": "mkvlaagtweqrsty"}, None),
    (">a\natg ryc aaa\nnnr ta\n>b\nmkvla agtwe qr\n", {"a": "atgrycaaannrta", "b": "mkvlaagtweqr"}, None),
    (">a\nMKV\n\nEND OF FILE\n", {"a": "MKV"}, "line 4: 'END OF FILE'"),
    # dots
    (">a\nATGCCCAAA\n>b\n.....G...\n", TWO, "the letter of the first row, 'a'"),
    ("CLUSTAL\n\na ATGCC\nb .....\n\na CAAA\nb G...\n", TWO, "the letter of the first row"),
    (">P1;a\n\nATGCCCAAA*\n>P1;b\n\n.....G...*\n", TWO, "the letter of the first row"),
    (">b\n.....G...\n>a\nATGCCCAAA\n", dict(reversed(TWO.items())), "the only row without any, 'a'"),
    (">a\nAT-C\n>b\n..G.\n>c\n....\n>d\nATGC\n", {"a": "AT-C", "b": "ATGC", "c": "AT-C", "d": "ATGC"}, "first row"),
    (">a\nATGCCCAAA\n>b\n..GCC-A..\n", {"a": "ATGCCCAAA", "b": "--GCC-A--"}, "read as gaps"),
    ("2 9\na ATGCCCAAA\nb ......AA.\n", {"a": "ATGCCCAAA", "b": "------AA-"}, "read as gaps"),
    (">a\nAT..C\n>b\n.TGGC\n", {"a": "AT--C", "b": "-TGGC"}, "read as gaps"),
    (">a\nMKggV\n>b\nAL..I\n", {"a": "MKggV", "b": "AL--I"}, None),
    # lower case
    (">a\nccGGTA\n>b\nGGTAcccc\n", {"a": "ccGGTA", "b": "GGTAcccc"}, "masking"),
    (">a\nGGTA\n>b\nccGGTAcccc\n", {"a": "GGTA", "b": "ccGGTAcccc"}, "masking"),
    (">a\nqqMKVL\n>b\nMKVLppp\n", {"a": "qqMKVL", "b": "MKVLppp"}, "masking"),
    (">a\nMKVL\n>b\nMKpVL\n", {"a": "MK-VL", "b": "MKpVL"}, "read as A3M"),
    (">a\nGGTA\n>b\nGGc-A\n", {"a": "GG-TA", "b": "GGc-A"}, "read as A3M"),
    # PAML
    ("2 9\na  ATGCCCAAA\nb  ATGCCGAAA\n\nFrom my notes.\nACGT\n", TWO, "after the sequences was skipped (line 5"),
    ("2 9\na ATGCCC\nb ATGCCG\n\nAAA\nAAA\n1\n(a,b);\n", TWO, "after the sequences"),
    ("2 9\na  ATGCCCAAA\nb  ATGCCGAAA\n// end of file\n", TWO, "after the sequences"),
    ("2 9\n>\na\nATGCCCAAA\n\n>\nb\nATGCCGAAA\n", TWO, "marks above the names"),
    ("2 9 I\na\nb\n1\nATG CCC\n... ..G\n7\nAAA\n...\n", TWO, "letter of the first row"),
    ("Globins\n2 9\na  ATGCCCAAA\nb  ATGCCGAAA\n", TWO, "before the header"),
    # Clustal, Stockholm, PIR, MSF
    ("CLUSTAL\n\na ATG CCC AAA\nb ATG CCG AAA\n", TWO, None),
    ("CLUSTAL\n\na MKVL AG\nb MKIL AG\n", {"a MKVL": "AG", "b MKIL": "AG"}, "Only the last word"),
    ("seq 1  MKVL\nseq_two  MKIL\nc  MKIL\n", {"seq 1": "MKVL", "seq_two": "MKIL", "c": "MKIL"}, "no known header"),
    ("x MKV\n# STOCKHOLM 1.0\na MKV\n//\n", {"a": "MKV"}, "line 1: 'x MKV'"),
    ("# STOCKHOLM 1.0\n#b MKI\na MKV\n//\n", {"a": "MKV"}, "line 2: '#b MKI'"),
    ("#=GS a DE from Stockholm\na MKV\n//\n", {"a": "MKV"}, None),
    (">P1;a\nsome kinase\n\nMKV*\n", {"a": "MKV"}, None),
    (">P1;a\nMKVLAAGTWEQR\nSTY*\n", {"a": "STY"}, "looks like residues, but was read as the description"),
    (f">P1;a\n{LINE}\nSTY*\n", {"a": LINE + "STY"}, "description line is missing"),
    (" MSF: 2 Type: N ..\n Name: a Len: 2\n//\na ACGT\n", {"a": "ACGT"}, "longer than the header"),
]


@pytest.mark.parametrize(("text", "rows", "note"), READ)
def test_each_guess_is_announced(text, rows, note):
    document = Document.from_text(text)
    assert list(document.rows.items()) == list(rows.items())
    assert any(note in told for told in document.notes) if note else not document.notes


REFUSED = [
    (">a\nATG\n#CC\n", 3, "frameshift"),
    (">a\nMKV\n//LA\n", 3, "'/' is neither"),
    ("!!GCCCAAATTT\n>b\nATG\n", 1, "no name"),
    (">a kinase from\nHomo sapiens\nMKVL\n", 2, "looks like words"),
    (">a\nHOMO SAPIENS\nMKVL\n", 2, "looks like words"),
    (">a\nMet Lys Val\n", 2, "looks like words"),
    (">\nEquus\nMKVL\n", 2, "looks like words"),
    (">P1;a\nkinase\nof the horse\nMKV*\n", 3, "looks like words"),
    ("# STOCKHOLM 1.0\nHomo sapiens MKV\nHomo erectus MKI\n//\n", 2, "names cannot hold spaces"),
    ("# STOCKHOLM 1.0\na AT!\n//\n", 2, "MACSE"),
    ("2 4\na ACGT\nb ACGT\n\nc ACGT\n", 5, "more follow"),
    ("2 4\na ACGT\nb ACGT\n\nAC\nAG\n", 5, "more residues follow"),
    ("2 4\na ACGT\nb ACGT\n\na AC\nb A\n", 5, "more follow"),
    ("2 6 G\nG 2 3 4\na ACGTAC\nb ACGTAC\n", 2, "do not add up"),
    ("2 6 G\na ACGTAC\nb ACGTAC\n", 2, "option G needs"),
    ("2 2 P\na AC\nb AG\n\n10 3\n", 1, "site patterns"),
]


@pytest.mark.parametrize(("text", "line", "cause"), REFUSED)
def test_what_would_drop_or_invent_residues_is_refused(text, line, cause):
    with pytest.raises(InputError) as raised:
        Document.from_text(text)
    assert cause in raised.value.cause
    assert raised.value.line == line


@pytest.mark.parametrize("layout", [">{}\n{}\n", "{}  {}\n"], ids=["fasta", "clustal"])
def test_identity_dots_and_gap_dots_are_told_apart(layout):
    for seed in range(100):
        rng = random.Random(seed)
        letters, change = rng.choice(["ACGT", "ACDEFGHIKLMNPQRSTVWY"]), rng.choice([0.01, 0.1, 0.5])
        first = "".join(rng.choices(letters, k=80))
        rows = [first]
        for _ in range(rng.randint(1, 6)):
            row = "".join(rng.choice(letters + "-") if rng.random() < change else letter for letter in first)
            rows.append(row[rng.choice([0, 0, 50]) :].rjust(80, "-"))
        identity = ["".join("." if a == b else a for a, b in zip(row, first, strict=True)) for row in rows[1:]]
        for spelled in (identity, [row.replace("-", ".") for row in rows[1:]]):
            text = "".join(layout.format(f"s{number}", row) for number, row in enumerate([first, *spelled]))
            assert list(Document.from_text(text).rows.values()) == rows, seed


@pytest.mark.parametrize(
    ("header", "sets"),
    [
        ("2 9 G\nG 2 3 6", {"gene_1": {0, 1, 2}, "gene_2": {3, 4, 5, 6, 7, 8}}),
        ("2 9 G\nG 2 2 1", {"gene_1": {0, 1, 2, 3, 4, 5}, "gene_2": {6, 7, 8}}),
        ("2 9 G\nG 2\n11211\n2112", {"gene_1": {0, 1, 3, 4, 6, 7}, "gene_2": {2, 5, 8}}),
        ("2 9 GC", {"position_1": {0, 3, 6}, "position_2": {1, 4, 7}, "position_3": {2, 5, 8}}),
    ],
)
def test_pamls_genes_become_character_sets(header, sets):
    document = InternalDocument.from_text(f"{header}\na  ATGCCCAAA\nb  ATGCCGAAA\n")
    assert (document.rows, dict(document.snapshot.markup.column_sets)) == (TWO, sets)


def test_text_around_database_entries_is_noted():
    document = Document.from_text((SAMPLES / "entry.gb").read_text() + ">more\nACGT\n")
    assert any("outside the entries" in note and "'>more'" in note for note in document.notes)


def test_aligned_fasta_under_the_name_of_a3m_is_noted():
    assert "read as aligned FASTA" in Document.from_text(">a\nMKV\n>b\nMkV\n", format="a3m").notes[0]


def test_added_sequences_bring_the_notes_of_their_file():
    change = Document.from_text(">a\nATG\n>b\nATGC\n").add_sequences(Document.from_text(">c\n!TG\n"))
    assert "frameshift" in change.notes[0]


SPECIES = {"Mus musculus": "ATGGCCAAGTTT", "Mus spretus": "ATGGCTAAGTTC", "Rattus rattus": "ATGGCAAAATTT"}


@pytest.mark.parametrize("format", ["fasta", "a2m", "a3m"])
def test_names_with_one_first_word_get_distinct_identifiers(format):
    notes = []
    text = Document.from_rows(SPECIES).to_text(format, notes=notes)
    assert text.split()[::2] == [">Mus_musculus", ">Mus_spretus", ">Rattus_rattus"]
    assert "'Mus musculus' became 'Mus_musculus'" in notes[0]


def test_headers_that_came_with_repeated_identifiers_go_back_with_a_warning():
    text, notes = "".join(f">{name}\n{row}\n" for name, row in SPECIES.items()), []
    assert Document.from_text(text).to_text(notes=notes) == text
    assert len(notes) == 1
    assert "cut names at the first space" in notes[0]


@pytest.mark.skipif(not shutil.which("fasttree"), reason="needs FastTree")
def test_fasttree_takes_species_of_one_genus():
    text = Document.from_rows(SPECIES).to_text()
    tree = subprocess.run(["fasttree", "-nt"], input=text, capture_output=True, text=True, check=True).stdout
    assert all(name.replace(" ", "_") in tree for name in SPECIES)


def test_macse_output_keeps_every_base(data):
    for name in ("coi-barcodes", "vrc01-19"):
        aligned, raw = (Document.open(data / "coding" / f"{name}{kind}.fa").rows for kind in (".macse", ""))
        assert sorted(row.replace("-", "").upper() for row in aligned.values()) == sorted(map(str.upper, raw.values()))
