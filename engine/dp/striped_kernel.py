"""The striped kernel: Gotoh's recurrence for a `LetterPair` in a rectangle, several times quicker than the corridor's.

In the pair's own terms, where a gap costs only its opening:

    gap[i, j]     = max(gap[i-1, j], best[i-1, j])
    entered[i, j] = max(best[i-1, j-1] + gain(i, j), gap[i, j] - opening)
    best[i, j]    = max(entered[i, j], max(entered[i, ..j]) - opening)

Lane k of vector s holds column low + k * vectors + s (Farrar 2007), so the running maximum goes from one vector to the
next, and crosses lanes only once a row (Daily 2016). One pass finishes `best` of the row above and starts the next row.
Scores are held relative to a base, so that int16 serves while one row's spread fits it.
"""

import numpy as np

from ..jit import inlined, kernel
from ..vectors import lane_count, load, lowest, mask_bits, maximum, running_maximum, shift_in, splat, store
from .kernel import BEST, FROM_GAP, FROM_LEFT, GAP, GAP_EXTENDED, LAUNCHED
from .path import ACROSS, DOWN, MATCH

# `stripes` holds, in vectors: an opening and a saving for each of inner, first, last and both; then `entered` and `gap`
# in turns; then the gains of each letter.
HEAD = 8
INT16_LOWEST, INT16_SPAN = -32767, 65534


@inlined
def _at_end(pair: tuple, column: int) -> bool:
    return column == 0 or column == len(pair[1]) - 1


@kernel
def stripe(pair: tuple, states: np.ndarray, row: int, rows: int, span: tuple, stripes: np.ndarray) -> float:
    """Lay out lattice row `row` for computing `rows` more. Returns the base, or NaN if they might overflow.

    `span` is the first and last column to compute, and the last that `states` holds.
    """
    _, across, gains, opening, end_opening, end_saving, extend, unit = pair
    low, high, known = span
    lanes = lane_count(stripes)
    vectors, per_unit = (high - low) // lanes + 1, 1 / unit
    base = 0.0
    if stripes.itemsize == 2:
        least, most = np.inf, -np.inf
        for column in range(low, known + 1):
            value = states[BEST, column] + extend * (row + column)
            least, most = value if value < least else least, value if value > most else most
        worst, step = 0.0, end_saving
        for gain in gains.flat:
            worst, step = min(worst, gain), max(step, gain)
        base = least + unit * (worst - step - 3 * opening)  # below lies what stands for -inf, even after a gain
        if (most - base) * per_unit + opening + rows * step > INT16_SPAN:
            return np.nan
        base -= unit * INT16_LOWEST

    never = lowest(stripes)
    for lane in range(lanes):
        for kind in range(4):
            first = kind & 1 and low + lane * vectors == 0
            last = kind & 2 and low + lane * vectors + (high - low) % vectors == len(across) - 1
            stripes[2 * kind * lanes + lane] = end_opening if first or last else opening
            stripes[(2 * kind + 1) * lanes + lane] = end_saving if first or last else 0
        for vector in range(vectors):
            column, at = low + lane * vectors + vector, np.uint64((HEAD + 2 * vector) * lanes + lane)
            entered = gap = np.float64(never)
            if column <= known:
                shift = extend * (row + column) - base
                edge = (end_opening if _at_end(pair, column) else opening) / 2
                entered = np.rint((states[BEST, column] + shift) * per_unit)
                gap = max(np.rint((states[GAP, column] + shift) * per_unit + edge), gap)
            stripes[at], stripes[at + np.uint64(lanes)] = entered, gap

    letters = np.zeros(vectors * lanes, np.uint8)
    for column in range(low, high + 1):
        letters[np.uint64((column - low) % vectors * lanes + (column - low) // vectors)] = across[np.uint64(column)]
    scores = np.empty(gains.shape[1], stripes.dtype)
    for letter in range(len(gains)):
        for other in range(len(scores)):
            scores[other] = gains[letter, other]
        target = stripes[(HEAD + (2 + letter) * vectors) * lanes :]
        for place in range(len(letters)):
            target[place] = scores[letters[place]]
    return base


@kernel
def fill_stripes(
    pair: tuple, columns: int, first_row: int, stop_row: int, stripes: np.ndarray, trace: np.ndarray
) -> None:
    """Advance through the rows. `trace`, unless empty, has four masks for each vector of every row from 1."""
    down, lanes = pair[0], lane_count(stripes)
    vectors = (columns - 1) // lanes + 1
    last, tracing = (columns - 1) % vectors, len(trace) > 0
    never, opening = splat(stripes, lowest(stripes)), splat(stripes, pair[3])
    entered = highest = never
    for vector in range(vectors):
        entered = load(stripes, (HEAD + 2 * vector) * lanes)
        highest = maximum(highest, entered)

    for row in range(first_row, stop_row):
        gains_at, trace_at = (HEAD + (2 + down[row]) * vectors) * lanes, 4 * (row - 1) * vectors
        through = running_maximum(highest)
        reach, diagonal = shift_in(never, through), shift_in(never, maximum(entered, through - opening))
        highest = never
        for vector in range(vectors):
            at, kind = (HEAD + 2 * vector) * lanes, (vector == 0) + 2 * (vector == last)
            above, gap = load(stripes, at), load(stripes, at + lanes)
            launched, reach = above >= reach, maximum(reach, above)
            from_left = reach - opening
            best = maximum(above, from_left)
            deeper = maximum(gap, best) + load(stripes, (2 * kind + 1) * lanes)
            closed = deeper - load(stripes, 2 * kind * lanes)
            matched = diagonal + load(stripes, gains_at + vector * lanes)
            entered = maximum(closed, matched)
            highest, diagonal = maximum(highest, entered), best
            store(stripes, at, entered)
            store(stripes, at + lanes, deeper)
            if tracing:  # the horizontal two are those of the row above
                trace[np.uint64(trace_at + 4 * vector + GAP_EXTENDED)] = mask_bits(gap > best)
                trace[np.uint64(trace_at + 4 * vector + FROM_GAP)] = mask_bits(closed > matched)
                trace[np.uint64(trace_at + 4 * vector + LAUNCHED)] = mask_bits(launched)
                trace[np.uint64(trace_at + 4 * vector + FROM_LEFT)] = mask_bits(from_left > above)


@kernel
def unstripe(pair: tuple, stripes: np.ndarray, base: float, row: int, low: int, high: int, states: np.ndarray) -> int:
    """Write `row` as the corridor kernel holds it. Returns the column at which the best path to `high` enters it."""
    down, _, _, opening, end_opening, end_saving, extend, unit = pair
    lanes = lane_count(stripes)
    vectors = (high - low) // lanes + 1
    row_opening, saving = (end_opening, end_saving) if row == len(down) - 1 else (opening, 0.0)
    reach, launch, entry, column = -np.inf, low, low, low
    for lane in range(lanes):
        for vector in range(min(vectors, high + 1 - column)):
            at = np.uint64((HEAD + 2 * vector) * lanes + lane)
            entered, slope = np.float64(stripes[at]), saving * column
            launch, reach = (column, entered - slope) if entered - slope >= reach else (launch, reach)
            from_left = reach + slope - row_opening
            entry, best = (launch, from_left) if from_left > entered else (column, entered)
            shift = base - extend * (row + column)
            edge = (end_opening if _at_end(pair, column) else opening) / 2
            states[BEST, np.uint64(column)] = best * unit + shift
            states[GAP, np.uint64(column)] = (stripes[at + np.uint64(lanes)] - edge) * unit + shift
            column += 1
    return entry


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
        if in_gap or trace[at + FROM_GAP] >> bit & 1:
            moves[count] = DOWN
            in_gap = trace[at + GAP_EXTENDED] >> bit & 1 == 1
        else:
            moves[count] = MATCH
            j -= 1
        i -= 1
        sideways = not in_gap and trace[4 * (i * vectors + j % vectors) + FROM_LEFT] >> (j // vectors) & 1 == 1
    return moves[count:]
