"""The pair model in plain double precision, with its gradients: what fitting runs on, and the vector kernel's twin."""

import numpy as np

from pinalign.engine.evidence.encoder import SKIP, Encoded
from pinalign.engine.runtime.jit import loose_kernel


def match_weights(first: Encoded, second: Encoded) -> np.ndarray:
    one, other = first.embedding, second.embedding
    return np.exp(np.clip(one[:, 1:] @ other[:, 1:].T + one[:, :1] + other[:, 0], -30, 12))


@loose_kernel
def expectations(
    match: np.ndarray, x_gaps: np.ndarray, y_gaps: np.ndarray, work: np.ndarray
) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
    """The log of the total weight, and how often each match weight and gap weight is expected to be used."""
    n, m = match.shape
    forward = work[: (n + 1) * (m + 1) * 7].reshape(n + 1, m + 1, 7)  # a match, three gaps down, three gaps right
    scales, ready = np.ones(n + 2), np.zeros(m + 1)
    for i in range(n + 1):
        here, above, scale, x = forward[i], forward[max(i - 1, 0)], scales[i], x_gaps[i]
        matched = down0 = down1 = down2 = right0 = right1 = right2 = diagonal = total = 0.0
        for j in range(m + 1):
            skip = y_gaps[max(j - 1, 0), SKIP]
            right0 = matched * skip * x[0] + right0 * x[1]
            right1 = matched * skip * x[2] + right1 * x[3]
            right2 = (matched + down2) * skip * x[4] + right2 * x[5]
            matched = diagonal * scale * match[i - 1, j - 1] if i and j else 1.0 * (i + j == 0)
            if i:
                leaving = above[j, 0] * x_gaps[i - 1, SKIP]
                down0 = scale * (leaving * y_gaps[j, 0] + above[j, 1] * y_gaps[j, 1])
                down1 = scale * (leaving * y_gaps[j, 2] + above[j, 2] * y_gaps[j, 3])
                down2 = scale * (leaving * y_gaps[j, 4] + above[j, 3] * y_gaps[j, 5])
            here[j, 0], here[j, 1], here[j, 2], here[j, 3] = matched, down0, down1, down2
            here[j, 4], here[j, 5], here[j, 6] = right0, right1, right2
            diagonal, ready[j] = ready[j], matched + down0 + down1 + down2 + right0 + right1 + right2
            total += ready[j]
        scales[i + 1] = 1 / total
    posterior, x_used, y_used = np.empty((n, m), np.float32), np.zeros(x_gaps.shape), np.zeros(y_gaps.shape)
    below = np.zeros((m + 1, 4))  # onward weight through the row below: by a match into it, and by each gap
    for i in range(n, -1, -1):
        here, scale, x = forward[i], scales[i], x_gaps[i]
        right0 = right1 = right2 = open0 = open1 = open2 = extend0 = extend1 = extend2 = skipped = 0.0
        onward = 1 / ready[m] if i == n else 0.0
        for j in range(m, -1, -1):
            matched, down0, down1, down2 = here[j, 0], below[j, 1], below[j, 2], below[j, 3]
            skip = y_gaps[j, SKIP]
            open0, extend0 = open0 + matched * skip * right0, extend0 + here[j, 4] * right0
            open1, extend1 = open1 + matched * skip * right1, extend1 + here[j, 5] * right1
            open2, extend2 = open2 + (matched + here[j, 3]) * skip * right2, extend2 + here[j, 6] * right2
            y_used[j, SKIP] += matched * (x[0] * right0 + x[2] * right1) + (matched + here[j, 3]) * x[4] * right2
            turning = onward + skip * x[4] * right2
            after_match = turning + skip * (x[0] * right0 + x[2] * right1)
            for k, down in enumerate((down0, down1, down2)):
                y_used[j, 2 * k] += matched * x[SKIP] * down
                skipped += matched * y_gaps[j, 2 * k] * down
                y_used[j, 2 * k + 1] += here[j, k + 1] * down
                after_match += x[SKIP] * y_gaps[j, 2 * k] * down
                below[j, k + 1] = scale * ((turning if k == 2 else onward) + y_gaps[j, 2 * k + 1] * down)
            right0, right1, right2 = onward + x[1] * right0, onward + x[3] * right1, onward + x[5] * right2
            onward = below[j, 0]
            if i and j:
                posterior[i - 1, j - 1] = max(matched * after_match, 1e-20)
                below[j, 0] = scale * after_match * match[i - 1, j - 1]
        for k, used in enumerate((open0, extend0, open1, extend1, open2, extend2, skipped)):
            x_used[i, k] = used
    return np.log(ready[m]) - np.log(scales[: n + 1]).sum(), posterior, x_used * x_gaps, y_used * y_gaps
