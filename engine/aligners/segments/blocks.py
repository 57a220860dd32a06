"""Conserved blocks: runs of partial columns in which the same rows advance together, best supported first."""

from dataclasses import replace

import numpy as np

from ...constraints.kinds import Pin
from ...model import Alignment, Stretch
from ...runtime.jobs import report
from ..request import Request
from .findings import Block, consensus_of
from .frontiers import Frontiers
from .incidence import incidence_graph, partial_columns, shared_neighbours
from .method import SegmentAligner
from .mincut import SUPPORT_SHARES

MOST_ROWS, MOST_CELLS = 120, 4_000_000_000  # beyond these, an even sample of the rows stands for the family
MOST_BLOCKS = 200  # that are proposed
SHORTEST, LONGEST = 4, 30  # columns in a block
ROW_AGREEMENT = 0.6  # a row joins a block if its fragments pair it with this share of the others
COLUMN_AGREEMENT = 0.8  # and the block goes on while this share of its pairs are aligned
TRIM = 1  # columns cut from each end, since fragments tend to overrun what is truly shared
SUPPORT_POWER = 4  # a block's score is multiplied by its support to this power


def conserved_blocks(request: Request) -> list[Block]:
    """The blocks to propose as anchors, best first and compatible with one another.

    They are found without regard to the constraints, so that they can contradict those.
    """
    request = _sampled(request)
    if request.alignment.height < 2:
        return []
    segments = SegmentAligner(request)
    frontiers = segments.constrained
    graph = incidence_graph(frontiers, segments.fragments)
    row_of, taken = frontiers.row_of, np.zeros(len(graph), bool)
    seeds = _seeds(graph, row_of)
    grown = []
    for done, sites in enumerate(seeds):
        report("Growing blocks", done, len(seeds))
        if taken[sites].any():
            continue
        sites = sites[_agreement(graph, row_of, sites) >= ROW_AGREEMENT]
        if len(sites) < min(3, frontiers.height):
            continue
        columns, shares = _grown(graph, row_of, taken, sites)
        taken[columns] = True
        if len(columns) >= SHORTEST + 2 * TRIM:
            kept = slice(TRIM, len(columns) - TRIM)
            grown.append((columns[kept], float(shares[kept].mean()), _merit(segments, columns, shares)))
    blocks = []
    for columns, support, merit in sorted(grown, key=lambda each: -each[2])[:MOST_BLOCKS]:
        rows = row_of[columns[0]]
        if merit > 0 and _fit_together(frontiers, columns):
            links = np.column_stack([np.repeat(columns[:, 0], len(rows)), columns.ravel()])
            frontiers.join_all(links)
            starts = (columns[0] - frontiers.starts[rows]).tolist()
            held = [(request.sequences[row], start) for row, start in zip(rows, starts, strict=True)]
            pin = Pin(tuple(Stretch(sequence.name, start + 1, start + len(columns)) for sequence, start in held))
            texts = [sequence.residues[start : start + len(columns)] for sequence, start in held]
            blocks.append(Block(pin, consensus_of(texts), support))
    return blocks


def _sampled(request: Request) -> Request:
    """The request without constraints, for as many evenly spaced rows as the limits allow."""
    sequences = [sequence for sequence in request.sequences if len(sequence)]
    mean = sum(map(len, sequences)) / max(len(sequences), 1)
    count = min(len(sequences), MOST_ROWS, max(int((2 * MOST_CELLS) ** 0.5 / max(mean, 1)), 2))
    chosen = [sequences[k * len(sequences) // count] for k in range(count)]
    return replace(request, alignment=Alignment.unaligned(chosen), constraints=())


def _seeds(graph: np.ndarray, row_of: np.ndarray) -> list[np.ndarray]:
    """The sites of each partial column, those with the most triangles first."""
    heads = partial_columns(graph, row_of, SUPPORT_SHARES[-1])
    triangles = np.bincount(heads, (shared_neighbours(graph) + 1).sum(axis=1))
    sites = np.flatnonzero(np.bincount(heads)[heads] > 1)
    sites = sites[np.lexsort((heads[sites], -triangles[heads[sites]]))]
    return np.split(sites, np.flatnonzero(np.diff(heads[sites])) + 1) if len(sites) else []


def _agreement(graph: np.ndarray, row_of: np.ndarray, sites: np.ndarray) -> np.ndarray:
    """For each site, the share of the others that are its neighbours."""
    return (graph[sites][:, row_of[sites]] == sites).sum(axis=1) / (len(sites) - 1)


def _grown(graph: np.ndarray, row_of: np.ndarray, taken: np.ndarray, seed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(columns, rows) of sites around the seed, and the share of aligned pairs in each column."""
    shares = {0: _agreement(graph, row_of, seed).mean()}
    for direction in (1, -1):
        offset = direction
        while len(shares) < LONGEST + 2 * TRIM:
            sites = seed + offset
            if sites[0] < 0 or sites[-1] >= len(graph) or (row_of[sites] != row_of[seed]).any() or taken[sites].any():
                break
            agreement = _agreement(graph, row_of, sites)
            if agreement.mean() < COLUMN_AGREEMENT or agreement.min() < ROW_AGREEMENT / 2:
                break
            shares[offset] = agreement.mean()
            offset += direction
    offsets = sorted(shares)
    return seed + np.array(offsets)[:, None], np.array([shares[offset] for offset in offsets])


def _merit(segments: SegmentAligner, columns: np.ndarray, shares: np.ndarray) -> float:
    """The block's score over all pairs of its rows, discounted steeply for pairs that no fragment aligns."""
    scores, codes = segments.weights.scores.astype(float), segments.weights.codes[columns]
    counts = np.array([np.bincount(column, minlength=len(scores)) for column in codes])
    total = ((counts @ scores) * counts).sum() - counts.sum(axis=0) @ scores.diagonal()
    return float(total * shares.mean() ** SUPPORT_POWER)


def _fit_together(frontiers: Frontiers, columns: np.ndarray) -> bool:
    """Blocks share no site, so a block fits if no two sites of a column are ordered yet."""
    rows, others = frontiers.row_of[columns[0]], ~np.eye(columns.shape[1], dtype=bool)
    return bool((frontiers.low[columns][:, :, rows] <= columns[:, None, :])[:, others].all())
