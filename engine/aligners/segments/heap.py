"""A binary heap in two plain arrays, so that a kernel can stop, let its caller cancel, and go on."""

import numpy as np

from ...runtime.jit import inlined


@inlined
def push(keys: np.ndarray, items: np.ndarray, size: int, key: float, item: int) -> int:
    """Add an item to a heap of `size` entries, and return the new size. Sorted keys are a heap already."""
    at = size
    while at and keys[(at - 1) >> 1] > key:
        keys[at], items[at] = keys[(at - 1) >> 1], items[(at - 1) >> 1]
        at = (at - 1) >> 1
    keys[at], items[at] = key, item
    return size + 1


@inlined
def drop_first(keys: np.ndarray, items: np.ndarray, size: int) -> int:
    """Remove the smallest key, which is at index 0, and return the new size."""
    last, at = size - 1, 0
    while 2 * at + 1 < last:
        child = 2 * at + 1
        child += keys[child + 1] < keys[child]
        if keys[child] >= keys[last]:
            break
        keys[at], items[at] = keys[child], items[child]
        at = child
    keys[at], items[at] = keys[last], items[last]
    return last
