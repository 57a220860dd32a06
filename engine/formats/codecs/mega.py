"""MEGA's `.meg` files: commands that run from `!` to `;`, and rows that start with `#name`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from ...errors import InputError
from ...fileio import limits
from ...fileio.text import line_at, numbered_lines
from ...model import Markup
from ..records.contents import Contents, Record, note_skipped, require_equal_lengths, shown, wrapped
from ..records.letters import clean, fill_matches, looks_like_prose
from ..records.names import fit_names
from ..records.signs import settle_signs

SIGNATURE = re.compile(r"^[ \t]*+#(?i:mega)[ \t]*+(?=!|$)", re.MULTILINE)
_NOTE_TAGS = {"title": "DE", "description": "CC"}  # with their names in Stockholm
TAGS = tuple(_NOTE_TAGS.values())  # the annotation that MEGA has a place for

_KEYWORD = re.compile(r"!\s*+([A-Za-z]*+)")
_SETTING = re.compile(r"\b([A-Za-z]++)\s*+=\s*+(\S+)")
_OLD_TITLE = re.compile(r"title\b[: \t]*(.*)", re.IGNORECASE)  # before version 2 there were no commands
_GROUP = re.compile(r"_?\{[^{}\s]*\}$")  # as in `Human_{Mammal}`
_SYNONYMS = {"ntaxa": "nseqs", "matchchar": "identical"}
_UNTITLED = "Alignment"


@dataclass
class _Piece:
    """A `#name` and the lines below it: a whole row, or its part of one block."""

    line: int
    name: str
    lines: list[tuple[int, str]] = field(default_factory=list)


class _Reader:
    """Sorts the lines of a file into settings, notes, domains and pieces of rows."""

    def __init__(self) -> None:
        self.settings: dict[str, str] = {}
        self.file_notes: list[tuple[str, str]] = []
        self.domains: list[tuple[int, dict[str, str]]] = []  # how many pieces precede each, and what it says
        self.pieces: list[_Piece] = []
        self.skipped: list[tuple[int, str]] = []

    def read(self, text: str, first: int) -> None:
        lines = ((number, line.strip()) for number, line in numbered_lines(text) if number >= first)
        after_blank = False
        for number, line in lines:
            while line.startswith("!"):
                parts = [line]
                while ";" not in parts[-1]:
                    if (following := next(lines, None)) is None or following[1].startswith(("#", "!")):
                        raise InputError("this command does not end with ';'", line=number)
                    parts.append(following[1])
                command, _, line = " ".join(parts).partition(";")
                self._command(number, command)
                number, line = number + len(parts) - 1, line.strip()
            if line:
                self._data(number, line, after_blank)
            after_blank = not line

    def _command(self, number: int, command: str) -> None:
        found = _KEYWORD.match(command)
        assert found is not None
        keyword, rest = found[1].lower(), command[found.end() :]
        values = {_SYNONYMS.get(key.lower(), key.lower()): value for key, value in _SETTING.findall(command)}
        if keyword in _NOTE_TAGS:
            if (text := " ".join(rest.lstrip(" :=").split())) not in ("", _UNTITLED):
                self.file_notes.append((_NOTE_TAGS[keyword], text))
        elif keyword == "format":
            self.settings |= values
            if values.get("datatype", "").lower() == "distance":
                raise InputError("this is a MEGA distance matrix, not sequences", line=number)
        elif keyword in ("gene", "domain"):
            self.domains.append((len(self.pieces), values))
        else:
            self.skipped.append((number, command))

    def _data(self, number: int, line: str, after_blank: bool) -> None:
        if line.startswith("#") and not (line[1:2].isspace() and looks_like_prose(line[1:].split(None, 1)[-1])):
            name, rest = [*line[1:].split(None, 1), "", ""][:2]
            if looks_like_prose(line[1:]) and (looks_like_prose(rest) or _is_epithet(name, rest)):
                name, rest = line[1:].strip(), ""
            self.pieces.append(_Piece(number, name, [(number, rest)]))
        elif not self.pieces and (title := _OLD_TITLE.match(line)):
            self._command(number, f"!Title {title[1]}")
        elif not self.pieces or line.startswith("#") or (after_blank and looks_like_prose(line)):
            self.skipped.append((number, line))
        else:
            self.pieces[-1].lines.append((number, line))


def _is_epithet(name: str, rest: str) -> bool:
    """Whether a name's line goes on with a word, as in `#Homo sapiens`, and not with residues."""
    return re.fullmatch(r"[A-Z][a-z.]*", name) is not None and re.fullmatch(r"[a-z]{3,20}", rest) is not None


def read(text: str) -> Contents:
    """The rows of a sequential or interleaved file. Its genes and domains become character sets."""
    notes: list[str] = []
    signature = SIGNATURE.search(text)
    start = signature.end() if signature else 0
    first = line_at(text, start)
    preamble = list(enumerate(text[:start].split("\n")[:-1], 1))
    note_skipped(notes, "The text before '#MEGA' was", preamble)
    reader = _Reader()
    reader.read("\n" * (first - 1) + _without_comments(text[start:], first), first)
    if not reader.pieces:
        raise InputError("this MEGA file has no sequences; each starts with a line such as '#name'")
    note_skipped(notes, "Other commands and remarks were", reader.skipped)
    settings, pieces = reader.settings, reader.pieces
    texts = [_cells(piece, settings) for piece in pieces]
    height = _height(pieces, _size(settings, "nseqs"))
    records = [
        Record(piece.name, "".join(texts[row::height]), line=piece.line) for row, piece in enumerate(pieces[:height])
    ]
    _check_width(records, _size(settings, "nsites"), len(pieces) > height)
    _settle_identity(records, "identical" in settings, notes)
    starts = [sum(map(len, texts[:count:height])) for count, _ in reader.domains]
    sets = _column_sets([values for _, values in reader.domains], starts, len(records[0].text), notes)
    aligned = len({len(record.text) for record in records}) == 1
    return Contents(records, aligned, Markup(tuple(reader.file_notes), column_sets=sets), notes=notes)


def _without_comments(text: str, line: int) -> str:
    """Comments stand in square brackets, and may nest. Their line breaks stay, so that lines keep their numbers."""
    kept, depth, start = [], 0, 0
    for bracket in re.finditer(r"[\[\]]", text):
        if bracket[0] == "[":
            if not depth:
                kept.append(text[start : bracket.start()])
                start = bracket.start()
            depth += 1
        elif depth and not (depth := depth - 1):
            kept.append("\n" * text.count("\n", start, bracket.end()))
            start = bracket.end()
    if depth:
        raise InputError("this comment is never closed with ']'", line=line + text.count("\n", 0, start))
    return "".join([*kept, text[start:]])


def _size(settings: dict[str, str], key: str) -> int:
    """0 if the file does not say."""
    if not re.fullmatch(r"[0-9]{1,15}", value := settings.get(key, "0")):
        raise InputError(f"{key} in !Format must be a number, not {shown(value)}")
    return int(value)


def _cells(piece: _Piece, settings: dict[str, str]) -> str:
    """With the usual signs in place of the declared ones. A letter that means missing, such as N, stays."""
    signs = {"missing": "?", "identical": ".", "indel": "-"}
    table = {ord(settings[key][0]): sign for key, sign in signs.items() if settings.get(key, sign) != sign}
    table = {old: new for old, new in table.items() if not (new == "?" and (chr(old).isalpha() or chr(old) == "-"))}
    for number, line in piece.lines:
        if looks_like_prose(line):
            raise InputError(f"{shown(line)} looks like words, not residues; names cannot hold spaces", line=number)
    return "".join(clean(line.translate(table), number, keep_dots=True) for number, line in piece.lines)


def _height(pieces: list[_Piece], declared: int) -> int:
    """How many rows the pieces make. Blocks repeat all names in order, but rows may also share a name."""
    names = [_GROUP.sub("", piece.name) for piece in pieces]
    height = declared or next((row for row in range(1, len(names)) if names[row] == names[0]), len(names))
    odd = next((row for row, name in enumerate(names) if name != names[row % height]), None)
    if odd is None and len(names) % height == 0 and (declared or height > 1):
        return height
    if not declared and (height < 2 or names[height + 1 : height + 2] != names[1:2]):
        return len(names)
    if odd is None:
        cause = f"there should be {height:,} sequences, but this block ends after {len(names) % height:,}"
        raise InputError(f"{cause}; is the file cut short?", line=pieces[-1].line)
    cause = f"after {height:,} sequences, expected the row of {shown(names[odd % height])}, not {shown(names[odd])}"
    raise InputError(cause, line=pieces[odd].line)


def _check_width(records: list[Record], declared: int, interleaved: bool) -> None:
    for record in records if declared else ():
        if len(record.text) != declared:
            cause = f"{shown(record.name)} has {len(record.text):,} columns, but NSites is {declared:,}"
            raise InputError(cause, line=record.line)
    if interleaved:
        require_equal_lengths(records)


def _settle_identity(records: list[Record], declared: bool, notes: list[str]) -> None:
    if not declared:
        settle_signs(records, notes, identity_is_usual=True)
    elif "." in records[0].text:
        raise InputError("the first row cannot hold the sign for identity with the first row", line=records[0].line)
    elif dotted := [record for record in records if "." in record.text]:
        require_equal_lengths([records[0], *dotted])
        for record in dotted:
            record.text = fill_matches(record.text, records[0].text, ".")


def _column_sets(
    domains: list[dict[str, str]], starts: list[int], width: int, notes: list[str]
) -> tuple[tuple[str, frozenset[int]], ...]:
    """A gene or domain reaches to the next one. `Data` is MEGA's name for an alignment that is not divided."""
    sets: dict[str, frozenset[int]] = {}
    for values, (start, stop) in zip(domains, pairwise([*starts, width]), strict=True):
        name = "_".join(dict.fromkeys(values[key] for key in ("gene", "domain") if key in values))
        if (
            name
            and start < stop
            and values.get("property", "").lower() != "end"
            and (name, start, stop) != ("Data", 0, width)
        ):
            limits.check_memory((stop - start) * limits.MEMORY_PER_SET_MEMBER, "a character set")
            sets[name] = sets.get(name, frozenset()).union(range(start, stop))
    if any("codonstart" in values or values.get("property", "").lower() in ("coding", "exon") for values in domains):
        notes.append("Which parts are coding, and in which frame, is not kept.")
    return tuple(sets.items())


def write(contents: Contents) -> Iterator[str]:
    """Sequential, with every letter spelled out."""
    fit_names(contents, "MEGA", _spelled)
    texts = {tag: " ".join(text for own, text in contents.markup.notes if own == tag) for tag in TAGS}
    title, description = (re.sub(r"[;\[\]\n]", " ", texts[tag]).strip() for tag in TAGS)
    kind = {"protein": "Protein", "dna": "DNA", "rna": "RNA"}[contents.alphabet]
    yield f"#MEGA\n!Title {title or _UNTITLED};\n"
    if description:
        yield f"!Description {description};\n"
    yield f"!Format DataType={kind} NSeqs={len(contents.records)} NSites={contents.width}"
    yield " Identical=. Missing=? Indel=-;\n"
    for record in contents.records:
        yield f"\n#{record.name}\n{wrapped(record.text)}\n"


def _spelled(name: str) -> str:
    """With only the characters that MEGA's manual allows in a label. A group in braces at its end stays."""
    group = found[0] if (found := _GROUP.search(name)) and not re.search(r"[\[\]]", found[0]) else ""
    label = re.sub(r"[^A-Za-z0-9+._*:()|\\/-]", "_", name.removesuffix(group))
    return (label.lstrip("_*:()|\\/") or "sequence") + group
