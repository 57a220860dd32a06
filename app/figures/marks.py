"""Constraints and domains in a figure: where they lie, and how each kind is drawn."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...engine import Annotation, Constraint, Stretch
from ...engine.domains.display import domain_kinds, label_colours
from .painter import text_width
from .shapes import Box, Label, Line, Shape, outline

LANE_HEIGHT, DOMAIN_HEIGHT = 12.0, 9.0
MOST_LANES = 4
_TEXT_SIZE, _DOMAIN_TEXT_SIZE = 6.5, 5.5


class Style(NamedTuple):
    """How one kind of constraint is drawn, and its name in the legend."""

    name: str
    colour: str
    dashes: tuple[float, ...] = ()


STYLES = {
    "pin": Style("Pin", "#14161a"),
    "region": Style("Region", "#0b57c2"),
    "apart": Style("Apart", "#c4161c", (3, 1.5)),
    "before": Style("Before", "#6f2da8", (1, 1)),
    "lock": Style("Lock", "#555b66", (6, 1, 1, 1)),
}

Extent = Callable[[Stretch], tuple[int, int] | None]  # a stretch's columns, or None if its row is not shown


class Mark(NamedTuple):
    """A constraint's sign over the columns `start` to `stop`, and the cells it is about."""

    kind: str
    text: str
    start: int
    stop: int
    cells: list[tuple[str, int, int]]  # a row's name, start and stop


class Domain(NamedTuple):
    """An annotation's bar under the columns `start` to `stop`."""

    start: int
    stop: int
    label: str
    colour: str


def marks_of(constraints: tuple[Constraint, ...], extent: Extent) -> list[Mark]:
    """One mark a constraint, or one a stretch for the kinds that keep stretches in different columns."""
    marks = []
    seen: Counter[str] = Counter()
    totals = Counter(constraint.keyword for constraint in constraints)
    for constraint in constraints:
        kind = constraint.keyword
        seen[kind] += 1
        cells = {
            place: (stretch.name, *columns)
            for place, stretch in enumerate(constraint.stretches, 1)
            if len(stretch) and (columns := extent(stretch))
        }
        if kind in ("apart", "before"):
            name = constraint.label or (f"{kind} #{seen[kind]}" if totals[kind] > 1 else kind)
            for place, cell in cells.items():
                text = f"{name} ({place} of {len(constraint.stretches)})" if kind == "before" else name
                marks.append(Mark(kind, text, cell[1], cell[2], [cell]))
        elif cells:
            _, starts, stops = zip(*cells.values(), strict=True)
            start, stop, framed = min(starts), max(stops), list(cells.values())
            if kind == "lock":  # which holds gaps too
                framed = [(stretch.name, start, stop) for stretch in constraint.stretches]
            marks.append(Mark(kind, constraint.label, start, stop, framed))
    return marks


def domains_by_row(annotations: tuple[Annotation, ...], extent: Extent) -> dict[str, list[Domain]]:
    kinds, colours = domain_kinds(annotations), label_colours(annotations)
    found: dict[str, list[Domain]] = {}
    for annotation in annotations:
        if annotation.kind in kinds and (columns := extent(annotation.stretch)):
            domain = Domain(*columns, annotation.label, colours[annotation.label])
            found.setdefault(annotation.stretch.name, []).append(domain)
    return found


def into_lanes(spans: list[tuple[float, float]]) -> list[int]:
    """A lane for each span such that none overlap within a lane."""
    ends: list[float] = []
    lanes = [0] * len(spans)
    for index in sorted(range(len(spans)), key=lambda index: (spans[index][0], -spans[index][1])):
        start, stop = spans[index]
        lanes[index] = next((lane for lane, end in enumerate(ends) if end <= start), len(ends))
        ends[lanes[index] : lanes[index] + 1] = [stop]
    return lanes


def shortened(text: str, room: float, size: float) -> str:
    """`text`, cut to end in an ellipsis if it is wider than `room`; empty if hardly any of it fits."""
    if text_width(text, size) <= room:
        return text
    lengths = range(min(len(text), int(room / size * 5)), 1, -1)
    return next((text[:length] + "…" for length in lengths if text_width(text[:length] + "…", size) <= room), "")


def sign(kind: str, left: float, right: float, y: float, opens: bool = True, closes: bool = True) -> Iterator[Shape]:
    """A kind's sign along the line `y`. An end that lies on another line of the figure is left plain."""
    _, colour, dashes = STYLES[kind]
    if kind == "pin":
        middle = (left + right) / 2
        if right - left > 8 or not (opens and closes):
            yield Line([(left, y), (right, y)], colour, 1.2)
        for x in [middle] if right - left <= 8 else [left + 2.5] * opens + [right - 2.5] * closes:
            yield Line([(x, y - 3), (x, y + 2.5)], colour, 0.8)
            yield Box(x - 1.9, y - 6, 3.8, 3.8, colour, 1.9)
        return
    arrow = kind == "before" and closes
    yield Line([(left, y), (right - 3 * arrow, y)], colour, 1, dashes)
    for x in [left] * opens + [right] * (closes and not arrow):
        yield Line([(x, y - (2.5 if kind == "apart" else 0.5)), (x, y + 2.5)], colour, 1)
    if arrow:
        yield Line([(right - 4, y - 2.2), (right, y), (right - 4, y + 2.2)], colour)


def signs(marks: list[Mark], start: int, stop: int, step: float, room: float) -> tuple[float, list[Shape]]:
    """The height and shapes of the lanes over one line of a figure. Text stays left of x = `room`."""
    placed = []
    for mark in marks:
        left, right = (max(mark.start, start) - start) * step + 0.7, (min(mark.stop, stop) - start) * step - 0.7
        text = shortened(mark.text, room / 2, _TEXT_SIZE)
        width = text_width(text, _TEXT_SIZE, bold=True)
        x = (left + right - width) / 2
        if mark.kind == "pin" and width > right - left - 12:  # beside its heads rather than across them
            x = right + 1 if right + 1 + width <= room else left - 1 - width
        x = float(np.clip(x, 0, room - width))
        span = (min(left, x - 2), max(right, x + width + 2)) if text else (left, right)
        placed.append((mark, left, right, text, x, span))
    lanes = into_lanes([entry[-1] for entry in placed])
    height = min(max(lanes, default=-1) + 1, MOST_LANES) * LANE_HEIGHT
    shapes: list[Shape] = []
    for (mark, left, right, text, x, _), lane in zip(placed, lanes, strict=True):
        if lane < MOST_LANES:
            y = height - lane * LANE_HEIGHT - 3
            shapes += sign(mark.kind, left, right, y, mark.start >= start, mark.stop <= stop)
            shapes += [Label(x, y - 4.3, text, STYLES[mark.kind].colour, _TEXT_SIZE, bold=True)] * bool(text)
    return height, shapes


def frames(mark: Mark, start: int, stop: int, step: float, rows: Mapping[str, tuple[float, float]]) -> Iterator[Shape]:
    """Outlines round a mark's cells, given the top and bottom of each row. Rows that touch share an outline."""
    _, colour, dashes = STYLES[mark.kind]
    boxes: list[tuple[int, int, float, float]] = []
    for first, last, top, bottom in sorted((a, b, *rows[name]) for name, a, b in mark.cells if name in rows):
        if boxes and boxes[-1][:2] == (first, last) and boxes[-1][3] == top:
            top = boxes.pop()[2]
        boxes.append((first, last, top, bottom))
    for first, last, top, bottom in boxes:
        if first >= stop or last <= start:
            continue
        left, right = (max(first, start) - start) * step, (min(last, stop) - start) * step
        if first >= start and last <= stop:
            yield outline(left, top, right, bottom, colour, 0.9, dashes)
        elif first >= start or last <= stop:
            closed, open_ = (left, right) if first >= start else (right, left)
            yield Line([(open_, top), (closed, top), (closed, bottom), (open_, bottom)], colour, 0.9, dashes)
        else:
            yield from (Line([(left, y), (right, y)], colour, 0.9, dashes) for y in (top, bottom))


def domain_bar(domain: Domain, start: int, stop: int, step: float, top: float) -> Iterator[Shape]:
    """A named bar, pointed at an end where the domain goes on in another line."""
    left, right = (max(domain.start, start) - start) * step + 0.3, (min(domain.stop, stop) - start) * step - 0.3
    top, middle, bottom = top + 0.6, top + 3.6, top + 6.6  # nearer to its own row than to the next
    near, far = left + 3 * (domain.start < start), right - 3 * (domain.stop > stop)
    yield Line([(left, middle), (near, top), (far, top), (right, middle), (far, bottom), (near, bottom)], domain.colour)
    if text := shortened(domain.label, far - near - 2, _DOMAIN_TEXT_SIZE):
        yield Label((left + right) / 2, middle, text, "#14161a", _DOMAIN_TEXT_SIZE, "middle")
