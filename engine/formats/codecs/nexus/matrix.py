"""The rows of a DATA or CHARACTERS block, in any of its layouts."""

import re
from itertools import islice

from ....errors import InputError
from ....fileio import limits
from ....model import Sequence
from ....runtime.jobs import check_cancelled
from ....scoring.alphabet import detect_alphabet
from ...records.contents import Record, listed, shown
from ...records.letters import fill_matches
from .datatypes import LETTERS, TypedRun, kinds_in, spelled, typed_runs
from .lists import whole_number
from .symbols import MATCH, Symbols
from .syntax import NAME, Block, folded, unquoted

_CELLS = re.compile(r"\s*+((?:[^\s{(]++|[{(][^{}()\n]*+[})]?)++)")
_NUMBERED_STATES = re.compile(r"\S[ \t]++[?.-]*+[0-9][0-9?.{(-]|\S[ \t]++[0-9?-][ \t]++[0-9]")
_FORMAT_OPTIONS = (
    *("datatype", "gap", "missing", "matchchar", "symbols", "equate", "respectcase"),
    *("interleave", "transpose", "labels", "nolabels", "notokens"),
)
_SHORTEST_ABBREVIATION = 3  # MrBayes takes `inter` for INTERLEAVE
_SMALL_MATRIX = 10**6  # cells; so few are read whatever DIMENSIONS says, to find the row that is at fault


def format_of(block: Block) -> dict[str, str]:
    """The options of its FORMAT command, under their full names."""

    def in_full(key: str) -> str:
        fitting = (option for option in _FORMAT_OPTIONS if option.startswith(key) or key == f"{option}d")
        return next(fitting, key) if len(key) >= _SHORTEST_ABBREVIATION else key

    return {in_full(key): value for key, value in block.options("format").items()}


def other_characters(block: Block) -> str | None:
    """The type of what the block's matrix holds besides sequences, if anything, such as `standard`."""
    datatype = format_of(block).get("datatype", "standard").lower()
    others = [kind for kind in kinds_in(datatype) if kind not in LETTERS]
    if datatype == "standard":  # also the default, so it may well stand over letters
        text = block.find("matrix")[0].rest
        return datatype if _NUMBERED_STATES.search(text) and not _has_letters(text) else None
    return others[0] if others else None


def _has_letters(matrix: str) -> bool:
    """Whether the first row has more letters than digits after its name."""
    row = matrix.lstrip().partition("\n")[0]
    cells = row[name.end() :] if (name := NAME.match(row)) else ""
    return sum(map(str.isalpha, cells)) > sum(map(str.isdigit, cells))


class Matrix:
    """Reads the matrix of `block`. `taxa` are the names that TAXLABELS gives, if any."""

    def __init__(self, block: Block, taxa: list[str], taxon_count: str, notes: list[str]) -> None:
        command = block.find("matrix")[0]
        self._text, self._line, self._taxa, self._notes = command.rest.rstrip(), command.line, taxa, notes
        self._format, sizes = format_of(block), block.options("dimensions")
        self._height = self._size("NTAX", sizes.get("ntax", taxon_count)) or len(taxa)
        self.width = self._size("NCHAR", sizes.get("nchar", "0"))
        self._labelled = not self._is_on("nolabels") and ("labels" not in self._format or self._is_on("labels"))
        if not self.width:
            raise InputError("the matrix needs a DIMENSIONS command with NCHAR above it", line=self._line)
        if max(self._height, 1) * self.width > max(len(self._text), _SMALL_MATRIX):
            claim = f"{self._height:,} sequences of {self.width:,} columns"
            raise InputError(f"DIMENSIONS announces {claim}, which the matrix does not hold", line=self._line)
        limits.check_shape(self._height, self.width, self._line)
        self._runs = self._declared_runs()
        self.datatype = spelled(self._runs) if self._runs else None
        self._symbols = self._symbols_for(protein=self.datatype == "protein")
        self._undeclared_interleaving = False

    def records(self) -> list[Record]:
        """The rows, with match characters filled in. What had to be interpreted goes into the notes."""
        records = self._rows()
        if self._symbols.has_choices or "equate" in self._format:
            self._recode_amino_acids(records)
        self._fill_matches(records)
        self._notes += self._symbols.notes()
        if self._undeclared_interleaving:
            self._notes.append("The matrix was read as interleaved, although FORMAT does not say so.")
        if self._format.get("missing") == "-" and self._format.get("gap") != "-":
            self._notes.append("Hyphens are declared as missing data, and were read as gaps.")
        if unknown := [shown(option.upper()) for option in self._format if option not in _FORMAT_OPTIONS]:
            self._notes.append(f"Some options of FORMAT were ignored: {listed(unknown)}.")
        return records

    def _size(self, key: str, value: str) -> int:
        if not whole_number(value) and value.strip("0"):
            raise InputError(f"{key} must be a number, not {shown(value)}", line=self._line)
        return whole_number(value)

    def _is_on(self, key: str) -> bool:
        return self._format.get(key, "no").lower() not in ("no", "false")

    def _declared_runs(self) -> list[TypedRun]:
        datatype = self._format.get("datatype", "").lower()
        if datatype == "standard":
            self._notes.append("The matrix is declared as standard characters; its letters were read as sequences.")
        try:
            return [] if datatype in ("", "standard") else typed_runs(datatype, self.width)
        except InputError as error:
            raise InputError(f"in DATATYPE, {error.cause}", line=self._line) from None

    def _symbols_for(self, *, protein: bool) -> Symbols:
        symbols = Symbols(self._format, self._line, protein=protein)
        digits = re.findall("[0-9]", self._format.get("symbols", ""))
        if states := [digit for digit in digits if re.search(rf"[A-Za-z?-]{digit}[0-9?-]*+\s*?$", self._text, re.M)]:
            raise InputError(f"the matrix mixes sequences with numbered states such as {states[0]}", line=self._line)
        return symbols

    def _recode_amino_acids(self, records: list[Record]) -> None:
        """Read again the columns that turn out to be protein, since `{AG}` is R among bases but X among amino acids."""
        runs = [run for run in self._runs if run.kind == "protein" and self.datatype != "protein"]
        if not self._runs and detect_alphabet(Sequence("", record.text) for record in records) == "protein":
            runs = [TypedRun("protein", 0, self.width)]
        if not runs:
            return
        self._symbols = self._symbols_for(protein=True)
        for record, again in zip(records, self._rows(), strict=True):
            for _, start, stop in runs:
                record.text = record.text[:start] + again.text[start:stop] + record.text[stop:]

    def _fill_matches(self, records: list[Record]) -> None:
        first, declared = records[0].text, "matchchar" in self._format
        if MATCH in first and declared:
            raise InputError("the first row cannot hold the match character", line=records[0].line)
        if not declared and (dotted := next((record for record in records if MATCH in record.text), None)):
            meaning = "gaps" if MATCH in first else "the letter of the first row"
            self._notes.append(f"Dots (first at line {dotted.line}) are not declared, and were read as {meaning}.")
        for record in records:
            record.text = record.text.replace(MATCH, "-") if MATCH in first else fill_matches(record.text, first, MATCH)

    def _rows(self) -> list[Record]:
        if self._is_on("transpose"):
            return self._checked(self._transposed())
        if self._is_on("interleave"):
            return self._checked(self._interleaved(self._height))
        if not self._names_repeat():
            return self._checked(self._sequential(self.width))
        try:  # hand-made files often forget to say INTERLEAVE
            records = self._checked(self._interleaved(self._height))
        except InputError as error:
            try:
                return self._checked(self._sequential(self.width))
            except InputError:
                raise error from None
        self._undeclared_interleaving = True
        return records

    def _names_repeat(self) -> bool:
        """Whether the first name starts a line again once each row has had one."""
        lines = islice(re.finditer(r"\S.*", self._text), self._height + 1 if self._height else None)
        names = [folded(unquoted(name[1])) for line in lines if (name := NAME.match(line[0]))]
        return self._labelled and len(names) > max(self._height, 1) and names[-1] in names[:-1]

    def _name_of(self, row: int, line: int) -> str:
        if row >= len(self._taxa):
            raise InputError("a matrix without labels needs a name in TAXLABELS for each row", line=line)
        return self._taxa[row]

    def _unlabelled(self, place: int, line: int) -> str:
        """The name of a line that has none: a row's, or in a transposed matrix the number of a column."""
        return str(place + 1) if self._is_on("transpose") else self._name_of(place, line)

    def _sequential(self, width: int) -> list[Record]:
        records: list[Record] = []
        text, position, line = self._text, 0, self._line
        while found := NAME.match(text, position):
            check_cancelled()
            first = line + text.count("\n", position, found.start(1))
            if self._labelled:
                name, position, line = unquoted(found[1]), found.end(), first
            else:
                name = self._unlabelled(len(records), first)
            pieces, length = [], 0
            while length < width and (found := _CELLS.match(text, position)):
                line, position = line + text.count("\n", position, found.start(1)), found.end()
                pieces.append(self._symbols.residues(found[1], line))
                length += len(pieces[-1])
            records.append(Record(name, "".join(pieces), line=first))
            self._check_length(records[-1], width)
        return records

    def _interleaved(self, height: int) -> list[Record]:
        records: list[Record] = []
        pieces: list[list[str]] = []
        row_of: dict[str, int] = {}
        lines = ((number, line) for number, line in enumerate(self._text.split("\n"), self._line) if line.strip())
        for index, (number, line) in enumerate(lines):
            check_cancelled()
            if self._labelled and (found := NAME.match(line)):
                name, line = unquoted(found[1]), line[found.end() :]
            else:
                name = self._unlabelled(index % max(height, 1), number)
            if len(records) < height or (not height and folded(name) not in row_of):
                row_of.setdefault(folded(name), len(records))
                row_of.setdefault(name, len(records))
                records.append(Record(name, "", line=number))
                pieces.append([])
                row = len(records) - 1
            elif records[row := index % len(records)].name != name:
                if folded(name) not in row_of:
                    raise InputError(f"{shown(name)} is none of the {len(records):,} sequences above", line=number)
                row = row_of.get(name, row_of[folded(name)])
            pieces[row].append(self._symbols.residues(line, number))
        for record, row_pieces in zip(records, pieces, strict=True):
            record.text = "".join(row_pieces)
        return records

    def _transposed(self) -> list[Record]:
        height = max(self._height, 1)
        columns = self._interleaved(self.width) if self._is_on("interleave") else self._sequential(height)
        for column in columns:
            self._check_length(column, height)
        rows = enumerate(zip(*(column.text for column in columns), strict=True))
        return [Record(self._name_of(row, self._line), "".join(cells), line=self._line) for row, cells in rows]

    def _checked(self, records: list[Record]) -> list[Record]:
        for record in records:
            self._check_length(record, self.width)
        if not records or len(records) != (self._height or len(records)):
            cause = f"the matrix has {len(records):,} sequences, but NTAX is {self._height:,}"
            raise InputError(cause, line=self._line)
        return records

    def _check_length(self, record: Record, length: int) -> None:
        if len(record.text) != length:
            wanted = f"{length:,} columns of NCHAR" if length == self.width else f"{length:,} cells of NTAX"
            raise InputError(f"{shown(record.name)} does not have the {wanted}", line=record.line)
