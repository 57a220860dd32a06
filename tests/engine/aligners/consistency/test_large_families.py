import random

import numpy as np
import pytest

from pinalign.engine.aligners.consistency import family as joining
from pinalign.engine.aligners.consistency import guide, near_copies, plan
from pinalign.engine.aligners.progressive.clustering import cluster
from pinalign.engine.evidence.symbols import spell
from tests.examples import (
    DNA,
    PROTEIN,
    assert_sound,
    document_of,
    random_constraint,
    random_family,
    random_lock,
    random_text,
    scattered,
    try_adding,
)


@pytest.fixture
def small_joins(monkeypatch):
    """A dozen sequences then take all the steps that thousands do."""
    monkeypatch.setattr(plan, "TOP_MEMBERS", (3, 3))
    monkeypatch.setattr(plan, "LOWER_MEMBERS", (3, 3))
    monkeypatch.setattr(near_copies, "MOST_CLADES", 5)
    monkeypatch.setattr(joining, "MOST_ROWS", 3)


@pytest.mark.parametrize("count", [2, 3, 41, 500])
def test_a_plan_joins_every_row_once_and_needs_only_earlier_rounds(count):
    points = np.random.default_rng(count).random((count, 2), np.float32)
    tree = cluster(count, lambda *_: np.abs(points[:, None] - points).sum(axis=2), 0.0)
    ready = set(range(count))
    for joins in plan.plan_joins(tree, np.full(count, 300)):
        for join in joins:
            assert sorted(np.concatenate([tree.leaves(node) for node in join.members])) == sorted(
                tree.leaves(join.node)
            )
            assert ready >= set(join.members)
            ready -= set(join.members)
        ready |= {join.node for join in joins}
    assert ready == {tree.root}


@pytest.mark.parametrize("seed", range(30))
def test_every_kind_of_constraint_holds_across_joins(seed, small_joins):
    rng = random.Random(seed)
    family = random_family(rng, rng.randint(6, 16), rng.randint(3, 45), letters=rng.choice([PROTEIN, DNA]))
    document = document_of(scattered(rng, family))
    if seed % 3 == 0:
        document.add(random_lock(rng, document.rows))
    for _ in range(12):
        try_adding(document, random_constraint(rng, family))
    document.align(method="consistency")
    assert_sound(document, family)
    assert all(set(column) != {"-"} for column in zip(*document.rows.values(), strict=True))
    document.realign(2, len(document.rows["s0"]) - 1)
    assert_sound(document, family)


@pytest.mark.parametrize("count", [5, 60])
def test_neither_the_order_of_the_rows_nor_the_threads_change_a_column(count):
    rng = random.Random(count)
    family = random_family(rng, count, 60, 0.6)
    family |= {"twin": family["s1"], "empty": ""}
    found = []
    for threads in (1, 3):
        document = document_of(dict(rng.sample(sorted(family.items()), len(family))))
        document.align(threads=threads, constraints=["pin s1:10 s2:14", "pin s0:30 s3:28"])
        found.append((document.rows, {name: v.tobytes() for name, v in document.confidence().residues.items()}))
    assert found[0][0] == found[1][0]
    for name, values in found[0][1].items():
        ours, theirs = (np.frombuffer(each, np.float32) for each in (values, found[1][1][name]))
        assert ours == pytest.approx(theirs, abs=1e-4, nan_ok=True)


def pieces_of(rng, letters, wholes, pieces, length, piece):
    """Relatives without indels, and the true column of each row's first residue."""
    ancestor, rows, starts = random_text(rng, length, letters), {}, {}
    for k in range(wholes + pieces):
        text = "".join(rng.choice(letters) if rng.random() < 0.1 else letter for letter in ancestor)
        starts[f"s{k}"] = start = 0 if k < wholes else rng.randrange(length - piece)
        rows[f"s{k}"] = text if k < wholes else text[start : start + piece]
    return rows, starts


def share_in_place(document, starts):
    alignment = document.snapshot.alignment
    first = alignment.columns_of(0)
    own = [(alignment.columns_of(alignment.row_of[name]), start) for name, start in starts.items() if start]
    return np.concatenate([columns == first[start : start + len(columns)] for columns, start in own]).mean()


@pytest.mark.parametrize(("letters", "piece"), [(PROTEIN, 40), (DNA, 80)])
@pytest.mark.parametrize("wholes", [2, 30])
def test_fragments_are_placed_by_aligning_realigning_and_adding(letters, piece, wholes):
    rows, starts = pieces_of(random.Random(wholes), letters, wholes, 50, 500, piece)
    document = document_of(rows)
    document.align(method="consistency")
    assert share_in_place(document, starts) > 0.98
    names = list(rows)
    for chosen in (None, names[wholes:]):
        document = document_of({name: text.ljust(500, "-") for name, text in rows.items()})
        document.realign(rows=chosen)
        assert share_in_place(document, starts) > 0.98
    document = document_of({name: rows[name] for name in names[:wholes]})
    document.align()
    document.add_sequences({name: rows[name] for name in names[wholes:]})
    assert share_in_place(document, starts) > 0.98


@pytest.mark.parametrize("letters", [PROTEIN, DNA])
def test_reads_that_overlap_at_their_ends_are_joined(letters):
    text = random_text(random.Random(1), 1000, letters)
    document = document_of(
        {f"r{start}.{copy}": text[start : start + 280] for start in range(0, 721, 240) for copy in "ab"}
    )
    document.align()
    assert all(row.index(row.strip("-")) == int(name[1:-2]) for name, row in document.rows.items())


def test_two_proteins_get_the_accurate_model_unless_scores_are_given():
    family = random_family(random.Random(2), 2, 60, 0.6)
    for settings, method in [
        ({}, "consistency"),
        ({"mode": "global"}, "progressive"),
        ({"gap_open": 9}, "progressive"),
    ]:
        document = document_of(family)
        document.align(**settings)
        assert document.snapshot.method == method


def test_a_repair_is_the_same_after_saving_and_opening(tmp_path):
    document = document_of(random_family(random.Random(3), 8, 90, 0.7))
    document.align()
    document.save(tmp_path / "family.pinalign")
    reopened = type(document).open(tmp_path / "family.pinalign")
    for each in (document, reopened):
        each.add("pin s1:40 s5:47")
    assert reopened.rows == document.rows


@pytest.mark.parametrize("identical", [False, True])
def test_the_tree_of_a_large_set_keeps_subfamilies_together(identical, monkeypatch):
    for name, value in (("ALL_PAIRS_LIMIT", 64), ("BUCKET_ROWS", 20), ("REPRESENTATIVES", 40)):
        monkeypatch.setattr(guide, name, value)
    rng = random.Random(5)
    families = [[*random_family(rng, 30, 80, 0.0 if identical else 0.15).values()] for _ in range(5)]
    tree = guide.family_tree(spell([text for rows in zip(*families, strict=True) for text in rows], "protein"))
    clades = {tuple(sorted(tree.leaves(node))) for node in range(tree.root + 1)}
    assert clades >= {tuple(range(first, 150, 5)) for first in range(5)} | {tuple(range(150))}


@pytest.mark.parametrize("letters", [PROTEIN, DNA])
def test_near_copies_and_sampled_clades_still_give_the_true_alignment(letters, small_joins):
    rows, _ = pieces_of(random.Random(1), letters, 30, 0, 120, 0)
    document = document_of(rows | {"s3": rows["s3"][20:]})
    document.align(method="consistency")
    assert document.rows == rows | {"s3": "-" * 20 + rows["s3"][20:]}


def test_a_piece_is_added_in_its_place_among_long_rows():
    rows, starts = pieces_of(random.Random(2), DNA, 2, 3, 4000, 150)
    document = document_of({name: text for name, text in rows.items() if not starts[name]})
    document.align(method="progressive")
    document.add_sequences({name: text for name, text in rows.items() if starts[name]})
    assert share_in_place(document, starts) > 0.98
