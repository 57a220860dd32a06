"""A thumbnail of a whole alignment."""

import numpy as np

from ..model import GAP, Alignment
from ..runtime.jobs import check_cancelled
from .colouring import Colouring

EMPTY = 255  # stands for a gap among palette indices
_COLUMNS_A_BATCH = 1024


def thumbnail(alignment: Alignment, colouring: Colouring, rows: np.ndarray, height: int, width: int) -> np.ndarray:
    """The palette indices of an even sample of `rows` and of all columns, at most `height` by `width`."""
    rows, columns = rows[_evenly(len(rows), height)], _evenly(alignment.width, width)
    picture = np.empty((len(rows), len(columns)), np.uint8)
    done = 0
    while done < len(columns):
        check_cancelled()
        start = int(columns[done])
        batch = columns[done : np.searchsorted(columns, start + _COLUMNS_A_BATCH)] - start
        letters, colours = colouring.window(alignment, start, start + int(batch[-1]) + 1, rows)
        picture[:, done : done + len(batch)] = np.where(letters[:, batch] == GAP, EMPTY, colours[:, batch])
        done += len(batch)
    return picture


def _evenly(count: int, most: int) -> np.ndarray:
    """The middles of at most `most` equal parts of range(count)."""
    parts = min(count, most)
    return (2 * np.arange(parts) + 1) * count // max(2 * parts, 1)
