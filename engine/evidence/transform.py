"""The consistency transformation (Do et al. 2005): two residues are likelier partners if they share partners.

    P'(a, b) = sum over sequences z of weight(z) * sum over residues c of z of P(a, c) * P(c, b)

where a residue is its own partner in its own sequence, and the weights add up to 1. Unlike the paper, we then divide
by the weight of the sequences that have a partner for a, or for b if that is more. Otherwise a domain that only a few
sequences have would look doubtful because the others lack it.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ..runtime.jit import kernel
from ..runtime.jobs import parallel_map
from ..runtime.vectors import lane_count, lanes_of, load, mask_bits, splat, store
from .posteriors import MOST_PARTNERS, SMALLEST, Entries, Links, Posteriors, joined

FAINTEST_STEP = 0.02  # a weaker link to a third sequence is not followed


def transformed(posteriors: Posteriors, intermediates: np.ndarray) -> Posteriors:
    """`intermediates[x, z]` is the weight of sequence z for the pairs of x with later rows; 0 skips z, and its cost."""
    starts, row_of_site = posteriors.starts, posteriors.row_of_site
    presence = _presence(posteriors.links, posteriors.weights.astype(np.float32)[row_of_site]) / np.float32(
        posteriors.weights.sum()
    )

    def of_row(row: int) -> Entries:
        through = (intermediates[row] / intermediates[row].sum()).astype(np.float32)[row_of_site]
        start, stop = starts[row : row + 2].tolist()
        found = _entries_of_row(posteriors.links, through, start, stop)
        first, second, sums = found.likeliest(MOST_PARTNERS * (stop - start) * (len(starts) - row - 2))
        return Entries(first, second, np.minimum(sums / np.maximum(presence[first], presence[second]), 1))

    parts = parallel_map(of_row, range(len(starts) - 2), "Weighing the evidence of other sequences")
    return Posteriors.from_entries(starts, joined(parts), posteriors.weights, posteriors.occupancy)


@kernel
def _presence(links: Links, weights: np.ndarray) -> np.ndarray:
    offsets, partner, probability = links
    totals = weights.copy()
    for site in range(len(weights)):
        for k in range(offsets[site], offsets[site + 1]):
            totals[site] += weights[partner[k]] * probability[k]
    return totals


def _entries_of_row(links: Links, through: np.ndarray, start: int, stop: int) -> Entries:
    """The new entries of sites `start` to `stop`, which are one sequence, with all later sites."""
    size = len(through)
    parts: list[Entries] = []
    later = np.full(size, -1)  # where each site's partners from `stop` on begin; found when first needed
    sums = np.zeros(size + lanes_of(np.float32), np.float32)
    room = 2 * size + links.offsets[stop] - links.offsets[start]
    found = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, np.float32)
    while not parts or start < stop:
        start, count = _sum_over_thirds(links, through, start, stop, (later, sums), found)
        parts.append(Entries(*(values[:count].copy() for values in found)))
    return joined(parts)


@kernel
def _sum_over_thirds(
    links: Links, through: np.ndarray, start: int, stop: int, work: tuple, found: tuple
) -> tuple[int, int]:
    """Fill `found` with the entries of as many sites as fit. Returns the next site, and how many entries it holds."""
    (offsets, partner, probability), (later, sums), (first, second, values) = links, work, found
    size, lanes, count = len(through), lane_count(through), 0
    for site in range(start, stop):
        if count + size > len(first):
            return site, count
        if offsets[site] == offsets[site + 1]:
            continue
        for k in range(offsets[site], offsets[site + 1]):
            third = partner[k]
            if third >= stop:
                sums[third] += (through[site] + through[third]) * probability[k]
            if probability[k] < FAINTEST_STEP or through[third] == 0:
                continue
            if later[third] < 0:
                low, high = offsets[third], offsets[third + 1]
                while low < high:  # numba takes a second to compile its searchsorted
                    middle = (low + high) >> 1
                    low, high = (middle + 1, high) if partner[middle] < stop else (low, middle)
                later[third] = low
            share = through[third] * probability[k]
            for onward in range(np.uint64(later[third]), np.uint64(offsets[third + 1])):
                sums[np.uint32(partner[onward])] += share * probability[onward]
        for block in range(stop, size, lanes):
            bits = mask_bits(load(sums, block) >= splat(sums, SMALLEST))
            while bits:
                other = block + np.int64(trailing_zeros(bits))
                first[count], second[count], values[count] = site, other, sums[other]
                count, bits = count + 1, bits & (bits - np.uint64(1))
            store(sums, block, splat(sums, 0.0))
    return stop, count
