import random
from itertools import combinations

import numpy as np
import pytest

from pinalign.engine.aligners.progressive import clustering, distances, partial
from pinalign.engine.aligners.progressive.clustering import APART, cluster
from pinalign.engine.aligners.progressive.distances import (
    alignment_metric,
    subsequence_metric,
    word_metric,
)
from pinalign.engine.aligners.progressive.guide import alignment_tree
from tests.examples import DNA, common_length, document_of, mutated, random_family, random_text, scattered


def test_bit_parallel_subsequences_equal_the_plain_recurrence(monkeypatch):
    monkeypatch.setattr(distances, "minding_overlaps", lambda whole, _: whole)
    rng = np.random.default_rng(0)
    sequences = [rng.integers(0, 4, size).astype(np.uint8) for size in (0, 1, 62, 63, 64, 126, 127, 5, 140, 30, 90)]
    common = np.array([[common_length(a.tolist(), b.tolist()) for b in sequences] for a in sequences])
    lengths, rows = np.array([len(sequence) for sequence in sequences]), np.arange(len(sequences))
    expected = partial.distance_of(common, lengths[:, None], lengths)
    metric = subsequence_metric(sequences, 4)
    assert metric(rows, None) == pytest.approx(expected)
    assert metric(rows[2:], rows[:5]) == pytest.approx(expected[2:, :5])


def test_alignment_distances_count_differing_pairs():
    rng = random.Random(1)
    document = document_of(scattered(rng, random_family(rng, 70, 90, letters=DNA)))
    rows = list(document.rows.values())
    distances = alignment_metric(document.snapshot.alignment, document.scoring)(np.arange(70), None)
    for one, other in combinations(range(70), 2):
        pairs = [(a, b) for a, b in zip(rows[one], rows[other], strict=True) if "-" not in (a, b)]
        expected = 1 - sum(a == b for a, b in pairs) / (len(pairs) + 4)
        assert distances[one, other] == distances[other, one] == pytest.approx(expected)


@pytest.mark.parametrize(("single_linkage", "linkage"), [(0.0, np.mean), (1.0, np.min)])
def test_clusters_equal_plain_agglomeration(single_linkage, linkage):
    for seed in range(10):
        points = np.random.default_rng(seed).random((14, 3))
        distances = np.linalg.norm(points[:, None] - points, axis=2).astype(np.float32)
        groups, expected = [(row,) for row in range(14)], set()
        while len(groups) > 1:
            one, other = min(combinations(groups, 2), key=lambda pair, d=distances: linkage(d[np.ix_(*pair)]))
            groups = [group for group in groups if group not in (one, other)] + [one + other]
            expected.add(frozenset(one + other))
        tree = cluster(14, lambda *_, d=distances: d.copy(), single_linkage)
        assert {frozenset(tree.leaves(node).tolist()) for node in range(14, 27)} == expected


@pytest.mark.parametrize("by_words", [False, True])
def test_large_sets_find_their_families_without_comparing_all_pairs(monkeypatch, by_words):
    monkeypatch.setattr(clustering, "ALL_PAIRS_LIMIT", 60)
    monkeypatch.setattr(clustering, "SEEDS", 40)
    rng = random.Random(2)
    ancestors = [random_text(rng, 150, DNA) for _ in range(12)]
    document = document_of({f"s{k}": mutated(rng, ancestors[k % 12], 0.03, DNA) for k in range(600)})
    encoded = [document.scoring.encode(text) for text in document.rows.values()]
    metric, compared = word_metric(encoded, 5) if by_words else subsequence_metric(encoded, 5), []

    def counting(rows, others):
        compared.append(len(rows) * (len(rows) / 2 if others is None else len(others)))
        return metric(rows, others)

    tree = cluster(600, counting, 1.0)
    assert sorted(tree.order) == list(range(600))
    assert np.count_nonzero(np.diff(tree.order % 12)) < 24
    assert sum(compared) < 600 * 600 / 4


def test_many_copies_of_one_sequence_cluster(monkeypatch):
    monkeypatch.setattr(clustering, "ALL_PAIRS_LIMIT", 20)
    tree = cluster(200, subsequence_metric([np.zeros(5, np.uint8)] * 200, 4), 1.0)
    assert sorted(tree.order) == list(range(200))
    assert tree.weights == pytest.approx(np.ones(200))


def test_close_relatives_share_their_weight():
    tree = document_of({"a": "MKTAYIAKQR-", "b": "MKTAYIAKQR-", "c": "-WWPGHHCDEN"}).tree
    assert tree.weights[0] == tree.weights[1] < tree.weights[2]


def metric_of(texts, make=subsequence_metric):
    scoring = document_of({f"s{k}": text for k, text in enumerate(texts)}).scoring
    return make([scoring.encode(text) for text in texts], len(scoring.letters))


def clades(tree):
    return [set(tree.leaves(node).tolist()) for node in range(tree.size, tree.root + 1)]


@pytest.mark.parametrize("make", [subsequence_metric, word_metric])
@pytest.mark.parametrize("letters", [DNA, "ACDEFGHIKLMNPQRSTVWY"])
def test_a_piece_is_about_as_close_as_the_whole_relative_that_it_is_cut_from(letters, make):
    rng = random.Random(3)
    whole = random_text(rng, 1500, letters)
    relative = mutated(rng, whole, 0.15, letters)
    texts, rows = [whole, relative, relative[200:500], relative[900:1200]], np.arange(4)
    metric = metric_of(texts, make)
    square = metric(rows, None)
    assert square[0, 2:] == pytest.approx(metric_of(texts)(rows, None)[0, 1], rel=0.4)
    assert square[1, 2:].max() < 0.05
    assert square[2, 3] == square[3, 2] == APART
    assert metric(rows[:2], rows[2:]) == pytest.approx(square[:2, 2:])
    assert metric(rows[2:], rows[:2]) == pytest.approx(square[2:, :2])


@pytest.mark.parametrize("searched", [0, 10**9])
@pytest.mark.parametrize("single_linkage", [0.0, 1.0])
def test_every_clade_of_reads_is_a_contig(monkeypatch, single_linkage, searched):
    monkeypatch.setattr(partial, "SEARCHED_LETTERS", searched)
    rng = random.Random(4)
    source = random_text(rng, 3000, DNA)
    reads = [mutated(rng, source[start : start + 200], 0.02, DNA) for start in range(0, 2800, 140)]
    for clade in clades(cluster(len(reads), metric_of(reads), single_linkage)):
        assert clade == set(range(min(clade), max(clade) + 1))


@pytest.mark.parametrize("single_linkage", [0.0, 1.0])
def test_pieces_join_their_own_source_before_the_sources_meet(single_linkage):
    rng = random.Random(5)
    one = random_text(rng, 1200, DNA)
    sources = [one, mutated(rng, one, 0.25, DNA)]
    pieces = [source[start : start + 150] for start in range(0, 1000, 200) for source in sources]
    assert set(range(0, 12, 2)) in clades(cluster(12, metric_of(sources + pieces), single_linkage))


def test_aligned_rows_that_do_not_overlap_do_not_count_as_different():
    rng = random.Random(6)
    one = random_text(rng, 3000, DNA)
    other = "".join(rng.choice(DNA) if rng.random() < 0.2 else letter for letter in one)
    rows = [one, other] + [
        ("-" * start + text[start : start + 200]).ljust(3000, "-")
        for start in range(0, 3000, 400)
        for text in (one, other)
    ]
    document = document_of({f"s{k}": row for k, row in enumerate(rows)})
    tree = alignment_tree(document.snapshot.alignment, document.scoring)
    assert set(range(0, len(rows), 2)) in clades(tree)
    assert max(tree.heights) < 0.25
