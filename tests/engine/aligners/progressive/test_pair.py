import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from Bio import Align
from Bio.Align import substitution_matrices

from pinalign.engine.aligners.progressive import pair
from pinalign.engine.constraints.text import parse_constraint
from pinalign.engine.dp import envelope, solve
from pinalign.engine.dp.nearby import NearbySearch
from pinalign.engine.runtime.jobs import Cancelled, Watcher, watched_by
from tests.dp_oracle import constrained_optimum
from tests.examples import (
    DNA,
    assert_sound,
    document_of,
    mutated,
    random_constraint,
    random_family,
    random_text,
    rescore,
    try_adding,
)

MODES = ["global", "semiglobal", "local"]


def biopython_optimum(family, mode, gap_open, gap_extend, **scores):
    aligner = Align.PairwiseAligner(open_gap_score=-gap_open, extend_gap_score=-gap_extend, **scores)
    aligner.mode = "local" if mode == "local" else "global"
    if mode == "semiglobal":
        aligner.end_gap_score = 0
    return aligner.score(*family.values())


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(("gap_open", "gap_extend"), [(11, 1), (4, 4), (10.3, 0.7), (0, 0), (7.123, 1.0007)])
def test_the_score_equals_biopythons(mode, gap_open, gap_extend):
    rng, blosum = random.Random(1), substitution_matrices.load("BLOSUM62")
    for _ in range(12):
        family = random_family(rng, 2, rng.randint(1, 300), rate=rng.choice([0.1, 0.5, 1]))
        document = document_of(family)
        document.align(mode=mode, matrix="BLOSUM62", gap_open=gap_open, gap_extend=gap_extend, alphabet="protein")
        assert_sound(document, family)
        assert document.score == pytest.approx(rescore(list(document.rows.values()), document.scoring))
        assert document.score == pytest.approx(
            biopython_optimum(family, mode, gap_open, gap_extend, substitution_matrix=blosum)
        )


@pytest.mark.parametrize("mode", ["global", "semiglobal"])
@pytest.mark.parametrize("moved", [0, 300])
def test_long_relatives_are_aligned_optimally_in_a_band(mode, moved):
    rng = random.Random(2)
    first = random_text(rng, 5000, DNA)
    family = {"a": first, "b": mutated(rng, first[moved:] + first[:moved], 0.03, DNA)}
    document = document_of(family)
    change = document.align(mode=mode, match=2, mismatch=-3, gap_open=5, gap_extend=2)
    assert document.score == biopython_optimum(family, mode, 5, 2, match_score=2, mismatch_score=-3)
    assert moved or change.cells < 5000 * 5000  # a misleading first band may cost time, but never the optimum


def test_scores_too_large_for_float32_stay_exact():
    family = random_family(random.Random(3), 2, 400, letters=DNA)
    document = document_of(family)
    document.align(mode="global", match=999_999, mismatch=-999_998, gap_open=999_997, gap_extend=1)
    expected = biopython_optimum(family, "global", 999_997, 1, match_score=999_999, mismatch_score=-999_998)
    assert document.score == expected > 1 << 24


@pytest.mark.parametrize("mode", [*MODES, None])
@pytest.mark.parametrize(("gap_open", "gap_extend"), [(6, 1), (2, 2)])
@pytest.mark.parametrize("reopened", [False, True])
def test_any_series_of_edits_keeps_the_constrained_optimum(mode, gap_open, gap_extend, reopened):
    for seed in range(12):
        rng = random.Random(seed)
        family = random_family(rng, 2, rng.randint(2, 26), rate=0.5, letters=DNA)
        settings = {"mode": mode, "match": 3, "mismatch": -2, "gap_open": gap_open, "gap_extend": gap_extend}
        document = document_of(family)
        document.align(**settings)
        if reopened:
            document = document_of(document.rows, aligned=True)
            document.configure(**settings)
        for _ in range(8):
            choice, constraint = rng.random(), random_constraint(rng, family)
            if choice < 0.55 or not document.constraints:
                try_adding(document, constraint)
            elif choice < 0.75:
                document.remove(rng.choice(document.constraints))
            elif choice < 0.9:
                old = rng.choice(document.constraints)
                if try_adding(document.fork(), constraint):
                    document.replace(old, constraint)
            else:
                document.align()
            assert_sound(document, family)
            assert document.score == pytest.approx(constrained_optimum(family, document.scoring, document.constraints))


@pytest.mark.parametrize("kind", ["apart", "before"])
@pytest.mark.parametrize("shift", [-2, 2])
def test_constraints_added_together_may_send_the_path_to_opposite_sides(kind, shift):
    """With linear gaps, the pin alone would rule out one side of the old path."""
    for seed in range(15):
        rng = random.Random(seed)
        family = {"a": random_text(rng, 14, DNA), "b": random_text(rng, 14, DNA)}
        family = {name: text + "ACGTTGCATCAGGCTA" for name, text in family.items()}
        for one, other in ("ab", "ba"):
            document = document_of(family)
            document.align(mode="global", match=3, mismatch=-2, gap_open=2, gap_extend=2)
            document.add(f"{kind} {one}:4-8 {other}:8-10", f"pin a:24 b:{24 + shift}")
            assert document.score == constrained_optimum(family, document.scoring, document.constraints), seed


def test_a_pin_near_the_path_solves_a_narrow_band_and_is_still_optimal():
    rng = random.Random(4)
    family = random_family(rng, 2, 6000, rate=0.08, letters=DNA)
    document = document_of(family)
    document.align(mode="global", match=5, mismatch=-4, gap_open=12, gap_extend=2)
    change = document.add("pin s0:3000 s1:3060")
    assert 0 < change.cells < 6000 * 6000 / 8
    assert 0 < document.fork().add("pin s0:1000 s1:1020").cells < 6000 * 6000 / 50
    halves = [{"a": family["s0"][a], "b": family["s1"][b]} for a, b in [(slice(2999), slice(3059))]]
    halves.append({"a": family["s0"][3000:], "b": family["s1"][3060:]})
    pinned = 5 if family["s0"][2999] == family["s1"][3059] else -4
    outside = sum(biopython_optimum(half, "global", 12, 2, match_score=5, mismatch_score=-4) for half in halves)
    assert document.score == outside + pinned


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("family", [{"a": "", "b": "ACGT"}, {"a": "ACGT", "b": ""}, {"a": "", "b": ""}])
def test_empty_sequences_align(mode, family):
    document = document_of(family)
    document.align(mode=mode)
    assert_sound(document, family)


@pytest.mark.parametrize("mode", ["global", "semiglobal", None])
def test_pruned_sweeps_lose_no_optimum(monkeypatch, mode):
    """Against the same edits solved over whole boxes, on sequences with repeats, long gaps and unequal lengths."""
    for seed in range(12):
        rng = random.Random(seed)
        pieces = [random_text(rng, rng.randint(5, 200), DNA) for _ in range(8)]
        first = "".join(rng.choices(pieces, k=10))
        cut = rng.randrange(len(first))
        family = {"a": first, "b": mutated(rng, first[:cut] + first[cut + rng.choice([0, 10, 90]) :], 0.1, DNA)}
        match = rng.choice([0, 2, 5])
        settings = {"mode": mode, "match": match, "mismatch": -4, "gap_open": 8, "gap_extend": rng.choice([1, 2, 0.3])}
        edits, scores = [random_constraint(rng, family) for _ in range(4)], []
        for direct in (0, 10**9):
            monkeypatch.setattr(envelope, "DIRECT_CELLS", direct)
            monkeypatch.setattr(pair, "DIRECT_CELLS", direct)
            monkeypatch.setattr(pair, "FULL_ENVELOPE_CELLS", 0)
            document = document_of(family)
            document.align(**settings)
            scores.append([document.score])
            if direct:
                document = document_of(document.rows, aligned=True)
                document.configure(**settings)
            for constraint in edits:
                try_adding(document, constraint)
                scores[-1].append(document.score)
        assert scores[0] == pytest.approx(scores[1], abs=1e-4), seed


@pytest.mark.parametrize("mode", ["global", "semiglobal", None])
def test_a_repair_proven_in_a_window_is_the_optimum(monkeypatch, mode):
    """Against the same edits solved over whole boxes. Repeats offer good paths that never meet the old one."""
    monkeypatch.setattr(pair, "FULL_ENVELOPE_CELLS", 10**9)
    found, reroute = [], NearbySearch.reroute
    monkeypatch.setattr(NearbySearch, "reroute", lambda *arguments: found.append(reroute(*arguments)) or found[-1])
    for seed in range(12, 22):  # two of these go wrong without the proof
        scores = []
        for rows in (0, 10**9):
            monkeypatch.setattr(pair, "NEARBY_ROWS", rows)
            scores.append(list(scores_through_edits_near_the_path(random.Random(seed), mode)))
        assert scores[0] == pytest.approx(scores[1], abs=1e-4), seed
    assert sum(map(bool, found)) > 20


def scores_through_edits_near_the_path(rng, mode):
    pieces = [random_text(rng, rng.choice([3, 11, 300]), DNA) * rng.choice([1, 1, 20]) for _ in range(30)]
    first = "".join(piece[:300] for piece in pieces)[:1500]
    document = document_of({"a": first, "b": mutated(rng, first, rng.choice([0.02, 0.15]), DNA)})
    document.align(mode=mode, match=rng.choice([1, 2]), mismatch=-4, gap_open=8, gap_extend=rng.choice([2, 1, 1.13]))
    for _ in range(10):
        at = rng.randint(30, min(len(text.replace("-", "")) for text in document.rows.values()) - 40)
        other, length = at + rng.randint(-12, 12), rng.choice([0, 0, 15])
        kind = rng.choice(["pin", "pin", "apart", "region", "before"])
        ends = ("", "") if kind == "before" else (f"-{at + length}", f"-{other + length}")
        constraint, choice = parse_constraint(f"{kind} a:{at}{ends[0]} b:{other}{ends[1]}"), rng.random()
        if choice < 0.6 or not document.constraints:
            try_adding(document, constraint)
        elif choice < 0.8:
            document.remove(rng.choice(document.constraints))
        elif try_adding(document.fork(), constraint):
            document.replace(rng.choice(document.constraints), constraint)
        yield document.score


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize(
    "scores",
    [
        {"match": 1.1, "mismatch": -0.9, "gap_open": 10.13, "gap_extend": 0.37},
        {"match": 1 / 3, "mismatch": -0.77, "gap_open": 10, "gap_extend": 10},
        {"gap_open": 1000, "gap_extend": 1000},
    ],
)
def test_scores_that_round_alike_in_every_row_do_not_prune_the_optimum(count, scores):
    text = random_text(random.Random(6), 4500, DNA)
    document = document_of(dict.fromkeys("abc"[:count], text))
    document.align(method="progressive", **scores)
    assert set(document.rows.values()) == {text}


@pytest.mark.parametrize("seed", range(4))
def test_an_anchor_that_forces_the_score_far_below_zero_does_not_prune_the_optimum(monkeypatch, seed):
    rng = random.Random(seed)
    family = {"a": random_text(rng, 400, DNA), "b": random_text(rng, 400, DNA)}
    settings = {"match": 1, "mismatch": -20_000, "gap_open": 7.123, "gap_extend": 1.0007, "mode": "local"}
    scores = []
    for direct in (0, 10**9):
        for module in (envelope, solve):
            monkeypatch.setattr(module, "DIRECT_CELLS", direct)
        document = document_of(family)
        document.align(constraints=["pin a:1-40 b:1-40", "pin a:400 b:400"], **settings)
        scores.append(document.score)
    assert scores[0] == pytest.approx(scores[1], abs=1e-4)


class TiresAfter(Watcher):
    def __init__(self, checks):
        self.checks = checks

    def cancelled(self):
        self.checks -= 1
        return self.checks < 0


def long_pair():
    document = document_of(random_family(random.Random(8), 2, 5000, rate=0.05, letters=DNA))
    document.align(mode="global")
    return document


def score_with(document, pin):
    return document.add(pin) and document.score


@pytest.mark.parametrize("checks", [0, 5, 60, 120])
@pytest.mark.parametrize("pin", ["pin s0:2500 s1:2560", "pin s0:2500 s1:2800"])
def test_a_cancelled_preview_does_not_spoil_the_next_pin(checks, pin):
    document = long_pair()
    with watched_by(TiresAfter(checks)), suppress(Cancelled):
        document.fork().add(pin)
    assert score_with(document, pin) == score_with(long_pair(), pin)


def test_forks_may_repair_one_pair_on_several_threads():
    pins = [f"pin s0:2500 s1:{2500 + shift}" for shift in (30, 90, 200, 300)]
    document = long_pair()
    with ThreadPoolExecutor(len(pins)) as threads:
        scores = list(threads.map(lambda pin: score_with(document.fork(), pin), pins))
    assert scores == [score_with(long_pair(), pin) for pin in pins]
