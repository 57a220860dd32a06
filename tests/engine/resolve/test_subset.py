import random
from dataclasses import replace
from functools import cache
from itertools import combinations

import pytest

from pinalign.engine import Apart, ConflictError, Pin, Stretch
from pinalign.engine.constraints.compatibility import is_compatible
from pinalign.engine.constraints.graph import ClassGraph
from pinalign.engine.constraints.text import parse_constraint
from pinalign.engine.resolve.admission import Admission
from pinalign.engine.resolve.budget import Budget
from pinalign.engine.resolve.plane_sweep import PlaneSweep, members
from pinalign.engine.resolve.screening import consensus_positions
from pinalign.engine.resolve.subset import heaviest_subset
from pinalign.engine.runtime.jobs import Cancelled, Watcher, watched_by
from tests.constraint_oracle import SHAPES, best_weight, can_hold, family, random_constraint, random_pins, weight


def lattice_optimum(pins, lengths):
    """The k-dimensional DP of Subramanian 2009, 4.3: each step takes a column, and earns the pins inside it."""
    rows = range(len(lengths))
    moves = [move for size in rows for move in combinations(rows, size + 1)]

    @cache
    def best(point):
        options = [0]
        for move in moves:
            if all(point[row] for row in move):
                column = {Stretch(chr(65 + row), point[row], point[row]) for row in move}
                earned = weight(pin for pin in pins if column.issuperset(pin.stretches))
                options.append(earned + best(tuple(at - (row in move) for row, at in enumerate(point))))
        return max(options)

    return best(lengths)


def greedy(constraints, alignment):
    kept = []
    for constraint in constraints:
        kept += [constraint] * is_compatible([*kept, constraint], alignment)
    return kept


@pytest.mark.parametrize("lengths", SHAPES)
def test_the_optimum_over_all_kinds_agrees_with_brute_force(lengths):
    rng, alignment = random.Random(1), family(*lengths)
    pool = [random_constraint(rng, lengths) for _ in range(80)]
    for _ in range(50):
        constraints = rng.sample(pool, 9)
        found = heaviest_subset(constraints, alignment)
        assert found.exact and can_hold(found.kept, lengths)
        assert weight(found.kept) == best_weight(constraints, lengths)
        assert sorted(map(id, found.kept + found.dropped)) == sorted(map(id, constraints))


@pytest.mark.parametrize(("lengths", "count"), [((25, 25), 60), ((8, 7, 8), 35), ((4, 5, 4, 4), 30)])
def test_the_optimum_agrees_with_the_k_dimensional_dp(lengths, count):
    rng, alignment = random.Random(2), family(*lengths)
    beaten = 0
    for _ in range(5):
        pins = random_pins(rng, lengths, count)
        found = heaviest_subset(pins, alignment)
        assert found.exact and is_compatible(found.kept, alignment)
        assert weight(found.kept) == lattice_optimum(pins, lengths)
        beaten += weight(found.kept) > weight(greedy(sorted(pins, key=lambda pin: -pin.weight), alignment))
    assert beaten


def test_past_its_budget_it_says_so_and_its_bound_is_true():
    rng, lengths = random.Random(3), (8, 7, 8)
    alignment, inexact = family(*lengths), 0
    for budget in (0, 300, 1000, 3000):
        pins = random_pins(rng, lengths, 40)
        found = heaviest_subset(pins, alignment, budget=budget)
        assert is_compatible(found.kept, alignment)
        assert not any(is_compatible([*found.kept, pin], alignment) for pin in found.dropped)
        by_weight = greedy(sorted(pins, key=lambda pin: -pin.weight), alignment)
        assert weight(by_weight) <= weight(found.kept) <= lattice_optimum(pins, lengths)
        assert lattice_optimum(pins, lengths) <= weight(found.kept) + found.shortfall
        assert ("heuristic" in found.summary) != found.exact
        inexact += not found.exact
    assert inexact


@pytest.mark.parametrize("kinds", [{}, {"kinds": (Pin, Pin, Apart)}])
def test_admission_refuses_what_the_whole_check_refuses(kinds):
    rng, lengths = random.Random(4), (9, 8, 9, 7, 8)
    alignment = family(*lengths)
    for _ in range(15):
        constraints = [random_constraint(rng, lengths, **kinds) for _ in range(25)]
        graph = ClassGraph(constraints, alignment)
        admission = Admission(
            graph, [rng.randint(1, 4) for _ in constraints], consensus_positions(graph, alignment), Budget(10**6)
        )
        for _ in range(2):
            order = rng.sample(range(25), 25)
            refused = dict(admission.admit(order))
            conflicts = [*refused.values(), *admission.witnesses]
            expected = greedy([constraints[index] for index in order], alignment)
            assert [constraints[index] for index in order if index not in refused] == expected
            assert not any(is_compatible([constraints[k] for k in found], alignment) for found in conflicts)


@pytest.mark.parametrize("width", [1, 3, 1000])
def test_the_sweep_brackets_the_lightest_way_to_break_every_conflict(width):
    rng = random.Random(5)
    for _ in range(60):
        weights = [rng.randint(1, 9) for _ in range(9)]
        conflicts = [sum(1 << k for k in rng.sample(range(9), rng.choice([1, *[2, 3, 4] * 5]))) for _ in range(14)]
        losses = {m: sum(weights[k] for k in members(m)) for m in range(512) if all(m & c for c in conflicts)}
        result = PlaneSweep(weights, conflicts, rng.choice(list(losses)), Budget(10**6)).run(width)
        assert result.bound <= min(losses.values()) <= result.loss == losses[result.dropped]
        assert width < 1000 or result.bound == result.loss


def test_one_stray_anchor_does_not_displace_many_good_ones():
    good = [parse_constraint(f"pin {a}:{k} {b}:{k}") for k in range(1, 400) for a, b in ("AB", "BC")]
    stray = parse_constraint("pin A:20 C:380 weight=100")
    found = heaviest_subset([stray, *good], family(400, 400, 400))
    assert found.exact and found.dropped == (stray,)


def test_a_tie_keeps_the_earlier_and_weights_add_as_written():
    first, *others = map(parse_constraint, ["pin A:1 B:9 weight=.3", "pin A:3 B:3 weight=.1", "pin A:4 B:4 weight=.2"])
    assert heaviest_subset([first, *others], family(9, 9)).kept == (first,)
    one, other = parse_constraint("pin A:1 B:9"), parse_constraint("pin A:5 B:5")
    assert heaviest_subset([one, other], family(9, 9)).kept == (one,)
    assert heaviest_subset([other, one], family(9, 9)).kept == (other,)


def test_required_and_switched_off_constraints():
    one, other = parse_constraint("pin A:1 B:9 weight=1e-300"), parse_constraint("pin A:5 B:5 weight=1e300")
    assert heaviest_subset([one, other], family(9, 9)).dropped == (one,)
    assert heaviest_subset([other], family(9, 9), required=[one]).dropped == (other,)
    assert not heaviest_subset([one, replace(other, enabled=False)], family(9, 9)).dropped
    with pytest.raises(ConflictError):
        heaviest_subset([], family(9, 9), required=[one, other])


def test_it_can_be_cancelled():
    class Impatient(Watcher):
        def cancelled(self):
            return True

    lengths = (50,) * 8
    with watched_by(Impatient()), pytest.raises(Cancelled):
        heaviest_subset(random_pins(random.Random(6), lengths, 400), family(*lengths))
