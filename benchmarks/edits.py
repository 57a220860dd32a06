"""What a hand edit and its undo cost in time and memory, beside one plain copy of the cells.

python -m benchmarks.edits [ROWS COLUMNS]

A step runs from the call on `Document` to the cells and column counts that the window then paints, by way of its
`Scene`. Times are medians of edits made one on top of another, each at a new place, and of undoing them all. Memory is
their mean, traced in a second run: what stays allocated while the history holds them.
"""

import gc
import sys
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

import numpy as np

from benchmarks.common import median_seconds, print_table, seconds
from pinalign.app.work.scene import build_scene
from pinalign.engine import Pin, Stretch
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.model import GAP, Alignment, Sequence
from pinalign.engine.snapshot import Snapshot

SIZES = ((100, 300), (1_000, 3_000), (10_000, 30_000))
STEPS = 9
VIEW_ROWS, VIEW_COLUMNS = 50, 130

# Step k works on row s<k>, and on the kth run of ten columns.
EDITS: dict[str, Callable[[InternalDocument, int], object]] = {
    "insert a gap in one row": lambda document, k: document.insert_gaps(10 * k + 1, rows=f"s{k}"),
    "the same row again and again": lambda document, k: document.insert_gaps(k + 1, rows="s0"),
    "insert a gap in five rows": lambda document, k: document.insert_gaps(
        10 * k + 1, rows=[f"s{5 * k + row}" for row in range(5)]
    ),
    "insert a column of gaps": lambda document, k: document.insert_gaps(10 * k + 1),
    "delete a gap in one row": lambda document, k: document.delete_gaps(10 * k + 5, rows=f"s{k}"),
    "delete a column of gaps": lambda document, k: document.delete_gaps(9 * k + 5),
    "slide residues": lambda document, k: document.slide(10 * k + 1, 10 * k + 3, by=1, rows=f"s{k}"),
    "gather gaps": lambda document, k: document.gather_gaps(10 * k + 1, 10 * k + 10, rows=f"s{k + 1}"),
    "change a residue": lambda document, k: document.write_residues(10 * k + 1, "N", rows=f"s{k}"),
    "write into a gap": lambda document, k: document.write_residues(10 * k + 5, "A", rows=f"s{k}"),
    "delete a residue": lambda document, k: document.delete_residues(10 * k + 1, rows=f"s{k}"),
    "reverse-complement a row": lambda document, k: document.reverse_complement(f"s{k}"),
    "rename a row": lambda document, k: document.rename(f"s{k}", f"t{k}"),
    "move a row": lambda document, k: document.move_rows(f"s{k}"),
    "sort the rows": lambda document, k: document.sort_rows("name", reverse=k % 2 == 0),
    "delete a row": lambda document, k: document.delete_rows(f"s{k}"),
}


def simulated(height: int, width: int) -> Snapshot:
    """Random DNA. Of every ten columns the fifth is empty, and the eighth holds a residue of one row only.

    One pin ties the first residues of the last rows, so that each step has a constraint to check.
    """
    cells = np.frombuffer(b"ACGT", np.uint8)[np.random.default_rng(0).integers(0, 4, (height, width), np.uint8)]
    cells[:, 4::10] = cells[:, 7::10] = GAP
    lone = np.arange(7, width, 10)
    cells[lone // 10 % min(height, 100), lone] = ord("A")
    sequences = [Sequence(f"s{k}", row[row != GAP].tobytes().decode()) for k, row in enumerate(cells)]
    pin = Pin(tuple(Stretch(sequence.name, 1, 1) for sequence in sequences[-VIEW_ROWS:]))
    return Snapshot(Alignment.from_cells(sequences, cells), constraints=(pin,))


class Editor:
    """A document, with what a window derives from each of its states."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.document, self.scene = InternalDocument(snapshot), build_scene(snapshot)

    def step(self, work: Callable[[InternalDocument], object]) -> None:
        work(self.document)
        self.scene = build_scene(self.document.snapshot, self.scene)
        self.scene.alignment.cells(0, VIEW_COLUMNS, self.scene.rows[:VIEW_ROWS])
        self.scene.alignment.counts(0, VIEW_COLUMNS)

    def edit(self, kind: str, k: int) -> None:
        before = self.document.snapshot
        self.step(lambda document: EDITS[kind](document, k))
        if self.document.snapshot is before:
            raise RuntimeError(f"step {k} of '{kind}' changed nothing")

    def undo(self) -> None:
        self.step(InternalDocument.undo)


def traced(work: Callable[[], object]) -> tuple[int, int]:
    """The bytes that it leaves allocated, and the most that it had at once."""
    tracemalloc.start()
    try:
        work()
        gc.collect()
        return tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()


def measure(snapshot: Snapshot, kind: str) -> tuple[float, float, float]:
    """Seconds for an edit and for an undo, and the bytes that an edit keeps."""
    editor = Editor(snapshot)
    edit = median(seconds(partial(editor.edit, kind, k)) for k in range(STEPS))
    undo = median(seconds(editor.undo) for _ in range(STEPS))
    editor = Editor(snapshot)
    kept, _ = traced(lambda: [editor.edit(kind, k) for k in range(STEPS)])
    return edit, undo, kept / STEPS


def measurements(snapshot: Snapshot) -> Iterator[list[str]]:
    cells = snapshot.alignment.cells()
    copy = median_seconds(cells.copy)
    yield ["one copy of the cells", f"{1000 * copy:.3f}", "", f"{cells.nbytes / 1000:,.0f}", "100%"]
    for kind in EDITS:
        edit, undo, kept = measure(snapshot, kind)
        yield [kind, f"{1000 * edit:.2f}", f"{1000 * undo:.2f}", f"{kept / 1000:,.0f}", f"{kept / cells.nbytes:.2%}"]


def main() -> None:
    for height, width in [tuple(map(int, sys.argv[1:]))] if sys.argv[1:] else SIZES:
        heading = (f"{height:,} × {width:,}", "ms", "undo, ms", "kept, kB", "of a copy")
        print_table(heading, measurements(simulated(height, width)))


if __name__ == "__main__":
    main()
