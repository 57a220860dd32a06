"""The kinds of constraint. Each is an immutable value whose `str` is its line in a .pins file."""

from __future__ import annotations

import math
import re
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, get_args

from ..arguments import expect, true_or_false
from ..errors import InputError
from ..model.sequence import Stretch, quoted

OPTION_PREFIXES = ("label=", "weight=", "enabled=")
_BREAKING = re.compile("[\n\r\0\x1a\ufeff]")  # a constraint is one line of a text file


def weight_text(weight: float) -> str:
    """A weight as a .pins file spells it: exact, and without a needless ".0"."""
    return repr(float(weight)).removesuffix(".0")


@dataclass(frozen=True, slots=True)
class Constraint:
    """What all kinds share. Make a `Pin`, `Region`, `Apart` or `Before`; a `Lock` comes from `Document.lock`."""

    keyword: ClassVar[str]

    stretches: tuple[Stretch, ...]
    _: KW_ONLY
    label: str = ""
    weight: float = 1.0  # ranks it in a conflict
    enabled: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "stretches", tuple(self.stretches))
        if type(self) is Constraint or not all(isinstance(stretch, Stretch) for stretch in self.stretches):
            raise TypeError("a constraint is made as in Pin([Stretch('A', 1, 5), Stretch('B', 3, 7)])")
        expect(self.label, str, "a label as text")
        if _BREAKING.search(self.label):
            object.__setattr__(self, "label", " ".join(_BREAKING.sub(" ", self.label).split()))
        object.__setattr__(self, "enabled", true_or_false(self.enabled, "enabled"))
        if not (math.isfinite(self.weight) and self.weight > 0):
            raise InputError(f"a weight must be a positive number, not {self.weight:g}")
        self._check_shape()

    def _check_shape(self) -> None:
        if len(self.stretches) < 2:
            raise InputError(f"'{self.keyword}' needs at least two places, such as A:10 B:12")
        for stretch in self.stretches:
            if stretch.end < stretch.start:
                raise InputError(f"{stretch} runs backwards")

    def _places(self) -> list[str]:
        return [str(stretch) for stretch in self.stretches]

    def __str__(self) -> str:
        places = (f'"{place}"' if place.startswith(OPTION_PREFIXES) else place for place in self._places())
        words = [self.keyword, *places]
        if self.label:
            words.append(f"label={quoted(self.label)}")
        if self.weight != 1:
            words.append(f"weight={weight_text(self.weight)}")
        if not self.enabled:
            words.append("enabled=no")
        return " ".join(words)


class Pin(Constraint):
    """Stretches of equal length share their columns, residue by residue."""

    keyword = "pin"

    def _check_shape(self) -> None:
        super()._check_shape()
        first = self.stretches[0]
        for stretch in self.stretches:
            if len(stretch) != len(first):
                raise InputError(
                    f"pinned stretches must be equally long, but {first} has {len(first)} residues and {stretch} "
                    f"has {len(stretch)}; use 'region' for stretches of unequal length"
                )


class Region(Constraint):
    """All that precedes any stretch lies left of every stretch, and all that follows lies right of them."""

    keyword = "region"


class Apart(Constraint):
    """No residue of one stretch shares a column with a residue of another."""

    keyword = "apart"


class Before(Constraint):
    """Each stretch lies strictly left of the next."""

    keyword = "before"


@dataclass(frozen=True, slots=True)
class Lock(Constraint):
    """A run of columns stays as it is: nothing leaves, enters or comes between them.

    Each stretch has a layout with `x` for a residue and `-` for a gap. A row with only gaps there has an empty
    stretch, whose `start` is its next residue and whose `end` is the one before.
    """

    keyword: ClassVar[str] = "lock"

    layouts: tuple[str, ...]

    def _check_shape(self) -> None:
        object.__setattr__(self, "layouts", tuple(self.layouts))
        if len(self.layouts) != len(self.stretches) or len({len(layout) for layout in self.layouts}) != 1:
            raise InputError("a lock needs one layout for each sequence, all equally long")
        for stretch, layout in zip(self.stretches, self.layouts, strict=True):
            if layout.strip("x-") or layout.count("x") != stretch.end - stretch.start + 1:
                raise InputError(f"the layout of {quoted(stretch.name)} must have an x for each residue and - for gaps")
        if not any("x" in layout for layout in self.layouts):
            raise InputError("a lock needs at least one residue")

    def _places(self) -> list[str]:
        pairs = zip(self.stretches, self.layouts, strict=True)
        return [f"{quoted(stretch.name)}:{stretch.start}={layout}" for stretch, layout in pairs]


Kind = Pin | Region | Apart | Before | Lock
KINDS: dict[str, type[Constraint]] = {kind.keyword: kind for kind in get_args(Kind)}


def as_kind(constraint: Constraint) -> Kind:
    """The constraint itself, typed as one of the kinds. It raises TypeError for a class that `Kind` does not list.

    Code that treats the kinds differently matches on this and ends in `assert_never`. So once a new kind is added to
    `Kind`, mypy names every place that lacks its case, and such a place raises if it is reached.
    """
    if not isinstance(constraint, Kind):
        raise TypeError(f"{type(constraint).__name__} is no known kind of constraint; the kinds are {', '.join(KINDS)}")
    return constraint
