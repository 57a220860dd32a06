"""Annotations of rows named `source/start-end`: on either strand, after edits, and in exported files."""

from random import Random

import pytest

from pinalign.engine import Annotation, Document, InputError, Stretch
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.domains.exporting import as_gff3
from pinalign.engine.domains.loading import annotations_from
from tests.engine.domains.reading import named, read

HEADING = "name,start,end,label\n"


def test_parts_of_a_protein_take_its_annotations_in_their_own_numbering():
    alignment = named("P00750/101-200", "P00750/201-300")
    found, _ = read("P00750,127,208,Kringle\nP00750/101-200,1,3,own\n", alignment=alignment)
    assert found == [
        ("P00750/101-200:27-100", "Kringle"),
        ("P00750/201-300:1-8", "Kringle"),
        ("P00750/101-200:1-3", "own"),
    ]


@pytest.mark.parametrize(
    ("record", "row", "place"),
    [
        ("c,111,120", "c/101-200", "11-20"),
        ("c,111,120", "c/200-101", "81-90"),
        ("c/101-200,11,20", "c/200-101", "81-90"),
        ("c/200-101,11,20", "c/200-101", "11-20"),
        ("c/111-130,1,5", "c/101-200", "11-15"),
        ("c/60-41,1,5", "c", "56-60"),
    ],
)
def test_the_files_range_and_the_rows_meet_in_the_source(record, row, place):
    found, notes = read(f"{HEADING}{record},x\n", alignment=named(row))
    assert found == [(f"{row}:{place}", "x")]
    assert [note.startswith("Placed by the range") for note in notes] == [True] * (not record.startswith(row + ","))


def test_a_whole_sequence_and_its_parts_are_all_annotated():
    assert read(HEADING + "c,61,70,x\n", alignment=named("c", "c/51-150"))[0] == [
        ("c:61-70", "x"),
        ("c/51-150:11-20", "x"),
    ]


def test_what_the_rows_hold_in_part_or_not_at_all_is_reported():
    found, notes = read(HEADING + "c,91,110,x\nc,210,220,y\nc/1-20,15,25,z\n", alignment=named("c/1-100", "c/400-301"))
    assert found == [("c/1-100:91-100", "x")]
    assert "line 3: 210-220 is in none of the 2 rows of c; line 4: 15-25" in notes[0]
    assert notes[1] == "Cut short where the row ends: line 2."


def test_a_range_that_does_not_fit_its_row_places_nothing():
    with pytest.raises(InputError, match="the range of c/1-120 does not fit its 100 residues"):
        read(HEADING + "c,5,9,x\n", alignment=named("c/1-120"))
    assert read(HEADING + "c/1-120,5,9,x\n", alignment=named("c/1-120")) == ([("c/1-120:5-9", "x")], [])


def test_exported_annotations_read_back():
    alignment = named("a b;c", '#"d"')
    annotations = [
        Annotation(Stretch("a b;c", 3, 9), 'x=1; <b>"é"</b> 5%', kind="zinc finger", source="my tool", score=1e-30),
        Annotation(Stretch('#"d"', 1, 100), "Domain 2"),
    ]
    found, notes = annotations_from(as_gff3(annotations, alignment), "out.gff3", alignment)
    assert (found, notes[1:]) == (annotations, [])


def edited_document(seed, tmp_path):
    """A row from either strand of a chromosome, turned and cut at random. Also each residue's true number."""
    random = Random(seed)
    numbers = list(range(101, 141))[:: random.choice((1, -1))]
    name = f"c/{numbers[0]}-{numbers[-1]}"
    (tmp_path / "row.fa").write_text(f">{name}\n{''.join(random.choices('ACGT', k=40))}\n")
    document = Document.open(tmp_path / "row.fa")
    for _ in range(random.randint(1, 4)):
        if random.random() < 0.4:
            document.reverse_complement()
            numbers.reverse()
        else:
            first = random.choice((1, len(numbers) - 2, random.randint(1, len(numbers) - 2)))
            document.delete_residues(first, first + 2, rows=name)
            del numbers[first - 1 : first + 2]
        document.remove_empty_columns()
    return document, name, numbers


@pytest.mark.parametrize("seed", range(30))
def test_after_any_edits_annotations_land_by_true_numbers_and_survive_export(seed, tmp_path):
    document, name, numbers = edited_document(seed, tmp_path)
    inside = [place for place, number in enumerate(numbers, 1) if 112 <= number <= 128]
    expected = (Annotation(Stretch(name, inside[0], inside[-1]), "x"),)
    in_named_range = "12,28" if name == "c/101-140" else "13,29"
    for record in ("c,112,128", f"{name},{in_named_range}"):
        (tmp_path / "a.csv").write_text(f"{HEADING}{record},x\n")
        document.import_annotations(tmp_path / "a.csv")
        assert document.annotations == expected
    document.export_annotations(tmp_path / "a.gff3")
    assert (
        f"\nc/{numbers[0]}-{numbers[-1]}\t.\tdomain\t{inside[0]}\t{inside[-1]}\t" in (tmp_path / "a.gff3").read_text()
    )
    exported = Document.from_text(document.to_text("fasta"))
    exported.import_annotations(tmp_path / "a.gff3")
    assert [(each.stretch.start, each.stretch.end) for each in exported.annotations] == [(inside[0], inside[-1])]
    document.remove_annotations(*expected)
    document.import_annotations(tmp_path / "a.gff3")
    assert document.annotations == expected


def test_on_a_translation_the_source_counts_bases_and_the_row_amino_acids():
    document = InternalDocument.from_text(">c/101-130\n" + "ATGGCT" * 5)
    document.translate()
    found, notes = read(HEADING + "c,104,112,x\nc/101-130,5,6,y\n", alignment=document.snapshot.alignment)
    assert found == [("c/101-130:2-4", "x"), ("c/101-130:5-6", "y")]
    assert "counting bases" in notes[0]


def test_a_renamed_row_answers_to_its_new_name_and_to_its_source():
    document = InternalDocument.from_text(">c/101-110\nACGTACGTAC\n")
    document.rename("c/101-110", "mine")
    found, _ = read(HEADING + "c,104,105,x\nmine,1,2,y\n", alignment=document.snapshot.alignment)
    assert found == [("mine:4-5", "x"), ("mine:1-2", "y")]
