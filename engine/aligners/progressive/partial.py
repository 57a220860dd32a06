"""Distances that are right for partial sequences: pieces of others, and reads that overlap at their ends."""

import numpy as np

from ...runtime.jit import kernel
from ...runtime.jobs import parallel_map
from ...scoring.overlaps import WHOLE_SHARE, Letters, Overlaps, beyond_chance, find_overlaps
from .clustering import APART, Metric

SEARCHED_LETTERS = 5_000_000  # rows times residues; up to here every pair is searched for an overlap
PIECE_SHARE = 0.4  # in larger sets, a pair is searched if one has less than this share of the other, or is shifted
TASK_LETTERS = 3_000_000  # that a thread searches at a time
SAMPLED_WORDS = 300_000  # that `_shifted_rows` looks at
LEAST_SHIFTED_WORDS, LEAST_SHIFTED_SHARE = 3, 0.03  # of a row's words, for it to count as shifted
LEAST_OVERLAP = 0.25  # of the shorter row; two rows that the layout gives less, and that show no overlap, are apart


def distance_of(common: np.ndarray, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The letters of two sequences, of lengths `one` and `other`, that are not common, for each that is."""
    return (one + other - 2 * common) / np.maximum(common, 1)


def minding_overlaps(whole: Metric, letters: Letters) -> Metric:
    """The metric `whole`, which compares sequences end to end, corrected for those that overlap only in part.

    Such a pair is as far apart as whole sequences would be that were as alike as the overlap. In a square matrix,
    rows that lie on different parts of the others get the distance APART.
    """
    lengths = np.diff(letters.starts)
    few = len(lengths) * lengths.sum() <= SEARCHED_LETTERS
    shifted = np.ones(len(lengths), np.bool_) if few else _shifted_rows(letters)

    def measure(rows: np.ndarray, others: np.ndarray | None) -> np.ndarray:
        distances, columns = whole(rows, others), rows if others is None else others
        down, across = _searched_pairs(rows, columns, lengths, shifted)
        if others is None:
            overlaps = _overlaps(letters, rows[down], rows[across])
        else:
            back, forth = _searched_pairs(columns, rows, lengths, shifted)
            overlaps = _overlaps(letters, np.append(rows[down], columns[back]), np.append(columns[across], rows[forth]))
            down, across = np.append(down, forth), np.append(across, back)
        partial = distance_of(overlaps.common, overlaps.length, overlaps.length)
        closer = (overlaps.common > 0) & (partial < distances[down, across])
        down, across, overlaps = down[closer], across[closer], Overlaps(*(values[closer] for values in overlaps))
        distances[down, across] = partial[closer]
        np.minimum(distances, np.float32(APART / 2), out=distances)
        if others is None and len(down):
            distances[across, down] = distances[down, across]
            _mark_apart(distances, lengths[rows], down, across, overlaps, letters)
        return distances

    return measure


def _overlaps(letters: Letters, firsts: np.ndarray, seconds: np.ndarray) -> Overlaps:
    work = np.cumsum(np.diff(letters.starts)[seconds])
    parts = np.split(np.arange(len(firsts)), np.flatnonzero(np.diff(work // TASK_LETTERS)) + 1)
    found = parallel_map(lambda part: find_overlaps(letters, firsts[part], seconds[part]), parts)
    return Overlaps(*np.concatenate(found, axis=1))


def _searched_pairs(
    rows: np.ndarray, columns: np.ndarray, lengths: np.ndarray, shifted: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The indices into `rows` and `columns` of the pairs that may overlap in part, and whose row is the longer."""
    ranks = lengths * len(lengths) - np.arange(len(lengths))
    suspect = shifted[rows, None] | shifted[columns] | (lengths[columns] < PIECE_SHARE * lengths[rows, None])
    return np.nonzero(suspect & (ranks[rows, None] > ranks[columns]))


def _shifted_rows(letters: Letters) -> np.ndarray:
    """Which rows have long words far from where other rows have them, measured from either end, as reads do."""
    lengths = np.diff(letters.starts)
    size = int(np.log(300 * len(letters.codes)) / np.log(min(letters.standard, 14))) + 1  # seldom shared by chance
    hashes, sites = _sampled_words(letters.codes, letters.starts, size, len(letters.codes) // SAMPLED_WORDS + 1)
    rows = np.searchsorted(letters.starts, sites, side="right") - 1
    _, words, copies = np.unique(hashes, return_inverse=True, return_counts=True)
    left, right = (
        (np.bincount(words, room) / copies)[words] - room
        for room in (sites - letters.starts[rows], letters.starts[rows + 1] - sites)
    )
    far = (left * right < 0) & (np.minimum(abs(left), abs(right)) > (1 - WHOLE_SHARE) / 2 * lengths[rows])
    counts, totals = np.bincount(rows, far, len(lengths)), np.bincount(rows, minlength=len(lengths))
    return counts >= np.maximum(LEAST_SHIFTED_WORDS, LEAST_SHIFTED_SHARE * totals)


@kernel
def _sampled_words(codes: np.ndarray, starts: np.ndarray, size: int, thinning: int) -> tuple[np.ndarray, np.ndarray]:
    """The hashes and last sites of one word in `thinning`, chosen by its hash so that all rows keep the same words."""
    hashes, sites = np.empty(len(codes), np.int64), np.empty(len(codes), np.int64)
    bits, count, limit = min(60 // size, 5), 0, (1 << 24) // thinning
    for row in range(len(starts) - 1):
        word = 0
        for site in range(starts[row], starts[row + 1]):
            word = (word << bits ^ codes[site]) & (1 << bits * size) - 1
            if site - starts[row] >= size - 1 and (word * 0x2545F4914F6CDD1D >> 40) & 0xFFFFFF < limit:
                hashes[count], sites[count] = word, site
                count += 1
    return hashes[:count], sites[:count]


def _mark_apart(
    distances: np.ndarray,
    lengths: np.ndarray,
    down: np.ndarray,
    across: np.ndarray,
    overlaps: Overlaps,
    letters: Letters,
) -> None:
    """Lay all rows out along one axis by their best overlaps, and set APART between those that do not meet there."""
    sizes = lengths.astype(np.float32)
    both, shorter = sizes[:, None] + sizes, np.minimum(sizes[:, None], sizes)
    excess = both / (distances + 2) - np.float32(letters.chance / 2) * both
    excess[down, across] = excess[across, down] = overlaps.excess(letters)
    offsets = (sizes[:, None] - sizes) / 2  # whole rows lie centre on centre
    offsets[down, across], offsets[across, down] = overlaps.offset, -overlaps.offset
    starts = _layout(excess, offsets)
    stops = starts + sizes
    one, other = np.nonzero(
        np.minimum(stops[:, None], stops) - np.maximum(starts[:, None], starts) < LEAST_OVERLAP * shorter
    )
    unclear = ~beyond_chance(excess[one, other], shorter[one, other])
    clear = overlaps.clear(letters)
    kept = distances[down[clear], across[clear]]
    distances[one[unclear], other[unclear]] = APART
    distances[down[clear], across[clear]] = distances[across[clear], down[clear]] = kept


@kernel
def _layout(strengths: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Where each row starts, by the offsets along the spanning tree of greatest strength (Prim's algorithm)."""
    count = len(strengths)
    starts, best, placed = np.zeros(count, np.float32), np.full(count, -np.inf), np.zeros(count, np.bool_)
    row = 0
    for _ in range(count - 1):
        placed[row], following = True, -1
        for other in range(count):
            if not placed[other]:
                if strengths[row, other] > best[other]:
                    best[other], starts[other] = strengths[row, other], starts[row] + offsets[row, other]
                if following < 0 or best[other] > best[following]:
                    following = other
        row = following
    return starts
