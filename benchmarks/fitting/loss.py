"""The loss that the encoder is fitted by, and its gradient with respect to the pair model's weights.

It is minus the log posterior of each reference pair, plus the posteriors of columns that have no partner. Posteriors
are all that the aligner uses, and fitting the likelihood of whole alignments makes them too sharp. The gradient is how
the expected use of every weight changes when the match weights are nudged, so it costs one more pair of sweeps.
"""

from itertools import combinations

import numpy as np

from benchmarks.fitting.examples import Labelled
from benchmarks.fitting.pair_model import expectations, match_weights
from pinalign.engine.evidence.encoder import GAP_WEIGHTS, SKIP, decoded

FORGIVEN = 0.05  # added to each posterior, so that errors in a reference cost little
FALSE_MATCH = 0.4  # the cost of a certain match of a column that has no partner
FEWEST_PAIRS = 30  # added to the number of reference pairs that a pair's loss is divided by
NUDGE = 3e-4
LONGEST = 700  # match columns; longer profiles are skipped

_work = np.empty((LONGEST + 1) ** 2 * 7)


def loss_and_gradient(
    example: list[Labelled], outputs: list[np.ndarray], ends: np.ndarray
) -> tuple[float, list[np.ndarray], np.ndarray]:
    """Summed over all pairs of the example's groups. The gradient is by each group's raw outputs, and by `ends`."""
    encoded = [decoded(output, ends) for output in outputs]
    by_embedding, by_gaps = ([np.zeros_like(each[field]) for each in encoded] for field in (0, 1))
    loss = 0.0
    for x, y in combinations([k for k, group in enumerate(example) if len(group.labels) <= LONGEST], 2):
        labels, first, second = np.intersect1d(example[x].labels, example[y].labels, return_indices=True)
        partners = first[labels >= 0], second[labels >= 0]
        false = example[x].without_partner_in(example[y])[:, None] | example[y].without_partner_in(example[x])
        match = match_weights(encoded[x], encoded[y]).astype(float)
        gaps = np.exp(encoded[x].gaps, dtype=float), np.exp(encoded[y].gaps, dtype=float)
        free = expectations(match, *gaps, _work)
        found, share = free[1][partners], 1 / (len(partners[0]) + FEWEST_PAIRS)
        match[partners] *= np.exp(NUDGE / (found + FORGIVEN))
        match[false] *= np.exp(-NUDGE * FALSE_MATCH)
        _, surplus, x_gaps, y_gaps = (a - b for a, b in zip(free, expectations(match, *gaps, _work), strict=True))
        if not np.isfinite(surplus).all():  # the weights span more than double precision holds
            continue
        loss += share * (FALSE_MATCH * free[1][false].sum() - np.log(found + FORGIVEN).sum())
        for one, other, matches, used in ((x, y, surplus, x_gaps), (y, x, surplus.T, y_gaps)):
            by_embedding[one][:, 0] += share / NUDGE * matches.sum(axis=1)
            by_embedding[one][:, 1:] += share / NUDGE * (matches @ encoded[other].embedding[:, 1:])
            by_gaps[one] += share / NUDGE * used
    by_outputs, by_ends = [], np.zeros_like(ends)
    for (_, gaps), by_vectors, by_logs in zip(encoded, by_embedding, by_gaps, strict=True):
        by_logits = by_logs[:, :SKIP] * (1 - np.exp(gaps[:, :SKIP]))
        by_ends += by_logits[[0, -1]]
        by_logits[-1] = 0
        by_outputs.append(np.hstack([by_logits[1:], by_logs[:-1, SKIP:GAP_WEIGHTS], by_vectors]))
    return loss, by_outputs, by_ends
