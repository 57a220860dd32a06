"""How much more the letters of two protein profiles count because the two are close relatives.

The pair model is fitted on distant families, where a loop's place says as much about a gap as the letters do. Between
near-copies, the identical residues say exactly where it is.
"""

from collections.abc import Sequence

import numpy as np

from ..runtime.jit import kernel
from .profiles import Profile
from .symbols import LETTERS

LETTER_COUNT = len(LETTERS["protein"])
WORD, SHORT_WORD = 4, 3  # letters; the short one is for pairs so small that they would hardly share it by chance
SHORT_PAIR = 3000  # the product of their lengths
CHANCE = 0.067  # that two letters of unrelated proteins are the same
DISTANT, CLOSE = 0.45, 0.85  # identities from which the emphasis rises, and at which it is full
EMPHASIS = 1.5  # is added, in full, to the factor of the log match weights


def emphasis(profiles: Sequence[Profile], pairs: np.ndarray) -> np.ndarray:
    """For each pair of profiles, the factor of their log match weights. Identity is judged by shared words."""
    consensus = [profile.features[:, :LETTER_COUNT].argmax(axis=1) for profile in profiles]
    starts, shared = np.cumsum([0, *map(len, consensus)]), np.zeros(len(pairs))
    lengths = np.diff(starts)[pairs]
    sizes = np.where(lengths.prod(axis=1) < SHORT_PAIR, SHORT_WORD, WORD)
    seen = np.zeros(LETTER_COUNT**WORD, np.bool_)
    _count_shared_words(np.concatenate(consensus), starts, np.ascontiguousarray(pairs), sizes, seen, shared)
    words = (lengths - sizes[:, None] + 1).clip(1)
    identity = ((shared - CHANCE**sizes * words.prod(axis=1)) / words.min(axis=1)).clip(0) ** (1 / sizes)
    return 1 + EMPHASIS * ((identity - DISTANT) / (CLOSE - DISTANT)).clip(0, 1)


@kernel
def _count_shared_words(
    letters: np.ndarray, starts: np.ndarray, pairs: np.ndarray, sizes: np.ndarray, seen: np.ndarray, shared: np.ndarray
) -> None:
    """Count the distinct words that each pair of rows has in common. `seen` is all false, and is left so."""
    for pair in range(len(pairs)):
        size, words = sizes[pair], LETTER_COUNT ** sizes[pair]
        for step in range(3):  # mark the words of one row, look up those of the other, and clear the marks
            row, word = pairs[pair, step % 2], 0
            for site in range(starts[row], starts[row + 1]):
                word = (word * LETTER_COUNT + letters[site]) % words
                if site - starts[row] >= size - 1:
                    shared[pair] += step == 1 and seen[word]
                    seen[word] = step == 0
