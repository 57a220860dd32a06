import random

import numpy as np
import pytest

from pinalign.engine.model import GAP, Alignment
from pinalign.engine.model import blocks as module
from tests.examples import random_family, scattered, ungapped


@pytest.fixture(autouse=True)
def narrow_blocks(monkeypatch):
    monkeypatch.setattr(module, "BLOCK_WIDTH", 5)


def assert_same_as_text(alignment, rows, rng):
    texts = list(rows.values())
    assert alignment.texts() == texts
    sites = []
    for row, text in enumerate(texts):
        columns = [k for k, letter in enumerate(text) if letter != "-"]
        assert alignment.columns_of(row).tolist() == columns
        assert [alignment.column_of(row, residue) for residue in range(len(columns))] == columns
        expected = [columns.index(k) if k in columns else None for k in range(len(text) + 1)]
        assert [alignment.residue_at(row, k) for k in range(len(text) + 1)] == expected
        sites += [(row, residue, column) for residue, column in enumerate(columns)]
    row, residue, column = np.array(rng.sample(sites, rng.randint(1, len(sites)))).T
    assert alignment.locate(row, residue).tolist() == column.tolist()
    gaps = [column.count("-") for column in zip(*texts, strict=True)]
    assert alignment.counts()[:, GAP].tolist() == (len(texts) - alignment.occupancy()).tolist() == gaps


def test_splicing_agrees_with_editing_text():
    for seed in range(25):
        rng = random.Random(seed)
        rows = scattered(rng, random_family(rng, 4, 30))
        alignment = Alignment.from_rows(rows)
        for _ in range(6):
            start = rng.randint(0, alignment.width)
            stop = rng.randint(start, alignment.width)
            middle = scattered(rng, {name: ungapped(row[start:stop]) for name, row in rows.items()}, rng.randint(0, 7))
            edited = alignment.spliced(start, stop, Alignment.from_rows(middle).cells())
            old, rows = rows, {name: row[:start] + middle[name] + row[stop:] for name, row in rows.items()}
            assert_same_as_text(edited, rows, rng)
            first, last, new_last = alignment.changed_columns(edited)
            assert all(old[name][:first] + rows[name][first:new_last] + old[name][last:] == rows[name] for name in rows)
            assert last - first <= stop - start
            alignment = edited


def test_an_edit_shares_all_other_blocks():
    alignment = Alignment.from_rows({"a": "A-" * 500, "b": "-C" * 500})
    edited = alignment.spliced(500, 502, Alignment.from_rows({"a": "A", "b": "C"}).cells())
    assert len(set(edited._blocks) - set(alignment._blocks)) == 1
