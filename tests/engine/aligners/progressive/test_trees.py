import random
from itertools import combinations

import numpy as np
import pytest

from pinalign.engine.aligners.progressive import clustering
from pinalign.engine.aligners.progressive.clustering import cluster
from pinalign.engine.aligners.progressive.distances import (
    _from_common,
    alignment_metric,
    subsequence_metric,
    word_metric,
)
from tests.examples import DNA, document_of, mutated, random_family, random_text, scattered


def common_length(one, other):
    row = [0] * (len(other) + 1)
    for letter in one:
        above, row = row, [0]
        for k, partner in enumerate(other):
            row.append(above[k] + 1 if letter == partner else max(row[k], above[k + 1]))
    return row[-1]


def test_bit_parallel_subsequences_equal_the_plain_recurrence():
    rng = np.random.default_rng(0)
    sequences = [rng.integers(0, 4, size).astype(np.uint8) for size in (0, 1, 62, 63, 64, 126, 127, 5, 140, 30, 90)]
    common = np.array([[common_length(a.tolist(), b.tolist()) for b in sequences] for a in sequences])
    lengths, rows = np.array([len(sequence) for sequence in sequences]), np.arange(len(sequences))
    expected = _from_common(common, lengths[:, None], lengths)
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
    metric, compared = word_metric(encoded, "dna") if by_words else subsequence_metric(encoded, 5), []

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
