"""NEXUS's DATATYPE: which columns are of which type, and which letters each type allows."""

import re
from contextlib import suppress
from typing import NamedTuple

from ....errors import InputError
from ....model import Sequence
from ....scoring.alphabet import AMINO_ACIDS, detect_alphabet
from ...records.contents import shown
from .lists import Members

_AMBIGUOUS_BASES = "RYSWKMBDHVNX"
LETTERS = {  # those that need no SYMBOLS, for each type of sequence
    "dna": "ACGT" + _AMBIGUOUS_BASES,
    "rna": "ACGU" + _AMBIGUOUS_BASES,
    "nucleotide": "ACGTU" + _AMBIGUOUS_BASES,
    "protein": AMINO_ACIDS + "BZX*",
}
_AMINO_ACID = re.compile("[EFLPQ]", re.IGNORECASE)  # no base has these letters; I is inosine too
_MIXED = re.compile(r"mixed\s*+\((.*)\)", re.DOTALL)
_TYPE = re.compile(r"(?<![a-z])([a-z]++)\s*+:")


class TypedRun(NamedTuple):
    """Neighbouring columns of one type."""

    kind: str
    start: int
    stop: int


def typed_runs(datatype: str, width: int) -> list[TypedRun]:
    """From left to right: one run, or several for a type such as `mixed(dna:1-12,protein:13-18)`."""
    if not (mixed := _MIXED.fullmatch(datatype)):
        return [TypedRun(datatype, 0, width)]
    _, *pieces = _TYPE.split(mixed[1])
    typed = sorted(
        (column, kind)
        for kind, columns in zip(pieces[::2], pieces[1::2], strict=True)
        for column in Members(width).parse(columns)
    )
    if len(typed) != width or any(column != place for place, (column, _) in enumerate(typed)):
        raise InputError(f"{shown(datatype)} does not give each of the {width:,} columns one type")
    starts = [column for column, kind in typed if not column or kind != typed[column - 1][1]]
    return [TypedRun(typed[start][1], start, stop) for start, stop in zip(starts, [*starts[1:], width], strict=True)]


def declared_runs(datatype: str | None, width: int) -> list[TypedRun]:
    """As `typed_runs`, but none unless the type is one of sequences and fits this width."""
    with suppress(InputError):
        if datatype and all(kind in LETTERS for kind in kinds_in(datatype)):
            return typed_runs(datatype, width)
    return []


def declared_alphabet(datatype: str | None, sequences: list[Sequence], notes: list[str]) -> str | None:
    """The alphabet that a file declares, if the letters alone would be taken for another, as `GAGAGS` is for DNA."""
    if datatype not in LETTERS or (datatype == "protein") == (detect_alphabet(sequences) == "protein"):
        return None
    if datatype != "protein" and any(_AMINO_ACID.search(sequence.residues) for sequence in sequences):
        notes.append(f"The data type is declared as {datatype}, but the letters were read as protein.")
        return None
    return "dna" if datatype == "nucleotide" else datatype


def kinds_in(datatype: str) -> list[str]:
    """The type itself, or the types that a mixed one names."""
    return _TYPE.findall(datatype) if _MIXED.fullmatch(datatype) else [datatype]


def spelled(runs: list[TypedRun]) -> str:
    """The DATATYPE of these runs."""
    if len({run.kind for run in runs}) == 1:
        return runs[0].kind
    return f"mixed({','.join(f'{run.kind}:{run.start + 1}-{run.stop}' for run in runs)})"
