import random

import numpy as np
import pytest

from pinalign.engine.evidence import profiles
from pinalign.engine.evidence.encoder import encode
from pinalign.engine.evidence.profiles import LEAST_OCCUPANCY, SHAPE_FEATURES, profile_of, row_profiles
from pinalign.engine.evidence.symbols import NO_RESIDUE, letter_shares, spell
from tests.examples import random_text


def plain_profile(cells):
    """The match columns and their features, straight from the definitions."""
    filled = cells != NO_RESIDUE
    shares = np.zeros(cells.shape)
    for column, symbols in enumerate(cells.T):
        present = symbols[filled[:, column]].tolist()
        shares[filled[:, column], column] = [len(present) / len(set(present)) / present.count(s) for s in present]
    weights = shares.sum(axis=1) / np.maximum(filled @ filled.sum(axis=0), 1)
    weights /= weights.sum()
    spans = (filled.cumsum(axis=1) > 0) & (filled[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
    filling, spanning = weights @ filled, weights @ spans
    columns = np.flatnonzero((filling > 0) & (filling >= LEAST_OCCUPANCY * spanning))
    here, within = filled[:, columns], spans[:, columns]
    gapped, outside = np.pad(within & ~here, ((0, 0), (1, 1))), ~np.pad(within, ((0, 0), (1, 1)))
    stops = [*columns[1:], cells.shape[1]]
    inserts = np.transpose([filled[:, a + 1 : b].any(axis=1) for a, b in zip(columns, stops, strict=True)])
    symbols = np.array([weights @ (cells[:, columns] == s) for s in range(5)]).T / filling[columns, None]
    shape = np.zeros((len(columns), SHAPE_FEATURES))
    for feature, rows in {
        profiles.GAPPED: within & ~here,
        profiles.GAP_AFTER: here & gapped[:, 2:],
        profiles.GAP_BEFORE: here & gapped[:, :-2],
        profiles.INSERT_AFTER: within & inserts,
        profiles.FIRST: within & outside[:, :-2],
        profiles.LAST: within & outside[:, 2:],
    }.items():
        shape[:, feature] = weights @ rows / spanning[columns]
    shape[:, profiles.UNCOVERED] = 1 - spanning[columns]
    shape[:, profiles.ENTROPY] = -(symbols * np.log(symbols.clip(1e-30))).sum(axis=1) / 2
    shape[:, profiles.DEPTH] = np.log(filling[columns] ** 2 / (weights**2 @ here)) / 4
    shape[:, profiles.DIVERSITY] = np.average(shape[:, profiles.ENTROPY], weights=filling[columns])
    return columns, np.hstack([symbols @ letter_shares("nucleotide"), shape]), filling


@pytest.mark.parametrize("seed", range(20))
def test_profiles_follow_their_definitions(seed):
    rng = np.random.default_rng(seed)
    cells = rng.integers(5, size=(rng.integers(1, 12), 30)).astype(np.uint8)
    cells[rng.random(cells.shape) < rng.random(30)] = NO_RESIDUE
    columns, features, occupancy = plain_profile(cells)
    found = profile_of(cells, "nucleotide")
    assert found.columns.tolist() == columns.tolist()
    assert found.features == pytest.approx(features, abs=1e-5)
    assert found.occupancy == pytest.approx(occupancy, abs=1e-5)


def test_the_columns_of_fragments_are_no_insertions():
    cells = np.full((10, 100), NO_RESIDUE, np.uint8)
    for row in range(10):
        cells[row, 10 * row : 10 * row + 10] = 1
    assert len(profile_of(cells, "nucleotide").columns) == 100


def test_a_part_is_encoded_much_as_within_its_sequence():
    spelling = spell([random_text(random.Random(1), 120)], "protein")
    (whole,), (part,) = (
        encode(row_profiles(each), "protein") for each in (spelling, spelling.between(np.array([30]), np.array([90])))
    )
    assert part.embedding[10:50] == pytest.approx(whole.embedding[40:80], abs=1e-4)
    assert len(part.embedding) == 60 and np.abs(part.gaps - whole.gaps[30:91]).mean() < 0.1
