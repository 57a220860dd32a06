import random

import numpy as np
import pytest

from pinalign.engine.aligners.progressive import pair as pairs
from pinalign.engine.dp import striped
from pinalign.engine.dp.solve import score_of
from pinalign.engine.dp.striped import StripedSweep, StripedTraceback
from pinalign.engine.dp.sweep import Sweep
from pinalign.engine.model import Sequence, Settings
from pinalign.engine.scoring.scheme import scoring_for
from tests.dp_oracle import scalar_fill
from tests.examples import DNA, mutated, random_text


@pytest.fixture(autouse=True)
def striped_at_any_size(monkeypatch):
    monkeypatch.setattr(pairs, "STRIPED_CELLS", 1)


def pair_of(first, second, **settings):
    sequences = Sequence("a", first), Sequence("b", second)
    return pairs.PairAligner(*sequences, scoring_for(Settings(alphabet="dna", **settings), sequences))


def random_pair(rng, longest):
    """Scores of any size, so that some need the wider type."""
    size, extend = rng.choice([1, 1, 40, 900]), rng.randint(0, 3)
    first = random_text(rng, rng.randint(1, longest), DNA + "N")
    second = mutated(rng, first, 0.2, DNA) + "A" if rng.random() < 0.5 else random_text(rng, rng.randint(1, 110), DNA)
    return pair_of(
        first,
        second,
        mode=rng.choice(["global", "semiglobal", None]),
        match=rng.randint(0, 5) * size + 1,
        mismatch=-rng.randint(1, 9) * size,
        gap_open=(extend + rng.randint(0, 9)) * size,
        gap_extend=extend * size,
    )


def test_every_cell_equals_the_scalar_twin():
    for seed in range(40):
        pair = random_pair(random.Random(seed), 14)
        for letters, problem in ((pair.letters, pair.problem), (pair.letters.reversed(), pair.problem.reversed())):
            rows = StripedTraceback(letters, 1, problem.table.dtype).states()
            assert np.array_equal([states[0] for states in rows], scalar_fill(problem)), seed


def test_it_traces_the_corridor_kernels_path_and_keeps_its_states():
    for seed in range(300):
        rng = random.Random(seed)
        pair, stride = random_pair(rng, 150), rng.randint(1, 40)
        traced, expected = (
            StripedTraceback(pair.letters, stride, pair.problem.table.dtype),
            Sweep(pair.problem).best_path(),
        )
        assert np.array_equal(traced.path.moves, expected.moves), seed
        assert traced.path.score == expected.score == score_of(pair.problem, traced.path.moves)
        rows = Sweep(pair.problem).rows(pair.height, states=2)[:, [*range(0, pair.height, stride), pair.height]]
        assert np.array_equal(np.stack(traced.states(), axis=1), rows), seed


def test_a_staircase_gives_the_corridor_kernels_states():
    for seed in range(200):
        rng = random.Random(seed)
        pair = random_pair(rng, 150)
        low, high = np.zeros((2, pair.height + 1), np.int32)
        row, high[0] = 0, rng.randint(0, pair.width)
        while row < pair.height:
            low[row + 1 :], high[row + 1 :] = rng.randint(low[row], high[row]), rng.randint(high[row], pair.width)
            row = min(row + rng.randint(1, 60), pair.height)
        sweep = StripedSweep(pair.letters, pair.problem.corridor.narrowed(low, high), pair.problem.table.dtype)
        while sweep.row < pair.height:
            top, before = sweep.row, sweep.states.copy()
            last = top + np.count_nonzero((low[top + 1 :] == low[top + 1]) & (high[top + 1 :] == high[top + 1]))
            sweep.advance(last)
            left, right = low[last], high[last]
            expected = rectangle_from(pair.problem, before[:, left : high[top] + 1], top, left, last, right)
            assert np.array_equal(sweep.states[:, left : right + 1], expected), seed


def rectangle_from(problem, states, top, left, bottom, right):
    """The corridor kernel's last row, after gaps have carried the given first row across the rectangle."""
    part = problem.part(top, left, bottom, right)
    sweep, known = Sweep(part), states.shape[1]
    sweep.states[:, :known], sweep.row = states, 0
    opening, extend = 2 * problem.across_gaps[0, 1], problem.across_gaps[1, 1]
    for j in range(known, right - left + 1):
        sweep.states[0, j] = max(states[0, k] - opening - extend * (j - k) for k in range(known))
    sweep.advance(bottom - top)
    return sweep.states[:, : right - left + 1]


@pytest.mark.parametrize("related", [True, False])
def test_int16_is_left_just_before_it_would_overflow(monkeypatch, related):
    first, kinds, run = random_text(random.Random(5), 400, DNA), [], striped.trace_stripes
    monkeypatch.setattr(striped, "trace_stripes", lambda *given: kinds.append(given[1].dtype) or run(*given))
    for match in range(140, 165):
        second = first if related else first[::-1]
        pair = pair_of(first, second, mode="global", match=match, mismatch=-301, gap_open=12, gap_extend=2)
        assert StripedTraceback(pair.letters, 50, np.float32).path.score == Sweep(pair.problem).best_path().score
    assert (kinds[0], kinds[-1]) == (np.int16, np.float32)


@pytest.mark.parametrize("mismatch", [-32_700, -32_800, -50_000, -65_000])
def test_a_mismatch_too_dear_for_int16_does_not_become_a_reward(mismatch):
    pair = pair_of("ACGTAC", "ACTTAC", mode="global", match=1, mismatch=mismatch, gap_open=2, gap_extend=1)
    assert StripedTraceback(pair.letters, 2, pair.problem.table.dtype).path.score == 4 * (5 - 2 * 2)  # in quarters
