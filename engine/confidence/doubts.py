"""Where a pin would matter most, and which pins are worth trying there.

Low confidence alone is a poor guide: unrelated tails have none, and no pin improves them. A region is doubtful when
its residues have somewhere else to go.
"""

from collections.abc import Iterator

import numpy as np

from ..constraints.kinds import Pin
from ..model import Alignment, Stretch
from .findings import DoubtfulRegion
from .support import Support

SMOOTHING = np.array([1, 2, 3, 2, 1]) / 9
LONGEST_REGION = 30
FAINTEST_PEAK = 0.02  # of a column's pairs
SETTLED_REACH = 5  # residues on each side of a pin that count as decided


def doubtful_regions(support: Support, confidence: np.ndarray) -> list[DoubtfulRegion]:
    """Those with the most at stake first. `confidence` is by column."""
    width = len(confidence)
    total = max(np.bincount(support.columns, support.weights, 1).max(), 1e-9)
    stakes = np.bincount(support.columns, _stakes(support), width) / total
    left = _smoothed(stakes, SMOOTHING)
    regions = []
    for peak in np.argsort(-left, kind="stable")[: np.count_nonzero(left >= FAINTEST_PEAK)]:
        if left[peak] <= 0:
            continue
        start, stop, edge = int(peak), int(peak) + 1, left[peak] / 3
        while stop - start < LONGEST_REGION:
            before, after = left[start - 1] if start else 0, left[stop] if stop < width else 0
            if max(before, after) < edge:
                break
            start, stop = (start - 1, stop) if before > after else (start, stop + 1)
        left[max(start - 3, 0) : stop + 3] = 0
        known = confidence[start:stop][~np.isnan(confidence[start:stop])]
        regions.append(
            DoubtfulRegion(start + 1, stop, float(stakes[start:stop].sum()), float(known.mean()) if len(known) else 0.0)
        )
    return sorted(regions, key=lambda region: -region.stake)


def rival_pins(support: Support, alignment: Alignment, start: int, stop: int) -> Iterator[tuple[Pin, float]]:
    """Pins that would move a residue of these columns to its rival, likeliest first, one for each row and shift."""
    seen: set[tuple[int, int]] = set()
    for site in _ranked(support, 1, support.rival, start, stop):
        partner = support.partners[1, site]
        shift = int(support.columns[partner] - support.columns[site])
        moves = {(support.rows[site], shift), (support.rows[partner], -shift)}
        if seen.isdisjoint(moves):
            seen |= moves
            yield _pin(support, alignment, site, partner), float(support.probabilities[1, site])


def confirming_pin(support: Support, alignment: Alignment, start: int, stop: int) -> tuple[Pin, float] | None:
    """A pin that holds the most contested residue of these columns where it is."""
    for site in _ranked(support, 0, support.rival, start, stop):
        return _pin(support, alignment, site, support.partners[0, site]), float(support.probabilities[0, site])
    return None


def _stakes(support: Support) -> np.ndarray:
    """A rival counts in full while it is as strong as the present column, and for less as it falls behind."""
    contest = np.minimum(support.rival / np.maximum(np.nan_to_num(support.present), 1e-3), 1)
    decided = _smoothed(support.settled.astype(float), np.ones(2 * SETTLED_REACH + 1)) > 0
    # A pin on two rows speaks for their columns: the user has looked there.
    decided_columns = np.bincount(support.columns, decided) > 0
    return support.weights * support.rival * np.sqrt(contest) * ~decided_columns[support.columns]


def _smoothed(values: np.ndarray, window: np.ndarray) -> np.ndarray:
    return np.convolve(np.append(values, 0), window)[len(window) // 2 :][: len(values)]


def _ranked(support: Support, side: int, merit: np.ndarray, start: int, stop: int) -> np.ndarray:
    sites = np.flatnonzero((start <= support.columns) & (support.columns < stop) & (support.partners[side] >= 0))
    return sites[np.argsort(-merit[sites], kind="stable")]


def _pin(support: Support, alignment: Alignment, *sites: int) -> Pin:
    places = [
        (alignment.names[support.rows[site]], int(site - support.starts[support.rows[site]]) + 1) for site in sites
    ]
    return Pin(tuple(Stretch(name, residue, residue) for name, residue in places))
