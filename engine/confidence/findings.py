"""What a document reports about its own reliability. Nothing here loads a kernel."""

from dataclasses import dataclass

import numpy as np

from ..constraints.kinds import Pin


@dataclass(frozen=True, slots=True, eq=False)
class Confidence:
    """The expected share of right pairs among those that a residue, or a column, takes part in.

    NaN where there is no pair to judge: for a residue alone in its column, and for that column.
    """

    residues: dict[str, np.ndarray]  # by name, one value a residue
    columns: np.ndarray


@dataclass(frozen=True, slots=True)
class DoubtfulRegion:
    """A run of columns that could well be aligned in another way."""

    first: int  # columns, from 1 and inclusive
    last: int
    stake: float  # about how many columns' worth of pairs have a serious rival
    confidence: float


@dataclass(frozen=True, slots=True)
class Alternative:
    """One way to align some columns, by the pin that brings it about."""

    pin: Pin
    probability: float  # that the pinned residues are homologous
    present: bool  # the pin holds already, and confirms the alignment as it is
