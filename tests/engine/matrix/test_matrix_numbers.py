import random
import tracemalloc
from itertools import product

import numpy as np
import pytest
from Bio.Align import PairwiseAligner, substitution_matrices

from pinalign.engine import ConflictError, Stretch
from pinalign.engine.constraints.compatibility import is_compatible
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.dp.path import ACROSS, DOWN, MATCH
from pinalign.engine.matrix import cell_scores, tiles
from pinalign.engine.matrix.chart import chart_of, last_split, pairing_of
from pinalign.engine.matrix.numbers import numbers_of
from pinalign.engine.matrix.sides import Pairing
from pinalign.engine.matrix.tiles import SampleGrid, TileStore
from pinalign.engine.runtime.jobs import Cancelled, Watcher, watched_by
from tests.domain_cases import letters, mutated

BLOSUM62 = substitution_matrices.load("BLOSUM62")
AB = Pairing(("A",), ("B",))


def family(rng, count, length, **settings):
    root = letters(rng, length)
    document = InternalDocument.from_rows({"ABCD"[k]: mutated(rng, root, 0.4)[k * 2 :] for k in range(count)})
    document.align(method="progressive", **settings)
    return document


def constrain_at_random(document, rng, count):
    for _ in range(count):
        kind, size = rng.choice(["pin", "region", "apart", "before"]), rng.randint(1, 3)
        starts = {name: rng.randint(1, len(row.replace("-", "")) - 3) for name, row in document.rows.items()}
        places = [Stretch(name, starts[name], starts[name] + size - 1) for name in rng.sample(sorted(starts), 2)]
        try:
            document.add(f"{kind} {places[0]} {places[1]}")
        except ConflictError:
            continue


def whole(document, pairing=AB):
    chart = chart_of(document.snapshot, pairing)
    (tile,) = numbers_of(document, chart).tiles([SampleGrid(0, 0, len(chart.down), len(chart.across))])
    return chart, tile


def optimum(first, second):
    if not (first and second):
        return -(11 + len(first + second) - 1) * bool(first + second)
    return PairwiseAligner(substitution_matrix=BLOSUM62, open_gap_score=-11, extend_gap_score=-1).score(first, second)


def test_scores_and_costs_agree_with_biopython():
    document = family(random.Random(0), 2, 18, mode="global", matrix="BLOSUM62", gap_open=11, gap_extend=1)
    first, second = (row.replace("-", "") for row in document.rows.values())
    _, tile = whole(document)
    for row, column in product(range(len(first)), range(len(second))):
        through = optimum(first[:row], second[:column]) + optimum(first[row + 1 :], second[column + 1 :])
        through += BLOSUM62[first[row], second[column]]
        assert tile.heat["cost"][row, column] == optimum(first, second) - through
        assert tile.heat["score"][row, column] == optimum(first[: row + 1], second[: column + 1])


@pytest.mark.parametrize("mode", ["global", "semiglobal", "local", None])
@pytest.mark.parametrize("seed", range(3))
def test_a_cells_cost_is_what_pinning_it_loses(mode, seed):
    rng = random.Random(seed)
    document = family(rng, 2, 24, mode=mode)
    if mode == "local":
        document.add("pin A:12 B:9")
    else:
        constrain_at_random(document, rng, 3)
    chart, tile = whole(document)
    for row, column in rng.sample(np.argwhere(tile.allowed).tolist(), 10):
        trial = document.fork()
        trial.align(constraints=[chart.pin_at(row, column)])
        assert tile.heat["cost"][row, column] == pytest.approx(document.score - trial.score, abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_exactly_the_cells_that_cannot_be_pinned_are_forbidden(seed):
    rng = random.Random(seed)
    document = family(rng, 4, 16)
    _, free = whole(document)
    constrain_at_random(document, rng, 5)
    chart, tile = whole(document)
    for row, column in np.ndindex(tile.allowed.shape):
        possible = is_compatible([*document.constraints, chart.pin_at(row, column)], chart.snapshot.alignment)
        assert tile.allowed[row, column] == possible
    assert np.array_equal(tile.heat["cost"][~tile.allowed], free.heat["cost"][~tile.allowed])


def test_arrows_lead_back_along_an_optimal_path_with_linear_gaps():
    document = family(random.Random(5), 2, 40, mode="global", matrix="BLOSUM62", gap_open=4, gap_extend=4)
    chart, tile = whole(document)
    row, column, score = len(chart.down), len(chart.across), 0
    while row and column:
        move = tile.arrows[row - 1, column - 1]
        score += BLOSUM62[chart.down.letters[row - 1], chart.across.letters[column - 1]] if move == MATCH else -4
        row, column = row - (move != ACROSS), column - (move != DOWN)
    assert score - 4 * (row + column) == document.score


def test_tiles_of_every_level_agree_with_the_whole_matrix(monkeypatch):
    monkeypatch.setattr(cell_scores, "CHUNK_CELLS", 5000)
    rng = random.Random(1)
    document = family(rng, 2, 700)
    document.add("pin A:300 B:330")
    chart = chart_of(document.snapshot, AB)
    height, width = len(chart.down), len(chart.across)
    exact = numbers_of(document, chart).constrained.values(np.arange(height), 0, width).cost
    numbers, store = numbers_of(document, chart), TileStore(height, width)
    for steps in ((1, 1), (2, 2), (1, 2)):
        grid = SampleGrid(0, 0, height, width, *steps)
        for tile in rng.sample(missing := store.missing(grid), len(missing)):
            store.add(numbers.tiles([tile]))
        mosaic = store.mosaic(grid, "cost")
        expected = np.minimum.reduceat(exact[steps[0] // 2 :: steps[0]], grid.columns, axis=1)
        assert np.array_equal(mosaic.allowed, np.isfinite(expected))
        assert np.array_equal(mosaic.heat["cost"][mosaic.allowed], expected[mosaic.allowed])


def test_a_cancelled_sweep_leaves_the_numbers_right():
    class Impatient(Watcher):
        calls = 0

        def cancelled(self):
            self.calls += 1
            return self.calls % 5 == 0

    document = family(random.Random(2), 2, 200)
    chart, expected = whole(document)
    numbers = numbers_of(document, chart)
    for _ in range(3):
        with pytest.raises(Cancelled), watched_by(Impatient()):
            numbers.tiles([expected.grid])
    assert np.array_equal(numbers.tiles([expected.grid])[0].heat["cost"], expected.heat["cost"])


def test_a_large_matrix_is_never_held_and_its_valley_shows_zoomed_out():
    rng = random.Random(3)
    root = letters(rng, 12_000, "ACGT")
    document = InternalDocument.from_rows({"A": root, "B": mutated(rng, root, 0.1, "ACGT")[40:]})
    chart = chart_of(document.snapshot, AB)
    numbers, store = numbers_of(document, chart), TileStore(12_000, 11_960)
    numbers.tiles([SampleGrid(11_999, 0, 12_000, 1)])  # compiles
    tracemalloc.start()
    store.add(numbers.tiles(store.missing(store.overview)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12_000 * 11_960  # a byte a cell
    assert (store.mosaic(store.overview, "cost").heat["cost"][2:].min(axis=1) < 25).all()


def test_the_store_stays_within_its_budget_and_falls_back_on_the_overview(monkeypatch):
    monkeypatch.setattr(tiles, "CACHE_BYTES", 4_000_000)
    store = TileStore(30_000, 30_000)

    def filled(grid):
        shape = len(grid.rows), len(grid.columns)
        return tiles.Tile(grid, {"cost": np.full(shape, grid.row_step, np.float32)}, np.ones(shape, bool))

    views = [store.grid(top, top, top + 300, top + 300, (600, 600)) for top in range(0, 9000, 1000)]
    for view in views:
        store.add(map(filled, store.missing(view)))
    assert store.nbytes <= 4_000_000
    assert set(store.mosaic(views[-1], "cost").heat["cost"].ravel()) == {1}
    assert set(store.mosaic(views[0], "cost").heat["cost"].ravel()) == {64}


def test_numbers_are_reused_as_far_as_they_still_hold():
    document = family(random.Random(4), 3, 30)
    first = numbers_of(document, chart_of(document.snapshot, AB))
    document.add("pin A:5 C:9")
    assert numbers_of(document, chart_of(document.snapshot, AB), first) is first
    document.add("pin B:12 C:9")
    second = numbers_of(document, chart_of(document.snapshot, AB), first)
    assert second.free is first.free and second.constrained is not first.constrained
    document.configure(gap_open=3)
    assert numbers_of(document, chart_of(document.snapshot, AB), second).free is not first.free


@pytest.mark.parametrize("seed", range(5))
def test_the_last_repair_is_charted_from_its_sides_and_from_its_rows(seed):
    document = family(random.Random(seed), 4, 300)
    document.add("pin A:150 D:140")
    change = document.next_undo
    sides = pairing_of(last_split(document.snapshot, change), change)
    assert {sides.down[0], sides.across[0]} == {"A", "D"}
    for pairing in (sides, Pairing(("A",), ("D",)), Pairing(("D",), ("A",))):
        chart = chart_of(document.snapshot, pairing, change)
        (mark,) = chart.marks
        now, before = ({*map(tuple, path.T.tolist())} for path in (chart.path, chart.previous))
        assert {mark.box[:2], mark.box[2:]} <= now
        for row, column in now - before:
            assert any(box.top <= row <= box.bottom and box.left <= column <= box.right for box in chart.boxes)
        assert chart.computed == change.cells
        numbers = numbers_of(document, chart)
        allowed = np.isfinite(numbers.constrained.values(np.array([mark.box.top]), 0, len(chart.across)).cost)
        assert np.flatnonzero(allowed).tolist() == [mark.box.left]
