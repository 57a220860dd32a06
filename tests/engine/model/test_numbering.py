import numpy as np
import pytest

from pinalign.engine.model import Sequence
from pinalign.engine.model.numbering import (
    Numbering,
    numbering_of,
    residues_between,
    source_number,
    source_numbers,
    true_range,
    with_numbering,
)


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("Q9/31-34", [31, 32, 33, 34]),
        ("AB1.1/904-901", [904, 903, 902, 901]),
        ("A/duck/2004/7-10", [7, 8, 9, 10]),
        ("Q9/31-35", None),
        ("Q9/0-3", None),
        ("A/duck/2003-2004", None),
        ("/1-4", None),
        ("Q9", None),
    ],
)
def test_a_range_counts_only_if_it_fits(name, numbers):
    sequence = Sequence(name, "ACGT")
    found = source_numbers(sequence)
    assert (found if found is None else found.tolist()) == numbers
    assert [source_number(sequence, residue) for residue in range(4)] == (numbers or [None] * 4)


def test_ranges_both_ways_on_the_minus_strand():
    sequence = Sequence("c/60-51", "ACGTACGTAC")
    assert residues_between(sequence, 40, 53).tolist() == [7, 8, 9]
    assert true_range(sequence, np.arange(2, 5)) == (("c", 58, 56), True)
    assert true_range(sequence, np.array([0, 9])) == (("c", 60, 51), False)
    assert true_range(sequence, np.arange(0)) is None


def test_a_translation_is_numbered_by_its_bases():
    sequence = Sequence("c/11-18", "XMK", codons="-GCATGAAA")
    assert source_numbers(sequence).tolist() == [source_number(sequence, k) for k in range(3)] == [11, 13, 16]
    assert residues_between(sequence, 15, 16).tolist() == [1, 2]
    assert true_range(sequence, np.array([1])) == (("c", 13, 15), True)


def test_runs_give_back_their_numbers():
    rng = np.random.default_rng(0)
    for _ in range(200):
        minus = bool(rng.integers(2))
        numbers = np.sort(rng.choice(15, rng.integers(12), replace=False) + 1)[:: -1 if minus else 1]
        numbers = np.insert(numbers, rng.integers(len(numbers) + 1, size=3), 0)
        numbering = Numbering.of_numbers("s", numbers, minus)
        assert numbering.numbers().tolist() == numbers.tolist()
        assert [numbering.number_at(k) or 0 for k in range(len(numbers))] == numbers.tolist()


def test_numbers_are_stored_only_where_the_name_would_mislead():
    sequence = Sequence("s/5-6", "AC")
    assert with_numbering(sequence, Numbering("s", ((5, 2),))) == sequence
    assert numbering_of(with_numbering(sequence, None)) is None
