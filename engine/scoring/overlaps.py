"""Where two sequences overlap, if one is a piece of the other or both are reads, and how alike they are there.

Shared words vote for a diagonal, as in FASTA (Pearson and Lipman 1988). The longest common subsequence in a band
around that diagonal then measures the overlap. Both steps take about linear time.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..runtime.jit import inlined, kernel

WORD_BITS = 63  # letters in a machine word of the bit-parallel recurrence; the top bit catches the carry
BIN = 8  # diagonals whose votes are pooled; two neighbouring bins count together
MOST_COPIES = 24  # a word that a sequence holds more often is a repeat, and does not vote
MEASURED_LETTERS = 4096  # of a longer overlap, only the middle is measured
WHOLE_SHARE = 0.8  # two sequences are whole to each other if their overlap has this share of the longer one
LUCK = 4  # common letters that the best of all diagonals gains by being chosen


class Letters(NamedTuple):
    """Encoded sequences end to end, with what the kernels need to know about their alphabet."""

    codes: np.ndarray
    starts: np.ndarray  # of each sequence in `codes`, and the end of the last
    code_count: int
    standard: int  # the codes below this are the 4 bases or the 20 amino acids
    chance: float  # the share of two long unrelated sequences that their longest common subsequence has

    @classmethod
    def of(cls, sequences: Sequence[np.ndarray], letter_count: int) -> "Letters":
        codes = np.concatenate(sequences)
        standard = 20 if letter_count > 20 else 4
        counts = np.bincount(codes[:: len(codes) // 100_000 + 1], minlength=standard)[:standard] + 10.0
        root = np.sqrt(counts @ counts) / counts.sum()  # of the chance that two letters are equal
        starts = np.cumsum([0, *map(len, sequences)])
        return cls(codes, starts, letter_count, standard, float(2 * root / (1 + root)))


class Overlaps(NamedTuple):
    """The likeliest overlap of each of some pairs of sequences."""

    offset: np.ndarray  # where the second sequence starts, counted along the first
    length: np.ndarray  # 0 if they share no word, or are whole to each other
    common: np.ndarray  # the letters of the overlap's longest common subsequence, less LUCK

    def excess(self, letters: Letters) -> np.ndarray:
        """How many more letters are common than in unrelated sequences."""
        return self.common - np.float32(letters.chance) * self.length

    def clear(self, letters: Letters) -> np.ndarray:
        """Which overlaps are too good for chance."""
        return beyond_chance(self.excess(letters), self.length)


def beyond_chance(excess: np.ndarray, length: np.ndarray) -> np.ndarray:
    """Whether so many more common letters than unrelated sequences have, in so long a stretch, show kinship.

    The chance length of a common subsequence varies with the cube root of the length, and with the composition.
    """
    return excess > np.cbrt(length) + length / 100


def find_overlaps(letters: Letters, firsts: np.ndarray, seconds: np.ndarray) -> Overlaps:
    """The overlap of each pair firsts[k], seconds[k]. It is quickest if equal `firsts` follow one another.

    The first of each pair must be at least as long as the second.
    """
    found = np.zeros((3, len(firsts)), np.float32)
    _find(*letters[:4], firsts, seconds, found)
    return Overlaps(*found)


def overlap_in_part(letters: Letters) -> bool:
    """Whether the two sequences in `letters` clearly overlap, and one of them goes well beyond the other."""
    longer = np.diff(letters.starts).argmax(axis=0, keepdims=True)
    return bool(find_overlaps(letters, longer, 1 - longer).clear(letters)[0])


def overlap_at_ends(letters: Letters) -> bool:
    """Whether any two of the sequences clearly overlap as reads do, each going well beyond the other at one end."""
    lengths = np.diff(letters.starts)
    firsts, seconds = np.argsort(-lengths, kind="stable")[np.array(np.triu_indices(len(lengths), 1))]
    overlaps = find_overlaps(letters, firsts, seconds)
    return bool((overlaps.clear(letters) & (overlaps.length < WHOLE_SHARE * lengths[seconds])).any())


@kernel
def _find(
    codes: np.ndarray,
    starts: np.ndarray,
    letter_count: int,
    standard: int,
    firsts: np.ndarray,
    seconds: np.ndarray,
    found: np.ndarray,
) -> None:
    bits = 2 if standard == 4 else 5
    pair = 0
    while pair < len(firsts):
        row = firsts[pair]
        long = codes[starts[row] : starts[row + 1]]
        size = 2  # letters in a word: enough that a word has only a few copies by chance
        while 3 << size * min(bits, 4) < len(long):
            size += 1
        latest, copies = np.full(1 << size * bits, -1, np.int32), np.zeros(1 << size * bits, np.int32)
        earlier = np.empty(len(long), np.int32)
        masks = np.zeros((letter_count, len(long) // WORD_BITS + 1), np.int64)
        word = run = 0
        for at in range(len(long)):
            masks[long[at], at // WORD_BITS] |= 1 << at % WORD_BITS
            word, run = (word << bits | long[at]) & len(latest) - 1, (run + 1) * (long[at] < standard)
            if run >= size:
                copies[word] += 1
                earlier[at], latest[word] = latest[word], at if copies[word] <= MOST_COPIES else -1
        votes, state = np.empty(2 * len(long) + 3 * BIN, np.int32), np.empty(masks.shape[1], np.int64)
        while pair < len(firsts) and firsts[pair] == row:
            short = codes[starts[seconds[pair]] : starts[seconds[pair] + 1]]
            votes[:] = 0
            word = run = total = 0
            for at in range(len(short)):
                word, run = (word << bits | short[at]) & len(latest) - 1, (run + 1) * (short[at] < standard)
                place = latest[word] if run >= size else -1
                while place >= 0:
                    votes[np.uint64(place - at + len(short))] += 1
                    place, total = earlier[np.uint64(place)], total + 1
            if total:
                offset = _best_offset(votes, total, len(long), len(short))
                length = _overlap_length(offset, len(long), len(short))
                found[0, pair] = offset
                if 0 < length < WHOLE_SHARE * len(long):
                    measured = min(length, MEASURED_LETTERS)
                    start = max(offset, 0) + (length - measured) // 2
                    common = _common_length(masks, state, start, short[start - offset : start - offset + measured])
                    found[1, pair], found[2, pair] = length, common * length / measured - LUCK
            pair += 1


@inlined
def _overlap_length(offset: int, long: int, short: int) -> int:
    return min(offset + short, long) - max(offset, 0)


@kernel
def _best_offset(votes: np.ndarray, total: int, long: int, short: int) -> int:
    """The diagonal with most votes, in the two bins whose votes stand out most from what their cells get by chance."""
    rate = 2 * BIN * total / (long * short)
    best, best_score, before = 0, -np.inf, 0
    for start in range(0, long + short, BIN):
        here = 0
        for diagonal in range(np.uint64(start), np.uint64(start + BIN)):
            here += votes[diagonal]
        if here + before > best_score:  # the score is below the votes
            expected = rate * max(_overlap_length(start - short, long, short), 0)
            score = (here + before - expected) / np.sqrt(expected + 4)
            if score > best_score:
                best, best_score = max(start - BIN, 0), score
        before = here
    peak = best
    for diagonal in range(best, best + 2 * BIN):
        if votes[diagonal] > votes[peak]:
            peak = diagonal
    return peak - short


@kernel
def _common_length(masks: np.ndarray, state: np.ndarray, start: int, text: np.ndarray) -> int:
    """The longest common subsequence of `text` and as many letters from `start` of the sequence that `masks` describe.

    It is the recurrence v = (v + (v & m)) | (v & ~m), on the machine words near the diagonal only.
    """
    stop, full, reach = start + len(text), (1 << WORD_BITS) - 1, WORD_BITS + len(text) // 32
    first, last = start // WORD_BITS, (stop - 1) // WORD_BITS
    state[first : last + 1] = full
    state[first] = full >> start % WORD_BITS << start % WORD_BITS  # a zero bit with only zeros below never changes
    for at in range(len(text)):
        carry = 0
        low, high = max(start + at - reach, start) // WORD_BITS, min(start + at + reach, stop - 1) // WORD_BITS
        for word in range(np.uint64(low), np.uint64(high + 1)):
            value, mask = state[word], masks[text[at], word]
            total = value + (value & mask) + carry
            carry, state[word] = total >> WORD_BITS & 1, (total & full) | (value & ~mask)
    state[last] &= full >> WORD_BITS - 1 - (stop - 1) % WORD_BITS
    ones = 0
    for bits in state[first : last + 1]:
        while bits:  # LLVM makes this one instruction
            bits &= bits - 1
            ones += 1
    return len(text) - ones
