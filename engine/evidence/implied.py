"""What a pin implies for the relatives of the pinned sequences.

The consistency transformation alone gives a pin one vote among all sequences. So each other sequence follows the
pinned one that it resembles most, where it aligns to that one surely, and pairs that follow different ones are
compared again as if they were pinned too.
"""

import numpy as np

from .cuts import Cuts
from .posteriors import Posteriors

SURE = 0.95  # below about 0.8, wrong followers cost more than right ones gain


def implied(cuts: Cuts, posteriors: Posteriors) -> tuple[Cuts, np.ndarray]:
    """The cuts with their followers added, and the pairs of rows that those bind without contradiction."""
    offsets, partner, probability = posteriors.links
    starts, places = posteriors.starts, cuts.places.copy()
    count = places.shape[1]
    placed = places >= 0
    pins = np.flatnonzero((cuts.widths == 1) & (placed.sum(axis=1) > 1) & ~placed.all(axis=1))
    if not len(pins):
        return cuts, np.empty((0, 2), np.int64)
    closeness = posteriors.sureness()
    bound = np.zeros((count, count), np.bool_)
    for pin in pins:
        pinned = np.flatnonzero(placed[pin])
        leaders = pinned[closeness[pinned].argmax(axis=0)]
        leaders[pinned] = pinned
        for leader in pinned:
            site = starts[leader] + places[pin, leader]
            own = slice(offsets[site], offsets[site + 1])
            sure = partner[own][probability[own] > SURE]
            rows = posteriors.row_of_site[sure]
            following = leaders[rows] == leader
            places[pin, rows[following]] = (sure - starts[rows])[following]
        present = places[pin] >= 0
        bound |= present[:, None] & present & (leaders[:, None] != leaders) & ~(placed[pin][:, None] & placed[pin])
    widened = Cuts(places, cuts.widths)
    pairs = [pair for pair in np.argwhere(np.triu(bound)) if widened.passable(pair)]
    return widened, np.array(pairs, np.int64).reshape(-1, 2)
