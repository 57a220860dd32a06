"""Reverse-complementing rows."""

from dataclasses import replace
from string import ascii_letters
from typing import assert_never

import numpy as np

from ..constraints.kinds import Apart, Before, Constraint, Lock, Pin, Region, as_kind
from ..errors import InputError
from ..model import GAP, Stretch
from ..scoring.alphabet import detect_alphabet
from ..snapshot import Snapshot
from .carrying import carried, reshaped
from .edit import Edit
from .marks import is_structure, with_columns

_BASES, _COMPLEMENTS = "ACGTURYKMBDHV", "TGCAAYRMKVHDB"
_DNA = str.maketrans(_BASES + _BASES.lower(), _COMPLEMENTS + _COMPLEMENTS.lower())
_RNA = _DNA | str.maketrans("Aa", "Uu")
_MIRRORED = str.maketrans("<>()[]{}" + ascii_letters, "><)(][}{" + ascii_letters.swapcase())
_LINES_OF_BASES = ("RF", "seq_cons")


def reverse_complement(snapshot: Snapshot, rows: np.ndarray) -> Edit:
    """Rows are mirrored with their gaps, so those turned together stay aligned and keep their constraints."""
    alignment = snapshot.alignment
    alphabet = snapshot.settings.alphabet or detect_alphabet(alignment.sequences)
    if snapshot.genetic_code is not None:
        raise InputError("a translation has no other strand; show the DNA first")
    if alphabet == "protein":
        raise InputError("only DNA and RNA can be reverse-complemented, and these sequences are protein")
    sequences, cells = list(alignment.sequences), alignment.cells(rows=rows)
    lengths = {sequences[row].name: len(sequences[row]) for row in rows}
    for row, line in zip(rows, cells, strict=True):
        old = sequences[row]
        uracil, thymine = "U" in old.residues.upper(), "T" in old.residues.upper()
        table = _RNA if (uracil if uracil != thymine else alphabet == "rna") else _DNA
        tracks = tuple((tag, _mirrored(tag, marks, table)) for tag, marks in old.tracks)
        sequences[row] = replace(old, residues=old.residues[::-1].translate(table), tracks=tracks)
        if snapshot.aligned:
            line[:] = line[::-1]
        line[line != GAP] = np.frombuffer(sequences[row].residues.encode("ascii"), np.uint8)
    turned = alignment.with_cells(rows, 0, cells).relabelled(sequences)
    if len(rows) == alignment.height and snapshot.aligned:
        after = with_columns(snapshot, turned, np.arange(alignment.width)[::-1])
        table = _RNA if alphabet == "rna" else _DNA
        tracks = tuple((tag, _mirrored(tag, line, table)) for tag, line in snapshot.markup.tracks)
        after = replace(after, markup=replace(after.markup, tracks=tracks))
    else:
        after = with_columns(snapshot, turned)

    def move(stretch: Stretch) -> Stretch:
        length = lengths.get(stretch.name)
        return (
            stretch if length is None else Stretch(stretch.name, length + 1 - stretch.end, length + 1 - stretch.start)
        )

    def move_constraint(constraint: Constraint) -> list[Constraint]:
        turning = [stretch.name in lengths for stretch in constraint.stretches]
        if not all(turning):
            return [] if any(turning) else [constraint]
        moved = [move(stretch) for stretch in constraint.stretches]
        match as_kind(constraint):
            case Lock() as lock:
                return reshaped(lock, moved, layouts=tuple(layout[::-1] for layout in lock.layouts))
            case Before():
                return reshaped(constraint, moved[::-1])
            case Pin() | Region() | Apart():
                return reshaped(constraint, moved)
            case unhandled:
                assert_never(unhandled)

    return carried(after, move, move_constraint)


def _mirrored(tag: str, line: str, complements: dict[int, int]) -> str:
    line = line[::-1]
    if is_structure(tag, line):
        return line.translate(_MIRRORED)
    return line.translate(complements) if tag in _LINES_OF_BASES else line
