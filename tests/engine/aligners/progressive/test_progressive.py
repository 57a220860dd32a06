import random

import pytest

from pinalign.engine.aligners.progressive import polish
from pinalign.engine.aligners.progressive.constraint_sites import ConstraintSites
from pinalign.engine.aligners.progressive.guide import constrained_tree
from pinalign.engine.constraints.compatibility import is_compatible
from tests.examples import DNA, assert_sound, document_of, random_constraint, random_family, random_lock, scattered


def compatible_set(rng, family, size):
    alignment = document_of(family).snapshot.alignment
    chosen = [random_lock(rng, scattered(rng, family))] if rng.random() < 0.3 else []
    for _ in range(size):
        constraint = random_constraint(rng, family)
        if is_compatible([*chosen, constraint], alignment):
            chosen.append(constraint)
    return chosen


@pytest.mark.parametrize("mode", [None, "global", "local"])
def test_any_compatible_set_holds(mode):
    for seed in range(70):
        rng = random.Random(seed)
        family = random_family(rng, rng.randint(3, 9), rng.randint(3, 40), rate=0.5)
        document = document_of(family)
        constraints = compatible_set(rng, family, 25)
        document.align(method="progressive", mode=mode, constraints=constraints, constrained_tree=seed % 5 == 0)
        assert_sound(document, family)
        assert all(set(column) != {"-"} for column in zip(*document.rows.values(), strict=True))


def test_pins_through_a_third_sequence_bind_an_earlier_merge():
    family = {"A": "MKVLAWGHEDC", "B": "MKVLAWGHEDC", "C": "PPPPPPPPPPP"}
    document = document_of(family)
    document.align(method="progressive", constraints=["pin A:5 C:5", "pin B:3 C:7"])
    assert_sound(document, family)


def test_aligning_again_reuses_the_merges_that_a_constraint_leaves_alone(monkeypatch):
    monkeypatch.setattr(polish, "EDGES", 0)  # so that only merges are counted
    rng = random.Random(5)
    family = random_family(rng, 40, 120)
    document = document_of(family)
    first = document.align(method="progressive")
    again = document.align(constraints=["pin s3:60 s30:66"])
    assert 0 < again.cells < first.cells / 2
    fresh = document_of(family)
    fresh.align(method="progressive", constraints=document.constraints)
    assert fresh.rows == document.rows


def test_threads_do_not_change_the_result():
    family = random_family(random.Random(6), 24, 500, letters=DNA)
    one, two = document_of(family), document_of(family)
    one.align(method="progressive", threads=1)
    two.align(method="progressive", threads=2)
    assert one.rows == two.rows


def test_a_shared_deletion_becomes_one_gap():
    whole, short = "MKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQ", "MKTAYIAKQRQISFVKSHLEERLGLIEVQ"
    document = document_of({"a": whole, "b": short, "c": whole.lower(), "d": short, "e": ""})
    document.align(method="progressive")
    gapped = "MKTAYIAKQRQISFVKSH----LEERLGLIEVQ"
    assert list(document.rows.values()) == [whole, gapped, whole.lower(), gapped, "-" * len(whole)]


def test_a_constrained_tree_sees_pinned_sequences_as_distant():
    text = "MKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQ"
    document = document_of({"a": text, "b": text, "c": text.replace("Q", "W")})
    alignment = document.snapshot.alignment

    def first_merge():
        sites = ConstraintSites.of(document.constraints, alignment)
        return constrained_tree(alignment.sequences, document.scoring, sites).children[0]

    assert first_merge() == (0, 1)
    document.add("pin a:1 b:30")
    assert 2 in first_merge()


def test_very_long_relatives_are_merged_in_a_small_part_of_the_matrix():
    family = random_family(random.Random(7), 3, 60_000, rate=0.01, letters=DNA)
    document = document_of(family)
    assert document.align(method="progressive").cells < 60_000**2 / 2
    assert_sound(document, family)
