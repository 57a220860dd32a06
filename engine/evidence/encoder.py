"""Turns a profile into the position-specific weights of the pair model.

A small convolutional network reads the columns around each one. It gives the column an embedding, whose dot product
with another column's is their log match weight, and the weights of gaps there. benchmarks/fitting/ fits it.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from .profiles import Profile

# For each place between two columns: the weights of opening and extending a short, a medium and a long gap in this
# sequence, and the weight of starting a gap in the other sequence opposite the next column.
GAP_WEIGHTS, SKIP = 7, 6
DILATIONS = 1, 3  # of the layers that read neighbouring columns
PADDING = 12  # no layer reads further than this many columns to either side
COLUMNS_AT_ONCE = 3000  # so that the layers' arrays stay in the processor's cache


class Encoded(NamedTuple):
    """`embedding[i]` is column i's own log weight, then its vector; `gaps[i]` is for the place before column i."""

    embedding: np.ndarray
    gaps: np.ndarray  # logarithms; one row more than there are columns


def network(
    weights: Mapping[str, Any], features: Any, real: Any, library: Any = np, dropout: Callable[[Any], Any] = lambda x: x
) -> Any:
    """The raw outputs for each row of `features`, less the padding at both ends. `real` is 0 in all padding.

    Fitting runs this same function, with an autograd `library` in place of numpy.
    """
    size = len(features) - 2 * PADDING
    inner = slice(PADDING, PADDING + size)
    local = (features @ weights["local"] + weights["local_bias"]).clip(0, None)
    hidden = local
    for layer, dilation in enumerate(DILATIONS):
        channels = hidden @ weights[f"reduce{layer}"] * real
        radius = len(weights[f"window{layer}"]) // channels.shape[1] // 2 * dilation
        shifts = range(PADDING - radius, PADDING + radius + 1, dilation)
        windows = library.hstack([channels[shift : shift + size] for shift in shifts])
        context = dropout((windows @ weights[f"window{layer}"] + weights[f"window_bias{layer}"]).clip(0, None))
        hidden = library.vstack([hidden[:PADDING], hidden[inner] + context, hidden[-PADDING:]])
    direct = features[inner] @ weights["direct"] + local[inner] @ weights["local_output"]
    return direct + hidden[inner] @ weights["output"] + weights["bias"]


def padded(features: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Several profiles as one input of `network`, its `real`, and where each starts in its output."""
    starts = np.cumsum([0, *(len(part) + PADDING for part in features)])
    joined = np.zeros((starts[-1] + PADDING, features[0].shape[1]), np.float32)
    real = np.zeros((len(joined), 1), np.float32)
    for start, part in zip((starts + PADDING).tolist(), features, strict=False):
        joined[start : start + len(part)], real[start : start + len(part)] = part, 1
    return joined, real, starts[:-1]


def decoded(output: np.ndarray, ends: np.ndarray) -> Encoded:
    """From one profile's raw outputs, and the logits of gaps before its first column and after its last."""
    gaps = np.zeros((len(output) + 1, GAP_WEIGHTS), np.float32)
    gaps[1:, :SKIP] = output[:, :SKIP]
    gaps[0, :SKIP], gaps[-1, :SKIP] = ends
    gaps = -np.log1p(np.exp(-gaps.clip(-30, 30)))
    gaps[:-1, SKIP], gaps[-1, SKIP] = output[:, SKIP], 0
    return Encoded(output[:, GAP_WEIGHTS:], gaps)


def encode(profiles: Sequence[Profile], kind: str) -> list[Encoded]:
    """The weights of the match columns of each profile.

    Every log weight is multiplied by `sharpness`: a family is aligned best from softer posteriors than a pair.
    """
    weights, features, encoded = fitted(kind), [profile.features for profile in profiles], []
    sharpness = weights["sharpness"]
    scales = np.full(len(weights["bias"]) - GAP_WEIGHTS, np.sqrt(sharpness), np.float32)
    scales[0] = sharpness
    batch_of = np.cumsum([len(part) + PADDING for part in features]) // COLUMNS_AT_ONCE
    for batch in np.split(np.arange(len(features)), np.flatnonzero(np.diff(batch_of)) + 1):
        joined, real, starts = padded([features[index] for index in batch])
        output = network(weights, joined, real)
        for start, index in zip(starts.tolist(), batch.tolist(), strict=True):
            embedding, gaps = decoded(output[start : start + len(features[index])], weights["ends"])
            own = profiles[index].own
            encoded.append(Encoded(embedding[own] * scales, gaps[own.start : own.stop + 1] * sharpness))
    return encoded


@cache
def fitted(name: str) -> dict[str, np.ndarray]:
    """The arrays of resources/parameters/<name>.npz."""
    with (files("pinalign.resources") / "parameters" / f"{name}.npz").open("rb") as file, np.load(file) as arrays:
        return {key: arrays[key].astype(np.float32) for key in arrays.files}
