"""Match posteriors of many pairs of sequences, in batches that fill the vector lanes."""

from __future__ import annotations

import math
import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..dp.corridor import Corridor
from ..dp.path import MATCH, points_of
from ..dp.problem import Bonus, Problem, across_array
from ..dp.solve import solve
from ..runtime.jobs import check_cancelled, parallel_map
from ..runtime.vectors import aligned_empty
from . import forward_backward
from .encoder import GAP_WEIGHTS, Encoded
from .forward_backward import COLUMNS_AT_ONCE, LANES, ROWS_AT_ONCE
from .posteriors import MOST_PARTNERS, SMALLEST, Entries, joined, starts_of

# Lattice points kept for the backward sweep, 128 bytes each. Larger matrices are swept forward twice, in blocks that
# stay in the processor's cache, since the sweeps would otherwise wait on memory.
KEPT_CELLS = 64_000
DRIFT = 0.5  # is taken off each match for each unit of emphasis, or unrelated stretches would gain from it too
IMPOSSIBLE = -1e3
PIECE = 24
PLAIN_GAPS = np.array([[4], [0.02], [1], [1]], np.float32)  # as a Problem takes them: 8 to open, 0.02 to extend


class _Tables(NamedTuple):
    """By lattice line: the embedding of the residue before it, as either side, and its gap weights. Then padding."""

    down: np.ndarray
    across: np.ndarray
    gaps: np.ndarray


def box_posteriors(
    encoded: Sequence[Encoded], boxes: np.ndarray, emphasis: np.ndarray, stage: str | None = None
) -> Entries:
    """Each box is (row, start, stop, other row, start, stop): those two stretches are aligned end to end.

    `emphasis[row, other row]` multiplies their log match weights.
    """
    starts = starts_of(len(sequence.embedding) for sequence in encoded)
    sides = boxes.reshape(-1, 2, 3)
    sides = sides[(sides[:, :, 2] > sides[:, :, 1]).all(axis=1)]
    if not len(sides):
        return joined([])
    tables, scratch = _tables(encoded), threading.local()

    def of_batch(batch: np.ndarray, last_try: bool = False) -> Entries:
        rows, first, last = batch[np.arange(LANES) % len(batch)].T
        lines, sizes = starts[rows] + rows + first, np.ascontiguousarray(last - first)
        points, posteriors, sound = _sweep(tables, lines, sizes, emphasis[rows[0], rows[1]], scratch)
        lane, sound = points[:, 0], sound | last_try
        kept = np.flatnonzero((sound & (np.arange(LANES) < len(batch)))[lane] & (points[:, 1] > 0))
        origins = (starts[rows] + first - 1).astype(np.int32)
        sites = [origins[side][lane[kept]] + points[kept, side + 1] for side in (0, 1)]
        found = Entries(sites[0], sites[1], posteriors[kept].clip(0, 1))
        found = found.likeliest(MOST_PARTNERS * int(sizes[:, : len(batch)].max(axis=0).sum()))
        lost = np.flatnonzero(~sound[: len(batch)])
        if not len(lost):
            return found
        pieces = np.concatenate([_along_best_path(tables, batch[k], lines[:, k]) for k in lost])
        return joined([found, *(of_batch(piece, True) for piece in _batches(pieces))])

    return joined(parallel_map(of_batch, _batches(sides), stage))


def _tables(encoded: Sequence[Encoded]) -> _Tables:
    blank = np.zeros((1, encoded[0].embedding.shape[1]), np.float32)
    embedding = np.concatenate([part for sequence in encoded for part in (blank, sequence.embedding)] + [blank])
    embedding[-1, 0] = IMPOSSIBLE
    ones = np.ones((len(embedding), 1), np.float32)
    gaps = np.concatenate([sequence.gaps for sequence in encoded] + [np.full((1, GAP_WEIGHTS), -1, np.float32)])
    down, across = np.hstack([embedding, ones]), np.hstack([ones, embedding[:, 1:], embedding[:, :1]])
    return _Tables(down, across, np.exp(gaps.clip(-14)))


def _batches(sides: np.ndarray) -> list[np.ndarray]:
    """Groups of boxes of similar height and width, since a batch costs as much as its tallest and widest."""
    heights, widths = (sides[:, :, 2] - sides[:, :, 1]).T
    strip = LANES * max(math.ceil(math.sqrt(len(sides) / LANES)), 1)
    strips = np.argsort(np.argsort(-heights, kind="stable")) // strip
    ordered = sides[np.lexsort((-widths, strips))]
    return [ordered[start : start + LANES] for start in range(0, len(ordered), LANES)]


def _along_best_path(tables: _Tables, box: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """Small boxes to stand for one whose weights span more than float32 can, as long near-identical repeats do."""
    height, width = (box[:, 2] - box[:, 1]).tolist()
    table, gaps = across_array(tables.across.shape[1], width), across_array(4, width)
    table[:, : width + 1] = tables.across[lines[1] : lines[1] + width + 1].T
    gaps[:, : width + 1] = PLAIN_GAPS
    shares = tables.down[lines[0] : lines[0] + height + 1]
    problem = Problem(
        shares, table, np.tile(PLAIN_GAPS, height + 1), gaps, Bonus.none(height), Corridor.open(height, width)
    )
    moves = solve(problem).moves
    corners = np.array(points_of(moves)).T[[0, *np.flatnonzero(moves == MATCH)[PIECE::PIECE], len(moves)]] + box[:, 1]
    return np.stack([np.broadcast_to(box[:, 0], corners[1:].shape), corners[:-1], corners[1:]], axis=2)


def _sweep(
    tables: _Tables, lines: np.ndarray, sizes: np.ndarray, emphasis: np.ndarray, scratch: threading.local
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The notable lattice points, their posteriors, and whether each lane stayed within the range of float32."""
    height, width = (
        _rounded_up(int(size.max()) + 1, step)
        for size, step in zip(sizes, (ROWS_AT_ONCE, COLUMNS_AT_ONCE), strict=True)
    )

    def packed(table: np.ndarray, side: int) -> np.ndarray:
        array = aligned_empty(((height, width)[side], table.shape[1], LANES), np.float32)
        forward_backward.pack(table, lines[side].copy(), lines[side] + sizes[side] + 1, array)
        return array

    sides = packed(tables.down, 0), packed(tables.across, 1), packed(tables.gaps, 0), packed(tables.gaps, 1)
    if (emphasis != 1).any():
        sides[0][:] *= emphasis
        sides[0][:, 0] -= DRIFT * (emphasis - 1)
    step = min(height, _rounded_up(max(KEPT_CELLS // width, math.isqrt(height)), ROWS_AT_ONCE))
    room = 2 * step * width * LANES
    if len(getattr(scratch, "cells", ())) < room:  # reused, as fresh pages cost more than the sweeps over them
        scratch.cells = aligned_empty((min(2 * room, max(room, 2 * KEPT_CELLS * LANES)),), np.float32)
    match, matches = scratch.cells[:room].reshape(2, step, width, LANES)
    kept = match, matches, np.ones((height + 1, LANES), np.float32), np.ones(LANES, np.float32)
    state, onward = (aligned_empty((width + 1, 4, LANES), np.float32) for _ in range(2))
    state[:] = onward[:] = 0
    blocks = [(start, min(start + step, height)) for start in range(0, height, step)]
    checkpoints = []
    found: list[tuple[np.ndarray, np.ndarray]] = []
    for rows in blocks:
        check_cancelled()
        checkpoints.append(state.copy())
        forward_backward.forward(sides, sizes, rows, state, kept)
    for rows, checkpoint in zip(blocks[::-1], checkpoints[::-1], strict=True):
        if found:
            check_cancelled()
            state[:] = checkpoint
            forward_backward.forward(sides, sizes, rows, state, kept)
        found.append(forward_backward.backward(sides, sizes, rows, onward, kept, SMALLEST))
    points, posteriors = map(np.concatenate, zip(*found, strict=True))
    # Every path starts at the origin. If its posterior is not 1, the best path was lost under the floor.
    return points, posteriors, np.abs(matches[0, 0] / forward_backward.UNIT - 1) < 0.02


def _rounded_up(value: int, step: int) -> int:
    return -(-value // step) * step
