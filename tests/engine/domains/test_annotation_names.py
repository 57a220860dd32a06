"""Which rows the names in an annotation file stand for."""

import pytest

from pinalign.engine import InputError, Stretch
from pinalign.engine.model import Alignment, Sequence
from tests.engine.domains.reading import named, read


def table(*names):
    return "name,start,end,label\n" + "".join(f"{name},5,9,x\n" for name in names)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("P00750", "sp|P00750|TPA_HUMAN"),
        ("tpa_human", "sp|P00750|TPA_HUMAN"),
        ("P00750-2", "sp|P00750-2|TPA2"),
        ("NP_005359", "gi|4885477|ref|NP_005359.1|"),
        ("sp|Q51858|CBBQ_PSEHY", "Q51858"),
        ("abc", "abc"),
        ("Homo_sapiens", "Homo sapiens"),
        ("1abc_A", "pdb|1ABC|A"),
        ("ABC", "ABC"),
    ],
)
def test_names_match_across_naming_habits(written, meant):
    alignment = named(
        "sp|P00750|TPA_HUMAN",
        "sp|P00750-2|TPA2",
        "gi|4885477|ref|NP_005359.1|",
        "Q51858",
        "abc",
        "ABC",
        "Homo sapiens",
        "pdb|1ABC|A",
        "pdb|1ABC|B",
    )
    notes = [f"Matched loosely (1): {written} as {meant}."] * (written != meant)
    assert read(table(written), alignment=alignment) == ([(str(Stretch(meant, 5, 9)), "x")], notes)


def test_an_ambiguous_name_is_not_guessed():
    found, notes = read("HUMAN,5,9,x\nb|two|HUMAN,1,2,y\n", alignment=named("a|one|HUMAN", "b|two|HUMAN"))
    assert found == [("b|two|HUMAN:1-2", "y")]
    assert "fits several sequences: HUMAN (a|one|HUMAN or b|two|HUMAN)" in notes[1]


def test_a_name_matches_however_its_accents_are_encoded():
    assert read("name,start,end,label\nZoe\u0308,2,9,SH3\n", alignment=named("Zoë"))[0] == [("Zoë:2-9", "SH3")]


@pytest.mark.parametrize(
    ("written", "row"),
    [
        ("mouse|Crk", "mouse|Grb2"),
        ("mouse|Crk", "human|Crk"),
        ("flu|EPI_7|2019-03-01", "flu|EPI_8|2019-03-01"),
        ("gene|1|2", "gene|2|1"),
        ("pdb|2XYZ|H", "pdb|2XYZ|L"),
        ("2xyz_a", "2xyz_A"),
        ("H", "pdb|2XYZ|H"),
        ("sp|P00750-3|TPA_HUMAN", "sp|P00750|TPA_HUMAN"),
        ("sp|P00750-3|TPA_HUMAN", "TPA_HUMAN"),
        ("TPA_HUMAN", "sp|P00750-3|TPA_HUMAN"),
        ("P00750", "P00750-3"),
        ("AT1G01010.1", "AT1G01010.2"),
        ("ref|NP_005359.1|", "NP_005359.2"),
        ("mouse|Crk", "mouse|Grb2/1-100"),
    ],
)
def test_a_name_that_disagrees_in_any_field_matches_nothing(written, row):
    with pytest.raises(InputError, match="Matched no sequence"):
        read(table(written), alignment=named(row))


def test_an_entrys_name_means_the_entry_and_not_its_isoform():
    found, _ = read(table("TPA_HUMAN"), alignment=named("sp|P00750-2|TPA_HUMAN", "sp|P00750|TPA_HUMAN"))
    assert found == [("sp|P00750|TPA_HUMAN:5-9", "x")]


def test_parts_of_different_sequences_are_an_ambiguity_too():
    with pytest.raises(InputError, match="fits several sequences"):
        read(table("human"), alignment=named("human|Crk/1-100", "human|Grb2/1-100"))


@pytest.mark.parametrize(
    ("row", "names"), [("2XYZ", ("pdb|2XYZ|H", "pdb|2XYZ|L")), ("AT1G01010", ("AT1G01010.1", "AT1G01010.2"))]
)
def test_two_different_sequences_of_a_file_do_not_both_land_on_one_row(row, names):
    assert read(table(names[0]), alignment=named(row))[0] == [(f"{row}:5-9", "x")]
    with pytest.raises(InputError, match="different names in the file fit one sequence"):
        read(table(*names), alignment=named(row))


def test_two_spellings_of_one_sequence_both_land():
    assert len(read(table("P00750", "TPA_HUMAN"), alignment=named("sp|P00750|TPA_HUMAN"))[0]) == 2


@pytest.mark.parametrize(
    ("sequence", "matches"),
    [
        (Sequence("tPA", "A" * 10, "UniProt P00750, a Crk-like protein"), True),
        (Sequence("TPA_HUMAN/1-10", "A" * 10, notes=(("AC", "P00750.1"),)), True),
        (Sequence("mine", "A" * 10, "similar to P00750"), False),
        (Sequence("fusion", "A" * 10, "P46109 joined with P00750"), False),
        (Sequence("sp|P00750-2|TPA_HUMAN", "A" * 10, "short form of P00750"), False),
    ],
)
def test_an_accession_outside_the_name_counts_only_if_it_is_the_rows_own(sequence, matches):
    alignment = Alignment.from_texts([sequence, Sequence("other", "A" * 10)], ["A" * 10] * 2)
    assert len(read(table("P00750", "other"), alignment=alignment)[0]) == 1 + matches


def test_every_loose_match_is_listed():
    rows = {f"gene{number}": f"human|gene{number}" for number in range(300)}
    _, notes = read(table(*rows), alignment=named(*rows.values()))
    assert notes == [f"Matched loosely (300): {'; '.join(f'{name} as {row}' for name, row in rows.items())}."]
