"""The numbers that a name like P1/11-20 gives its residues, through particular edits."""

import pytest

from pinalign.engine import InputError
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.editing.going_to import place_named
from pinalign.engine.model.numbering import numbering_of, source_numbers


def rows():
    return InternalDocument.from_rows({"x/41-46": "ATG-GCA", "y/90-84": "ATGCGCA", "z/1-6": "ATGCGCA"})


def numbers(edited, row):
    found = source_numbers(edited.snapshot.alignment.sequences[row])
    return found if found is None else found.tolist()


def test_cutting_typing_and_turning():
    edited = rows()
    assert edited.delete_residues(1).notes == (
        "The range in the name no longer holds for x/41-46 and 1 other. Exports give the true range.",
    )
    assert edited.write_residues(2, "CC", rows="x/41-46").notes == ()
    edited.reverse_complement()
    assert list(edited.rows) == list(rows().rows)
    assert (numbers(edited, 0), numbers(edited, 1)) == ([46, 45, 44, 0, 43, 42], [84, 85, 86, 87, 88, 89])


def test_a_range_that_did_not_fit_does_not_start_to():
    edited = rows()
    edited.delete_residues(1)
    assert numbers(edited, 2) is None


def test_turning_twice_leaves_nothing_behind():
    edited = rows()
    edited.reverse_complement()
    edited.reverse_complement()
    assert edited.snapshot.alignment.sequences == rows().snapshot.alignment.sequences


@pytest.mark.parametrize(
    ("name", "source", "first"),
    [("mouse", "x", 42), ("X1/41-46", "X1", 42), ("x/11-15", "x", 11), ("x/11-19", None, 0)],
)
def test_renaming_keeps_the_numbers_unless_it_gives_another_range(name, source, first):
    edited = rows()
    edited.delete_residues(1)
    edited.rename("x/41-46", name)
    numbering = numbering_of(edited.snapshot.alignment.sequences[0])
    assert ((numbering.source, numbering.number_at(0)) if numbering else (None, 0)) == (source, first)


def test_amino_acids_take_their_bases_numbers_with_them():
    edited = InternalDocument.from_rows({"a/19-11": "ATGTGGAAA", "b/1-9": "ATGTGGAAG"})
    edited.translate()
    edited.delete_residues(2)
    assert numbers(edited, 0) == [19, 13]
    edited.back_translate()
    assert numbers(edited, 0) == [19, 18, 17, 13, 12, 11]


def test_a_second_copy_keeps_its_numbers_under_its_new_name():
    edited = rows()
    edited.add_sequences({"x/41-46": "ATGGCA"})
    assert (list(edited.rows)[3], numbers(edited, 3)) == ("x/41-46_2", numbers(edited, 0))


def test_going_to_a_true_number():
    alignment = InternalDocument.from_rows({"P/11-14": "AC-GT", "P/31-35": "ACCGT", "me@7": "ACCGT"}).snapshot.alignment
    places = {
        "P/11-14:3": (0, 3),
        "P/11-14@13": (0, 3),
        "@12": (0, 1),
        "P:33": (1, 2),
        "P@11": (0, 0),
        "me@7": (2, None),
    }
    assert {text: place_named(text, alignment, 0) for text in places} == places
    for text, cause in {":13": "write @13", "P:20": "its rows cover 11-14, 31-35", "me@7@1": "no range"}.items():
        with pytest.raises(InputError, match=cause):
            place_named(text, alignment, 0)
