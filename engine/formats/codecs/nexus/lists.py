"""NEXUS's notation for a list of columns or rows, such as `1-30\\3 45 60-. other_set`."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ....errors import InputError
from ...records.contents import shown
from .syntax import QUOTED, folded, unquoted

_CHUNK = re.compile(rf"(?:(?<!\w)(?:{QUOTED})|[^\s,])++")
_WORD = re.compile(rf"{QUOTED}|[\\-]|[^\\-]+")
_MOST_DIGITS = 15  # Python refuses to convert very long numbers


@dataclass
class Members:
    """The columns, or the rows, that a list may name by number, by label or through an earlier set."""

    count: int
    noun: str = "columns"
    labels: Mapping[str, int] = field(default_factory=dict)  # as written or folded -> number, from 1
    sets: dict[str, frozenset[int]] = field(default_factory=dict)  # folded name -> members, from 0

    def parse(self, text: str) -> frozenset[int]:
        """The members of a list, from 0."""
        members: set[int] = set()
        waiting = self._words(text)[::-1]

        def operand(operator: str) -> str | None:
            if len(waiting) < 2 or waiting[-1] != operator:
                return None
            waiting.pop()
            return waiting.pop()

        while waiting:
            word = waiting.pop()
            if not word.isdecimal() and (known := self.sets.get(folded(unquoted(word)))) is not None:
                members |= known
                continue
            if word.lower() == "all":
                first, last = 1, self.count
            else:
                first, last = self._number(word), self._number(operand("-") or word)
            if last < first:
                raise InputError(f"{first}-{last} runs backwards")
            if not (step := whole_number(stride := operand("\\") or "1")):
                raise InputError(f"{shown(stride)} is no step")
            members.update(range(first - 1, last, step))
        return frozenset(members)

    def _words(self, text: str) -> list[str]:
        """A hyphen makes a range, unless it lies inside a known name."""
        words = []
        for chunk in _CHUNK.findall(text):
            known = folded(chunk) in self.sets or folded(chunk) in self.labels
            words += [chunk] if known and not chunk.replace("-", "").isdecimal() else _WORD.findall(chunk)
        return words

    def _number(self, word: str) -> int:
        name = unquoted(word)
        number = self.count if word == "." else whole_number(word) or self.labels.get(name)
        if not 1 <= (number := number or self.labels.get(folded(name), 0)) <= self.count:
            raise InputError(f"{shown(word)} is none of the {self.count:,} {self.noun}")
        return number


def whole_number(word: str) -> int:
    """0 if it is none."""
    return int(word) if word.isdecimal() and len(word) <= _MOST_DIGITS else 0


def format_list(members: Iterable[int], between: str = " ") -> str:
    """Members that count from 0, as ranges that count from 1. Evenly spaced ones get a step, as in `3-30\\3`."""
    numbers = sorted(member + 1 for member in members)
    parts, start = [], 0
    while start < len(numbers):
        stop = start + 1
        step = numbers[stop] - numbers[start] if stop < len(numbers) else 1
        while stop < len(numbers) and numbers[stop] - numbers[stop - 1] == step:
            stop += 1
        if stop - start < (2 if step == 1 else 3):
            parts.append(str(numbers[start]))
            stop = start + 1
        else:
            parts.append(f"{numbers[start]}-{numbers[stop - 1]}" + (f"\\{step}" if step > 1 else ""))
        start = stop
    return between.join(parts)
