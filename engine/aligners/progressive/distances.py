"""Distances between rows, for building trees. Each metric gives the square matrix or a rectangle of it."""

from collections.abc import Sequence

import numpy as np

from ...model import Alignment
from ...runtime.jit import kernel, loose_kernel
from ...runtime.jobs import parallel_map
from ...runtime.vectors import load, splat, store
from ...scoring.overlaps import WORD_BITS, Letters
from ...scoring.scheme import NO_LETTER, Scoring
from .clustering import APART, Metric
from .partial import distance_of, minding_overlaps

LANES = 8  # machine words in a vector
SAMPLED_COLUMNS = 2048  # that `alignment_metric` compares, at most
PRIOR_DIFFERENCES = 4  # added to each pair, so that rows that barely overlap do not look close
TASK_LETTER_PAIRS = 10_000_000  # shorter sequences are batched until a thread's task has this much to compare
WORD_LENGTH, SKETCH_SIZE = {20: 4, 4: 12}, 4096  # of `word_metric`: letters by size of alphabet, and hash slots
STAGE = "Comparing sequences"


def subsequence_metric(sequences: Sequence[np.ndarray], letter_count: int) -> Metric:
    """Distances by longest common subsequence, which FAMSA (Deorowicz et al. 2016) showed to suit guide trees.

    Partial sequences are compared where they overlap.
    """
    joined = Letters.of(sequences, letter_count)
    letters, starts, lengths = joined.codes, joined.starts, np.diff(joined.starts)

    def measure(rows: np.ndarray, others: np.ndarray | None) -> np.ndarray:
        by_length = np.argsort(lengths[rows], kind="stable")  # so that the lanes of a vector end together
        patterns = rows[by_length]
        texts = patterns if others is None else others
        common = np.zeros((len(patterns), len(texts)), np.float32)
        step = LANES * (1 + TASK_LETTER_PAIRS // (1 + int(lengths[texts].sum()) * int(lengths[rows].max())))

        def compare(first: int) -> None:
            part = slice(first, first + step)
            _common_lengths(letters, starts, letter_count, patterns[part], texts, first, others is None, common[part])

        parallel_map(compare, range(0, len(patterns), step)[::-1], STAGE)
        back = np.argsort(by_length)
        common = np.maximum(common, common.T)[back][:, back] if others is None else common[back]
        sizes = lengths.astype(np.float32)
        return distance_of(common, sizes[rows, None], sizes[rows if others is None else others])

    return minding_overlaps(measure, joined)


@kernel
def _common_lengths(
    letters: np.ndarray,
    starts: np.ndarray,
    letter_count: int,
    patterns: np.ndarray,
    texts: np.ndarray,
    first: int,
    triangle: bool,
    common: np.ndarray,
) -> None:
    """The bit-parallel recurrence v = (v + (v & m)) | (v & ~m), for one pattern a lane; zero bits count the result."""
    for group in range(0, len(patterns), LANES):
        members = patterns[group : group + LANES]
        words = 1
        for row in members:
            words = max(words, (starts[row + 1] - starts[row]) // WORD_BITS + 1)
        size = words * LANES
        masks, state = np.zeros(letter_count * size, np.int64), np.empty(size, np.int64)
        for index, row in enumerate(members):
            for at in range(starts[row + 1] - starts[row]):
                masks[letters[starts[row] + at] * size + at // WORD_BITS * LANES + index] |= 1 << at % WORD_BITS
        full, top = splat(state, (1 << WORD_BITS) - 1), splat(state, WORD_BITS)
        for column in range(first + group + len(members) if triangle else len(texts)):
            for word in range(0, size, LANES):
                store(state, word, full)
            for letter in letters[starts[texts[column]] : starts[texts[column] + 1]]:
                carry = splat(state, 0)
                for word in range(0, size, LANES):
                    value, mask = load(state, word), load(masks, letter * size + word)
                    total = value + (value & mask) + carry
                    carry = total >> top
                    store(state, word, (total & full) | (value & ~mask))
            for index in range(len(members)):
                ones = 0
                for word in range(index, size, LANES):
                    bits = state[word]
                    while bits:  # LLVM makes this one instruction
                        bits &= bits - 1
                        ones += 1
                common[group + index, column] = words * WORD_BITS - ones


def word_metric(sequences: Sequence[np.ndarray], letter_count: int) -> Metric:
    """Distances by shared words (k-mers), for many long sequences, on the scale of `subsequence_metric`.

    One word in so many is kept, chosen by its hash. That leaves a piece too few, so its overlaps are measured instead.
    """
    joined = Letters.of(sequences, letter_count)
    length = WORD_LENGTH[joined.standard]
    thinning = 1 + 8 * max(map(len, sequences)) // SKETCH_SIZE
    sketches = np.zeros((len(sequences), SKETCH_SIZE), np.float32)
    for sketch, sequence in zip(sketches, sequences, strict=True):
        hashes = np.zeros(max(len(sequence) - length + 1, 0), np.uint64)
        for offset in range(length):
            hashes = (hashes + sequence[offset : offset + len(hashes)]) * np.uint64(0x9E3779B97F4A7C15)
        slots = (hashes >> np.uint64(32)) % np.uint64(SKETCH_SIZE * thinning)
        sketch[slots[slots < SKETCH_SIZE]] = 1
    sizes = sketches.sum(axis=1)

    def measure(rows: np.ndarray, others: np.ndarray | None) -> np.ndarray:
        others = rows if others is None else others
        by_chance = sizes[rows, None] * sizes[others] / SKETCH_SIZE
        shared = np.maximum(sketches[rows] @ sketches[others].T - by_chance - 2 * np.sqrt(by_chance), 0)
        possible = np.maximum(sizes[rows, None], sizes[others]) - by_chance - 2 * np.sqrt(by_chance)
        identity = np.maximum((shared / np.maximum(possible, 1)) ** np.float32(1 / length), joined.chance)
        return 2 * (1 - identity) / identity

    return minding_overlaps(measure, joined)


def alignment_metric(alignment: Alignment, scoring: Scoring) -> Metric:
    """The share of aligned pairs that differ, over a sample of full columns from all along the alignment.

    Two rows that share none of those columns are APART.
    """
    stride = alignment.width // (4 * SAMPLED_COLUMNS) + 1
    pieces = [alignment.cells(start, start + 32) for start in range(0, alignment.width + 1, 32 * stride)]
    cells = scoring.codes[np.concatenate(pieces, axis=1)]
    cells = np.ascontiguousarray(cells[:, _sampled_columns(cells != NO_LETTER)])

    def measure(rows: np.ndarray, others: np.ndarray | None) -> np.ndarray:
        texts = rows if others is None else others
        distances = np.zeros((len(rows), len(texts)), np.float32)

        def compare(first: int) -> None:
            part = slice(first, first + 64)
            _differences(cells, rows[part], texts[: first + 64] if others is None else texts, distances[part])

        parallel_map(compare, range(0, len(rows), 64), STAGE)
        return np.maximum(distances, distances.T) if others is None else distances

    return measure


def _sampled_columns(filled: np.ndarray) -> np.ndarray:
    """Up to SAMPLED_COLUMNS columns, spaced evenly among the residues: full ones first, yet some from every part."""
    if filled.shape[1] <= SAMPLED_COLUMNS:
        return np.arange(filled.shape[1])
    residues = np.cumsum(filled.sum(axis=0))
    return np.unique(np.searchsorted(residues, np.linspace(0, residues[-1], SAMPLED_COLUMNS)))


@loose_kernel
def _differences(cells: np.ndarray, rows: np.ndarray, others: np.ndarray, distances: np.ndarray) -> None:
    """Fill `distances` with the share of differing letters between each of `rows` and each of `others`."""
    for column, other in enumerate(others):
        for index, row in enumerate(rows):
            one, two = cells[row], cells[other]
            paired = same = np.int16(0)
            for at in range(len(one)):
                both = (one[at] != NO_LETTER) & (two[at] != NO_LETTER)
                paired = np.int16(paired + both)
                same = np.int16(same + (both & (one[at] == two[at])))
            distances[index, column] = 1 - same / (paired + PRIOR_DIFFERENCES) if paired else APART
