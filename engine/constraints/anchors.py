"""Anchor files of DIALIGN and MAFFT: one pair of stretches a line, sequences numbered from 1 in input order.

DIALIGN: seq1 seq2 start1 start2 length score
MAFFT:   seq1 seq2 start1 end1 start2 end2 score
"""

import math
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import pairwise

from ..errors import InputError
from ..fileio.text import numbered_lines
from ..model import Alignment, Stretch
from ..model.sequence import input_numbers
from .kinds import Constraint, Pin, Region
from .validate import validate_stretch

_FIELDS = {
    6: ("seq1", "seq2", "start1", "start2", "length", "score"),
    7: ("seq1", "seq2", "start1", "end1", "start2", "end2", "score"),
}
_WHOLE = re.compile(r"[-+]?[0-9]{1,15}(?:\.0*)?")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")


def looks_like_anchors(text: str) -> bool:
    """Whether the first record starts with a number, which no constraint does."""
    return next((bool(_WHOLE.fullmatch(fields[0])) for _, fields in _records(text)), False)


def numbered_anchors(text: str, alignment: Alignment, source: str | None) -> list[tuple[int, Constraint]]:
    """Each anchor with its line: a pin, or a region where MAFFT's two stretches differ in length.

    Scores become weights. If any is not positive, all are raised until the lowest is 1, which keeps their ranking.
    """
    anchors = []
    width = None
    names = dict(zip(input_numbers(alignment.sequences), alignment.names, strict=True))
    for number, fields in _records(text):
        try:
            if len(fields) not in _FIELDS:
                forms = (f"{program}'s '{' '.join(_FIELDS[n])}'" for program, n in (("DIALIGN", 6), ("MAFFT", 7)))
                raise InputError(f"an anchor is {' or '.join(forms)}, but this line has {len(fields)} fields")
            if len(fields) != (width := width or len(fields)):
                raise InputError(f"this line has {len(fields)} fields, but those before it have {width}")
            anchors.append((number, _stretches(fields, names, alignment), _score(fields[-1])))
        except InputError as error:
            raise InputError(error.cause, source, number) from None
    lowest = min((score for *_, score in anchors), default=1)
    return [
        (number, (Pin if len(one) == len(other) else Region)((one, other), weight=weight))
        for number, (one, other), score in anchors
        for weight in [score if lowest > 0 else score - lowest + 1]
    ]


def dialign_lines(pins: Iterable[Pin], alignment: Alignment) -> Iterator[str]:
    """A pin of several sequences becomes a chain of anchors, each with the pin's weight as its score."""
    numbers = input_numbers(alignment.sequences)
    for pin in pins:
        places = sorted({(numbers[alignment.row_of[stretch.name]], stretch.start) for stretch in pin.stretches})
        score = f"{Decimal(repr(float(pin.weight))).normalize():f}"
        for (first, first_start), (second, second_start) in pairwise(places):
            yield f"{first} {second} {first_start} {second_start} {len(pin.stretches[0])} {score}\n"


def _records(text: str) -> Iterator[tuple[int, list[str]]]:
    """Also as a spreadsheet saves them: with commas or semicolons, quotes, and a row of headings."""
    for number, line in numbered_lines(text):
        line = line.partition("#")[0].replace('"', " ").strip(",; \t")
        fields = line.replace(";", " ").split()
        if len(fields) < min(_FIELDS) or any(field.endswith(",") for field in fields):
            fields = line.replace(";", " ").replace(",", " ").split()
        if fields and tuple(field.lower() for field in fields) not in _FIELDS.values():
            yield number, fields


def _stretches(fields: list[str], names: dict[int, str], alignment: Alignment) -> tuple[Stretch, Stretch]:
    numbers = []
    for meaning, field in zip(_FIELDS[len(fields)], fields[:-1], strict=False):
        if not _WHOLE.fullmatch(field) or field.endswith(".000"):
            raise InputError(f"{meaning} must be a whole number, not {field[:30]!r}")
        numbers.append(int(field.partition(".")[0]))
    for number in numbers[:2]:
        if number not in names:
            why = "it has been deleted" if 1 <= number < max(names) else f"they are numbered 1-{max(names)}"
            raise InputError(f"there is no sequence {number}: {why}")
    if len(fields) == 6:
        start, other_start, length = numbers[2:]
        if length < 1:
            raise InputError(f"length must be at least 1, not {length}")
        numbers[2:] = start, start + length - 1, other_start, other_start + length - 1
    one = Stretch(names[numbers[0]], numbers[2], numbers[3])
    other = Stretch(names[numbers[1]], numbers[4], numbers[5])
    for stretch in (one, other):
        if stretch.end < stretch.start:
            raise InputError(f"{stretch} runs backwards")
        validate_stretch(stretch, alignment)
    return one, other


def _score(field: str) -> float:
    if _THOUSANDS.fullmatch(field):
        raise InputError(f"the comma in the score {field} is ambiguous; write decimals with a point")
    try:
        score = float(field.replace(",", "."))
    except ValueError:
        score = math.nan
    if not abs(score) < 1e300:
        raise InputError(f"score must be a number, not {field[:30]!r}")
    return score
