import numpy as np
import pytest

from pinalign.engine.dp import envelope, sweep
from pinalign.engine.dp import solve as solving
from pinalign.engine.dp.corridor import Corridor
from pinalign.engine.dp.path import MATCH, points_of
from pinalign.engine.dp.problem import Bonus, Problem, across_array
from pinalign.engine.dp.route import Route
from pinalign.engine.dp.solve import score_of, solve
from pinalign.engine.dp.sweep import Sweep
from pinalign.engine.runtime.jobs import Cancelled, Watcher, watched_by
from tests.dp_oracle import scalar_fill


def random_corridor(rng, height, width):
    while True:

        def cells():
            return rng.integers(0, (height, width), (rng.integers(0, 2), 2))

        apart = [(np.flatnonzero(rng.random(height) < 0.3), np.flatnonzero(rng.random(width) < 0.3)) for _ in cells()]
        corridor = Corridor.build(
            height, width, together=cells(), down_first=cells(), across_first=cells(), apart=apart * 2
        )
        if corridor.passable:
            return corridor


def random_problem(seed, dtype=np.float32):
    """Every feature at once: mixed and single letters, gap costs by position, bonuses, and a corridor."""
    rng = np.random.default_rng(seed)
    height, width, letters = rng.integers(1, 24), rng.integers(1, 80), 3
    shares = rng.integers(-1, 3, (height + 1, letters)).astype(dtype) / 2
    table, across = across_array(letters, width, dtype), across_array(4, width, dtype)
    table[:, 1 : width + 1] = rng.integers(-4, 6, (letters, width))
    across[:, : width + 1] = rng.integers(0, 5, (4, width + 1)) / 2
    down = (rng.integers(0, 5, (4, height + 1)) / 2).astype(dtype)
    bonus = Bonus.from_cells(height, rng.integers(0, height, 5), rng.integers(0, width, 5), rng.integers(1, 9, 5))
    return Problem(shares, table, down, across, bonus, random_corridor(rng, height, width))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_every_cell_equals_the_scalar_twin(dtype):
    for seed in range(60):
        problem = random_problem(seed, dtype)
        assert np.array_equal(Sweep(problem).rows(problem.corridor.height)[0], scalar_fill(problem)), seed


def assert_optimal(problem, path):
    corridor = problem.corridor
    assert [points[-1] for points in points_of(path.moves)] == [corridor.height, corridor.width]
    assert not corridor.violations(path.moves).any()
    assert path.score == score_of(problem, path.moves) == Sweep(problem).rows(corridor.height)[0, -1, -1]


def test_the_traced_path_is_allowed_and_earns_the_best_score():
    for seed in range(300):
        problem = random_problem(seed)
        assert_optimal(problem, solve(problem))
        assert solve(problem.reversed()).score == solve(problem).score


@pytest.mark.parametrize("trace_cells", [10**9, 40])
def test_paths_found_in_little_memory_are_as_good(monkeypatch, trace_cells):
    monkeypatch.setattr(solving, "DIRECT_CELLS", 0)
    monkeypatch.setattr(envelope, "DIRECT_CELLS", 0)
    monkeypatch.setattr(solving, "TRACE_CELLS", trace_cells)
    monkeypatch.setattr(envelope, "TRACE_CELLS", trace_cells)
    for seed in range(150):
        problem = random_problem(seed)
        assert_optimal(problem, solve(problem))


def test_a_sweep_resumes_from_a_checkpoint():
    problem = random_problem(3)
    height = problem.corridor.height
    rows = Sweep(problem)
    rows.advance(height // 2)
    checkpoint = rows.checkpoint()
    expected = rows.rows(height)
    rows.resume(checkpoint)
    assert np.array_equal(rows.rows(height), expected)


def test_a_long_fill_can_be_cancelled_between_chunks(monkeypatch):
    class Impatient(Watcher):
        asked = 0

        def cancelled(self):
            self.asked += 1
            return self.asked > 2

    monkeypatch.setattr(sweep, "CHUNK_CELLS", 1)
    with watched_by(Impatient()), pytest.raises(Cancelled):
        solve(Problem.sparse(Bonus.none(9), Corridor.open(9, 9)))


def test_a_route_sees_row_by_row_what_its_moves_show():
    for seed in range(200):
        problem = random_problem(seed)
        corridor, moves = problem.corridor, solve(problem).moves
        other = random_corridor(np.random.default_rng(seed + 1), corridor.height, corridor.width)
        route, (rows, columns) = Route(moves), points_of(moves)
        assert route.violated_rows(other).tolist() == sorted(set(rows[1:][other.violations(moves)]))
        assert np.array_equal(
            route.matches(0, corridor.height), [rows[:-1][moves == MATCH], columns[:-1][moves == MATCH]]
        )
        assert list(map(route.steps_to, rows, columns)) == list(range(len(moves) + 1))
