"""Constraints of every kind, reduced to the three relations that checking and aligning work with."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple, assert_never

import numpy as np

from ..model import Alignment, Stretch
from .arrays import expand
from .kinds import Apart, Before, Constraint, Lock, Pin, Region, as_kind

Site = tuple[int, int]  # row and residue, both from 0
ROW = 1 << 32  # in arrays, a site is the key row * ROW + residue


class Span(NamedTuple):
    """Residues `start` up to `stop` of a row, from 0."""

    row: int
    start: int
    stop: int


class Together(NamedTuple):
    """The sites share a column."""

    sites: list[Site]
    source: Constraint


class Ordered(NamedTuple):
    """Every site of `left` lies strictly left of every site of `right`. Neither is empty."""

    left: list[Site]
    right: list[Site]
    source: Constraint


class Separate(NamedTuple):
    """No column holds a residue of both spans."""

    first: Span
    second: Span
    source: Constraint


@dataclass(frozen=True)
class Relations:
    """All that some constraints require, as three lists. Each relation names the constraint it came from."""

    together: list[Together]
    ordered: list[Ordered]
    separate: list[Separate]

    def __bool__(self) -> bool:
        return bool(self.together or self.ordered or self.separate)


def span_of(stretch: Stretch, alignment: Alignment) -> Span:
    """A stretch, which has a name and counts from 1, as a row and residues from 0."""
    return Span(alignment.row_of[stretch.name], stretch.start - 1, stretch.end)


def relations_of(constraints: Iterable[Constraint], alignment: Alignment, *, together: bool = True) -> Relations:
    """What the constraints require, whether switched on or not. Their names and positions must be valid.

    Callers that take the quicker `links_of` instead leave out the `together` relations.
    """
    constraints = list(constraints)
    found = Relations(_together(constraints, alignment) if together else [], [], [])

    def order(left: list[Site], right: list[Site], source: Constraint) -> None:
        if left and right:
            found.ordered.append(Ordered(left, right, source))

    def preceding(spans: list[Span]) -> list[Site]:
        return [(row, start - 1) for row, start, _ in spans if start > 0]

    def following(spans: list[Span]) -> list[Site]:
        return [(row, stop) for row, _, stop in spans if stop < len(alignment.sequences[row])]

    def spans_of(constraint: Constraint) -> list[Span]:
        return [span_of(stretch, alignment) for stretch in constraint.stretches]

    for constraint in constraints:
        match as_kind(constraint):
            case Pin():
                pass  # it only joins columns, as `links_of` says
            case Region():
                spans = spans_of(constraint)
                order(preceding(spans), [(row, start) for row, start, _ in spans], constraint)
                order([(row, stop - 1) for row, _, stop in spans], following(spans), constraint)
            case Before():
                for first, second in pairwise(spans_of(constraint)):
                    order([(first.row, first.stop - 1)], [(second.row, second.start)], constraint)
            case Apart():
                pairs = combinations(spans_of(constraint), 2)
                found.separate.extend(Separate(first, second, constraint) for first, second in pairs)
            case Lock() as lock:
                spans, (keys, starts) = spans_of(lock), _locked_keys(lock, alignment)
                tops = ([site] for site in _sites(keys[starts]))
                for left, right in pairwise([preceding(spans), *tops, following(spans)]):
                    order(left, right, constraint)
            case unhandled:
                assert_never(unhandled)
    return found


def links_of(constraints: Iterable[Constraint], alignment: Alignment) -> np.ndarray:
    """The pairs of sites that must share a column, as rows of key, other key and the index of the constraint.

    A pin or lock links the first site of each of its columns to the others. Links are unrolled by numpy, since anchors
    and locks can hold many thousands of residues.
    """
    row_of = alignment.row_of
    runs: list[int] = []
    locked = []
    for index, constraint in enumerate(constraints):
        match as_kind(constraint):
            case Pin():
                first = constraint.stretches[0]
                key, length = row_of[first.name] * ROW + int(first.start) - 1, first.end - first.start + 1
                for stretch in constraint.stretches[1:]:
                    runs += key, row_of[stretch.name] * ROW + int(stretch.start) - 1, index, length
            case Lock() as lock:
                keys, starts = _locked_keys(lock, alignment)
                tops = np.repeat(keys[starts], np.diff(starts, append=len(keys)))
                locked.append(np.delete([tops, keys, np.full_like(keys, index)], starts, axis=1))
            case Region() | Before() | Apart():
                pass
            case unhandled:
                assert_never(unhandled)
    table = np.array(runs, np.int64).reshape(-1, 4).T
    if sum(runs[3::4]) == table.shape[1]:  # single residues, as in most drags
        return np.concatenate([table[:3], *locked], axis=1)
    first_keys, other_keys, sources, lengths = table
    run, keys = expand(first_keys, lengths)
    return np.concatenate([np.array([keys, keys + (other_keys - first_keys)[run], sources[run]]), *locked], axis=1)


def _together(constraints: list[Constraint], alignment: Alignment) -> list[Together]:
    """The links of one constraint from one site, gathered as one relation; constraint by constraint, left to right."""
    links = links_of(constraints, alignment)
    order = np.lexsort((links[0], links[2]))
    keys, others, sources = links[:, order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1) | np.diff(sources, prepend=-1))
    sites, sources = _sites(np.insert(others, starts, keys[starts])), sources[starts]
    bounds = pairwise([*(starts + np.arange(len(starts))).tolist(), len(sites)])
    found = [Together(sites[a:b], constraints[source]) for (a, b), source in zip(bounds, sources.tolist(), strict=True)]
    return [found[index] for index in np.lexsort((order[starts], sources)).tolist()]


def _locked_keys(lock: Lock, alignment: Alignment) -> tuple[np.ndarray, np.ndarray]:
    """The keys of its residues, column by column, and where each column that has any starts among them."""
    marks = np.frombuffer("".join(lock.layouts).encode(), np.uint8).reshape(len(lock.layouts), -1)
    filled = np.equal(marks.T, ord("x"))
    firsts = np.array([alignment.row_of[each.name] * ROW + int(each.start) - 1 for each in lock.stretches])
    counts = filled.sum(axis=1)
    return (firsts + filled.cumsum(axis=0) - 1)[filled], (counts.cumsum() - counts)[counts > 0]


def _sites(keys: np.ndarray) -> list[Site]:
    return list(zip((keys // ROW).tolist(), (keys % ROW).tolist(), strict=True))
