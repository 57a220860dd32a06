import random

import numpy as np
import pytest

from benchmarks.fitting.examples import UNKNOWN, UNRELATED, Labelled
from benchmarks.fitting.loss import loss_and_gradient
from benchmarks.fitting.pair_model import expectations, match_weights
from pinalign.engine.constraints.text import parse_constraint
from pinalign.engine.evidence import estimate, pairs, transform
from pinalign.engine.evidence.closeness import EMPHASIS, emphasis
from pinalign.engine.evidence.cuts import Cuts
from pinalign.engine.evidence.encoder import SKIP, encode, fitted, network, padded
from pinalign.engine.evidence.estimate import Comparison, all_pairs, direct_posteriors
from pinalign.engine.evidence.posteriors import MOST_PARTNERS, SMALLEST
from pinalign.engine.evidence.profiles import row_profiles
from pinalign.engine.evidence.symbols import spell
from pinalign.engine.model import Alignment
from pinalign.engine.runtime.jobs import using_threads
from tests.examples import DNA, PROTEIN, mutated, random_family, random_text


def comparison_of(texts, kind="protein", cuts=None):
    return Comparison(row_profiles(spell(texts, kind)), cuts or Cuts.none(len(texts)))


def pair_posteriors(texts, kind, cuts=None):
    return direct_posteriors([comparison_of(texts, kind, cuts)], kind)[0]


def family_posteriors(texts, kind, cuts=None):
    return estimate.family_posteriors(comparison_of(texts, kind, cuts), kind)


def weights_of(one, other, kind="protein"):
    x, y = encode(profiles := row_profiles(spell([one, other], kind)), kind)
    factor = emphasis(profiles, all_pairs(2))[0] if kind == "protein" else 1
    match = np.minimum(match_weights(x, y) ** factor * np.exp(-pairs.DRIFT * (factor - 1)), np.exp(12))
    return match, np.exp(x.gaps, dtype=float), np.exp(y.gaps, dtype=float)


def twin(one, other, kind="protein"):
    return expectations(*weights_of(one, other, kind), np.empty(7 * (len(one) + 1) * (len(other) + 1)))


def dense(posteriors, row=0, other=1):
    matrix = np.zeros(np.diff(posteriors.starts)[[row, other]])
    first, second, probability = posteriors.between(row, other)
    matrix[first, second] = probability
    return matrix


def every_path(match, x_gaps, y_gaps, i=0, j=0, state="match"):
    """(weight, matched cells) of each way from a lattice point to the end."""
    steps = []
    if (i, j) == match.shape:
        yield 1.0, ()
    elif i < match.shape[0] and j < match.shape[1]:
        steps.append((match[i, j], 1, 1, "match"))
    for size in range(3):
        if i < match.shape[0] and state in ("match", ("down", size)):
            weight = y_gaps[j, 2 * size] * x_gaps[i, SKIP] if state == "match" else y_gaps[j, 2 * size + 1]
            steps.append((weight, 1, 0, ("down", size)))
        if j < match.shape[1] and (state in ("match", ("right", size)) or (size == 2 and state == ("down", 2))):
            weight = x_gaps[i, 2 * size + 1] if state == ("right", size) else x_gaps[i, 2 * size] * y_gaps[j, SKIP]
            steps.append((weight, 0, 1, ("right", size)))
    for weight, down, right, following in steps:
        for rest, cells in every_path(match, x_gaps, y_gaps, i + down, j + right, following):
            yield weight * rest, ((i, j), *cells) if following == "match" else cells


@pytest.mark.parametrize("texts", [("W", "C"), ("ACDW", "CW"), ("KWLDE", "WIKEH")])
def test_the_scalar_model_sums_over_all_paths(texts):
    expected, total = np.zeros([len(text) for text in texts]), 0
    for weight, cells in every_path(*weights_of(*texts)):
        total += weight
        for cell in cells:
            expected[cell] += weight
    log_total, posterior, _, _ = twin(*texts)
    assert log_total == pytest.approx(np.log(total), abs=1e-5)
    assert posterior == pytest.approx(expected / total, abs=1e-5)


@pytest.mark.parametrize(("kind", "letters"), [("protein", PROTEIN), ("nucleotide", DNA)])
@pytest.mark.parametrize("kept_cells", [pairs.KEPT_CELLS, 1])
def test_lanes_of_unequal_size_agree_with_the_scalar_model(kind, letters, kept_cells, monkeypatch):
    monkeypatch.setattr(pairs, "KEPT_CELLS", kept_cells)
    rng = random.Random(1)
    texts = [*random_family(rng, 5, 70, 0.4, letters).values(), letters[0], random_text(rng, 131, letters + "xN*")]
    posteriors = pair_posteriors(texts, kind)
    for row, other in all_pairs(len(texts)):
        expected, found = twin(texts[row], texts[other], kind)[1], dense(posteriors, row, other)
        clear = np.abs(expected - SMALLEST) > 1e-3
        assert found[clear] == pytest.approx((expected * (expected >= SMALLEST))[clear], abs=3e-3)
        assert np.array_equal(found, dense(posteriors, other, row).T)


def test_a_path_that_starts_far_behind_is_not_lost_to_underflow():
    rng = random.Random(2)
    decoy, core = random_text(rng, 300), random_text(rng, 600)
    found = dense(pair_posteriors([decoy + core, core + decoy], "protein"))
    assert found[300:, :600].diagonal().mean() > 0.95
    assert found.sum(axis=1).max() < 1.01


def test_pins_are_certain_chain_up_and_leave_no_crossing_match():
    family = random_family(random.Random(3), 3, 60)
    constraints = [
        parse_constraint(line) for line in ("pin s0:10 s1:30", "pin s1:30 s2:20", "region s0:30-35 s2:41-44")
    ]
    cuts = Cuts.from_constraints(constraints, Alignment.from_rows(family))
    found = dense(pair_posteriors(list(family.values()), "protein", cuts), 0, 2)
    assert found[9, 19] == found[9].sum() == 1
    for row, column in ((9, 19), (29, 40), (35, 44)):
        assert not found[:row, column:].any() and not found[row:, :column].any()


def test_a_pin_on_one_pair_informs_another():
    rng = random.Random(4)
    domain = random_text(rng, 40)
    texts = [domain + domain, mutated(rng, domain, 0.02)[:35], domain]
    alignment = Alignment.from_rows(dict(zip("abc", texts, strict=True)))
    shares = []
    for line in ("pin a:5 b:5", "pin a:45 b:5"):
        found = dense(
            family_posteriors(texts, "protein", Cuts.from_constraints([parse_constraint(line)], alignment)), 0, 2
        )
        shares.append(found[40:].sum() / found.sum())
    assert shares[1] > shares[0] + 0.2


def test_the_transformation_is_a_weighted_matrix_product(monkeypatch):
    monkeypatch.setattr(transform, "MOST_PARTNERS", 100)
    texts = list(random_family(random.Random(5), 5, 40, 0.5).values())
    before = pair_posteriors(texts, "protein")
    weights = before.weights / before.weights.sum()
    after = transform.transformed(before, np.tile(weights, (5, 1)))

    def presence(x):
        return weights[x] + sum(weights[z] * dense(before, x, z).sum(axis=1) for z in range(5))

    for x, y in all_pairs(5):
        expected = (weights[x] + weights[y]) * dense(before, x, y)
        for z in {0, 1, 2, 3, 4} - {x, y}:
            step = dense(before, x, z)
            expected += weights[z] * (step * (step >= transform.FAINTEST_STEP)) @ dense(before, z, y)
        clear = np.abs(expected - SMALLEST) > 1e-5
        expected = (expected >= SMALLEST) * expected / np.maximum.outer(presence(x), presence(y))
        assert dense(after, x, y)[clear] == pytest.approx(expected[clear], abs=1e-5)


def test_threads_change_nothing():
    texts = list(random_family(random.Random(6), 12, 50).values())
    found = []
    for threads in (1, 3):
        with using_threads(threads):
            found.append(family_posteriors(texts, "protein").links)
    assert all(np.array_equal(*arrays) for arrays in zip(*found, strict=True))


@pytest.mark.parametrize("part", [slice(0, SKIP), slice(SKIP, SKIP + 1), slice(SKIP + 1, None), "ends"], ids=str)
def test_the_fitting_gradient_is_the_slope_of_the_loss(part):
    profiles = row_profiles(spell(["MKWVTFISLLFLFSSAYSRGV", "AAGKWITFLLLLYSAYRG"], "protein"))
    labels = np.arange(21), np.array([UNRELATED] * 3 + [1, 2, 3, 4, 5, UNKNOWN, 8, 9, 10, 12, 13, 15, 16, 18, 19])
    example = [Labelled(profile.features, own, (0, 21)) for profile, own in zip(profiles, labels, strict=True)]
    ends = fitted("protein")["ends"]
    outputs = [network(fitted("protein"), *padded([each.features])[:2])[: len(each.labels)] for each in example]
    _, by_outputs, by_ends = loss_and_gradient(example, outputs, ends)
    chosen = np.zeros(outputs[0].shape[1])
    chosen[slice(0) if part == "ends" else part] = 1
    direction = [*(each * chosen for each in by_outputs), by_ends * (part == "ends")]
    slope = np.sqrt(sum((each**2).sum() for each in direction))

    def loss(step):
        moved = [(a + step * b / slope).astype(np.float32) for a, b in zip([*outputs, ends], direction, strict=True)]
        return loss_and_gradient(example, moved[:2], moved[2])[0]

    assert (loss(0.02) - loss(-0.02)) / 0.04 == pytest.approx(slope, rel=0.05)


def test_comparisons_that_share_a_sweep_give_what_they_give_alone():
    rng = random.Random(8)
    families = [list(random_family(rng, count, 30 * count).values()) for count in (3, 2, 4)]
    for texts, together in zip(families, direct_posteriors([*map(comparison_of, families)], "protein"), strict=True):
        alone = pair_posteriors(texts, "protein")
        for row, other in all_pairs(len(texts)):
            assert dense(together, row, other) == pytest.approx(dense(alone, row, other), abs=SMALLEST + 1e-4)


def test_repeats_do_not_multiply_the_entries():
    texts = ["GPP" * (60 + 3 * k) for k in range(6)]
    found = family_posteriors(texts, "protein")
    assert len(found.links.partner) <= 2 * MOST_PARTNERS * len(all_pairs(6)) * len(texts[-1])


def test_dropping_the_first_rows_keeps_the_posteriors_of_the_others():
    whole = family_posteriors(list(random_family(random.Random(9), 5, 30, 0.5).values()), "protein")
    for row, other in all_pairs(3):
        assert np.array_equal(dense(whole.without_first(2), other, row), dense(whole, other + 2, row + 2))


def test_relatives_follow_the_pinned_sequence_that_they_resemble():
    rng = random.Random(7)
    one, other = random_text(rng, 60), random_text(rng, 60)
    texts = [one, one[5:], other, other[8:]]
    alignment = Alignment.from_rows(dict(zip("abcd", texts, strict=True)))
    cuts = Cuts.from_constraints([parse_constraint("pin a:21 c:41")], alignment)
    assert dense(family_posteriors(texts, "protein", cuts), 1, 3)[15, 32] > 0.95


def test_only_close_relatives_get_emphasis_and_their_pieces_do_too():
    rng = random.Random(10)
    text = random_text(rng, 300)
    texts = [text, text[100:140], mutated(rng, text, 0.02), mutated(rng, text, 0.8), random_text(rng, 300), "W", ""]
    found = emphasis(row_profiles(spell(texts, "protein")), all_pairs(7)[:6])
    assert found == pytest.approx([1 + EMPHASIS, 1 + EMPHASIS, 1, 1, 1, 1])
