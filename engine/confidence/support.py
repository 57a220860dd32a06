"""How well the posteriors support the column of each residue, and its best rival."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..constraints.kinds import Constraint
from ..evidence.cuts import Cuts
from ..evidence.posteriors import Links, starts_of
from ..model import GAP, Alignment
from ..runtime.jit import kernel
from ..runtime.jobs import check_cancelled
from ..runtime.memo import Memo
from .samples import groups_of


@dataclass(frozen=True, eq=False)
class Support:
    """One value a site. Partners are sites too, or -1."""

    starts: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    weights: np.ndarray
    present: np.ndarray  # the mean posterior with the others in its column; NaN if none was compared with it
    rival: np.ndarray  # the most that another column gets, as a mean over all compared sequences
    partners: np.ndarray  # (2, sites): the likeliest partner in its own column, and in the rival
    probabilities: np.ndarray  # (2, sites): of those partners
    settled: np.ndarray  # pinned or locked


def support_of(alignment: Alignment, alphabet: str, constraints: Sequence[Constraint], memo: Memo) -> Support:
    groups = groups_of(alignment, alphabet, constraints, memo)
    rows, columns = (index.astype(np.int32) for index in np.nonzero(alignment.cells() != GAP))
    starts, size = starts_of(map(len, alignment.sequences)), len(rows)
    weights, present, rival = np.zeros((3, size), np.float32)
    partners, probabilities = np.full((2, size), -1, np.int32), np.zeros((2, size), np.float32)
    for members, posteriors in groups:
        check_cancelled()
        sites = np.arange(posteriors.starts[-1]) + (starts[members] - posteriors.starts[:-1])[posteriors.row_of_site]
        own, places = posteriors.site_weights, columns[sites]
        sums, found, probabilities[:, sites] = _by_column(posteriors.links, own, places, alignment.width)
        company = np.bincount(places, own)[places] - own
        weights[sites], partners[:, sites] = own, np.where(found < 0, -1, sites[found])
        present[sites] = sums[0] / np.where(company > 1e-4, company, np.nan)
        rival[sites] = sums[1] / np.maximum(posteriors.weights.sum() - own, 1e-4)
    cuts = Cuts.from_constraints(constraints, alignment)
    pinned = cuts.places[cuts.widths == 1]
    settled = np.zeros(size, np.bool_)
    settled[(pinned + starts[:-1])[pinned >= 0]] = True
    return Support(starts, rows, columns, weights, present, rival, partners, probabilities, settled)


@kernel
def _by_column(
    links: Links, weights: np.ndarray, columns: np.ndarray, width: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each site's own column and its best other one: the weighted sum, the likeliest partner, its probability."""
    offsets, partner, probability = links
    size = len(columns)
    sums, partners, best = (
        np.zeros((2, size), np.float32),
        np.empty((2, size), np.int32),
        np.zeros((2, size), np.float32),
    )
    totals = np.zeros(width, np.float32)
    for site in range(size):
        own, rival, most = columns[site], -1, np.float32(0)
        for k in range(offsets[site], offsets[site + 1]):
            column = columns[partner[k]]
            totals[column] += weights[partner[k]] * probability[k]
            if column != own and totals[column] > most:
                rival, most = column, totals[column]
        sums[0, site], sums[1, site], partners[0, site], partners[1, site] = totals[own], most, -1, -1
        for k in range(offsets[site], offsets[site + 1]):
            column = columns[partner[k]]
            totals[column] = 0
            side = 0 if column == own else 1
            if (side == 0 or column == rival) and probability[k] > best[side, site]:
                partners[side, site], best[side, site] = partner[k], probability[k]
    return sums, partners, best
