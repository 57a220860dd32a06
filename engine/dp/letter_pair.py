"""Two plain sequences with whole-number scores: the case that the striped kernel takes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np


class LetterPair(NamedTuple):
    """Two sequences and their scores, in the form that the striped kernel takes.

    Adding extend * (i + j) to the score at lattice point (i, j) makes extending a gap free, but for end gaps.

    `gains`, `opening`, `end_opening` and `end_saving` are in those terms, and count in `unit`s.
    """

    down: np.ndarray  # uint8, from index 1
    across: np.ndarray
    gains: np.ndarray  # of a match, by letter
    opening: float
    end_opening: float
    end_saving: float  # what each column of an end gap gains
    extend: float
    unit: float

    @classmethod
    def of(
        cls,
        down: np.ndarray,
        across: np.ndarray,
        scores: np.ndarray,
        gap: tuple[float, float],
        end_gap: tuple[float, float],
    ) -> LetterPair:
        """From letters that index `scores`. A gap of length n costs gap[0] + n * gap[1], and no more at an end."""
        (down, rows), (across, columns) = _renumbered(down), _renumbered(across)
        gains = scores[rows][:, columns] + 2 * gap[1]
        costs = gap[0], end_gap[0], gap[1] - end_gap[1]
        unit = float(np.gcd.reduce(np.append(gains, costs).astype(np.int64))) or 1.0
        opening, end_opening, end_saving = (cost / unit for cost in costs)
        return cls(
            down, across, np.ascontiguousarray(gains / unit), opening, end_opening, end_saving, float(gap[1]), unit
        )

    @property
    def height(self) -> int:
        return len(self.down) - 1

    @property
    def width(self) -> int:
        return len(self.across) - 1

    def reversed(self) -> LetterPair:
        down, across = (np.roll(letters[::-1], 1) for letters in (self.down, self.across))
        return self._replace(down=down, across=across)


def _renumbered(letters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The letters, from index 1, as positions in the list of those that occur; and that list."""
    occurs = np.bincount(letters) > 0
    numbers = np.zeros(len(letters) + 1, np.uint8)
    (occurs.cumsum(dtype=np.uint8) - occurs).take(letters, out=numbers[1:], mode="clip")
    return numbers, occurs.nonzero()[0]
