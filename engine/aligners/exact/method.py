"""The `exact` method: the highest sum-of-pairs score that the constraints allow (Jin 2010, 6.1 and 7.2)."""

from dataclasses import replace

import numpy as np

from ...constraints.relations import Ordered, Relations, Separate, Site, Span, Together, relations_of
from ...errors import InputError
from ...model import GAP, Alignment
from ...scoring.scheme import Scoring
from .. import methods
from ..request import Request, Result
from ..row_order import in_standard_order
from ..segments.frontiers import Frontiers
from .bounds import BOTH, LOWER, UPPER, Surroundings, feasible_bands, pair_bounds
from .search import LONGEST, MOST_ROWS, best_path

MOST_POINTS = 12_000_000  # feasible lattice points, summed over the pairs of rows
MOST_NODES = 4_000_000  # that the search may make
_ADVICE = "Add pins through all the sequences, which cut the search into parts, or align a narrower window."


def align(request: Request) -> Result:
    """The alignment with the highest score. It raises InputError if the search would exceed its budget."""
    if request.alignment.height == 2:  # one merge is exact already, in any mode and at any length
        return methods.run("progressive", request)
    return replace(in_standard_order(_align_whole, request), notes=request.scoring.notes)


def _align_whole(request: Request) -> Result:
    raw = request.alignment
    return align_window(raw, 0, raw.width, request.scoring, relations_of(request.constraints, raw))


def align_window(alignment: Alignment, start: int, stop: int, scoring: Scoring, relations: Relations) -> Result:
    """The best alignment that differs only in the columns `start` to `stop`. Relations must hold outside them."""
    letters = alignment.cells(start, stop)
    rows = np.flatnonzero((letters != GAP).any(axis=1))
    residues = letters[letters != GAP]
    lengths = (letters[rows] != GAP).sum(axis=1)
    if len(rows) > MOST_ROWS:
        raise InputError(f"Exact alignment takes at most {MOST_ROWS} sequences, and there are {len(rows):,}.")
    if len(rows) < 2:
        return Result(alignment.spliced(start, stop, letters[:, (letters != GAP).any(axis=0)]))
    if lengths.max() > LONGEST:
        raise InputError(f"Exact alignment takes at most {LONGEST:,} residues a sequence. Align a narrower window.")
    skipped = alignment.residues_before(start)[rows]
    spans = {int(row): Span(k, int(skipped[k]), int(skipped[k] + lengths[k])) for k, row in enumerate(rows)}
    frontiers = Frontiers.of(lengths.tolist(), _within(relations, spans))
    bands, points = feasible_bands(frontiers)
    if points > MOST_POINTS:
        raise InputError(f"Exact alignment would need {points:,} cells, and its budget is {MOST_POINTS:,}. {_ADVICE}")
    around = _surroundings(alignment, start, stop, rows)
    bounds = pair_bounds(frontiers, bands, points, scoring.codes[residues], scoring, around)
    filled, nodes = best_path(frontiers, bounds, around.before, MOST_NODES)
    if filled is None:
        raise InputError(f"Exact alignment found no optimum within its budget of {MOST_NODES:,} states. {_ADVICE}")
    occupied = np.zeros((alignment.height, filled.shape[1]), bool)
    occupied[rows] = filled
    cells = np.full(occupied.shape, GAP, np.uint8)
    cells[occupied] = residues
    return Result(alignment.spliced(start, stop, cells), points + nodes)


def _within(relations: Relations, spans: dict[int, Span]) -> Relations:
    """What binds the residues of a window, renumbered. `spans` gives each row's new number and its residues there."""

    def inside(sites: list[Site]) -> list[Site]:
        held = ((spans.get(row), residue) for row, residue in sites)
        return [(span.row, at - span.start) for span, at in held if span and span.start <= at < span.stop]

    def clipped(span: Span) -> Span | None:
        row, start, stop = spans.get(span.row, (0, 0, 0))
        first, last = max(span.start, start), min(span.stop, stop)
        return Span(row, first - start, last - start) if first < last else None

    together = (Together(inside(sites), source) for sites, source in relations.together)
    ordered = (Ordered(inside(left), inside(right), source) for left, right, source in relations.ordered)
    separate = ((clipped(first), clipped(second), source) for first, second, source in relations.separate)
    return Relations(
        [relation for relation in together if relation.sites],
        [relation for relation in ordered if relation.left and relation.right],
        [Separate(first, second, source) for first, second, source in separate if first and second],
    )


def _surroundings(alignment: Alignment, start: int, stop: int, rows: np.ndarray) -> Surroundings:
    """The gaps that these rows have next to the columns start:stop, which a gap inside may continue."""
    left, right = alignment.cells(0, start, rows)[:, ::-1] != GAP, alignment.cells(stop, None, rows) != GAP

    def nearest_states(filled: np.ndarray) -> np.ndarray:
        distance = np.pad(filled, ((0, 0), (0, 1)), constant_values=True).argmax(axis=1)
        return np.select([distance[:, None] < distance, distance[:, None] > distance], [UPPER, LOWER], BOTH)

    return Surroundings(nearest_states(left), nearest_states(right), ~left.any(axis=1), ~right.any(axis=1))
