"""The corridor kernel: Gotoh's recurrence, one lattice row at a time, a vector of columns at a time.

With c = down EDGE[i] * across OPEN_SITE[j], d[j] = across EDGE[j] * down OPEN_SITE[i], and run[j] the cost of
extending a gap over across columns 1..j in this row:

    gap[i, j]   = max(gap[i-1, j], best[i-1, j] - c) - extension       a vertical gap, not closed yet
    entered[j]  = max(best[i-1, j-1] + score(i, j), gap[i, j] - c)
    launch[j]   = entered[j] - d[j+1] + run[j]
    best[i, j]  = max(entered[j], max(launch[..j]) - run[j] - d[j])

The horizontal gap is thus a running maximum, which takes log2(lanes) steps a vector; nothing else in a row depends
on its neighbours. Points outside the corridor hold -inf. Its scalar twin is in the tests.
"""

from typing import Any

import numpy as np

from ..runtime.jit import inlined, kernel
from ..runtime.vectors import (
    lane,
    lane_count,
    lane_numbers,
    load,
    lowest,
    mask_bits,
    maximum,
    multiply_add,
    running_maximum,
    shift_in,
    splat,
    spread_last,
    store,
    where,
)
from .path import ACROSS, DOWN, MATCH
from .problem import EDGE, EXTEND, EXTEND_SITE, OPEN_SITE

# The rows of the work array. The first two are all that one lattice row hands to the next.
BEST, GAP, RUN, SCORES = range(4)
# Each vector of each row leaves four masks for the traceback.
GAP_EXTENDED, FROM_GAP, LAUNCHED, FROM_LEFT = range(4)


@kernel
def start_work(work: np.ndarray, across_gaps: np.ndarray, width: int) -> int:
    """Returns how far gap costs stay as they are at column 1. For a single sequence that is all but the end."""
    total = 0.0
    for j in range(work.shape[1]):
        work[BEST, j] = work[GAP, j] = lowest(work)
        total += across_gaps[EXTEND, j]
        work[RUN, j] = total
    for j in range(2, width):
        for kind in range(4):
            if across_gaps[kind, j] != across_gaps[kind, 1]:
                return j
    return width


@kernel
def _mix_scores(
    work: np.ndarray, table: np.ndarray, letters: np.ndarray, weights: np.ndarray, count: int, start: int, stop: int
) -> None:
    """work[SCORES] = the weighted sum of `count` rows of the table. Four sums at once hide the latency."""
    lanes, stride = lane_count(work), work.shape[1]
    j = start
    while j + 3 * lanes < stop:
        first = second = third = fourth = splat(work, 0)
        for k in range(count):
            weight, at = splat(work, weights[k]), letters[k] * stride + j
            first = multiply_add(weight, load(table, at), first)
            second = multiply_add(weight, load(table, at + lanes), second)
            third = multiply_add(weight, load(table, at + 2 * lanes), third)
            fourth = multiply_add(weight, load(table, at + 3 * lanes), fourth)
        at = SCORES * stride + j
        store(work, at, first)
        store(work, at + lanes, second)
        store(work, at + 2 * lanes, third)
        store(work, at + 3 * lanes, fourth)
        j += 4 * lanes
    while j < stop:
        first = splat(work, 0)
        for k in range(count):
            first = multiply_add(splat(work, weights[k]), load(table, letters[k] * stride + j), first)
        store(work, SCORES * stride + j, first)
        j += lanes


@inlined
def _step(matched: Any, above: Any, gap: Any, costs: tuple, carried: Any) -> tuple:
    """The recurrence for one vector: its best, its gap, the running maximum after it, and the traceback's masks."""
    edge, extension, launching, landing = costs
    opened = above + edge
    deeper = maximum(gap, opened) + extension
    closed = deeper + edge
    entered = maximum(closed, matched)
    launch = entered + launching
    running = running_maximum(launch)
    reach = maximum(running, carried)
    from_left = reach + landing
    masks = gap > opened, closed > matched, launch >= reach, from_left > entered
    return maximum(from_left, entered), deeper, maximum(spread_last(running), carried), masks


@inlined
def record(trace: np.ndarray, at: int, masks: tuple) -> None:
    trace[np.uint64(at + GAP_EXTENDED)] = mask_bits(masks[GAP_EXTENDED])
    trace[np.uint64(at + FROM_GAP)] = mask_bits(masks[FROM_GAP])
    trace[np.uint64(at + LAUNCHED)] = mask_bits(masks[LAUNCHED])
    trace[np.uint64(at + FROM_LEFT)] = mask_bits(masks[FROM_LEFT])


@inlined
def entering_move(trace: np.ndarray, at: int, bit: int, in_gap: bool) -> tuple[int, bool]:
    """The move by which the best path comes into a point's row, and whether the row above is in the same gap."""
    down = in_gap or trace[at + FROM_GAP] >> bit & 1 == 1
    return DOWN if down else MATCH, down and trace[at + GAP_EXTENDED] >> bit & 1 == 1


@kernel
def fill_rows(
    arrays: tuple,
    work: np.ndarray,
    first_row: int,
    stop_row: int,
    trace: np.ndarray,
    trace_at: int,
    keep_at: np.ndarray,
    kept: np.ndarray,
    free_rows: int,
    peaks: np.ndarray,
) -> int:
    """Advance `work` through the rows. Each output is skipped if its array is empty.

    trace:  receives the masks from `trace_at` on; the next free index is returned
    kept:   receives BEST and GAP of row i, columns low..high, at keep_at[i] if that is not negative
    peaks:  receives each row's highest score; with it, a path may start anywhere above row `free_rows`
    """
    shares, table, down, across, bonus_starts, bonus_columns, bonus_values = arrays[:7]
    lows, highs, first_match, last_match, ban_of_row, bans, even_until = arrays[7:]
    lanes, stride = lane_count(work), work.shape[1]
    never, numbers = splat(work, lowest(work)), lane_numbers(work)
    letters, weights = np.empty(shares.shape[1] + 1, np.int64), np.empty(shares.shape[1] + 1, work.dtype)
    tracing, local = len(trace) > 0, len(peaks) > 0

    for i in range(first_row, stop_row):
        low, high = int(np.int64(lows[i])), int(np.int64(highs[i]))
        start = low & -lanes
        count = int(np.int64(0))  # a literal would compile its callee twice
        if i > 0:
            for letter in range(shares.shape[1]):
                letters[count], weights[count] = letter, shares[i, letter]
                count += shares[i, letter] != 0
        limited = i > 0 and (first_match[i] > max(low, 1) or last_match[i] < high or ban_of_row[i] > 0)
        # A single letter's scores are read straight from the table.
        direct = count == 1 and weights[0] == 1 and not limited and bonus_starts[i] == bonus_starts[i + 1]
        scores_at = letters[0] * stride if direct else SCORES * stride
        if not direct:
            _mix_scores(work, table, letters, weights, count, start, high + 1)
            for k in range(bonus_starts[i], bonus_starts[i + 1]):
                if low <= bonus_columns[k] <= high:
                    work[SCORES, bonus_columns[k]] += bonus_values[k]
            if limited:
                for j in range(low, high + 1):
                    if j < first_match[i] or j > last_match[i] or bans[ban_of_row[i], j]:
                        work[SCORES, j] = lowest(work)

        # Points left of the corridor are cleared first, but for the one that the first match comes from.
        previous = splat(work, 0 if i == 0 else work[BEST, start - 1] if start > 0 else lowest(work))
        if i > 0:
            for j in range(lows[i - 1], start):
                work[BEST, j] = work[GAP, j] = lowest(work)
        less_edge, less_extend = splat(work, -down[EDGE, i]), splat(work, -down[EXTEND, i])
        less_open_site, extend_site = splat(work, -down[OPEN_SITE, i]), splat(work, down[EXTEND_SITE, i])
        floor = splat(work, 0 if i < free_rows else lowest(work))
        even_stop = min(even_until, high + 1) - lanes if not local else 0
        carried = peak = never
        j = start
        while j <= high:
            edge = less_edge * load(across, OPEN_SITE * stride + j)
            extension = less_extend * load(across, EXTEND_SITE * stride + j)
            run = extend_site * load(work, RUN * stride + j)
            launching = multiply_add(less_open_site, load(across, EDGE * stride + j + 1), run)
            landing = less_open_site * load(across, EDGE * stride + j) - run
            above, gap = load(work, j), load(work, GAP * stride + j)
            score = load(table, scores_at + j) if direct else load(work, scores_at + j)
            if j < low:
                inside = numbers >= splat(work, low - j)
                diagonal = where(inside, shift_in(previous, above), never)
                above, gap = where(inside, above, never), where(inside, gap, never)
            else:
                diagonal = shift_in(previous, above)
            previous = load(work, j)
            best, gap, carried, masks = _step(
                diagonal + score, above, gap, (edge, extension, launching, landing), carried
            )
            if local:
                best = where(numbers >= splat(work, low - j), maximum(best, floor), never)
                peak = maximum(peak, where(numbers <= splat(work, high - j), best, never))
            if j + lanes > high:
                best = where(numbers <= splat(work, high - j), best, never)
            store(work, j, best)
            store(work, GAP * stride + j, gap)
            if tracing:
                record(trace, trace_at, masks)
                trace_at += 4
            j += lanes
            if lanes < j < even_stop:
                # While costs stay even, each vector's follow from the last: no loads, products or branches.
                onward = extend_site * splat(work, lanes * across[EXTEND, 1])
                while j < even_stop:
                    launching, landing = launching + onward, landing - onward
                    above, gap = load(work, j), load(work, GAP * stride + j)
                    score = load(table, scores_at + j) if direct else load(work, scores_at + j)
                    matched = shift_in(previous, above) + score
                    best, gap, carried, masks = _step(
                        matched, above, gap, (edge, extension, launching, landing), carried
                    )
                    store(work, j, best)
                    store(work, GAP * stride + j, gap)
                    if tracing:
                        record(trace, trace_at, masks)
                        trace_at += 4
                    previous, j = above, j + lanes

        if local:
            peaks[i] = lane(running_maximum(peak), lanes - 1)
        if len(keep_at) > 0 and keep_at[i] >= 0:
            for state in range(len(kept)):
                row, target = work[state, low : high + 1], kept[state, keep_at[i] :]
                for j in range(len(row)):
                    target[j] = row[j]
    return trace_at


@kernel
def trace_back(trace: np.ndarray, used: int, lows: np.ndarray, highs: np.ndarray, width: int, lanes: int) -> np.ndarray:
    """The moves of the best path to the last lattice point, from the masks of every row."""
    i, j = len(lows) - 1, width
    moves = np.empty(i + j, np.uint8)
    count = len(moves)
    shift = 4 if lanes == 16 else 3
    in_gap = False
    while True:
        row_at = used - 4 * ((highs[i] >> shift) + 1)
        used = row_at + 4 * (lows[i] >> shift)
        if not in_gap and trace[row_at + 4 * (j >> shift) + FROM_LEFT] >> (j & (lanes - 1)) & 1:
            while not trace[row_at + 4 * (j >> shift) + LAUNCHED] >> (j & (lanes - 1)) & 1:
                count -= 1
                moves[count] = ACROSS
                j -= 1
        if i == 0:
            return moves[count:]
        at, bit = row_at + 4 * (j >> shift), j & (lanes - 1)
        count -= 1
        moves[count], in_gap = entering_move(trace, at, bit, in_gap)
        i, j = i - 1, j - (moves[count] == MATCH)


@kernel
def score_path(
    shares: np.ndarray, table: np.ndarray, down: np.ndarray, across: np.ndarray, bonus: tuple, moves: np.ndarray
) -> float:
    starts, columns, values = bonus
    total, i, j = 0.0, np.uint64(0), np.uint64(0)
    for step, move in enumerate(moves):
        i, j = i + np.uint64(move != ACROSS), j + np.uint64(move != DOWN)
        if move == MATCH:
            score = 0.0
            for letter in range(shares.shape[1]):
                score += shares[i, letter] * table[letter, j]
            if len(columns) > 0:
                for k in range(starts[i], starts[i + np.uint64(1)]):
                    score += values[k] if columns[k] == np.int64(j) else 0
            total += score
            continue
        edges = (step == 0 or moves[step - 1] != move) + (step == len(moves) - 1 or moves[step + 1] != move)
        if move == DOWN:
            total -= edges * down[EDGE, i] * across[OPEN_SITE, j] + down[EXTEND, i] * across[EXTEND_SITE, j]
        else:
            total -= edges * across[EDGE, j] * down[OPEN_SITE, i] + across[EXTEND, j] * down[EXTEND_SITE, i]
    return total
