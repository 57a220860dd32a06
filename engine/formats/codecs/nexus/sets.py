"""Reading the commands that name columns or rows: sets, partitions and exclusions."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ....errors import InputError
from ....fileio import limits
from ....model import Markup
from ....model.markup import ColumnSets
from ...records.contents import shown
from .lists import Members
from .syntax import NAME, QUOTED, Command, folded, options, unquoted

COLUMN_COMMANDS = ("charset", "charpartition", "codonposset", "exset", "eliminate")
MRBAYES_COLUMN_COMMANDS = ("partition", "exclude", "include")

_DEFINITION = re.compile(rf"\s*+(\*?)\s*+({QUOTED}|[^\s=(]++)([^=(]*+(?:\([^)]*+\))?\s*+)=(.*)", re.DOTALL)
_PART = re.compile(rf"(?:{QUOTED}|\{{[^{{}}]*+\}}|[^,])++")  # the parameters of a model, in braces, have commas too
_LABELLED_PART = re.compile(rf"\s*+({QUOTED}|[^:]++)\s*+:(.*)", re.DOTALL)
_CODON_POSITIONS = {"1": "pos1", "2": "pos2", "3": "pos3", "n": "noncoding", "?": "unknown"}


class Definition(NamedTuple):
    """A command of the form `KEYWORD [*] name [(qualifiers)] = body`."""

    name: str
    in_force: bool  # marked with `*`
    qualifiers: dict[str, str]
    body: str


def definition_in(command: Command) -> Definition:
    """The parts of a command that defines a set or a partition."""
    if not (parts := _DEFINITION.match(command.rest)):
        raise InputError("it needs a name and '='")
    return Definition(unquoted(parts[2]), bool(parts[1]), options(re.sub(r"^\s*\(|\)\s*$", " ", parts[3])), parts[4])


@dataclass
class SetReader:
    """Collects what the commands say, in their order, since one may refer to an earlier one."""

    columns: Members
    taxa: Members
    row_names: list[str | None]  # of each taxon; None if it has no row in the matrix
    notes: list[str]

    def __post_init__(self) -> None:
        self.mask: frozenset[int] = frozenset()
        self._column_sets: dict[str, tuple[str, frozenset[int]]] = {}  # these three by folded name
        self._partitions: dict[str, tuple[str, ColumnSets]] = {}
        self._row_sets: dict[str, tuple[str, frozenset[str]]] = {}
        self._chosen_partition = ""

    def read(self, command: Command) -> None:
        """A command that cannot be understood is skipped, with a note."""
        limits.check_memory(self.columns.count * limits.MEMORY_PER_SET_MEMBER, "a character set", command.line)
        readers: dict[str, Callable[[Command], None]] = {
            "charset": self._read_column_set,
            "taxset": self._read_row_set,
            "exset": self._read_exclusion_set,
            "partition": self._read_mrbayes_partition,
            **dict.fromkeys(("charpartition", "codonposset"), self._read_partition),
            **dict.fromkeys(("eliminate", "exclude", "include"), self._read_exclusion),
        }
        try:
            readers[command.keyword](command)
        except InputError as error:
            self.notes.append(f"The {command.keyword.upper()} at line {command.line} was skipped: {error.cause}.")

    def choose_partition(self, name: str) -> None:
        """The partition that is in force comes first."""
        self._chosen_partition = folded(name)

    def markup(self, datatype: str | None) -> Markup:
        """All that has been read, but for the mask."""
        chosen_first = sorted(self._partitions, key=lambda key: key != self._chosen_partition)
        return Markup(
            column_sets=tuple(self._column_sets.values()),
            partitions=tuple(self._partitions[key] for key in chosen_first),
            row_sets=tuple(self._row_sets.values()),
            datatype=datatype,
        )

    def _read_column_set(self, command: Command) -> None:
        definition = definition_in(command)
        self._define_columns(definition.name, _members(definition, self.columns), command)

    def _define_columns(self, name: str, columns: frozenset[int], command: Command) -> None:
        self._note_redefinition(self.columns.sets.get(folded(name), columns) != columns, shown(name), command)
        self.columns.sets[folded(name)] = columns
        self._column_sets[folded(name)] = name, columns

    def _read_row_set(self, command: Command) -> None:
        definition = definition_in(command)
        name, taxa = definition.name, _members(definition, self.taxa)
        self._note_redefinition(self.taxa.sets.get(folded(name), taxa) != taxa, shown(name), command)
        self.taxa.sets[folded(name)] = taxa
        self._row_sets[folded(name)] = name, frozenset(filter(None, (self.row_names[taxon] for taxon in taxa)))

    def _read_exclusion_set(self, command: Command) -> None:
        definition = definition_in(command)
        columns = _members(definition, self.columns)
        if definition.in_force:
            self._note_redefinition(self.mask not in (frozenset(), columns), "the mask", command)
            self.mask = columns
        elif columns:
            self._define_columns(definition.name, columns, command)
            self.notes.append(
                f"The EXSET {shown(definition.name)} (line {command.line}) has no '*' and so is not in force. "
                "It is kept as a character set, not as the mask."
            )

    def _read_exclusion(self, command: Command) -> None:
        columns = self.columns.parse(command.rest)
        mask = self.mask - columns if command.keyword == "include" else self.mask | columns
        if mask != self.mask:
            self.notes.append(f"The {command.keyword.upper()} at line {command.line} was applied to the mask.")
        self.mask = mask

    def _read_partition(self, command: Command) -> None:
        definition = definition_in(command)
        parts = self._vector_parts(definition) if "vector" in definition.qualifiers else self._parts(definition.body)
        if command.keyword == "codonposset":
            parts = tuple((_CODON_POSITIONS.get(label.lower(), label), columns) for label, columns in parts)
            self.notes.append(f"The CODONPOSSET at line {command.line} is kept as a partition.")
        key = folded(definition.name)
        differs = key in self._partitions and self._partitions[key][1] != parts
        self._note_redefinition(differs, shown(definition.name), command)
        self._partitions[key] = definition.name, parts
        if definition.in_force:
            self.choose_partition(definition.name)

    def _parts(self, body: str) -> ColumnSets:
        """`label: list, label: list`. IQ-TREE's labels are models, so they may repeat."""
        parts: list[tuple[str, frozenset[int]]] = []
        for piece in filter(str.strip, _PART.findall(body)):
            if labelled := _LABELLED_PART.match(piece):
                parts.append((unquoted(labelled[1].strip()), frozenset()))
                piece = labelled[2]
            elif not parts:
                raise InputError("each part needs a name and ':'")
            if piece.strip().lower() == "remainder":
                columns = frozenset(range(self.columns.count)).difference(*(taken for _, taken in parts))
            else:
                columns = self.columns.parse(piece)
            parts[-1] = parts[-1][0], parts[-1][1] | columns
        return tuple(parts)

    def _vector_parts(self, definition: Definition) -> ColumnSets:
        """The label of each column in turn."""
        labels = [unquoted(label) for label in NAME.findall(definition.body.rstrip())]
        if len(labels) != self.columns.count:
            labels = _vector(definition.body, self.columns)
        parts: dict[str, set[int]] = {}
        for column, label in enumerate(labels):
            parts.setdefault(label, set()).add(column)
        return tuple((label, frozenset(columns)) for label, columns in parts.items())

    def _read_mrbayes_partition(self, command: Command) -> None:
        """`name = 2: list, list`. Its parts have no labels, so a CHARPARTITION of the same name is kept instead."""
        definition = definition_in(command)
        lists = [piece.strip() for piece in definition.body.partition(":")[2].split(",")]
        if not all(lists):
            raise InputError("it needs the number of parts, ':' and a list for each part")
        parts = tuple(
            (piece if folded(piece) in self.columns.sets else f"part{number}", self.columns.parse(piece))
            for number, piece in enumerate(lists, 1)
        )
        self._partitions.setdefault(folded(definition.name), (definition.name, parts))

    def _note_redefinition(self, differs: bool, what: str, command: Command) -> None:
        if differs:
            self.notes.append(f"Line {command.line} defines {what} again, and replaces the earlier definition.")


def _members(definition: Definition, members: Members) -> frozenset[int]:
    if "vector" not in definition.qualifiers:
        return members.parse(definition.body)
    if others := set(flags := _vector(definition.body, members)) - {"0", "1"}:
        raise InputError(f"a vector holds only 0 and 1, not {shown(min(others))}")
    return frozenset(place for place, flag in enumerate(flags) if flag == "1")


def _vector(body: str, members: Members) -> list[str]:
    if len(marks := list("".join(body.split()))) != members.count:
        raise InputError(f"its vector has {len(marks):,} entries for {members.count:,} {members.noun}")
    return marks
