"""Random mixes of every way to derive an alignment, against a list of strings."""

import random
from itertools import count

import numpy as np
import pytest

from pinalign.engine.editing.rows import with_placed
from pinalign.engine.model import Alignment, Sequence, blocks
from pinalign.engine.model import alignment as module
from tests.examples import ungapped

NAMES = (f"s{number}" for number in count())


def random_text(rng, width):
    return "".join(rng.choices(rng.choice(["ACgt--", "A------", "-"]), k=width))


def spelling(names, texts):
    return [Sequence(name, ungapped(text)) for name, text in zip(names, texts, strict=True)]


def cells_of(texts):
    return np.array([list(text.encode()) for text in texts], np.uint8)


def shuffled(rng, text):
    """The same residues with their gaps elsewhere."""
    places, letters = set(rng.sample(range(len(text)), len(ungapped(text)))), iter(ungapped(text))
    return "".join(next(letters) if place in places else "-" for place in range(len(text)))


def write(rng, alignment, texts):
    rows = rng.sample(range(len(texts)), min(rng.choice([1, 1, 1, 2, 5]), len(texts)))
    start, size, respell = rng.randint(0, alignment.width), rng.choice([0, 1, 3, 9, 20]), rng.random() < 0.5
    texts = [text.ljust(start + size, "-") for text in texts]
    parts = [random_text(rng, size) if respell else shuffled(rng, texts[row][start : start + size]) for row in rows]
    for row, part in zip(rows, parts, strict=True):
        texts[row] = texts[row][:start] + part + texts[row][start + size :]
    written = alignment.with_cells(np.array(rows), start, cells_of(parts))
    assert (written is alignment) == (texts == alignment.texts())
    return written.relabelled(spelling(alignment.names, texts)), texts


def splice(rng, alignment, texts):
    start = rng.randint(0, alignment.width)
    stop, extra = min(start + rng.randint(0, 6), alignment.width), "-" * rng.randint(0, 2)
    parts = [shuffled(rng, text[start:stop] + extra) for text in texts]
    texts = [text[:start] + part + text[stop:] for text, part in zip(texts, parts, strict=True)]
    return alignment.spliced(start, stop, cells_of(parts)), texts


def pick_rows(rng, alignment, texts):
    rows = rng.sample(range(len(texts)), max(len(texts) - rng.choice([0, 0, 1, 3]), 1))
    return alignment.with_rows(np.array(rows), [alignment.sequences[row] for row in rows]), [texts[row] for row in rows]


def regapped(rng, texts):
    sources = [k for k, column in enumerate(zip(*texts, strict=True)) if set(column) != {"-"} or rng.random() < 0.3]
    for _ in range(rng.randint(0, 2)):
        place = rng.randint(0, len(sources))
        sources[place:place] = [-1] * rng.choice([1, 1, 12])
    return np.array(sources, int), ["".join((text + "-")[source] for source in sources) for text in texts]


def pick_columns(rng, alignment, texts):
    sources, texts = regapped(rng, texts)
    return alignment.with_columns(sources), texts


def add_rows(rng, alignment, texts):
    added = {next(NAMES): random_text(rng, rng.randint(0, alignment.width + 2)) for _ in range(rng.randint(0, 3))}
    texts = [*texts, *added.values()]
    return alignment.with_added(Alignment.from_rows(added)), [text.ljust(max(map(len, texts)), "-") for text in texts]


def place_row(rng, alignment, texts):
    texts = regapped(rng, texts)[1]
    texts.append(random_text(rng, len(texts[0])))
    return with_placed(alignment, spelling([next(NAMES)], texts[-1:]), cells_of(texts)), texts


def assert_reads_as(alignment, texts, rng):
    cells, height, width = cells_of(texts), len(texts), len(texts[0])
    assert (alignment.height, alignment.width, alignment.texts()) == (height, width, texts)
    assert [each.residues for each in alignment.sequences] == list(map(ungapped, texts))
    assert [alignment.row_of[each.name] for each in alignment.sequences] == list(range(height))
    start, stop = sorted(rng.choices(range(width + 1), k=2))
    for rows in (slice(None), slice(1, 4), np.array(rng.choices(range(height), k=5)), np.array([], int)):
        read = alignment.cells(start, stop, rows)
        assert np.array_equal(read, cells[rows, start:stop])
        read[:] = 0  # the caller's own
        expected = np.array([len(ungapped(text[:stop])) for text in texts])[rows]
        assert np.array_equal(alignment.residues_before(stop, rows), expected)
    columns = ["".join(column) for column in zip(*texts, strict=True)][start:stop]
    if rng.random() < 0.5:
        alignment.count_ahead()
    assert alignment.occupancy(start, stop).tolist() == [len(ungapped(column)) for column in columns]
    counts = alignment.counts(start, stop)
    assert ["".join(chr(code) * line[code] for code in np.flatnonzero(line)) for line in counts] == [
        "".join(sorted(column)) for column in columns
    ]
    assert counts.sum() == height * (stop - start)
    places = [[k for k, letter in enumerate(text) if letter != "-"] for text in texts]
    row = rng.randrange(height)
    assert (alignment.text(row), alignment.columns_of(row).tolist()) == (texts[row], places[row])
    assert alignment.residue_at(row, stop) == (places[row].index(stop) if stop in places[row] else None)
    if sites := [(row, residue, column) for row in range(height) for residue, column in enumerate(places[row])]:
        for size in (4, 40):
            rows, residues, expected = np.array(rng.choices(sites, k=size)).T
            assert alignment.locate(rows, residues).tolist() == expected.tolist()


def assert_difference(old, new, old_texts, new_texts):
    start, stop, new_stop = old.changed_columns(new)
    was, now = (list(zip(*texts, strict=True)) for texts in (old_texts, new_texts))
    assert was[:start] + now[start:new_stop] + was[stop:] == now
    if old.height == new.height and start < min(stop, new_stop):
        assert was[start] != now[start]
        assert was[stop - 1] != now[new_stop - 1]


@pytest.mark.parametrize(("share", "cells_at_once"), [(1 / 8, 1 << 20), (1 / 2, 60), (100, 1)])
def test_every_accessor_agrees_with_a_list_of_strings(monkeypatch, share, cells_at_once):
    monkeypatch.setattr(blocks, "BLOCK_WIDTH", 5)
    monkeypatch.setattr(blocks, "LARGEST_PATCHED_SHARE", share)
    monkeypatch.setattr(module, "CELLS_AT_ONCE", cells_at_once)
    monkeypatch.setattr(module, "CELLS_SEARCHED", cells_at_once)
    kinds, most_patches = set(), 0
    for seed in range(12):
        rng = random.Random(seed)
        texts = [random_text(rng, seed * 2) for _ in range(rng.choice([1, 6, 40, 40]))]
        history = [(Alignment.from_rows({next(NAMES): text for text in texts}), texts)]
        for _ in range(40):
            (step,) = rng.choices([write, splice, pick_rows, pick_columns, add_rows, place_row], [10, 1, 2, 2, 1, 1])
            old, old_texts = rng.choice(history[-2:]) if rng.random() < 0.1 else history[-1]
            new, texts = step(rng, old, old_texts)
            assert_reads_as(new, texts, rng)
            assert_difference(old, new, old_texts, texts)
            history.append((new, texts))
            kinds |= set(map(type, new._blocks))
            most_patches = max([most_patches, *(len(block.derived().patches) for block in new._blocks)])
        assert all(alignment.texts() == texts for alignment, texts in history)
    assert kinds == {blocks.Plain, blocks.Derived}
    assert most_patches > 1


def test_patches_stay_few_and_end_in_a_plain_copy():
    alignment, depths = Alignment.from_rows({f"s{row}": "A-" for row in range(1024)}), []
    for row in range(129):
        alignment = alignment.with_cells(np.array([row]), 0, cells_of(["-A"]))
        depths.append(len(alignment._blocks[0].derived().patches))
    assert 0 < min(depths[:-1]) < max(depths) <= 7
    assert depths[-1] == 0
    assert alignment.texts() == ["-A"] * 129 + ["A-"] * 895


def test_rows_can_be_added_to_none():
    assert Alignment.from_rows({}).with_added(Alignment.from_rows({"a": "A-C"})).texts() == ["A-C"]
