"""From the cells of a NEXUS matrix to residues, by what its FORMAT command declares."""

import re

from ....errors import InputError
from ....scoring.alphabet import BASE_CODES, PROTEIN_CODES
from ...records.contents import listed, shown
from ...records.letters import clean

MATCH = "."  # stands for the first row's letter until all rows have been read

_CHOICE = re.compile(r"[{(]([A-Za-z ,]+)[})]")
_EQUATE = re.compile(r"([^\s=])\s*+=\s*+([{(][^{}()]*+[})]|\S)")
_BASE_CODE_OF = {frozenset(bases): code for code, bases in BASE_CODES.items() if code not in "XU"}
_AMINO_CODE_OF = {frozenset(PROTEIN_CODES[code]): code for code in "BZJ"}


class Symbols:
    """Reads cells as bases or as amino acids; the two differ in the code for a choice such as `{AG}`."""

    def __init__(self, format: dict[str, str], line: int, *, protein: bool) -> None:
        self._protein = protein
        self._codes = PROTEIN_CODES if protein else BASE_CODES
        self._definitions = dict(_EQUATE.findall(format.get("equate", "")))
        self._equated = self._equates()
        self._table = {"~": "-"} | self._equated | _special_symbols(format, line)
        self._stray_dots = format.get("matchchar", ".") != "." and "." not in self._table
        if self._stray_dots:
            self._table["."] = "-"
        self._used: set[str] = set()
        self.has_choices = False

    def residues(self, cells: str, line: int) -> str:
        """With `-` for gaps, `?` for missing data and `MATCH` for the match character."""
        if "{" in cells or "(" in cells:
            cells, count = _CHOICE.subn(lambda choice: self._code(choice[1]), cells)
            self.has_choices |= bool(count)
        if found := {symbol for symbol in self._table if symbol in cells}:
            self._used |= found
            cells = cells.translate(str.maketrans(self._table))
        return clean(cells, line, keep_dots=True)

    def notes(self) -> list[str]:
        """How the cells read so far were interpreted."""
        notes = ["Choices of residues in brackets were read as ambiguity codes."] if self.has_choices else []
        if equated := [f"{symbol} as {self._definitions[symbol]}" for symbol in self._equated if symbol in self._used]:
            notes.append(f"Symbols that EQUATE defines were read as what they stand for: {listed(equated)}.")
        if self._stray_dots and "." in self._used:
            notes.append("Dots are not declared, and were read as gaps.")
        return notes

    def _meaning(self, letters: str) -> frozenset[str]:
        return frozenset("".join(self._codes.get(letter, letter) for letter in letters.upper() if letter.isalpha()))

    def _code(self, choice: str) -> str:
        letters = choice.replace(",", "").replace(" ", "")
        if len(set(letters)) == 1:
            return letters[0]
        if len(meaning := self._meaning(letters)) == 1:
            return min(meaning)
        return _AMINO_CODE_OF.get(meaning, "X") if self._protein else _BASE_CODE_OF.get(meaning, "N")

    def _equates(self) -> dict[str, str]:
        """A letter that is defined as what it means anyway, as in `R={AG}`, stays."""
        table = {}
        for symbol, value in self._definitions.items():
            if not symbol.isalpha() or self._meaning(symbol) != self._meaning(value):
                table[symbol] = value if len(value) == 1 else self._code(value[1:-1])
        return table


def _special_symbols(format: dict[str, str], line: int) -> dict[str, str]:
    """The declared symbols for a gap, missing data and a match, each with what it is read as."""
    table: dict[str, str] = {}
    for option, meaning in (("gap", "-"), ("matchchar", MATCH), ("missing", "?")):
        if (symbol := format.get(option)) is None:
            continue
        if len(symbol) != 1:
            raise InputError(f"{option.upper()} must be one character, not {shown(symbol)}", line=line)
        if option == "matchchar" and symbol in table:
            raise InputError(f"{shown(symbol)} cannot be both GAP and MATCHCHAR", line=line)
        if option != "missing" or not (symbol.isalpha() or symbol == "-"):  # N and X stay, and a hyphen stays a gap
            table = dict.fromkeys({symbol, symbol.swapcase()}, meaning) | table
    return {symbol: meaning for symbol, meaning in table.items() if symbol != meaning}
