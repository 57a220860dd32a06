"""An edit of a few rows neither keeps nor, on its way, makes a copy of the alignment."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.edits import EDITS, Editor, simulated, traced
from pinalign.engine import Pin, Stretch
from pinalign.engine.constraints.holding import broken
from pinalign.engine.model import Alignment, Markup, Sequence
from pinalign.engine.model.moved import moved_cells

HEIGHT, WIDTH, STEPS = 4000, 10_000, 3
COPY = HEIGHT * WIDTH


@pytest.fixture(scope="module")
def large():
    snapshot = simulated(HEIGHT, WIDTH)
    snapshot.alignment.count_ahead()
    return replace(snapshot, mask=frozenset(range(50)), markup=Markup(tracks=(("RF", "x" * WIDTH),)))


@pytest.mark.parametrize("kind", EDITS)
def test_edits_and_their_undo_allocate_a_small_part_of_a_copy(large, kind):
    editor = Editor(large)
    editor.edit(kind, 0)  # imports and numbering of rows happen once
    kept, peak = traced(lambda: [editor.edit(kind, k) for k in range(1, STEPS + 1)])
    assert kept / STEPS < COPY / 80
    _, undo_peak = traced(lambda: [editor.undo() for _ in range(STEPS + 1)])
    assert max(peak, undo_peak) < COPY / 3
    assert editor.document.snapshot is large


def test_a_long_run_of_edits_on_ever_new_rows_does_not_copy_the_earlier_ones_each_time():
    editor, steps = Editor(simulated(2000, 500)), 200
    kept, _ = traced(lambda: [editor.document.insert_gaps(1, rows=f"s{k}") for k in range(steps)])
    assert kept / steps < 500 * steps / 2 / 2  # half of what copying all earlier rows would take on average


def test_adding_a_row_shares_the_others(large):
    added, results = Alignment.unaligned([Sequence("new", "A" * (WIDTH + 5))]), []
    _, peak = traced(lambda: results.append(large.alignment.with_added(added)))
    assert peak < COPY / 20
    assert (results[0].text(0), results[0].text(HEIGHT)) == (large.alignment.text(0) + "-----", added.text(0))


def test_raw_sequences_are_edited_without_a_copy(large):
    editor = Editor(replace(large, alignment=Alignment.unaligned(large.alignment.sequences), aligned=False))
    _, peak = traced(lambda: editor.document.delete_residues(2, rows="s1"))
    assert peak < COPY / 20
    old = large.alignment.sequences[1].residues
    assert editor.document.snapshot.alignment.text(1).rstrip("-") == old[0] + old[2:]


def test_a_pin_on_every_row_is_checked_without_reading_them_whole(large):
    pin = Pin(tuple(Stretch(name, 1, 1) for name in large.alignment.names))
    _, peak = traced(lambda: broken([pin], large.alignment))
    assert peak < COPY / 3


def test_a_shift_too_large_to_light_up_is_not_read_whole(large):
    editor = Editor(large)
    editor.document.insert_gaps(1, rows="s0")
    _, peak = traced(lambda: moved_cells(large.alignment, editor.document.snapshot.alignment, 4_000_000))
    assert peak < COPY / 3


def test_a_version_keeps_no_earlier_one_alive():
    alignment, earlier = simulated(100, 300).alignment, []
    for row in range(4):
        alignment = alignment.with_cells(np.array([row]), 3, alignment.cells(3, 5, np.array([row]))[:, ::-1])
        earlier.append(weakref.ref(alignment._blocks[0]))
    gc.collect()
    assert [block() is not None for block in earlier] == [False, False, False, True]
