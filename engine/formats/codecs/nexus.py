"""NEXUS: the first matrix of sequences, and its character sets."""

import re
from collections.abc import Iterator

from ...errors import InputError
from ...fileio import limits
from ...model import Markup
from ...runtime.jobs import check_cancelled
from ...scoring.alphabet import BASE_CODES
from ..records.contents import Contents, Record, listed, shown
from ..records.letters import clean, fill_matches
from .nexus_syntax import (
    QUOTED,
    Command,
    commands,
    folded,
    format_columns,
    options,
    parse_columns,
    quoted,
    unquoted,
    words,
)

SIGNATURE = re.compile(r"^[ \t]*#NEXUS", re.IGNORECASE | re.MULTILINE)
_NAME = re.compile(rf"\s*+({QUOTED}|\S+)")
_CELLS = re.compile(r"\s*+((?:[^\s{(]++|[{(][^{}()\n]*+[})]?)++)")
_CHOICE = re.compile(r"[{(]([A-Za-z ,]+)[})]")
_CODE_OF = {frozenset(bases): code for code, bases in BASE_CODES.items() if code not in "XU"}
_READ_BLOCKS = ("data", "characters", "taxa", "sets")


def read(text: str) -> Contents:
    signature = SIGNATURE.search(text)
    block, matrix = "", None
    notes: list[str] = []
    settings: dict[str, str] = {}
    taxa: list[str] = []
    labels: dict[str, int] = {}
    sets: list[Command] = []
    skipped: dict[str, None] = {}
    for command in commands(text, signature.end() if signature else 0):
        if command.keyword == "begin" or (not block and "begin" in command.rest.lower().split()):  # after a note
            block = "".join(command.rest.lower().split()[-1:])
            if block not in _READ_BLOCKS:
                skipped[shown(block)] = None
        elif command.keyword == "charset":
            sets.append(command)
        elif block not in ("data", "characters", "taxa"):
            continue
        elif matrix is not None:
            if command.keyword == "matrix":
                notes.append(f"Only the first matrix was read; another starts at line {command.line}.")
        elif command.keyword in ("dimensions", "format"):
            settings |= options(command.rest)
        elif command.keyword == "taxlabels":
            taxa = [unquoted(name) for name in _NAME.findall(command.rest.rstrip())]
        elif command.keyword in ("charlabels", "charstatelabels"):
            labels = _column_labels(words(command.rest))
        elif command.keyword == "matrix":
            matrix = _Matrix(command, settings, taxa, notes)
    if matrix is None:
        raise InputError("this NEXUS file has no DATA or CHARACTERS block with a matrix")
    records = matrix.records()
    if skipped:
        notes.append(f"Apart from character sets, these NEXUS blocks are not kept: {listed(skipped)}.")
    return Contents(records, True, Markup(column_sets=_column_sets(sets, matrix.width, labels, notes)), notes=notes)


class _Matrix:
    def __init__(self, command: Command, settings: dict[str, str], taxa: list[str], notes: list[str]) -> None:
        self.text, self.line, self.settings, self.notes = command.rest.rstrip(), command.line, settings, notes
        self.kind = settings.get("datatype", "dna").lower()
        self.height, self.width = self._size("ntax") or len(taxa), self._size("nchar")
        unlabelled = self._is_on("nolabels") or settings.get("labels", "yes").lower() in ("no", "false")
        self.taxa, self.labelled, self.choices = taxa, not unlabelled, 0
        if not self.width:
            raise InputError("the matrix needs a DIMENSIONS command with NCHAR above it", line=self.line)
        if self.kind in ("standard", "continuous", "restriction") and re.search(r"\s[0-9?.-]*[0-9]{2}", self.text):
            raise InputError(f"the matrix holds {self.kind} characters, not sequences", line=self.line)
        if max(self.height, 1) * self.width > len(self.text) and self.height * self.width > 10**6:
            claim = f"{self.height:,} sequences of {self.width:,} columns"
            raise InputError(f"DIMENSIONS announces {claim}, which the matrix does not hold", line=self.line)
        limits.check_shape(self.height, self.width, self.line)
        self.match = settings.get("matchchar", ".")[:1]
        symbols = {settings.get("missing", "?"): "?", self.match: ".", settings.get("gap", "-"): "-", "~": "-"}
        self.symbols = {old: new for old, new in symbols.items() if old != new and not (new == "?" and old.isalpha())}
        if self.symbols.get("-") == "?":
            del self.symbols["-"]

    def _size(self, key: str) -> int:
        value = self.settings.get(key, "0")
        if not value.isdecimal() or len(value) > 30:
            raise InputError(f"{key.upper()} must be a number, not {shown(value)}", line=self.line)
        return int(value)

    def _is_on(self, key: str) -> bool:
        return self.settings.get(key, "no").lower() not in ("no", "false")

    def records(self) -> list[Record]:
        if self._is_on("transpose"):
            records = self._transposed()
        elif self._is_on("interleave"):
            records = self._checked(self._interleaved())
        else:
            try:
                records = self._checked(self._sequential(self.width))
            except InputError as error:
                try:
                    records = self._checked(self._interleaved())  # hand-made files often forget to say so
                except InputError:
                    raise error from None
        first = records[0].text
        if "." in first and "matchchar" in self.settings:
            raise InputError("the first row cannot hold the match character", line=records[0].line)
        if "matchchar" not in self.settings and (dotted := next((r for r in records if "." in r.text), None)):
            meaning = "gaps" if "." in first else "the letter of the first row"
            self.notes.append(f"Dots (first at line {dotted.line}) are not declared, and were read as {meaning}.")
        for record in records:
            record.text = record.text.replace(".", "-") if "." in first else fill_matches(record.text, first, ".")
        if self.choices:
            self.notes.append("Choices of residues in brackets were read as ambiguity codes.")
        return records

    def _cells(self, text: str, line: int) -> str:
        if "{" in text or "(" in text:
            text, count = _CHOICE.subn(self._ambiguity_code, text)
            self.choices += count
        if any(symbol in text for symbol in self.symbols):
            text = text.translate({ord(old[0]): new for old, new in self.symbols.items()})
        return clean(text, line, keep_dots=True)

    def _ambiguity_code(self, choice: re.Match[str]) -> str:
        letters = frozenset(choice[1].upper().replace("U", "T")) - {" ", ","}
        if len(letters) == 1:
            return choice[1].strip(" ,")[0]
        return "X" if self.kind == "protein" else _CODE_OF.get(letters, "N")

    def _taxon(self, row: int, line: int) -> str:
        if row >= len(self.taxa):
            raise InputError("a matrix without labels needs a name in TAXLABELS for each row", line=line)
        return self.taxa[row]

    def _sequential(self, width: int) -> list[Record]:
        records: list[Record] = []
        text, position, line = self.text, 0, self.line
        while found := _NAME.match(text, position):
            check_cancelled()
            first = line + text.count("\n", position, found.start(1))
            if self.labelled:
                name, position, line = unquoted(found[1]), found.end(), first
            else:
                name = "" if self._is_on("transpose") else self._taxon(len(records), first)
            pieces, length = [], 0
            while length < width and (found := _CELLS.match(text, position)):
                line, position = line + text.count("\n", position, found.start(1)), found.end()
                pieces.append(self._cells(found[1], line))
                length += len(pieces[-1])
            records.append(Record(name, "".join(pieces), line=first))
            self._check_length(records[-1], width)
        return records

    def _interleaved(self) -> list[Record]:
        records: list[Record] = []
        pieces: list[list[str]] = []
        row_of: dict[str, int] = {}
        lines = ((number, line) for number, line in enumerate(self.text.split("\n"), self.line) if line.strip())
        for index, (number, line) in enumerate(lines):
            check_cancelled()
            if self.labelled and (found := _NAME.match(line)):
                name, line = unquoted(found[1]), line[found.end() :]
            else:
                name = self._taxon(index % max(self.height, 1), number)
            if len(records) < self.height or (not self.height and folded(name) not in row_of):
                row_of.setdefault(folded(name), len(records))
                records.append(Record(name, "", line=number))
                pieces.append([])
                row = len(records) - 1
            elif records[row := index % len(records)].name != name:
                if folded(name) not in row_of:
                    raise InputError(f"{shown(name)} is none of the {len(records):,} sequences above", line=number)
                row = row_of[folded(name)]
            pieces[row].append(self._cells(line, number))
        for record, row_pieces in zip(records, pieces, strict=True):
            record.text = "".join(row_pieces)
        return records

    def _transposed(self) -> list[Record]:
        columns = [record.text for record in self._sequential(max(self.height, 1))]
        rows = enumerate(zip(*columns, strict=True))
        return self._checked(
            [Record(self._taxon(row, self.line), "".join(cells), line=self.line) for row, cells in rows]
        )

    def _checked(self, records: list[Record]) -> list[Record]:
        for record in records:
            self._check_length(record, self.width)
        if not records or len(records) != (self.height or len(records)):
            raise InputError(f"the matrix has {len(records):,} sequences, but NTAX is {self.height:,}", line=self.line)
        return records

    def _check_length(self, record: Record, width: int) -> None:
        if len(record.text) != width:
            raise InputError(f"{shown(record.name)} does not have the {width:,} columns of NCHAR", line=record.line)


def _column_labels(items: list[str]) -> dict[str, int]:
    """Either `1 first, 5 fifth` or a plain list."""
    if not (items and items[0].isdecimal()):
        return {folded(unquoted(item)): number for number, item in enumerate(items, 1)}
    triples = zip([",", *items], items, items[1:], strict=False)
    return {folded(unquoted(c)): int(b) for a, b, c in triples if a == "," and b.isdecimal() and len(b) < 16}


def _column_sets(
    definitions: list[Command], width: int, labels: dict[str, int], notes: list[str]
) -> tuple[tuple[str, frozenset[int]], ...]:
    sets: dict[str, frozenset[int]] = {}
    names: dict[str, str] = {}
    for command in definitions:
        limits.check_memory(width * limits.MEMORY_PER_SET_MEMBER, "a character set", command.line)
        parts = re.match(rf"\s*+\*?\s*+({QUOTED}|[^\s=(]+)([^=(]*+(?:\([^)]*+\))?\s*+)=(.*)", command.rest, re.DOTALL)
        try:
            if parts is None:
                raise InputError("it needs a name and '='")
            name, flags = unquoted(parts[1]), "".join(parts[3].split())
            if "vector" in parts[2].lower():
                sets[folded(name)] = frozenset(column for column, flag in enumerate(flags[:width]) if flag == "1")
            else:
                sets[folded(name)] = parse_columns(words(parts[3]), width, labels, sets)
            names[folded(name)] = name
        except InputError as error:
            notes.append(f"The character set at line {command.line} was skipped: {error.cause}.")
    return tuple((names[key], columns) for key, columns in sets.items())


def write(contents: Contents) -> Iterator[str]:
    names = [quoted(record.name) for record in contents.records]
    margin = max(map(len, names))
    yield f"#NEXUS\n\nbegin data;\n  dimensions ntax={len(names)} nchar={contents.width};\n"
    yield f"  format datatype={contents.alphabet} missing=? gap=-;\n  matrix\n"
    yield from (f"{name:<{margin}}  {record.text}\n" for name, record in zip(names, contents.records, strict=True))
    yield "  ;\nend;\n"
    if sets := [(name, columns) for name, columns in contents.markup.column_sets if columns]:
        yield "\nbegin sets;\n"
        yield from (f"  charset {quoted(name)} = {format_columns(columns)};\n" for name, columns in sets)
        yield "end;\n"
