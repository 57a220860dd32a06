"""Forward and backward sweeps of the pair model, with one pair of sequences in each vector lane.

At lattice point (i, j) a path has just matched, or is in a short, medium or long gap running down or right. With
x[i] and y[j] the gap weights of the two lattice lines, and `ready` the sum of all seven states:

    matched(i, j)    = match(i, j) * ready(i - 1, j - 1)
    down(i, j)       = matched(i - 1, j) * x[i - 1].skip * y[j].open + down(i - 1, j) * y[j].extend
    right(i, j)      = matched(i, j - 1) * y[j - 1].skip * x[i].open + right(i, j - 1) * x[i].extend
    right_long(i, j) = (matched + down_long)(i, j - 1) * y[j - 1].skip * x[i].open_long
                       + right_long(i, j - 1) * x[i].extend_long

Turning from one long gap into another skips unrelated stretches of both sequences.

Each forward row is scaled so that its largest value is near TOP, and the backward sweep reuses those scales, so
forward * backward = posterior * UNIT. No value falls below FLOOR, which keeps denormal numbers out. The last axis
of every array is the lane.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ..runtime.jit import inlined, kernel
from ..runtime.vectors import lane, lanes_of, load, mask_bits, maximum, multiply_add, splat, store, where
from .encoder import GAP_WEIGHTS, SKIP

LANES = lanes_of(np.float32)
TOP, FLOOR, UNIT = 1e22, 1e-18, 1e14
ROWS_AT_ONCE, COLUMNS_AT_ONCE = 4, 2


@kernel
def pack(table: np.ndarray, starts: np.ndarray, stops: np.ndarray, packed: np.ndarray) -> None:
    """packed[i, :, lane] is table[starts[lane] + i], or the table's last row outside that lane's range."""
    for i in range(len(packed)):
        for k in range(LANES):
            source = table[starts[k] + i if starts[k] + i < stops[k] else len(table) - 1]
            for d in range(len(source)):
                packed[i, d, k] = source[d]


@inlined
def _store_exponential(match: np.ndarray, index: int, score: Any) -> None:
    """A cubic for exp(score / 64), squared six times; within 0.1% for any likely score."""
    one, highest = splat(match, 1.0), splat(match, 12.0)
    small = maximum(where(score > highest, highest, score), splat(match, -20.0)) * splat(match, 1 / 64)
    value = multiply_add(
        multiply_add(multiply_add(small, splat(match, 1 / 6), splat(match, 0.5)), small, one), small, one
    )
    for _ in range(6):
        value = value * value
    store(match, index, value)


@inlined
def _weigh_matches(down: np.ndarray, across: np.ndarray, row: int, match: np.ndarray, slot: int) -> None:
    """Four rows by two columns at a time, so that each load serves several products."""
    size, width = down.shape[1] * LANES, match.shape[1] * LANES
    for j in range(0, match.shape[1], COLUMNS_AT_ONCE):
        a0 = a1 = b0 = b1 = c0 = c1 = d0 = d1 = splat(match, 0.0)
        for k in range(down.shape[1]):
            x, y = row * size + k * LANES, j * size + k * LANES
            y0, y1 = load(across, y), load(across, y + size)
            a, b, c, d = load(down, x), load(down, x + size), load(down, x + 2 * size), load(down, x + 3 * size)
            a0, a1, b0, b1 = (
                multiply_add(a, y0, a0),
                multiply_add(a, y1, a1),
                multiply_add(b, y0, b0),
                multiply_add(b, y1, b1),
            )
            c0, c1, d0, d1 = (
                multiply_add(c, y0, c0),
                multiply_add(c, y1, c1),
                multiply_add(d, y0, d0),
                multiply_add(d, y1, d1),
            )
        for k, (left, right) in enumerate(((a0, a1), (b0, b1), (c0, c1), (d0, d1))):
            store(match, (slot + k) * width + j * LANES, left)
            store(match, (slot + k) * width + (j + 1) * LANES, right)
    for k in range(ROWS_AT_ONCE * match.shape[1]):
        _store_exponential(match, slot * width + k * LANES, load(match, slot * width + k * LANES))


@inlined
def _gap_weights(gaps: np.ndarray, line: int) -> Any:
    at = GAP_WEIGHTS * line * LANES
    short, medium = (load(gaps, at), load(gaps, at + LANES)), (load(gaps, at + 2 * LANES), load(gaps, at + 3 * LANES))
    long = load(gaps, at + 4 * LANES), load(gaps, at + 5 * LANES)
    return short[0], short[1], medium[0], medium[1], long[0], long[1], load(gaps, at + SKIP * LANES)


@kernel
def forward(
    lines: tuple[np.ndarray, ...],
    sizes: np.ndarray,
    rows: tuple[int, int],
    state: np.ndarray,
    kept: tuple[np.ndarray, ...],
) -> None:
    """Carry `state` (for each column: ready, and the gaps as they enter the next row) over lattice rows `rows`.

    `lines` are the embeddings and gap weights of both sides, by lattice line. `kept` receives the match weights and
    matched values of these rows, the scale of each row, and each lane's total weight.
    """
    down, across, x_gaps, y_gaps = lines
    match, matches, scales, totals = kept
    width = match.shape[1]
    floor, zero = splat(state, FLOOR), splat(state, 0.0)
    for i in range(*rows):
        slot = i - rows[0]
        if slot % ROWS_AT_ONCE == 0:
            _weigh_matches(down, across, i, match, slot)
        x = _gap_weights(x_gaps, i)
        scale = load(scales, i * LANES)
        right_short = right_medium = right_long = diagonal = largest = zero
        lowest = floor if i else splat(state, TOP)  # every path starts as a match at the origin
        for j in range(width):
            cell, held, y = (slot * width + j) * LANES, 4 * j * LANES, _gap_weights(y_gaps, j)
            matched = maximum(load(match, cell) * scale * diagonal, lowest)
            short, medium = load(state, held + LANES) * scale, load(state, held + 2 * LANES) * scale
            long = load(state, held + 3 * LANES) * scale
            turning = matched + long
            ready = (turning + (short + medium)) + (right_short + right_medium + right_long)
            diagonal, lowest, largest = load(state, held), floor, maximum(largest, ready)
            store(matches, cell, matched)
            store(state, held, ready)
            going_down, going_right = matched * x[SKIP], matched * y[SKIP]
            store(state, held + LANES, multiply_add(going_down, y[0], short * y[1]))
            store(state, held + 2 * LANES, multiply_add(going_down, y[2], medium * y[3]))
            store(state, held + 3 * LANES, multiply_add(going_down, y[4], long * y[5]))
            right_short = multiply_add(right_short, x[1], going_right * x[0])
            right_medium = multiply_add(right_medium, x[3], going_right * x[2])
            right_long = multiply_add(right_long, x[5], turning * y[SKIP] * x[4])
        store(scales, (i + 1) * LANES, splat(state, TOP) / largest)
        for k in range(LANES):
            if sizes[0, k] == i:
                totals[k] = state[sizes[1, k], 0, k]


@kernel
def backward(
    lines: tuple[np.ndarray, ...],
    sizes: np.ndarray,
    rows: tuple[int, int],
    state: np.ndarray,
    kept: tuple[np.ndarray, ...],
    smallest: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Carry `state` (the onward weight by a match and by each gap) up over the rows that `forward` just kept.

    Returns (lane, i, j) and the posterior of each lattice point whose match reaches `smallest`.
    """
    _, _, x_gaps, y_gaps = lines
    match, matches, scales, totals = kept
    width = match.shape[1]
    floor, zero, threshold = splat(state, FLOOR), splat(state, 0.0), splat(state, smallest * UNIT)
    room = (rows[1] - rows[0]) * LANES * min(width, int(1 / smallest) + 1)  # a row's posteriors add up to 1 at most
    points, posteriors, count = np.empty((room, 3), np.int32), np.empty(room, np.float32), 0
    notable, masks = np.empty(width + 1, np.int64), np.empty(width + 1, np.int64)
    for i in range(rows[1] - 1, rows[0] - 1, -1):
        for k in range(LANES):
            if sizes[0, k] == i:
                state[sizes[1, k] + 1, 0, k] = UNIT / np.float64(totals[k])
        x = _gap_weights(x_gaps, i)
        scale, onward = load(scales, i * LANES), load(state, 4 * width * LANES)
        store(state, 4 * width * LANES, zero)
        right_short = right_medium = right_long = zero
        found = 0
        for j in range(width - 1, -1, -1):
            cell, held, y = ((i - rows[0]) * width + j) * LANES, 4 * j * LANES, _gap_weights(y_gaps, j)
            onward = maximum(onward, floor)
            short, medium = load(state, held + LANES), load(state, held + 2 * LANES)
            long = load(state, held + 3 * LANES)
            turning = multiply_add(right_long * x[4], y[SKIP], onward)
            after_match = multiply_add(multiply_add(right_short, x[0], right_medium * x[2]), y[SKIP], turning)
            after_match += multiply_add(short, y[0], multiply_add(medium, y[2], long * y[4])) * x[SKIP]
            store(state, held + LANES, scale * multiply_add(short, y[1], onward))
            store(state, held + 2 * LANES, scale * multiply_add(medium, y[3], onward))
            store(state, held + 3 * LANES, scale * multiply_add(long, y[5], turning))
            right_short = multiply_add(right_short, x[1], onward)
            right_medium = multiply_add(right_medium, x[3], onward)
            right_long = multiply_add(right_long, x[5], onward)
            onward = load(state, held)
            store(state, held, load(match, cell) * scale * after_match)
            posterior = load(matches, cell) * after_match
            store(matches, cell, posterior)
            # Noted without a branch, which the processor could not predict.
            notable[found], masks[found] = j, mask_bits(posterior >= threshold)
            found += masks[found] != 0
        for index in range(found):
            posterior, bits = load(matches, ((i - rows[0]) * width + notable[index]) * LANES), masks[index]
            while bits and count < room:
                k = trailing_zeros(bits)
                points[count, 0], points[count, 1], points[count, 2] = k, i, notable[index]
                posteriors[count] = lane(posterior, k) / UNIT
                count, bits = count + 1, bits & (bits - 1)
    return points[:count], posteriors[:count]
