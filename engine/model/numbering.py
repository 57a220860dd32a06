"""The numbers that a row's residues have in the sequence it was cut from, as a name like `P1/11-20` gives them.

A range that runs backwards, such as `chr2/120-101`, lies on the minus strand. Names never change unasked, so an edit
that adds, removes or turns residues stores the true numbers in `Sequence.numbering`. Always ask `numbering_of`.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .blocks import GAP

if TYPE_CHECKING:
    from .sequence import Sequence

NO_NUMBER = 0  # of a residue that was typed in, and so is not in the source
LARGEST_NUMBER = 10**15 - 1

_RANGED_NAME = re.compile(r"(.+)/([0-9]{1,15})-([0-9]{1,15})")


class SourceRange(NamedTuple):
    """Residues `start` to `end` of `source`, from 1 and inclusive. On the minus strand `start` is the larger."""

    source: str
    start: int
    end: int

    @property
    def length(self) -> int:
        return abs(self.end - self.start) + 1

    def __str__(self) -> str:
        return f"{self.source}/{self.start}-{self.end}"


@dataclass(frozen=True, slots=True)
class Numbering:
    """Where each residue of a row lies in its source. While the row is a translation, this numbers its bases."""

    source: str
    runs: tuple[tuple[int, int], ...]  # (number of the first residue or NO_NUMBER, how many), along the row
    minus_strand: bool = False  # the numbers fall along the row

    @classmethod
    def of_range(cls, span: SourceRange) -> Numbering:
        """For a row that is exactly this range."""
        return cls(span.source, ((span.start, span.length),), span.start > span.end)

    @classmethod
    def of_numbers(cls, source: str, numbers: np.ndarray, minus_strand: bool) -> Numbering:
        """From the number of each residue."""
        known = numbers != NO_NUMBER
        continues = np.where(known[1:], np.diff(numbers) == (-1 if minus_strand else 1), True)
        starts = np.flatnonzero(np.append(True, ~continues | (known[1:] != known[:-1]))[: len(numbers)])
        lengths = np.diff(starts, append=len(numbers))
        return cls(source, tuple(zip(numbers[starts].tolist(), lengths.tolist(), strict=True)), minus_strand)

    @property
    def length(self) -> int:
        return sum(length for _, length in self.runs)

    @property
    def step(self) -> int:
        """What the number changes by from one residue to the next."""
        return -1 if self.minus_strand else 1

    def numbers(self) -> np.ndarray:
        """The number of each residue, or NO_NUMBER."""
        firsts, lengths = np.array(self.runs, np.int64).reshape(-1, 2).T
        offsets = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        return np.repeat(firsts, lengths) + offsets * np.repeat(self.step * (firsts != NO_NUMBER), lengths)

    def picked(self, sources: np.ndarray) -> Numbering:
        """For a row made of the residues at `sources`, where -1 stands for one that was typed in."""
        return Numbering.of_numbers(self.source, np.append(self.numbers(), NO_NUMBER)[sources], self.minus_strand)

    def turned(self) -> Numbering:
        """For the reverse complement of the row."""
        runs = tuple((first and first + (length - 1) * self.step, length) for first, length in self.runs[::-1])
        return Numbering(self.source, runs, not self.minus_strand)

    def number_at(self, index: int) -> int | None:
        """The number of the residue at `index`, which counts from 0. None if it was typed in."""
        for first, length in self.runs:
            if index < length:
                return first + index * self.step if first else None
            index -= length
        return None


UNKNOWN = Numbering("", ())  # stored when a row has no numbers, although the range in its name may happen to fit


def range_in_name(name: str) -> SourceRange | None:
    """The range that a name such as `P1/11-20` spells, whether or not it fits any row."""
    match = _RANGED_NAME.fullmatch(name)
    return SourceRange(match[1], int(match[2]), int(match[3])) if match else None


def numbering_of(sequence: Sequence) -> Numbering | None:
    """How a row lies in its source, through all edits. None if its name gave no range, or one that did not fit."""
    if sequence.numbering is not None:
        return sequence.numbering if sequence.numbering.runs else None
    span = range_in_name(sequence.name)
    if span is None or min(span.start, span.end) < 1 or span.length != numbered_length(sequence):
        return None
    return Numbering.of_range(span)


def source_number(sequence: Sequence, residue: int) -> int | None:
    """The true number of a residue, which counts from 0 here. For a translation, that of its codon's first base."""
    if (numbering := numbering_of(sequence)) is None:
        return None
    before = 3 * residue - sequence.codons.count("-", 0, 3 * residue) if sequence.codons else residue
    return numbering.number_at(before)


def source_numbers(sequence: Sequence) -> np.ndarray | None:
    """`source_number` of every residue, with NO_NUMBER for those that were typed in."""
    if (numbering := numbering_of(sequence)) is None:
        return None
    return numbering.numbers()[np.flatnonzero(np.diff(residue_of_each(sequence), prepend=-1))]


def residues_between(sequence: Sequence, first: int, last: int) -> np.ndarray:
    """The residues, from 0 and rising, whose true numbers lie from `first` to `last`, given in either order.

    For a translation the numbers are those of bases, and an amino acid counts if any base of its codon does.
    """
    if (numbering := numbering_of(sequence)) is None:
        return np.empty(0, np.int64)
    numbers = numbering.numbers()
    inside = (numbers >= max(min(first, last), 1)) & (numbers <= max(first, last))
    return np.unique(residue_of_each(sequence)[inside])


def true_range(sequence: Sequence, residues: np.ndarray | range | None = None) -> tuple[SourceRange, bool] | None:
    """The range that some residues span in the source (all by default), and whether they are exactly that range.

    `residues` count from 0 and rise. They are not exact if some inside the range are left out or were typed in.
    None if none of them has a number. The range of a translation counts bases.
    """
    if (numbering := numbering_of(sequence)) is None:
        return None
    numbers = numbering.numbers()
    if residues is not None:
        numbers = numbers[np.isin(residue_of_each(sequence), residues)]
    if not len(known := numbers[numbers != NO_NUMBER]):
        return None
    span = SourceRange(numbering.source, int(known[0]), int(known[-1]))
    return span, span.length == len(known) == len(numbers)


def with_numbering(sequence: Sequence, numbering: Numbering | None) -> Sequence:
    """The sequence with these numbers, or with none. They are stored only if its name would give others."""
    plain = sequence if sequence.numbering is None else replace(sequence, numbering=None)
    if numbering is not None and not any(first for first, _ in numbering.runs):
        numbering = None
    return plain if numbering_of(plain) == numbering else replace(plain, numbering=numbering or UNKNOWN)


def renumbered(old: Sequence, new: Sequence, change: Callable[[Numbering], Numbering]) -> Sequence:
    """`new`, which has other residues than `old`, with the numbers that `change` makes of those of `old`."""
    if old.parked_columns is not None:
        new = replace(new, parked_columns=change(old.parked_columns))
    numbering = numbering_of(old)
    return with_numbering(new, numbering and change(numbering))


def renamed(sequence: Sequence, name: str) -> Sequence:
    """Under another name. Its residues keep their numbers, unless that name gives another range than the old one."""
    if name == sequence.name:
        return sequence
    new, numbering = replace(sequence, name=name), numbering_of(sequence)
    old_span, span = range_in_name(sequence.name), range_in_name(name)
    if span is None:
        return with_numbering(new, numbering)
    if old_span is not None and old_span[1:] == span[1:]:
        return with_numbering(new, numbering and replace(numbering, source=span.source))
    return replace(new, numbering=None)


def numbered_length(sequence: Sequence) -> int:
    """How many places a `Numbering` of the row counts: its residues, or the bases of a translation."""
    return len(sequence.codons) - sequence.codons.count("-") if sequence.codons else len(sequence)


def residue_of_each(sequence: Sequence) -> np.ndarray:
    """For each place that a `Numbering` counts, the residue that it belongs to."""
    if not sequence.codons:
        return np.arange(len(sequence))
    return np.flatnonzero(np.frombuffer(sequence.codons.encode("ascii"), np.uint8) != GAP) // 3
