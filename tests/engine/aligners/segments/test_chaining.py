import math
import random
from itertools import pairwise, product

import numpy as np
import pytest

from pinalign.engine import InputError
from pinalign.engine.aligners.segments import weights as weighing
from pinalign.engine.aligners.segments.chaining import all_pairs, best_chains
from pinalign.engine.aligners.segments.frontiers import Frontiers
from pinalign.engine.aligners.segments.weights import (
    FINE,
    LONGEST,
    LONGEST_WEAK,
    UNIT,
    WINDOW,
    least_excess,
    weights_for,
)
from pinalign.engine.constraints.relations import relations_of
from tests.examples import DNA, PROTEIN, document_of, mutated, random_text

weight_of, space_of = weighing.weight_of.py_func, weighing.space_of.py_func


def prepared(family, constraints=(), **settings):
    document = document_of(family)
    document.configure(**settings)
    alignment = document.snapshot.alignment
    relations = relations_of(map(document._parsed, constraints), alignment)
    weights = weights_for(alignment.sequences, document.snapshot.settings, document.scoring)
    return Frontiers.of(map(len, family.values()), relations), weights


def heaviest_chain(weights, height, width, threshold, barred):
    """Every fragment at every cell, tried against the rules as written, and the plain recurrence."""
    step, space, excess = weights.step, space_of(height * width), least_excess(threshold)
    floor, slope = weights.lines[max(2 * (space + excess) // UNIT, 0)]
    scores = weights.scores[weights.codes[:height, None], weights.codes[height:]].tolist()
    best = np.zeros((height + 1, width + 1), int)
    for i, j in product(range(1, height + 1), range(1, width + 1)):
        best[i, j], pairs = max(best[i - 1, j], best[i, j - 1]), []
        for length in range(1, min(LONGEST, min(i, j) // step) + 1):
            x, y = i - length * step, j - length * step
            pairs.append(scores[x + step - 1][y + step - 1])
            score = sum(pairs)
            if pairs[0] <= 0 or score * FINE < length * weights.least_mean:
                break
            if any(barred(x + k, y + k) for k in range(step)):
                break
            if length > LONGEST_WEAK and any(sum(pairs[k : k + WINDOW]) < 0 for k in range(length - WINDOW + 1)):
                break
            own = weights.surprise[length, score] - space
            if pairs[-1] > 0 and own >= excess and score * FINE >= floor + slope * length:
                best[i, j] = max(best[i, j], best[x, y] + weight_of(own))
    return best[-1, -1]


@pytest.mark.parametrize("seed", range(12))
def test_the_chain_is_as_heavy_as_by_the_plain_recurrence(seed):
    rng = random.Random(seed)
    letters, settings = [(PROTEIN, {}), (DNA, {}), (DNA, {"translate": True}), (PROTEIN, {"fast": True})][seed % 4]
    text = random_text(rng, rng.randint(50, 125), letters)
    family = {"A": text, "B": random_text(rng, 5, letters) + mutated(rng, text, rng.choice([0.02, 0.3]), letters)}
    apart = seed % 3 == 0
    frontiers, weights = prepared(family, ["apart A:20-25 B:10-35"] * apart, **settings)
    threshold = rng.choice([0.1, 0.7, 3])
    chain = np.sort(best_chains(frontiers, weights, all_pairs(2), threshold), order="first")
    for one, other in pairwise(chain):
        assert all(one[side] + one["length"] <= other[side] for side in ("first", "second"))
    assert (chain["weight"] >= threshold * UNIT).all()
    assert chain["weight"].sum() == heaviest_chain(
        weights, len(text), len(family["B"]), threshold, lambda x, y: apart and 19 <= x < 25 and 9 <= y < 35
    )


def test_surprise_is_the_binomial_tail_for_bases():
    _, weights = prepared({"A": "ACGT", "B": "ACGT"})
    for length, matches in (8, 8), (20, 12), (100, 45):
        chance = sum(math.comb(length, k) * 3 ** (length - k) for k in range(matches, length + 1)) / 4**length
        surprise = weights.surprise[length, 4 * matches - length] / UNIT
        assert surprise == pytest.approx(math.log(length / chance), abs=0.01)


def test_weight_is_minus_the_log_of_the_chance_of_at_least_one():
    for expected in (2, math.log(2), 1e-2, 1e-9):
        weight = weight_of(round(-math.log(expected) * UNIT)) / UNIT
        assert weight == pytest.approx(-math.log(-math.expm1(-expected)), abs=0.01)


@pytest.mark.parametrize(
    "settings",
    [{"matrix": name} for name in ("PAM30", "GONNET1992", "RAO", "STR")]
    + [{"match": 1, "mismatch": 0}, {"match": 1e6, "mismatch": -1e6}],
)
def test_any_matrix_finds_a_shared_motif(settings):
    rng = random.Random(0)
    motif = random_text(rng, 20)
    frontiers, weights = prepared({"A": random_text(rng, 70) + motif, "B": motif + random_text(rng, 70)}, **settings)
    chain = best_chains(frontiers, weights, all_pairs(2), 5)
    assert set((chain["second"] - chain["first"]).tolist()) == {20}
    assert chain["length"].sum() == 20


def test_unknown_letters_are_no_motif():
    frontiers, weights = prepared({"A": "ACGT" + "N" * 60, "B": "N" * 60 + "GGCA"})
    assert not len(best_chains(frontiers, weights, all_pairs(2), 0.1))


def test_unusable_settings_are_explained():
    with pytest.raises(InputError, match="favour equal letters"):
        prepared({"A": "ACGT", "B": "ACGT"}, match=1, mismatch=1)
    with pytest.raises(InputError, match="are proteins"):
        prepared({"A": "MKLF", "B": "MKLF"}, translate=True)
