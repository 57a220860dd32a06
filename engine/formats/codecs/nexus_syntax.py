"""The words and commands of NEXUS, and its notation for sets of columns."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...errors import InputError
from ...runtime.jobs import report
from ..records.contents import shown

QUOTED = r"'(?:[^'\n]++|'')*+'|\"[^\"\n]*+\""
_STRUCTURE = re.compile(r"[\[;'\"]")
_QUOTED = re.compile(QUOTED)
_BRACKET = re.compile(r"[\[\]]")
_WORD = re.compile(rf"{QUOTED}|[=,\\()/-]|[^\s=,\\()/-]+")
_KEYWORD = re.compile(r"\s*(\S*)")


class Command(NamedTuple):
    keyword: str  # in lower case
    rest: str  # without comments, but with their line breaks
    line: int


def commands(text: str, start: int) -> Iterator[Command]:
    line = text.count("\n", 0, start) + 1
    pieces: list[str] = []
    position = start

    def failure(cause: str, offset: int) -> InputError:
        return InputError(cause, line=text.count("\n", 0, offset) + 1)

    while found := _STRUCTURE.search(text, position):
        position = found.end()
        if found[0] == "[":
            if (position := _end_of_comment(text, position)) < 0:
                raise failure("this comment is never closed", found.start())
            pieces += [text[start : found.start()], "\n" * text.count("\n", found.start(), position)]
            start = position
        elif found[0] == ";":
            report("Reading", position, len(text))
            whole = "".join([*pieces, text[start : found.start()]])
            keyword = _KEYWORD.match(whole)
            assert keyword
            yield Command(keyword[1].lower(), whole[keyword.end() :], line + whole.count("\n", 0, keyword.end()))
            line, pieces, start = line + whole.count("\n"), [], position
        elif not text[found.start() - 1].isalnum() and (quoted := _QUOTED.match(text, found.start())):
            position = quoted.end()
    if (rest := "".join([*pieces, text[start:]])).lstrip()[:6].lower() == "matrix":
        cause = "the matrix does not end with ';'; is the file cut short?"
        raise InputError(cause, line=line + rest.rstrip().count("\n"))


def _end_of_comment(text: str, position: int) -> int:
    depth = 1
    for bracket in _BRACKET.finditer(text, position):
        depth += 1 if bracket[0] == "[" else -1
        if not depth:
            return bracket.end()
    return -1


def words(text: str) -> list[str]:
    return _WORD.findall(text)


def unquoted(word: str) -> str:
    return word[1:-1].replace("''", "'") if _QUOTED.fullmatch(word) else word


def quoted(word: str) -> str:
    return (
        word if re.fullmatch(r"[A-Za-z0-9_.|]+", word) and not word.isdigit() else "'" + word.replace("'", "''") + "'"
    )


def folded(name: str) -> str:
    """NEXUS does not tell apart letter case, nor spaces from underscores."""
    return name.lower().replace("_", " ")


def options(text: str) -> dict[str, str]:
    """`key=value` pairs; a key alone has the value `yes`."""
    pairs = re.findall(rf"([A-Za-z]++)(?:\s*+=\s*+({QUOTED}|\S+))?", text)
    return {key.lower(): unquoted(value) or "yes" for key, value in pairs}


def parse_columns(
    items: list[str], width: int, labels: Mapping[str, int], sets: Mapping[str, frozenset[int]]
) -> frozenset[int]:
    """The 0-based columns of a list such as `1-30\\3 45 60-. other_set`."""

    def number(word: str) -> int:
        value = int(word) if word.isdecimal() and len(word) < 16 else labels.get(folded(unquoted(word)), 0)
        if not 1 <= (value := width if word == "." else value) <= width:
            raise InputError(f"{shown(word)} is none of the {width:,} columns")
        return value

    columns: set[int] = set()
    waiting = [item for item in reversed(items) if item != ","]
    while waiting:
        word = waiting.pop()
        if word.lower() == "all":
            columns.update(range(width))
        elif not word.isdecimal() and (known := sets.get(folded(unquoted(word)))) is not None:
            columns |= known
        else:
            first = last = number(word)
            step = 1
            if waiting[-1:] == ["-"] and len(waiting) > 1:
                last = number(waiting[-2])
                del waiting[-2:]
            if waiting[-1:] == ["\\"] and len(waiting) > 1:
                step = number(waiting[-2])
                del waiting[-2:]
            if last < first:
                raise InputError(f"{first}-{last} runs backwards")
            columns.update(range(first - 1, last, step))
    return frozenset(columns)


def format_columns(columns: frozenset[int]) -> str:
    numbers = sorted(column + 1 for column in columns)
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
    return " ".join(parts)
