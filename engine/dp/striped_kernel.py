"""The striped kernel: Gotoh's recurrence for a `LetterPair` in a rectangle, several times quicker than the corridor's.

In the pair's own terms, where a gap costs only its opening:

    gap[i, j]     = max(gap[i-1, j], best[i-1, j])
    entered[i, j] = max(best[i-1, j-1] + gain(i, j), gap[i, j] - opening)
    best[i, j]    = max(entered[i, j], max(entered[i, ..j]) - opening)

Lane k of vector s holds column low + k * vectors + s, so the running maximum goes from one vector to the next, and
crosses lanes only once a row, as in parasail's scan. One pass finishes `best` of the row above and starts the next row.
Scores are held relative to a base, so that int16 serves while one row's spread fits it.
"""

from typing import Any

import numpy as np

from ..runtime.jit import inlined, kernel
from ..runtime.vectors import lane_count, load, lowest, maximum, running_maximum, shift_in, splat, store, where
from .kernel import BEST, FROM_LEFT, GAP, LAUNCHED, entering_move, record
from .path import ACROSS, MATCH

# `stripes` holds, in vectors: an opening and a saving for the vector with the first column, the last, and both; then
# `entered` and `gap` in turns; then the gains of each letter.
HEAD = 6
INT16_LOWEST, INT16_SPAN = -32767, 65534


@kernel
def stripe(pair: tuple, states: np.ndarray, row: int, rows: int, span: tuple, stripes: np.ndarray) -> float:
    """Lay out lattice row `row` for computing `rows` more. Returns the base, or NaN if they might overflow.

    `span` is the first and last column to compute, and the last that `states` holds.
    """
    _, across, gains, opening, end_opening, end_saving, extend, unit = pair
    low, high, known = span
    lanes = lane_count(stripes)
    vectors = (high - low) // lanes + 1
    best, gap = states[BEST, low : known + 1], states[GAP, low : known + 1]
    base = 0.0
    if stripes.itemsize == 2:
        least, most = 1 << 62, -1 << 62
        for k in range(len(best)):
            value = int(best[k] + extend * (row + low + k))
            least, most = value if value < least else least, value if value > most else most
        worst, step = 0.0, end_saving
        for gain in gains.flat:
            worst, step = gain if gain < worst else worst, gain if gain > step else step
        base = least + unit * (worst - step - 3 * opening)  # below lies what stands for -inf, even after a gain
        if worst < INT16_LOWEST or (most - base) / unit + opening + rows * step > INT16_SPAN:
            return np.nan
        base -= unit * INT16_LOWEST

    never, plain = np.float64(lowest(stripes)), np.empty((3, vectors * lanes), stripes.dtype)
    for k in range(len(best)):
        shift = extend * (row + low + k) - base
        edge = (end_opening if low + k == 0 or low + k == len(across) - 1 else opening) / 2
        deeper = (gap[k] + shift) / unit + edge
        plain[0, k], plain[1, k] = (best[k] + shift) / unit, deeper if deeper > never else never
    for k in range(len(best), plain.shape[1]):
        plain[0, k] = plain[1, k] = never
    letters = across[low : high + 1]
    for k in range(plain.shape[1]):
        plain[2, k] = letters[k] if k < len(letters) else 0

    for vector in range(vectors):
        at, gains_at = (HEAD + 2 * vector) * lanes, (HEAD + 2 * vectors + vector) * lanes
        for lane in range(lanes):
            column = np.uint64(lane * vectors + vector)
            stripes[np.uint64(at + lane)], stripes[np.uint64(at + lanes + lane)] = plain[0, column], plain[1, column]
            stripes[np.uint64(gains_at + lane)] = plain[2, column]
    scores = np.empty(gains.shape, stripes.dtype)
    for letter in range(len(gains)):
        for other in range(gains.shape[1]):
            scores[letter, other] = gains[letter, other]
    for at in range((HEAD + 2 * vectors) * lanes, (HEAD + 3 * vectors) * lanes, lanes):
        facing = load(stripes, at)
        for letter in range(len(gains)):
            chosen = facing
            for other in range(gains.shape[1]):
                chosen = where(facing == splat(stripes, other), splat(stripes, scores[letter, other]), chosen)
            store(stripes, at + letter * vectors * lanes, chosen)
    for kind in range(3):
        for lane in range(lanes):
            first = kind != 1 and low + lane * vectors == 0
            last = kind != 0 and low + lane * vectors + (high - low) % vectors == len(across) - 1
            stripes[2 * kind * lanes + lane] = end_opening if first or last else opening
            stripes[(2 * kind + 1) * lanes + lane] = end_saving if first or last else 0
    return base


@inlined
def _step(
    stripes: np.ndarray, at: int, matched: Any, reach: Any, costs: tuple, trace: np.ndarray, trace_at: int
) -> tuple:
    """One vector. Returns `best` of the row above, `entered` of this row, and the running maximum above."""
    opening, down_opening, saving = costs
    above, gap = load(stripes, at), load(stripes, at + lane_count(stripes))
    onward = maximum(reach, above)
    best = maximum(above, onward - opening)
    deeper = maximum(gap, best) + saving
    entered = maximum(deeper - down_opening, matched)
    store(stripes, at, entered)
    store(stripes, at + lane_count(stripes), deeper)
    if len(trace) > 0:  # the horizontal two are those of the row above
        record(trace, trace_at, (gap > best, entered > matched, above >= reach, best > above))
    return best, entered, onward


@kernel
def fill_stripes(
    pair: tuple, columns: int, first_row: int, stop_row: int, stripes: np.ndarray, trace: np.ndarray
) -> None:
    """Advance through the rows. `trace`, unless empty, has four masks for each vector of every row from 1."""
    down, lanes = pair[0], lane_count(stripes)
    vectors = (columns - 1) // lanes + 1
    last = (columns - 1) % vectors
    never, zero, opening = splat(stripes, lowest(stripes)), splat(stripes, 0), splat(stripes, pair[3])
    entered = highest = never
    for vector in range(vectors):
        entered = load(stripes, (HEAD + 2 * vector) * lanes)
        highest = maximum(highest, entered)

    for row in range(first_row, stop_row):
        gains_at, trace_at = (HEAD + (2 + down[row]) * vectors) * lanes, 4 * (row - 1) * vectors
        through = running_maximum(highest)
        reach, best = shift_in(never, through), shift_in(never, maximum(entered, through - opening))
        highest, start = never, 0
        while start < vectors:  # a vector that may hold an end column, then those that cannot
            costs_at = lanes * (2 if start else 0 if last else 4)
            costs = opening, load(stripes, costs_at), load(stripes, costs_at + lanes)
            matched = best + load(stripes, gains_at + start * lanes)
            at = (HEAD + 2 * start) * lanes
            best, entered, reach = _step(stripes, at, matched, reach, costs, trace, trace_at + 4 * start)
            highest, stop = maximum(highest, entered), last if start < last else vectors
            for vector in range(start + 1, stop):
                matched, at = best + load(stripes, gains_at + vector * lanes), (HEAD + 2 * vector) * lanes
                best, entered, reach = _step(
                    stripes, at, matched, reach, (opening, opening, zero), trace, trace_at + 4 * vector
                )
                highest = maximum(highest, entered)
            start = stop


@kernel
def unstripe(pair: tuple, stripes: np.ndarray, base: float, row: int, low: int, high: int, states: np.ndarray) -> int:
    """Write `row` as the corridor kernel holds it. For the last row, returns the column where the best path enters."""
    down, across, _, opening, end_opening, end_saving, extend, unit = pair
    lanes = lane_count(stripes)
    vectors = (high - low) // lanes + 1
    reach = never = splat(stripes, lowest(stripes))
    for vector in range(vectors if row < len(down) - 1 else 0):
        reach = maximum(reach, load(stripes, (HEAD + 2 * vector) * lanes))
    reach, plain, tile = (
        shift_in(never, running_maximum(reach)),
        np.empty((2, vectors * lanes), stripes.dtype),
        np.empty(lanes, stripes.dtype),
    )
    for vector in range(vectors):
        at = (HEAD + 2 * vector) * lanes
        entered = load(stripes, at)
        reach = maximum(reach, entered)
        store(tile, 0, maximum(entered, reach - splat(stripes, opening)) if row < len(down) - 1 else entered)
        for lane in range(lanes):
            column = np.uint64(lane * vectors + vector)
            plain[0, column], plain[1, column] = tile[lane], stripes[np.uint64(at + lanes + lane)]

    best, gap = states[BEST, low : high + 1], states[GAP, low : high + 1]
    for k in range(len(best)):
        shift = base - extend * (row + low + k)
        edge = (end_opening if low + k == 0 or low + k == len(across) - 1 else opening) / 2
        best[k], gap[k] = plain[0, k] * unit + shift, (plain[1, k] - edge) * unit + shift

    step, edges = extend - end_saving * unit, end_opening * unit
    launched, launch, entry = -np.inf, 0, 0
    for k in range(len(best) if row == len(down) - 1 else 0):  # where a horizontal gap is an end gap
        if best[k] + step * k >= launched:
            launched, launch = best[k] + step * k, k
        entry = k
        if launched - step * k - edges > best[k]:
            best[k], entry = launched - step * k - edges, launch
    return low + entry


@kernel
def sweep_stairs(
    pair: tuple, states: np.ndarray, lows: np.ndarray, highs: np.ndarray, row: int, last_row: int, stripes: np.ndarray
) -> int:
    """Advance `states` from `row`, a run of rows with the same bounds at a time. Returns the row reached."""
    no_trace = np.empty(0, np.uint32)
    while row < last_row:
        low, high, end = int(np.int64(lows[row + 1])), int(np.int64(highs[row + 1])), row + 1
        while end < last_row and lows[end + 1] == low and highs[end + 1] == high:
            end += 1
        base = stripe(pair, states, row, end - row, (low, high, np.int64(highs[row])), stripes)
        if np.isnan(base):
            break
        fill_stripes(pair, high - low + 1, row + 1, end + 1, stripes, no_trace)
        unstripe(pair, stripes, base, end, low, high, states)
        row = end
    return row


@kernel
def trace_stripes(pair: tuple, stripes: np.ndarray, trace: np.ndarray, stride: int, kept: np.ndarray) -> None:
    """Fill the whole lattice from row 0. kept[k] receives the stripes of row (k + 1) * stride, or of the last."""
    height, columns = len(pair[0]) - 1, len(pair[1])
    for k in range(len(kept)):
        fill_stripes(pair, columns, k * stride + 1, min((k + 1) * stride, height) + 1, stripes, trace)
        for at in range(0, kept.shape[1], lane_count(stripes)):
            store(kept, k * kept.shape[1] + at, load(stripes, at))


@kernel
def trace_back(trace: np.ndarray, height: int, width: int, entry: int, vectors: int) -> np.ndarray:
    """The moves of the best path, which enters the last row at column `entry`."""
    moves = np.empty(height + width, np.uint8)
    count = len(moves)
    i, j, in_gap, sideways = height, width, False, entry < width
    while i > 0 or j > 0:
        at, bit = 4 * ((i - 1) * vectors + j % vectors), j // vectors
        if sideways and i > 0:
            sideways = j > entry if i == height else not trace[at + 4 * vectors + LAUNCHED] >> bit & 1
        count -= 1
        if sideways or i == 0:
            moves[count] = ACROSS
            j -= 1
            continue
        moves[count], in_gap = entering_move(trace, at, bit, in_gap)
        i, j = i - 1, j - (moves[count] == MATCH)
        sideways = not in_gap and trace[4 * (i * vectors + j % vectors) + FROM_LEFT] >> (j // vectors) & 1 == 1
    return moves[count:]
