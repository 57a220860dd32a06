"""The numbers of the matrix between two sides of an alignment, computed a tile at a time.

Zoomed out, a sample is the best cell of one row in each block. Every path crosses every row, so no valley of cheap
pins is lost between the samples, and all other rows pass through the kernel without being stored.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ..aligners.progressive.constraint_sites import ConstraintSites
from ..aligners.progressive.ordering import Ordering
from ..aligners.progressive.profile import Profiler
from ..document.internal import InternalDocument
from ..dp.corridor import Corridor
from ..dp.path import moves_between
from ..model import GAP
from ..runtime.jobs import report
from .cell_scores import CellScores
from .chart import Chart
from .tiles import TILE, SampleGrid, Tile

BATCH_CELLS = 2_000_000  # sampled at one time


@dataclass(frozen=True, eq=False)
class Numbers:
    """The scores and pin costs of one matrix, with and without its constraints, computed on request."""

    constrained: CellScores
    free: CellScores  # the same matrix without constraints
    key: tuple[object, ...]  # all that `free` depends on

    def tiles(self, grids: Iterable[SampleGrid]) -> list[Tile]:
        """Compute these tiles. Those that lie side by side share their sweeps."""
        tiles = []
        for _, group in groupby(sorted(grids, key=lambda grid: (_band_of(grid), grid.left)), _band_of):
            band = list(group)
            whole = self._computed(band[0]._replace(right=band[-1].right))
            for grid in band:
                first = (grid.left - whole.grid.left) // grid.column_step
                part = np.s_[:, first : first + TILE]
                heat = {layer: values[part].copy() for layer, values in whole.heat.items()}
                arrows = None if whole.arrows is None else whole.arrows[part].copy()
                tiles.append(Tile(grid, heat, whole.allowed[part].copy(), arrows))
        return tiles

    def _computed(self, grid: SampleGrid) -> Tile:
        score, cost = _sampled(grid, self.constrained)
        allowed = np.isfinite(cost)
        arrows = self.constrained.arrows(*grid[:4]) if grid.exact else None
        if not allowed.all():
            free_score, free_cost = _sampled(grid, self.free)
            score, cost = np.where(np.isinf(score), free_score, score), np.where(allowed, cost, free_cost)
        return Tile(grid, {"score": score, "cost": cost}, allowed, arrows)


def numbers_of(document: InternalDocument, chart: Chart, earlier: Numbers | None = None) -> Numbers:
    """The numbers behind a chart, with nothing computed yet.

    Whatever of `earlier` still holds is reused, and if all does, it is returned itself.
    """
    alignment, scoring, sides = chart.snapshot.alignment, document.scoring, (chart.down, chart.across)
    chains = [np.ascontiguousarray(alignment.cells(rows=side.rows)[:, side.columns]) for side in sides]
    weights = [np.ones(1) if len(side.rows) == 1 else document.tree.weights[side.rows] for side in sides]
    key = (scoring, *(array.tobytes() for array in chains + weights), len(chart.down), len(chart.across))
    corridor, local = corridor_of(chart), scoring.mode == "local"
    if earlier is not None and earlier.key == key:
        if earlier.constrained.problem.corridor.same_as(corridor):
            return earlier
        free = earlier.free
    else:
        profiler = Profiler(scoring.plain() if len(chart.down.rows) == len(chart.across.rows) == 1 else scoring)
        down, across = (
            profiler.count(cells, np.arange(len(cells)), weight, np.zeros((2, len(cells)), np.bool_))
            for cells, weight in zip(chains, weights, strict=True)
        )
        free = CellScores(profiler.problem(down, across, Corridor.open(down.width, across.width)), local)
    unconstrained = corridor.same_as(free.problem.corridor)
    return Numbers(free if unconstrained else CellScores(free.problem.inside(corridor), local), free, key)


def corridor_of(chart: Chart) -> Corridor:
    """What the constraints leave open between the two sides, also by way of rows that are on neither."""
    alignment = chart.snapshot.alignment
    ordering = Ordering(ConstraintSites.of(chart.snapshot.active_constraints, alignment))
    groups = alignment.height, alignment.height + 1
    for group, side in zip(groups, (chart.down, chart.across), strict=True):
        filled = alignment.cells(rows=side.rows) != GAP
        chain = filled.any(axis=0)
        for row, own in zip(side.rows.tolist(), filled, strict=True):
            if ordering.constrained(row):
                ordering.merge(group, row, moves_between(chain, own), group)
    return ordering.corridor(*groups, len(chart.down), len(chart.across))


def _band_of(grid: SampleGrid) -> tuple[int, int, int]:
    return grid.row_step, grid.column_step, grid.top


def _sampled(grid: SampleGrid, cell_scores: CellScores) -> tuple[np.ndarray, np.ndarray]:
    """The highest score and the lowest cost of each sample, taken along the middle row of its block."""
    rows = np.minimum(grid.rows + grid.row_step // 2, grid.bottom - 1)
    starts = grid.columns - grid.left
    score, cost = np.empty((2, len(rows), len(starts)), np.float32)
    batch = max(BATCH_CELLS // (grid.right - grid.left), 1)
    for first in range(0, len(rows), batch):
        report("Computing the DP matrix", int(rows[first]), cell_scores.height)
        part = slice(first, first + batch)
        values = cell_scores.values(rows[part], grid.left, grid.right)
        if grid.column_step == 1:
            score[part], cost[part] = values
        else:
            score[part] = np.maximum.reduceat(values.score, starts, axis=1)
            cost[part] = np.minimum.reduceat(values.cost, starts, axis=1)
    return score, cost
