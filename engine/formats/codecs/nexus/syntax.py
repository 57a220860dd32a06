"""The words, commands and blocks of NEXUS."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ....errors import InputError
from ....runtime.jobs import report

QUOTED = r"'(?:[^'\n]++|'')*+'|\"[^\"\n]*+\""
NAME = re.compile(rf"\s*+({QUOTED}|\S+)")

_SIGNATURE = re.compile(r"^[ \t]*#NEXUS", re.IGNORECASE | re.MULTILINE)
_STRUCTURE = re.compile(r"[\[;'\"]")
_QUOTED = re.compile(QUOTED)
_BRACKET = re.compile(r"[\[\]]")
_KEYWORD = re.compile(r"\s*+([A-Za-z_]++|\S*+)")
_BEGIN = re.compile(r"(?<!\S)begin\s++(\S++)\s*+\Z", re.IGNORECASE)
_OPTION = re.compile(rf"([A-Za-z]++)(?:\s*+=\s*+({QUOTED}|(?i:mixed)\s*+\([^()]*+\)|[^\s,]++))?")
_PLAIN_WORD = re.compile(r"[A-Za-z0-9_.|]+")


class Command(NamedTuple):
    """What stands between two semicolons."""

    keyword: str  # in lower case
    rest: str  # without comments, but with their line breaks
    line: int


@dataclass
class Block:
    """The commands from BEGIN to END. Those outside any block form one without a name."""

    name: str  # in lower case
    place: int  # among the blocks of the file
    commands: list[Command] = field(default_factory=list)

    def find(self, *keywords: str) -> list[Command]:
        """Its commands with these keywords."""
        return [command for command in self.commands if command.keyword in keywords]

    def options(self, *keywords: str) -> dict[str, str]:
        """The `key=value` pairs of all its commands with these keywords."""
        return {key: value for command in self.find(*keywords) for key, value in options(command.rest).items()}

    @property
    def title(self) -> str:
        """The name by which other blocks refer to this one, folded; empty if it has none."""
        return next((folded(unquoted(command.rest.strip())) for command in self.find("title")), "")


def blocks(text: str, notes: list[str]) -> list[Block]:
    """All blocks of a file, in order."""
    signature = _SIGNATURE.search(text)
    found = [Block("", 0)]
    for command in _commands(text, signature.end() if signature else 0, notes):
        ends = command.keyword in ("end", "endblock")
        if command.keyword == "begin":
            found.append(Block("".join(command.rest.lower().split()[:1]), len(found)))
        elif (ends or not found[-1].name) and (begin := _BEGIN.search(command.rest)):  # after a remark, or a bare END
            found.append(Block(begin[1].lower(), len(found)))
        elif ends:
            found.append(Block("", len(found)))
        elif command.keyword:
            found[-1].commands.append(command)
    return found


def _commands(text: str, start: int, notes: list[str]) -> Iterator[Command]:
    line = text.count("\n", 0, start) + 1
    pieces: list[str] = []
    position = start

    def command() -> Command:
        keyword = _KEYWORD.match(whole)
        assert keyword
        return Command(keyword[1].lower(), whole[keyword.end() :], line + whole.count("\n", 0, keyword.end()))

    while found := _STRUCTURE.search(text, position):
        position = found.end()
        if found[0] == "[":
            if (position := _end_of_comment(text, position)) < 0:
                raise InputError("this comment is never closed", line=text.count("\n", 0, found.start()) + 1)
            pieces += [text[start : found.start()], "\n" * text.count("\n", found.start(), position)]
            start = position
        elif found[0] == ";":
            report("Reading", position, len(text))
            whole = "".join([*pieces, text[start : found.start()]])
            yield command()
            line, pieces, start = line + whole.count("\n"), [], position
        elif not text[found.start() - 1].isalnum() and (quoted := _QUOTED.match(text, found.start())):
            position = quoted.end()
    whole = "".join([*pieces, text[start:]])
    if (unfinished := command()).keyword == "matrix":
        cause = "the matrix does not end with ';'; is the file cut short?"
        raise InputError(cause, line=line + whole.rstrip().count("\n"))
    if unfinished.keyword not in ("", "end", "endblock"):
        notes.append(f"The text from line {unfinished.line} on has no ';' and was skipped; is the file cut short?")


def _end_of_comment(text: str, position: int) -> int:
    depth = 1
    for bracket in _BRACKET.finditer(text, position):
        depth += 1 if bracket[0] == "[" else -1
        if not depth:
            return bracket.end()
    return -1


def unquoted(word: str) -> str:
    """The text of a word that may stand in quotes."""
    return word[1:-1].replace("''", "'") if _QUOTED.fullmatch(word) else word


def quoted(word: str) -> str:
    """In single quotes if it holds a space or punctuation."""
    return word if _PLAIN_WORD.fullmatch(word) else "'" + word.replace("'", "''") + "'"


def folded(name: str) -> str:
    """The form in which names are compared: NEXUS does not tell apart letter case, nor spaces from underscores."""
    return name.lower().replace("_", " ")


def options(text: str) -> dict[str, str]:
    """`key=value` pairs, with keys in lower case; a key alone has the value `yes`."""
    return {key.lower(): unquoted(value) or "yes" for key, value in _OPTION.findall(text)}
