import io
import random
from dataclasses import replace

import pytest
from Bio.Nexus.Nexus import Nexus

from pinalign.engine import InputError
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.formats.codecs.nexus.lists import Members, format_list
from pinalign.engine.model import Markup

ROWS = {"ant": "ATGAAACCC", "bee": "ATGAAGCCT", "fly": "ATGAGACCA"}
MATRIX = "\n".join(f"{name} {row}" for name, row in ROWS.items())


def nexus(after="", format="datatype=dna", matrix=MATRIX, size="ntax=3 nchar=9", before=""):
    text = f"#NEXUS\n{before}begin data; dimensions {size}; format {format};\nmatrix\n{matrix}\n;\nend;\n{after}"
    return InternalDocument.from_text(text)


def pair(format, first, second, columns=4):
    return nexus("", format, f"a {first}\nb {second}", f"ntax=2 nchar={columns}")


def told(document):
    return " ".join(document.notes)


def again(document, **options):
    notes = []
    return InternalDocument.from_text(document.to_text("nexus", notes=notes, **options)), " ".join(notes)


@pytest.mark.parametrize(
    ("after", "masked", "note"),
    [
        ("begin assumptions; exset * bad = 1 4-6; end;", [1, 4, 5, 6], ""),
        ("BEGIN ASSUMPTIONS; EXSET*bad=3-.\\3; ENDBLOCK;", [3, 6, 9], ""),
        ("begin assumptions; exset * bad (vector) = 100 000 011; end;", [1, 8, 9], ""),
        ("begin sets; charset x-1 = 2 3; end\nbegin assumptions; exset * bad = x-1 9; end;", [2, 3, 9], ""),
        ("begin assumptions; exset * none = ; end;", [], ""),
        ("begin assumptions; exset spare = 1-3; end;", [], "kept as a character set"),
        ("begin assumptions; exset * a = 1; exset * b = 2; end;", [2], "defines the mask again"),
        ("begin assumptions; exset * a = 1-10; end;", [], "'10' is none of the 9 columns"),
        ("begin assumptions; exset * a (vector) = 101; end;", [], "3 entries for 9 columns"),
        ("begin assumptions; exset * a = 1-", [], "cut short"),
        ("begin mrbayes; exclude 1-4; include 2; end;", [1, 3, 4], "applied to the mask"),
    ],
)
def test_excluded_columns_are_the_mask(after, masked, note):
    document = nexus(after)
    assert document.masked == masked
    assert note in told(document) if note else not document.notes
    back, _ = again(document)
    assert (back.masked, back.notes) == (masked, ())


def test_the_mask_is_renumbered_left_out_or_missed_aloud():
    document = nexus("begin assumptions; exset * bad = 2 5; end;")
    assert again(document, columns=(4, 9))[0].masked == [2]
    assert "exset" not in document.to_text("nexus", unmasked=True)
    for unmasked in (False, True):
        document.to_text("phylip", notes=(notes := []), unmasked=unmasked)
        assert any("no place for the mask" in note for note in notes) != unmasked


SETS = "begin sets; charset one = 1-3; charset two = 4-9; {} end;"


@pytest.mark.parametrize(
    ("command", "parts"),
    [
        ("charpartition p = x: one, 'y z': 4-6, 9;", [("x", {0, 1, 2}), ("y z", {3, 4, 5, 8})]),
        ("charpartition p = GTR{1,2}+G: one, GTR{1,2}+G: 4;", [("GTR{1,2}+G", {0, 1, 2}), ("GTR{1,2}+G", {3})]),
        ("charpartition p = x: two, y: remainder;", [("x", {3, 4, 5, 6, 7, 8}), ("y", {0, 1, 2})]),
        ("charpartition p (vector) = x x x x x x x x y;", [("x", set(range(8))), ("y", {8})]),
        ("codonposset * p = N: 1-6, 1: 7, 2: 8;", [("noncoding", set(range(6))), ("pos1", {6}), ("pos2", {7})]),
        ("end; begin mrbayes; partition p = 2: two, 1-3;", [("two", set(range(3, 9))), ("part2", {0, 1, 2})]),
    ],
)
def test_partitions_are_kept(command, parts):
    document = nexus(SETS.format(command))
    assert document.snapshot.markup.partitions == (("p", tuple(parts)),)
    back, _ = again(document)
    assert (back.snapshot.markup, back.notes) == (document.snapshot.markup, ())


def test_the_partition_in_force_comes_first():
    document = nexus(SETS.format("charpartition p = x: all; charpartition * q = y: one, z: two;"))
    assert [name for name, _ in document.snapshot.markup.partitions] == ["q", "p"]


def test_taxon_sets_count_along_taxlabels_and_follow_the_exported_names():
    taxa = "begin taxa; dimensions ntax=4; taxlabels fly 'HIV-1 x' bee ant; end;\n"
    matrix = MATRIX.replace("bee", "HIV-1_x")
    document = nexus("begin sets; taxset near = 1-3; taxset far = HIV-1_x ANT; end;", matrix=matrix, before=taxa)
    assert dict(document.snapshot.markup.row_sets) == {"near": {"fly", "HIV-1_x"}, "far": {"HIV-1_x", "ant"}}
    assert "no row in the matrix, and are not kept: 'bee'" in told(document)
    back, _ = again(document, rows=["HIV-1_x", "ant"])
    assert dict(back.snapshot.markup.row_sets) == {"near": {"HIV_1_x"}, "far": {"HIV_1_x", "ant"}}
    assert "no members here, and were left out: 'near'" in again(document, rows=["ant"])[1]


def test_any_sets_come_back_as_they_were():
    names = ["a b", "it's", "12", "all", "x-1", "A,B", "p:q", "[c]", "é", ".", "end", "2"]
    for seed in range(100):
        rng = random.Random(seed)

        def some(items, rng=rng):
            return frozenset(rng.sample(list(items), rng.randint(1, len(items))))

        rows = dict.fromkeys(rng.sample(names, 4), "ACGTACGTACGT")
        sets = tuple((name, some(range(12))) for name in rng.sample(names, 3))
        parts = ((rng.choice(names), sets[0][1]), (rng.choice(names), some(range(12))))
        row_sets = tuple((name, some(rows)) for name in rng.sample(names, 2))
        markup = Markup(column_sets=sets, partitions=((rng.choice(names), parts),), row_sets=row_sets, datatype="dna")
        snapshot = replace(InternalDocument.from_rows(rows).snapshot, markup=markup, mask=some(range(12)))
        back, _ = again(InternalDocument(snapshot), safe_names=False)
        assert (back.rows, back.snapshot.markup, back.snapshot.mask) == (rows, markup, snapshot.mask), seed


def test_lists_come_back_as_they_were():
    rng = random.Random(0)
    for _ in range(300):
        members = frozenset(rng.sample(range(30), rng.randint(0, 30)))
        assert Members(30).parse(format_list(members)) == members


def test_biopython_reads_our_sets():
    document = nexus(SETS.format("charpartition p = GTR+G: one, HKY: two; taxset out = fly ant;"))
    read = Nexus(io.StringIO(document.to_text("nexus")))
    assert read.charpartitions == {"p": {"GTR+G": [0, 1, 2], "HKY": [3, 4, 5, 6, 7, 8]}}
    assert read.taxsets == {"out": ["ant", "fly"]}


TWO_MATRICES = """#NEXUS
begin taxa; dimensions ntax=2; taxlabels a b; end;
begin characters; title shape; dimensions nchar=3; format datatype=standard; matrix
a 010
b 011
; end;
begin characters; title 'Gene 1'; dimensions nchar=4; format datatype=dna; matrix a ACGT b ACGA; end;
{}
begin characters; title other; dimensions nchar=5; format datatype=protein gap=A; matrix a MKVLA b MKVLW; end;
{}
"""


@pytest.mark.parametrize(
    ("between", "after", "applied"),
    [
        ("begin sets; charset x = 1; end;", "", True),
        ("", "begin sets; charset x = 1; end;", False),
        ("", "begin sets; charset x (characters = gene_1) = 1; end;", True),
        ("", "begin sets; charset x (CHARACTERS='Gene 1' VECTOR) = 1000; end;", True),
        ("", "begin sets; link characters = 'Gene 1'; charset x = 1; end;", True),
        ("begin sets; link characters = shape; charset x = 1; end;", "", False),
        ("begin assumptions; exset * x (characters = other) = 1; end;", "", False),
        ("begin sets; charpartition x (characters = shape) = p: 1; end;", "", False),
    ],
)
def test_only_the_sets_of_the_matrix_that_was_read_apply(between, after, applied):
    document = InternalDocument.from_text(TWO_MATRICES.format(between, after))
    assert (document.rows, document.masked) == ({"a": "ACGT", "b": "ACGA"}, [])
    assert document.snapshot.markup == Markup(column_sets=(("x", {0}),) * applied, datatype="dna")
    assert ("belong to another matrix" in told(document)) != applied
    assert "there are 2 others" in told(document)


@pytest.mark.parametrize(
    ("declared", "first", "written"),
    [
        ("Protein", "GASG", "protein"),
        ("rna", "ACGA", "rna"),
        ("dna", "RYKM", "dna"),
        ("nucleotide", "ACGU", "nucleotide"),
        ("Mixed (Protein: 3-4, DNA: 1-2)", "ACEF", "mixed(dna:1-2,protein:3-4)"),
    ],
)
def test_the_declared_type_is_kept(declared, first, written):
    document = pair(f"datatype={declared}", first, first)
    assert f"datatype={written} missing" in document.to_text("nexus", notes=(notes := []))
    assert not notes and not document.notes


@pytest.mark.parametrize(
    ("columns", "written"), [((2, 4), "mixed(dna:1-1,protein:2-3)"), ((1, 2), "dna"), ((3, 4), "protein")]
)
def test_a_mixed_type_follows_the_exported_columns(columns, written):
    back, notes = again(pair("datatype=mixed(dna:1-2,protein:3-4)", "ACEF", "AGEL"), columns=columns)
    assert (back.snapshot.markup.datatype, notes) == (written, "")


def test_a_declared_protein_is_treated_as_one():
    assert pair("datatype=protein", "GAGA", "GATA").to_text("pir").startswith(">P1;")


def test_a_type_that_the_letters_contradict_is_changed_aloud():
    document = pair("datatype=dna", "MEFL", "MEFP")
    assert "read as protein" in told(document)
    back, notes = again(document)
    assert back.snapshot.markup.datatype == "protein" and "it was declared as dna" in notes


@pytest.mark.parametrize(
    ("row", "format", "note"),
    [
        ("MEFLUPQo", 'datatype=protein symbols="OU" ', "no O or U in protein data"),
        ("ACGTTTGU", 'datatype=dna symbols="U" ', "no U in dna data"),
        ("MEFLBPQ*", "datatype=protein missing", "MrBayes does not read the * or B"),
    ],
)
def test_unusual_letters_are_declared(row, format, note):
    document = InternalDocument.from_rows({"a": row, "b": row})
    assert format in document.to_text("nexus")
    back, notes = again(document)
    assert back.rows == document.rows and note in notes


@pytest.mark.parametrize(
    ("format", "first", "second", "rows", "note"),
    [
        ("datatype=dna missing=.", "ACGT", "A..T", ("ACGT", "A??T"), ""),
        ("datatype=dna matchchar=-", "ACGT", "A--A", ("ACGT", "ACGA"), ""),
        ("datatype=dna matchchar=!", "ACGT", "A!.A", ("ACGT", "AC-A"), "read as gaps"),
        ("datatype=dna gap=x", "ACXT", "AxGT", ("AC-T", "A-GT"), ""),
        ("datatype=dna missing=-", "ACGT", "A-GT", ("ACGT", "A-GT"), "declared as missing data"),
        ('datatype=dna equate="R={AG} Z={CT} 1=A"', "ARZ1", "ACGT", ("ARYA", "ACGT"), "Z as {CT}, 1 as A"),
        ("datatype=dna", "AC{RC}T", "ACGT", ("ACVT", "ACGT"), "ambiguity"),
        ("datatype=protein", "M{AG}{DN}F", "MEEF", ("MXBF", "MEEF"), "ambiguity"),
        ("gap=-", "E{AG}LF", "EPLF", ("EXLF", "EPLF"), "ambiguity"),
        ("datatype=mixed(dna:1-2,protein:3-4)", "A{AG}{AG}F", "ACEF", ("ARXF", "ACEF"), "ambiguity"),
        ("dat=dna inter", "AC\nb AG\na GT", "GA", ("ACGT", "AGGA"), ""),
        ("datatype=dna items=min", "ACGT", "ACGA", ("ACGT", "ACGA"), "ignored: 'ITEMS'"),
        ("datatype=standard", "ACGT", "ACGA", ("ACGT", "ACGA"), "read as sequences"),
    ],
)
def test_what_format_declares_is_obeyed(format, first, second, rows, note):
    document = pair(format, first, second)
    assert tuple(document.rows.values()) == rows
    assert note in told(document) if note else not document.notes


def test_a_transposed_matrix_may_be_interleaved():
    taxa = "begin taxa; taxlabels a b c; end;"
    document = nexus("", "transpose interleave", "x AA\ny CG\nx T\ny -", "nchar=2", taxa)
    assert document.rows == {"a": "AC", "b": "AG", "c": "T-"}


def test_numbered_rows_are_named_by_taxlabels():
    document = nexus("", "datatype=dna", "2 AC\n1 AG", "nchar=2", "begin taxa; taxlabels a b; end;")
    assert document.rows == {"b": "AC", "a": "AG"} and "TAXLABELS" in told(document)


def test_whatever_is_not_kept_is_named():
    after = "[!From a paper] begin sets; taxpartition t = x: 1; end; begin trees; tree t = (1,2); end; stray;"
    notes = told(nexus(after + "begin mrbayes; lset nst=6; end;", "datatype=dna; charlabels x y"))
    for part in ("CHARLABELS", "TAXPARTITION", "'trees'", "outside the blocks", "MrBayes's settings", "comments"):
        assert part in notes


@pytest.mark.parametrize(
    ("format", "first", "cause"),
    [
        ("datatype=mixed(dna:1-2,standard:3-4)", "AC01", "'standard' characters"),
        ("datatype=continuous", "0.1 0.2 0.3 0.4", "'continuous' characters"),
        ('datatype=dna symbols="01"', "AC01", "numbered states"),
        ("datatype=mixed(dna:1-2,protein:4)", "ACGT", "each of the 4 columns one type"),
        ("datatype=dna gap=- matchchar=-", "ACGT", "both GAP and MATCHCHAR"),
        ("datatype=dna gap= missing=?", "ACGT", "GAP must be one character"),
    ],
)
def test_what_cannot_be_read_is_refused_by_its_cause(format, first, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        pair(format, first, first)
    assert refusal.value.line == 3
