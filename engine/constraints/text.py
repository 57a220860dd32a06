"""The language of .pins files: the inverse of `str(constraint)`."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import Any

from ..errors import InputError
from ..fileio.text import numbered_lines, tidy
from ..model import Alignment, Stretch
from .kinds import KINDS, OPTION_PREFIXES, Constraint, Lock
from .validate import validate

# Single quotes open only a word or a label, so that names such as 5'UTR need no quoting.
_PIECE = re.compile(
    r"""(?P<space>\s+) | (?P<comment>\#.*) | "(?P<double>(?:[^"]|"")*+)"
    | (?:(?<!\S)|(?<=\slabel=))(?:'(?P<single>(?:[^']|'')*+)'|(?P<open_single>'))
    | (?P<open_double>") | (?P<bare>label=|[^\s"\#]+)""",
    re.VERBOSE,
)
_POSITIONS = re.compile(r"(-?[0-9]{1,15})(?:(?:[-–]|\.\.)([0-9]{1,15}))?")
_LOCKED = re.compile(r"([0-9]{1,15})=([x-]+)")
_SWITCH = {"yes": True, "true": True, "on": True, "1": True, "no": False, "false": False, "off": False, "0": False}


def parse_constraint(line: str, *, verbatim: bool = False) -> Constraint:
    """The constraint on one line. Its names and positions are not checked against any alignment.

    `verbatim` is for a line that `str(constraint)` made, whose names may hold any character.
    """
    if not verbatim and "\n" in (line := tidy(line).strip()):
        raise InputError("give one constraint at a time, on one line")
    words = _split(line)
    if not words:
        raise InputError("expected a constraint, such as: pin A:10 B:12")
    return _build(words)


def parse_place(text: str) -> Stretch:
    """One stretch, as a constraint spells it. With nothing else on the line, a name needs no quotes."""
    words = [word for word, _ in _split(text)] if text.lstrip().startswith(('"', "'")) else [text.strip()]
    name, colon, position = " ".join(words).rpartition(":")
    if not (colon and (place := _POSITIONS.fullmatch(position))):
        raise InputError(f"{_shown(text)} is no place; write NAME:10 or NAME:10-20")
    return Stretch(name, int(place[1]), int(place[2] or place[1]))


def parse_constraints(text: str, alignment: Alignment, source: str | None = None) -> list[Constraint]:
    """The validated constraints of a whole file. `source` names it in errors."""
    return [constraint for _, constraint in numbered_constraints(text, alignment, source)]


def numbered_constraints(text: str, alignment: Alignment, source: str | None) -> Iterator[tuple[int, Constraint]]:
    """Each validated constraint of a file, with the number of its line."""
    for number, line in numbered_lines(tidy(text)):
        try:
            if words := _split(line):
                constraint = _build(words)
                validate(constraint, alignment)
                yield number, constraint
        except InputError as error:
            raise InputError(error.cause, source, number) from None


def parse_weight(text: str) -> float:
    """The number in `text`. Whether it is positive is for the constraint to check."""
    try:
        return float(text)
    except ValueError:
        hint = "; write decimals with a point" if "," in text else ""
        raise InputError(f"a weight must be a positive number, not {_shown(text)}{hint}") from None


def format_constraints(constraints: Iterable[Constraint]) -> str:
    """The text of a .pins file."""
    return "".join(f"{constraint}\n" for constraint in constraints)


def _split(line: str) -> list[tuple[str, bool]]:
    """Each word without its quotes, and whether it began with one."""
    if '"' not in line and "'" not in line:
        return [(word, False) for word in line.partition("#")[0].split()]
    words: list[tuple[str, bool]] = []
    in_word = False
    for piece in _PIECE.finditer(line):
        role = piece.lastgroup or ""
        if role.startswith("open"):
            raise InputError(f"the quote {piece[0]} is never closed")
        if role in ("space", "comment"):
            in_word = False
            continue
        text = piece[role] if role == "bare" else piece[role].replace(piece[0][0] * 2, piece[0][0])
        start, was_quoted = words.pop() if in_word else ("", role != "bare")
        words.append((start + text, was_quoted))
        in_word = True
    return words


def _build(words: list[tuple[str, bool]]) -> Constraint:
    kind = KINDS.get(words[0][0].lower())
    if kind is None:
        raise InputError(_unknown_kind(words[0][0]))
    stretches, layouts = [], []
    options: dict[str, Any] = {}
    for word, was_quoted in words[1:]:
        name, colon, position = word.rpartition(":")
        place = (_LOCKED if kind is Lock else _POSITIONS).fullmatch(position) if colon else None
        if word.startswith(OPTION_PREFIXES) and not (was_quoted and place):
            _set_option(options, word)
        elif place is None:
            raise InputError(_not_a_place(word, kind))
        elif kind is Lock:
            stretches.append(Stretch(name, int(place[1]), int(place[1]) + place[2].count("x") - 1))
            layouts.append(place[2])
        else:
            stretches.append(Stretch(name, int(place[1]), int(place[2] or place[1])))
    return Lock(tuple(stretches), tuple(layouts), **options) if kind is Lock else kind(tuple(stretches), **options)


def _set_option(options: dict[str, Any], word: str) -> None:
    key, _, value = word.partition("=")
    if key in options:
        raise InputError(f"{key} is given twice")
    if key == "weight":
        options[key] = parse_weight(value)
    elif key == "enabled":
        if value.lower() not in _SWITCH:
            raise InputError(f"enabled must be yes or no, not {_shown(value)}")
        options[key] = _SWITCH[value.lower()]
    else:
        options[key] = value


def _unknown_kind(word: str) -> str:
    close = get_close_matches(word.lower(), KINDS, n=1)
    hint = f"did you mean '{close[0]}'?" if close else f"a line starts with one of {', '.join(KINDS)}"
    return f"{_shown(word)} is no kind of constraint; {hint}"


def _not_a_place(word: str, kind: type[Constraint]) -> str:
    if "=" in word and ":" not in word:
        return f"{_shown(word)} is no option; the options are {', '.join(OPTION_PREFIXES)}"
    if kind is Lock:
        return f"{_shown(word)} is no locked row; write NAME:10=xx-x, with x for a residue and - for a gap"
    hint = "" if ":" in word else ", and put a name or label that holds a space in quotes"
    return f"{_shown(word)} is no place; write NAME:10 or NAME:10-20{hint}"


def _shown(word: str) -> str:
    return repr(word if len(word) <= 60 else word[:60] + "…")
