"""Secondary structure, as Stockholm's SS_cons and SS lines spell it."""

from itertools import groupby
from string import ascii_lowercase, ascii_uppercase

import numpy as np

_OPENER_OF = dict(zip(">)]}" + ascii_lowercase, "<([{" + ascii_uppercase, strict=True))
_ELEMENTS = {"H": "helix", "G": "helix", "I": "helix", "E": "strand", "B": "strand"}


def has_base_pairs(line: str) -> bool:
    """Whether a structure line is of RNA, in WUSS notation, and not of protein."""
    return any(bracket in line for bracket in "<([{")


def is_structure(tag: str, line: str) -> bool:
    """Whether a track holds base pairs, as SS_cons and SS do."""
    return tag.upper().startswith("SS") and has_base_pairs(line)


def count_base_pairs(line: str) -> int:
    """How many pairs a WUSS line holds, pseudoknots included."""
    return sum(min(line.count(opener), line.count(closer)) for closer, opener in _OPENER_OF.items() if closer in line)


def partners(line: str) -> np.ndarray:
    """The column that each column of a WUSS line pairs with, or -1. `A` pairs with `a` in a pseudoknot."""
    paired = np.full(len(line), -1)
    waiting: dict[str, list[int]] = {opener: [] for opener in _OPENER_OF.values()}
    for column, mark in enumerate(line):
        if mark in waiting:
            waiting[mark].append(column)
        elif opened := waiting.get(_OPENER_OF.get(mark, "")):
            paired[column] = opened.pop()
            paired[paired[column]] = column
    return paired


def stems(paired: np.ndarray) -> np.ndarray:
    """For each column the number of its stem, or -1. Bulges and interior loops do not end a stem; branches do."""
    numbers = np.full(len(paired), -1)
    columns = np.flatnonzero(paired >= 0)
    rank = np.cumsum(paired >= 0)
    count = 0
    for previous, column in zip(np.roll(columns, 1), columns, strict=True):
        if column < paired[column]:
            stacked = previous < column and rank[paired[previous]] == rank[paired[column]] + 1
            count += not stacked
            numbers[column] = numbers[paired[column]] = count - 1
    return numbers


def elements(line: str) -> list[tuple[str, int, int]]:
    """("helix" or "strand", start, stop) for each run in a line of DSSP codes."""
    found, start = [], 0
    for kind, run in groupby(line, _ELEMENTS.get):
        stop = start + len(list(run))
        if kind:
            found.append((kind, start, stop))
        start = stop
    return found
