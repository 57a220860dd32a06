"""The symbols of the `rna` kind: each tells a base, and how likely it is to pair with a later or an earlier one.

Relatives keep their stems when the bases change. Each row is folded on its own, by McCaskill's partition function
(1990) with Turner's stacking energies and simplified loops. Symbols 0 to 4 are those of plain nucleotides.
"""

from functools import cache

import numpy as np

from ..runtime.jit import loose_kernel
from ..runtime.jobs import check_cancelled
from .codons import PLAIN_SYMBOLS

SHORTEST, LONGEST, LONGEST_DNA = 30, 500, 350  # bases of the longest row
TRIAL_ROWS, TRIAL_WORK = 10, 800_000  # the most that is folded to judge DNA
LEAST_SURPLUS = 0.45  # of stability; most fitting families of RNA reach it, and few simulated ones of DNA
MOST_WORK = 8_000_000  # the sum of `_work` over the distinct rows; a first pin waits for it
STEPS = 4  # a probability is rounded to a multiple of 1 / STEPS
SPANS = 16, 48  # the distances between partners that divide hairpins, middling stems and long-range stems
LARGEST_LOOP, SMALLEST_HAIRPIN = 8, 3  # unpaired bases

# Free energies in kcal/mol. The pairs are CG, GC, GU, UG, AU and UA; a stack's inner pair is read from its 3' base.
PAIRS = (1, 2), (2, 1), (2, 3), (3, 2), (0, 3), (3, 0)
STACKS = (
    (-2.4, -3.3, -2.1, -1.4, -2.1, -2.1),
    (-3.3, -3.4, -2.5, -1.5, -2.2, -2.4),
    (-2.1, -2.5, 1.3, -0.5, -1.4, -1.3),
    (-1.4, -1.5, -0.5, 0.3, -0.6, -1.0),
    (-2.1, -2.2, -1.4, -0.6, -1.1, -0.9),
    (-2.1, -2.4, -1.3, -1.0, -0.9, -1.3),
)
WEAK_END, BRANCH, MULTILOOP, OUTER_STEM = 0.5, -0.6, 5.5, -1.0
LARGEST_TOTAL = 1e280  # near the end of double precision; only some 180 G-C pairs reach it, and count as unpaired
THERMAL = 0.8  # warmer than the cell's 0.62, since the energies are rough


def folded(bases: np.ndarray, bounds: np.ndarray, is_rna: bool) -> np.ndarray | None:
    """The symbols of rows of plain nucleotide symbols, or None if they are too long or too many to fold at once.

    RNA genes are often written as DNA, so short DNA is folded too if it folds better than chance.
    """
    if not SHORTEST <= np.diff(bounds).max(initial=0) <= (LONGEST if is_rna else LONGEST_DNA):
        return None
    rows = [bases[start:stop].tobytes() for start, stop in bounds.tolist()]
    if sum(_work(len(row)) for row in set(rows)) > MOST_WORK:
        return None
    if not is_rna and surplus_stability(rows) < LEAST_SURPLUS:
        return None
    symbols = {row: _symbols(np.frombuffer(row, np.uint8).copy()) for row in set(rows)}
    return np.concatenate([symbols[row] for row in rows])


def pairing_features() -> np.ndarray:
    """For each symbol after the plain ones: its base, then how likely it opens a pair and closes one, by span."""
    spans = np.eye(len(SPANS) + 1) / STEPS
    return np.array(
        [
            np.concatenate([base, [opens / STEPS, closes / STEPS], opens * spans[span], closes * spans[span]])
            for opens, closes, span in _states()
            for base in np.eye(4)
        ]
    )


def pair_probabilities(bases: np.ndarray) -> np.ndarray:
    """[i, j] is the probability that base i pairs with the later base j."""
    return _ensemble(bases)[0]


def surplus_stability(rows: list[bytes]) -> float:
    """How much better some rows fold than their shuffled bases: the mean log ratio over the root of the length."""
    rows, random = sorted(set(filter(None, rows))), np.random.default_rng(0)
    count = int(np.clip(TRIAL_WORK // _work(max(map(len, rows))), 1, min(len(rows), TRIAL_ROWS)))
    sample = (np.frombuffer(rows[k * len(rows) // count], np.uint8).copy() for k in range(count))
    ratios = [(_ensemble(row)[1] - _ensemble(random.permutation(row))[1]) / len(row) ** 0.5 for row in sample]
    return float(np.mean(ratios))


def _ensemble(bases: np.ndarray) -> tuple[np.ndarray, float]:
    """The pair probabilities, and the log of the total weight of all structures."""
    types, stacks, ends, loops, hairpins = _weights()
    tables, outer = np.zeros((8, len(bases) + 1, len(bases) + 1)), np.zeros((2, len(bases) + 1))
    _partition(types[bases[:, None], bases], stacks, ends, loops, hairpins, tables, outer)
    if not outer[1, 0] < LARGEST_TOTAL:
        return np.zeros((len(bases), len(bases))), np.log(LARGEST_TOTAL)
    return (tables[0] * tables[1])[:-1, :-1], np.log(outer[1, 0])


def _symbols(bases: np.ndarray) -> np.ndarray:
    check_cancelled()
    pairs, places = pair_probabilities(bases), np.arange(len(bases))
    opens, closes = pairs.sum(axis=1), pairs.sum(axis=0)
    logs = pairs * np.log(np.abs(places - places[:, None]).clip(1))
    span = np.log(SPANS).searchsorted((logs.sum(axis=0) + logs.sum(axis=1)) / (opens + closes + 1e-9))
    opens = np.rint(opens * STEPS).astype(int)
    closes = np.minimum(np.rint(closes * STEPS).astype(int), STEPS - opens)
    return np.where(bases < 4, _first_symbols()[opens, closes, span] + bases, bases).astype(np.uint8)


def _work(length: int) -> int:
    return length * length * (1 + length // 200)


@cache
def _states() -> list[tuple[int, int, int]]:
    """The steps of opening and of closing a pair, and the class of its span."""
    steps = [(opens, closes) for opens in range(STEPS + 1) for closes in range(STEPS + 1 - opens)]
    return [(*both, span) for both in steps for span in range(len(SPANS) + 1 if any(both) else 1)]


@cache
def _first_symbols() -> np.ndarray:
    table = np.full((STEPS + 1, STEPS + 1, len(SPANS) + 1), PLAIN_SYMBOLS)
    table[tuple(np.transpose(_states()))] += 4 * np.arange(len(_states()))
    return table


@cache
def _weights() -> tuple[np.ndarray, ...]:
    """The type of each two bases' pair or -1, and the Boltzmann weights of stacks, ends of stems, loops and hairpins.

    Stacks are by the types of the outer and the inner pair, and loops by the unpaired bases on each side.
    """
    types = np.full((PLAIN_SYMBOLS, PLAIN_SYMBOLS), -1, np.int8)
    types[tuple(np.transpose(PAIRS))] = np.arange(len(PAIRS))
    stacks = np.array(STACKS)[:, np.arange(len(PAIRS)) ^ 1]
    left, right = np.indices((LARGEST_LOOP + 1,) * 2)
    size = (left + right).clip(1)
    interior = 0.2 + 0.7 * np.log(size) + np.minimum(0.5 * np.abs(left - right), 3)
    loops = np.where(left * right, interior, 1.6 + 1.2 * np.log(size))
    hairpins = 4.0 + 1.1 * np.log(np.arange(LONGEST).clip(4) / 4) + 1.4 * (np.arange(LONGEST) == SMALLEST_HAIRPIN)
    ends = WEAK_END * (np.arange(len(PAIRS)) > 1)
    return types, *(np.exp(-energies / THERMAL) for energies in (stacks, ends, loops, hairpins))


@loose_kernel
def _partition(
    types: np.ndarray,
    stacks: np.ndarray,
    ends: np.ndarray,
    loops: np.ndarray,
    hairpins: np.ndarray,
    tables: np.ndarray,
    outer: np.ndarray,
) -> None:
    """Sum the weights of all structures inside each stretch i to j, then the derivatives of the total by those sums.

    `tables` are zeros, and come in twos: a sum, and its derivative over the total. The sums are of structures where i
    pairs with j; the same as the end of a stem; one branch that starts at i (kept as [j, i]); and one or more branches.
    """
    size = len(types)
    closed, by_closed, stem, by_stem = tables[0], tables[1], tables[2], tables[3]
    branch, by_branch, branches, by_branches = tables[4], tables[5], tables[6], tables[7]
    per_branch, per_loop = np.exp(-BRANCH / THERMAL), np.exp(-(MULTILOOP + BRANCH) / THERMAL)
    per_stem = np.exp(-OUTER_STEM / THERMAL)
    for i in range(size - 1, -1, -1):
        for j in range(i + SMALLEST_HAIRPIN + 1, size):
            kind = types[i, j]
            if kind >= 0:
                inside, forks = hairpins[j - i - 1], 0.0
                for left in range(min(LARGEST_LOOP + 1, j - i - 2)):
                    for right in range(0 if left else 1, min(LARGEST_LOOP + 1, j - i - 2) - left):
                        inside += loops[left, right] * stem[i + 1 + left, j - 1 - right]
                for k in range(np.uint64(i + 1), np.uint64(j - 1)):
                    forks += branches[i + 1, k] * branch[j - 1, k + np.uint64(1)]
                closed[i, j] = (inside + per_loop * forks) * ends[kind]
                closed[i, j] += stacks[kind, max(types[i + 1, j - 1], 0)] * closed[i + 1, j - 1]
                stem[i, j] = closed[i, j] * ends[kind]
            branch[j, i] = branch[j - 1, i] + per_branch * stem[i, j]
            total = branch[j, i]
            for k in range(np.uint64(i), np.uint64(j)):
                total += (1 + branches[i, k]) * branch[j, k + np.uint64(1)]
            branches[i, j] = total
    before, after = outer[0], outer[1]  # the sums of all that lies before a base, and from it on
    before[0] = after[size] = 1
    for last in range(size):
        first = size - 1 - last
        before[last + 1], after[first] = before[last], after[first + 1]
        for step in range(last):
            before[last + 1] += before[step] * per_stem * stem[step, last]
            after[first] += per_stem * stem[first, first + step + 1] * after[first + step + 2]
    for i in range(size):
        for j in range(size - 1, i + SMALLEST_HAIRPIN, -1):
            slope = by_branches[i, j]
            by_branch[j, i] += slope
            for k in range(np.uint64(i), np.uint64(j)):
                by_branches[i, k] += slope * branch[j, k + np.uint64(1)]
                by_branch[j, k + np.uint64(1)] += slope * (1 + branches[i, k])
            by_branch[j - 1, i] += by_branch[j, i]
            kind = types[i, j]
            if kind >= 0:
                by_stem[i, j] += per_branch * by_branch[j, i] + before[i] * per_stem * (after[j + 1] / after[0])
                by_closed[i, j] += by_stem[i, j] * ends[kind]
                by_closed[i + 1, j - 1] += by_closed[i, j] * stacks[kind, max(types[i + 1, j - 1], 0)]
                slope = by_closed[i, j] * ends[kind]
                for left in range(min(LARGEST_LOOP + 1, j - i - 2)):
                    for right in range(0 if left else 1, min(LARGEST_LOOP + 1, j - i - 2) - left):
                        by_stem[i + 1 + left, j - 1 - right] += slope * loops[left, right]
                for k in range(np.uint64(i + 1), np.uint64(j - 1)):
                    by_branches[i + 1, k] += slope * per_loop * branch[j - 1, k + np.uint64(1)]
                    by_branch[j - 1, k + np.uint64(1)] += slope * per_loop * branches[i + 1, k]
