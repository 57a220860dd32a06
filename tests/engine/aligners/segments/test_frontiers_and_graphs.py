"""Frontiers, conflicts, covers and cuts, each against exhaustive search."""

import random
from itertools import combinations, product

import numpy as np
import pytest

from pinalign.engine import Pin, Stretch
from pinalign.engine.aligners.segments.frontiers import Frontiers
from pinalign.engine.aligners.segments.guided import conflicts, vertex_cover
from pinalign.engine.aligners.segments.incidence import cut, partial_columns
from pinalign.engine.aligners.segments.layout import lay_out
from pinalign.engine.aligners.segments.succession import anchor
from pinalign.engine.constraints.relations import relations_of
from tests import constraint_oracle as oracle


def pin(frontiers, x, y, length=1):
    rows = frontiers.row_of[[x, y]].tolist()
    starts = [int(site - frontiers.starts[row]) + 1 for site, row in zip((x, y), rows, strict=True)]
    return Pin([Stretch(chr(65 + row), at, at + length - 1) for row, at in zip(rows, starts, strict=True)])


@pytest.mark.parametrize("seed", range(60))
def test_two_sites_join_exactly_when_some_alignment_allows_it(seed):
    rng = random.Random(seed)
    lengths, held = oracle.SHAPES[seed % 4], []
    for _ in range(3):
        if oracle.can_hold([*held, constraint := oracle.random_constraint(rng, lengths)], lengths):
            held.append(constraint)
    family = oracle.family(*lengths)
    frontiers = Frontiers.of(lengths, relations_of(held, family))
    for _ in range(8):
        x, y = rng.sample(range(sum(lengths)), 2)
        possible = oracle.can_hold([*held, pin(frontiers, x, y)], lengths)
        assert frontiers.join_all(np.array([[x, y]]))[0] == possible
        held += [pin(frontiers, x, y)] * possible
        alignment, _ = lay_out(frontiers, family.sequences)
        columns = {name: alignment.columns_of(row)[None] for name, row in alignment.row_of.items()}
        assert all(oracle.holds(constraint, columns)[0] for constraint in held)


@pytest.mark.parametrize("seed", range(10))
def test_conflicts_between_short_fragments_are_those_of_exhaustive_search(seed):
    rng, lengths = random.Random(seed), (3, 3, 3)
    frontiers = Frontiers.of(lengths)
    link = rng.randrange(3), 3 + rng.randrange(3)
    frontiers.join_all(np.array([link]))
    fragments = [(x, y, n) for n in (1, 2) for x in range(6) for y in range(6, 10 - n) if x % 3 + n <= 3]
    graph = conflicts(frontiers, np.array(fragments))
    for (i, one), (j, other) in combinations(enumerate(fragments), 2):
        assert graph[i, j] != oracle.can_hold([pin(frontiers, *each) for each in (link, one, other)], lengths)


@pytest.mark.parametrize("seed", range(20))
def test_the_cover_covers_and_is_within_twice_the_lightest(seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.random((8, 8)) < 0.35, 1)
    weights = rng.integers(1, 40, 8).astype(float)

    def covers(chosen):
        return not upper[np.ix_(~chosen, ~chosen)].any()

    cover = vertex_cover(upper | upper.T, weights)
    lightest = min(
        weights[chosen].sum() for chosen in map(np.array, product([False, True], repeat=8)) if covers(chosen)
    )
    assert covers(cover)
    assert weights[cover].sum() <= 2 * lightest


def random_graph(rng, rows, each):
    partners = np.full((rows * each, rows), -1, np.int32)
    for one, other in combinations(range(rows), 2):
        for x, y in enumerate(rng.sample(range(each), each)):
            if rng.random() < 0.8:
                partners[one * each + x, other], partners[other * each + y, one] = other * each + y, one * each + x
    return partners, np.repeat(np.arange(rows, dtype=np.int32), each)


@pytest.mark.parametrize("seed", range(20))
def test_a_cut_removes_the_fewest_edges_that_part_two_sites(seed):
    partners, row_of = random_graph(random.Random(seed), 5, 2)
    edges = [(x, y) for x, row in enumerate(partners.tolist()) for y in row if y > x]
    sides = ((0, 1, *rest) for rest in product((0, 1), repeat=8))
    fewest = min(sum(side[x] != side[y] for x, y in edges) for side in sides)
    group = np.arange(10)
    room = np.zeros((10, 5), np.int8), np.zeros(10, np.int64), np.zeros(10, bool)
    size = cut(partners, row_of, group, 0, 1, np.zeros(10, np.int64), *room)
    front = set(group[:size].tolist())
    assert len(front & {0, 1}) == 1
    assert len(edges) - (partners >= 0).sum() // 2 == fewest == sum((x in front) != (y in front) for x, y in edges)


@pytest.mark.parametrize("seed", range(10))
def test_no_partial_column_has_two_sites_of_a_row(seed):
    partners, row_of = random_graph(random.Random(seed), 7, 4)
    columns = partial_columns(partners, row_of, 0)
    assert len(set(zip(columns, row_of, strict=True))) == len(columns) > len(set(columns))


def test_a_cycle_of_columns_loses_the_sites_of_its_lightest_arc():
    frontiers = Frontiers.of([2] * 5)
    anchor(frontiers, np.array([0, 1, 0, 1, 0, 1, 1, 0, 1, 0]))  # the last two rows have them the other way round
    partners = frontiers.partners()
    assert partners[0, :3].tolist() == [0, 2, 4]
    assert partners[1, :3].tolist() == [1, 3, 5]
    assert ((partners[:2, 3:] >= 0).sum(axis=0) <= 1).all()
