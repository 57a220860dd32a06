"""Running the striped kernel: in int16 where no score can overflow that, and in the wider type elsewhere."""

import math
from typing import Any

import numpy as np

from ..runtime.jobs import check_cancelled
from ..runtime.vectors import aligned_empty, lanes_of
from .corridor import Corridor
from .kernel import BEST
from .letter_pair import LetterPair
from .path import Path
from .striped_kernel import HEAD, stripe, sweep_stairs, trace_back, trace_stripes, unstripe


class StripedSweep:
    """A `Sweep` for a corridor that is a staircase of overlapping rectangles, and forbids no match.

    Each rectangle includes the row above it. `states` mean something only inside the corridor.
    """

    def __init__(self, pair: LetterPair, corridor: Corridor, dtype: Any) -> None:
        self._pair, self._bounds = tuple(pair), corridor[:2]
        self._stripes = _stripes(pair, np.int16), _stripes(pair, dtype)
        self.states, self.row = first_row(pair, dtype), 0

    def advance(self, last_row: int) -> None:
        check_cancelled()
        for stripes in self._stripes:
            if self.row < last_row:
                self.row = sweep_stairs(self._pair, self.states, *self._bounds, self.row, last_row, stripes)


class StripedTraceback:
    """One striped sweep of the whole lattice: the best `path`, and the states of every `stride`th row and the last."""

    def __init__(self, pair: LetterPair, stride: int, dtype: Any) -> None:
        self._pair, self._stride, self._dtype = pair, stride, dtype
        fields, height, width, states = tuple(pair), pair.height, pair.width, first_row(pair, dtype)
        for kind in (np.int16, dtype):
            stripes = _stripes(pair, kind)
            self._base = stripe(fields, states, 0, height, (0, width, width), stripes)
            if not math.isnan(self._base):
                break
        lanes = lanes_of(kind)
        vectors = width // lanes + 1
        trace = np.empty(4 * vectors * height, np.uint32)
        self._kept = np.empty((-(-height // stride), (HEAD + 2 * vectors) * lanes), kind)
        trace_stripes(fields, stripes, trace, stride, self._kept)
        entry = unstripe(fields, stripes, self._base, height, 0, width, states)
        self.path = Path(trace_back(trace, height, width, entry, vectors), float(states[BEST, width]), height * width)

    def states(self) -> list[np.ndarray]:
        """The kept rows, from row 0 on, as the corridor kernel would hold them."""
        pair, rows = self._pair, [first_row(self._pair, self._dtype)]
        for stripes in self._kept:
            row = min(len(rows) * self._stride, pair.height)
            rows.append(np.empty_like(rows[0]))
            unstripe(tuple(pair), stripes, self._base, row, 0, pair.width, rows[-1])
        return rows


def first_row(pair: LetterPair, dtype: Any) -> np.ndarray:
    """The states of lattice row 0, which is all one end gap."""
    states = np.full((2, pair.width + 1), -np.inf, dtype)
    step = pair.end_saving * pair.unit - pair.extend
    states[BEST] = np.arange(pair.width + 1) * step - pair.end_opening * pair.unit
    states[BEST, 0] = 0
    return states


def _stripes(pair: LetterPair, dtype: Any) -> np.ndarray:
    lanes = lanes_of(dtype)
    return aligned_empty(((HEAD + (2 + len(pair.gains)) * (pair.width // lanes + 1)) * lanes,), dtype)
