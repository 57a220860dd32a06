import random

import pytest

from pinalign.engine import InputError
from pinalign.engine.aligners.consistency import placing, realign
from pinalign.engine.document.internal import InternalDocument
from tests.examples import (
    assert_sound,
    document_of,
    mutated,
    random_constraint,
    random_family,
    random_lock,
    random_text,
    scattered,
    try_adding,
    ungapped,
)


def columns_of(rows, names):
    """The alignment among some rows."""
    return [column for column in zip(*(rows[name] for name in names), strict=True) if set(column) != {"-"}]


def constrained(seed):
    rng = random.Random(seed)
    family = random_family(rng, rng.randint(2, 7), rng.randint(5, 40))
    document = document_of(scattered(rng, family))
    document.add(random_lock(rng, document.rows))
    for _ in range(5):
        try_adding(document, random_constraint(rng, family))
    return rng, family, document


@pytest.fixture(params=["posteriors", "profiles"])
def either_scorer(request, monkeypatch):
    if request.param == "profiles":
        monkeypatch.setattr(placing, "LONGEST_BY_POSTERIORS", 0)
        monkeypatch.setattr(realign, "suits_auto", lambda _: False)


@pytest.mark.parametrize("seed", range(20))
def test_only_the_chosen_block_changes_and_constraints_hold(seed, either_scorer):
    rng, family, document = constrained(seed)
    before = document.rows
    width = len(before["s0"])
    first, last = sorted(rng.choices(range(1, width + 1), k=2)) if seed % 3 else (1, width)
    moving = rng.sample(list(family), rng.randint(1, len(family))) if seed % 2 else list(family)
    document.realign(first, last, rows=moving)
    assert_sound(document, family)
    after, fixed = document.rows, [name for name in family if name not in moving]
    assert all(
        after[name].startswith(row[: first - 1]) and after[name].endswith(row[last:]) for name, row in before.items()
    )
    assert columns_of(after, fixed) == columns_of(before, fixed)


@pytest.mark.parametrize("seed", range(12))
def test_added_sequences_disturb_nothing(seed, either_scorer):
    rng, family, document = constrained(seed)
    before = document.rows
    added = {f"new{k}": mutated(rng, family["s0"], 0.3) for k in range(rng.choice([1, 2, 11]))}
    document.add_sequences(added)
    assert_sound(document, family | added)
    assert columns_of(document.rows, family) == columns_of(before, family)
    document.undo()
    assert document.rows == before


def test_nothing_comes_between_locked_columns(either_scorer):
    text = random_text(random.Random(1), 60)
    newcomer = {"new": text[:30] + "GGGGG" + text[30:]}
    document = document_of({"a": text, "b": text}, aligned=True)
    document.add_sequences(newcomer)
    assert text[20:40] not in document.rows["a"]
    document.undo()
    document.add(f"lock a:21={'x' * 20} b:21={'x' * 20}")
    document.add_sequences(newcomer)
    assert text[20:40] in document.rows["a"]
    document.realign()
    assert text[20:40] in document.rows["a"]


@pytest.mark.parametrize("rows", [None, "b"])
def test_realigning_mends_a_scrambled_stretch(rows, either_scorer):
    text = random_text(random.Random(2), 50)
    document = document_of(
        {"a": text[:30] + "--" + text[30:], "b": text[:20] + "--" + text[20:], "c": text[:30] + "--" + text[30:]}
    )
    document.realign(18, 35, rows=rows)
    assert set(document.rows.values()) == {text}
    assert document.realign(18, 35, rows=rows).notes == ("Realigning changed nothing.",)
    assert document.snapshot.alignment.width == 50
    document.undo()


def test_newcomers_are_numbered_checked_and_left_raw_among_raw_sequences():
    text = random_text(random.Random(3), 40)
    document = InternalDocument.from_rows({"a": text, "a_2": text[2:]})
    change = document.add_sequences(InternalDocument.from_text(f">a the second\n{text[5:]}\n"))
    assert change.notes == ("Names already in use were numbered: a became a_3.",)
    assert document.rows["a_3"] == text[5:] and not document.snapshot.aligned
    with pytest.raises(InputError, match="dna looks like DNA or RNA, but the alignment holds proteins"):
        document.add_sequences({"dna": "ACGT" * 10})


def test_dna_added_to_a_translation_is_translated():
    document = InternalDocument.from_rows({"a": "ATGAAATGGCATTTT", "b": "ATGAAA---CATTTT"})
    document.translate()
    document.add_sequences({"c": "ATGAAATGGTGTCATTTT"})
    assert ungapped(document.rows["c"]) == "MKWCHF"
    with pytest.raises(InputError, match="coding DNA"):
        document.add_sequences({"d": "MKWLFEF"})
