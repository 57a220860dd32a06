import io
import random
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from Bio import Align, AlignIO, SeqIO
from Bio.SeqUtils.CheckSum import gcg

from pinalign.engine import InputError, Stretch
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.formats.catalogue import DESCRIPTIONS, WRITABLE
from pinalign.engine.formats.codecs.msf import checksum
from pinalign.engine.formats.export.options import ExportOptions
from pinalign.engine.formats.export.pipeline import Export
from pinalign.engine.model import Alignment, Sequence
from pinalign.engine.snapshot import Snapshot

SAMPLES = Path(__file__).parent / "samples"
AWKWARD = [
    *("a b", "a_b", "A_B", "it's", "[x]", "x;y", "(x):1", "#hash", "//", "12", "1", "*", ">", "Müller", "基因", "ACGT"),
    *(
        "Homo sapiens",
        "Homo erectus",
        "CLUSTAL",
        "Name:",
        "end",
        "matrix",
        "oo",
        '"q"',
        "ss_pred",
        "LOCUS",
        "-",
    ),
    *(f"a_very_long_name_that_differs_only_at_its_end_{number}" for number in range(12)),
]


def random_document(rng, names, letters, gaps=0.2):
    width = rng.choice([1, 2, 9, 10, 11, 50, 51, 60, 61, 130])
    rows = ["".join("-" if rng.random() < gaps else rng.choice(letters) for _ in range(width)) for _ in names]
    rows[0] = letters[0] + rows[0][1:]
    texts = [rng.choice(["", "", "a protein [Mus musculus]", "é > 1; x"]) for _ in names]
    sequences = [Sequence(name, row.replace("-", ""), text) for name, row, text in zip(names, rows, texts, strict=True)]
    return InternalDocument(Snapshot(Alignment.from_texts(sequences, rows)))


def plain_document(seed, letters="ACDEFGHIKLMNPQRSTVWY"):
    rng = random.Random(seed)
    while (
        document := random_document(rng, [f"seq{n}" for n in range(rng.randint(2, 6))], letters)
    ).snapshot.alignment.width < 9:
        pass
    return document


@pytest.mark.parametrize("format", WRITABLE)
def test_every_format_round_trips(format):
    for seed in range(60):
        rng = random.Random(seed)
        letters = rng.choice(["ACGT", "ACGUN?", "MKVLWEX*", "ACGTacgt"])
        document = random_document(rng, [f"s{n}|x.1" for n in range(rng.randint(1, 7))], letters)
        back = InternalDocument.from_text(
            document.to_text(format, safe_names=False), format=format if format in ("a2m", "a3m") else None
        )
        if format in ("a2m", "a3m") and not letters.isupper():
            assert [row.upper().replace("-", "") for row in back.rows.values()] == [
                sequence.residues.upper() for sequence in document.snapshot.alignment.sequences
            ]
            continue
        assert list(back.rows.items()) == list(document.rows.items()), seed
        if DESCRIPTIONS in WRITABLE[format].holds:
            unmarked = tuple(replace(each, notes=()) for each in back.snapshot.alignment.sequences)  # A3M's query
            assert unmarked == document.snapshot.alignment.sequences


@pytest.mark.parametrize("format", WRITABLE)
def test_awkward_names_stay_unique_and_changes_are_told(format):
    for seed in range(150):
        rng = random.Random(seed)
        names = rng.sample(AWKWARD, rng.choice([1, 2, 3, 8, len(AWKWARD)]))
        document = InternalDocument.from_rows(random_document(rng, names, "ACGT").rows)
        notes = []
        back = InternalDocument.from_text(document.to_text(format, notes=notes))
        assert list(back.rows.values()) == list(document.rows.values()), (seed, names)
        assert (list(back.rows) != names) == any("cannot hold some names" in note for note in notes), (seed, names)
        assert not any("numbered" in note for note in back.notes)


def test_whole_headers_come_back_as_they_were():
    text = ">Homo sapiens cyt b\nAC\n>Homo erectus\nAG\n>Pan paniscus\nAT\n"
    assert InternalDocument.from_text(text).to_text() == text


@pytest.mark.parametrize(("name", "format"), [("family.sto", "stockholm"), ("family.nex", "nexus")])
def test_markup_round_trips(name, format):
    before = InternalDocument.open(SAMPLES / name)
    after = InternalDocument.from_text(before.to_text(format))
    assert after.snapshot.markup == before.snapshot.markup
    assert after.snapshot.alignment.sequences == before.snapshot.alignment.sequences


def test_what_a_format_cannot_hold_is_told(tmp_path):
    assert InternalDocument.open(SAMPLES / "family.sto").export(tmp_path / "x.phy") == (
        "PHYLIP has no place for descriptions or annotation lines.",
    )
    raw = InternalDocument.from_rows({"a": "ACG", "b": "A"})
    assert "not aligned" in raw.export(tmp_path / "x.aln")[0]
    assert "so the file is FASTA" in raw.export(tmp_path / "x.txt")[0]
    assert (tmp_path / "x.txt").read_text() == ">a\nACG\n>b\nA\n"


BIOPYTHON = {
    **{name: name for name in ("fasta", "clustal", "stockholm", "nexus", "msf", "pir")},
    "phylip": "phylip-relaxed",
    "phylip-sequential": "phylip-relaxed",
    "phylip-strict": "phylip",
    "phylip-strict-sequential": "phylip-sequential",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("format", [*BIOPYTHON, "a2m", "a3m"])
def test_biopython_reads_our_exports(format):
    for seed in range(10):
        document = plain_document(seed, "ACGT" if seed % 2 else "ACDEFGHIKLMNPQRSTVWY")
        text = document.to_text(format)
        if format in BIOPYTHON:
            rows = {record.id: str(record.seq) for record in AlignIO.read(io.StringIO(text), BIOPYTHON[format])}
        else:
            alignment = Align.read(io.StringIO(text), "a2m")
            rows = {record.id: row for record, row in zip(alignment.sequences, alignment, strict=True)}
            document = InternalDocument.from_text(document.to_text(compact=True))
        assert rows == document.rows


@pytest.mark.parametrize(
    ("format", "theirs"),
    [
        *(("fasta", "afa"), ("clustal", "clustal"), ("stockholm", "stockholm"), ("a2m", "a2m"), ("a3m", "a2m")),
        *(("phylip", "phylip"), ("phylip-strict", "phylip"), ("phylip-strict-sequential", "phylips")),
    ],
)
def test_hmmer_reads_our_exports(format, theirs, tmp_path):
    easel = pytest.importorskip("pyhmmer.easel")
    for seed in range(5):
        document = plain_document(seed)
        document.export(tmp_path / "out", format=format)
        with easel.MSAFile(tmp_path / "out", theirs) as file:
            read = file.read()
        names = [name if isinstance(name, str) else name.decode() for name in read.names]
        assert dict(zip(names, read.alignment, strict=True)) == document.rows


@pytest.mark.skipif(not shutil.which("mafft"), reason="needs MAFFT")
def test_mafft_reads_our_fasta(tmp_path):
    document = InternalDocument.open(SAMPLES / "family.fa")
    document.export(tmp_path / "ours.fa")
    (tmp_path / "new.fa").write_text(">new\nMKVILAAGTWEQRSTY\n")
    command = ["mafft", "--quiet", "--keeplength", "--add", tmp_path / "new.fa", tmp_path / "ours.fa"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    rows = {record.id: str(record.seq) for record in SeqIO.parse(io.StringIO(output), "fasta")}
    assert rows.pop("new")
    assert rows == document.rows


def test_msf_checksums_are_gcgs():
    assert checksum(row := "MKv..LAAGTW" * 30) == gcg(row)


def test_clustal_marks_conserved_columns():
    text = InternalDocument.from_rows({"a": "WMSW-E", "b": "wLGK-E"}).to_text("clustal")
    assert text.splitlines()[-1][-6:] == "*:.  *"


def test_part_of_an_alignment_takes_its_markup_along():
    text = "# STOCKHOLM 1.0\n#=GF SQ 3\na GG-AACC\n#=GR a XX 12.3456\nb GGUA-CC\nc GG-A-CC\n#=GC SS_cons <<...>>\n//\n"
    document = InternalDocument(replace(InternalDocument.from_text(text).snapshot, mask=frozenset({3})))
    part = InternalDocument.from_text(
        document.to_text("stockholm", rows=["c", "a"], columns=(2, 7), unmasked=True, compact=True)
    )
    assert part.rows == {"a": "GACC", "c": "G-CC"}
    assert part.snapshot.alignment.sequences[0].tracks == (("XX", "2456"),)
    assert (part.snapshot.markup.tracks, part.snapshot.markup.notes) == ((("SS_cons", "<.>."),), (("SQ", "2"),))


def test_character_sets_are_renumbered():
    text = InternalDocument.open(SAMPLES / "family.nex").to_text("nexus", columns=(3, 12))
    assert "charset head = 1-2;\n  charset thirds = 1-10\\3;" in text


def test_unaligned_residues_in_lower_case():
    snapshot = Snapshot(Alignment.from_rows({"a": "mK-VL", "b": "MKIVL"}), unaligned=(Stretch("a", 3, 4),))
    assert InternalDocument(snapshot).to_text(lowercase_unaligned=True) == ">a\nMK-vl\n>b\nMKIVL\n"
    assert InternalDocument(snapshot).to_text(lowercase_unaligned=True, rows=["a"], columns=(2, 4)) == ">a\nK-v\n"


def test_codons_stay_in_frame():
    sequences = [Sequence("a", "MK", codons="ATGAAA"), Sequence("b", "MFK", codons="ATGTTTAAG")]
    document = InternalDocument(Snapshot(Alignment.from_texts(sequences, ["M-K", "MFK"]), genetic_code=1))
    assert document.to_text(codons=True) == ">a\nATG---AAA\n>b\nATGTTTAAG\n"
    assert document.to_text(codons=True, columns=(2, 3)) == ">a\n---AAA\n>b\nTTTAAG\n"


def test_confidence_becomes_pp_lines():
    snapshot = Snapshot(Alignment.from_rows({"a": "M-K", "b": "MFK"}))
    residues = {"a": np.array([0.96, 0.44]), "b": np.array([0.94, np.nan, 0.01])}
    confidence = SimpleNamespace(residues=residues, columns=np.array([0.95, np.nan, 0.2]))
    lines = "".join(Export(snapshot, WRITABLE["stockholm"], ExportOptions(), confidence).pieces()).splitlines()
    assert [line.split()[-1] for line in lines if "PP" in line] == ["*.4", "900", "*.2"]


def test_a_reference_row_chooses_the_match_columns():
    document = InternalDocument.from_rows({"q": "M--K", "a": "MV-K", "b": "-VIK"})
    assert document.to_text("a2m", reference="q") == ">q\nM..K\n>a\nMv.K\n>b\n-viK\n"
    assert document.to_text("a3m", reference="q") == ">q\nMK\n>a\nMvK\n>b\n-viK\n"


def test_a3m_keeps_its_inserts():
    text = ">query\nMKVLAT\n>one\nMKiaV-AT\n>two\ngMKsVLA-e\n"
    assert InternalDocument.from_text(text).to_text("a3m") == text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "docx"}, "unknown format"),
        ({"format": "genbank"}, "read but not written"),
        ({"rows": ["alfa"]}, "nearest name is alpha"),
        ({"rows": []}, "no sequences"),
        ({"columns": (5, 99)}, "columns 1-16"),
        ({"rows": ["alpha"], "columns": (4, 4), "compact": True}, "no columns"),
        ({"codons": True}, "not translations"),
        ({"confidence": True}, "only Stockholm"),
    ],
)
def test_impossible_exports_write_nothing(options, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        InternalDocument.open(SAMPLES / "family.fa").export(tmp_path / "out.fa", **options)
    assert not list(tmp_path.iterdir())
