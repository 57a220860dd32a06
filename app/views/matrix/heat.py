"""The colours of the DP matrix: good cells are bright, and forbidden ones grey."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .data_layers import HeatLayer

SHADES = 128
_STOPS = ((16, 22, 48), (33, 52, 104), (36, 98, 146), (44, 148, 160), (110, 196, 164), (208, 234, 176), (253, 252, 222))
_GREYS = ((58, 59, 64), (150, 150, 152))
_UNKNOWN = (96, 100, 112)


def _ramp(stops: tuple[tuple[int, int, int], ...]) -> np.ndarray:
    places = np.linspace(0, len(stops) - 1, SHADES)
    return np.array([np.interp(places, range(len(stops)), channel) for channel in zip(*stops, strict=True)]).T


# Opaque RGBA: the shades of allowed cells, those of forbidden cells, and one for cells that are still being computed.
PALETTE = np.insert(np.vstack([_ramp(_STOPS), _ramp(_GREYS), _UNKNOWN]), 3, 255, axis=1).astype(np.uint8, order="C")
BRIGHT = PALETTE[:, :3] @ (3, 6, 1) > 1350  # the shades that need dark text


class Scale(NamedTuple):
    """Maps the values of a heat layer to shades."""

    low: float
    high: float
    low_is_good: bool  # such a scale is also stretched near its low end, where the close calls are

    @classmethod
    def fitting(cls, layer: HeatLayer, values: np.ndarray) -> Scale:
        """Round limits, so that the colours hold still while the view moves a little."""
        sample = values[:: len(values) // 64 + 1, :: values.shape[1] // 64 + 1]
        sample = sample[np.isfinite(sample)]
        if not sample.size:
            sample = np.array([0.0, 1.0])
        low = float(sample.min()) if layer.low is None else layer.low
        high = float(np.quantile(sample, 0.9 if layer.low_is_good else 1)) if layer.high is None else layer.high
        step = round_step(max(high - low, 1e-3 * abs(high), 1 if layer.high is None else 0) / 6)
        low = math.floor(low / step) * step
        return cls(low, max(math.ceil(high / step) * step, low + step), layer.low_is_good)

    def share(self, values: np.ndarray) -> np.ndarray:
        """How far along the legend each value lies."""
        share = np.clip((values - self.low) / (self.high - self.low), 0, 1)
        return np.sqrt(share) if self.low_is_good else share

    def shades(self, values: np.ndarray, allowed: np.ndarray) -> np.ndarray:
        """Indices into PALETTE."""
        share = self.share(values)
        shades = ((1 - share) if self.low_is_good else share) * (SHADES - 1) + ~allowed * np.float32(SHADES)
        shades[np.isnan(shades)] = 2 * SHADES
        return shades.astype(np.uint16)

    def ticks(self) -> tuple[float, float, float]:
        """Its two ends, and a value near the middle of the legend."""
        span = self.high - self.low
        return self.low, self.high, self.low + (round_step(span / 7) if self.low_is_good else span / 2)


def shrunk(shades: np.ndarray, height: int, width: int) -> np.ndarray:
    """At most one to a pixel. The brighter of two wins, since plain scaling would drop thin ridges."""
    for axis, room in enumerate((height, width)):
        if shades.shape[axis] > room > 0:
            borders = np.arange(room + 1) * shades.shape[axis] // room
            shades = np.maximum(shades.take(borders[:-1], axis), shades.take(borders[1:] - 1, axis))
    return shades


def pixels(shades: np.ndarray) -> np.ndarray:
    """(rows, columns, RGBA)."""
    return PALETTE.view(np.uint32).ravel().take(shades).view(np.uint8).reshape(*shades.shape, 4)


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 ... (or 0.5, 0.2 ...) that is no less."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * 0.999999)


def number_text(value: float, *, grouped: bool = False) -> str:
    """As short as is still useful in a cell."""
    decimals = 0 if abs(value) >= 100 else 1 if abs(value) >= 1 else 2
    text = f"{value:{',' * grouped}.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if decimals else text
    return "0" if text == "-0" else text.replace("-", "−")
