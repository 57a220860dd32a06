"""Constraint files on disk: .pins, and the anchors of DIALIGN and MAFFT, told apart by their content."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from ..fileio.atomic import write_text
from ..fileio.text import PathLike, read_decoded
from ..model import Alignment
from ..model.sequence import input_numbers
from .anchors import dialign_lines, looks_like_anchors, numbered_anchors
from .kinds import Constraint, Pin
from .text import format_constraints, numbered_constraints


class ConstraintFile(NamedTuple):
    """The constraints read from a file, the name of the file for messages, and notes for the user."""

    source: str
    constraints: list[Constraint]
    lines: list[int]  # of each constraint
    notes: tuple[str, ...]


def read_constraint_file(path: PathLike, alignment: Alignment, encoding: str | None = None) -> ConstraintFile:
    """Read a .pins, DIALIGN or MAFFT file, and check its names and positions against the alignment."""
    text, source, notes = read_decoded(path, encoding)
    parse = numbered_anchors if looks_like_anchors(text) else numbered_constraints
    numbered = list(parse(text, alignment, source))
    if not numbered:
        notes += (f"{source} holds no constraints",)
    return ConstraintFile(source, [constraint for _, constraint in numbered], [line for line, _ in numbered], notes)


def write_constraint_file(
    path: PathLike, constraints: Sequence[Constraint], alignment: Alignment, format: str | None = None
) -> tuple[str, ...]:
    """Write .pins or, for `format="dialign"` or a name ending in .anc, DIALIGN anchors. Returns notes for the user."""
    format = format or ("dialign" if os.fspath(path).lower().removesuffix(".gz").endswith(".anc") else "pins")
    if format == "pins":
        write_text(path, format_constraints(constraints))
        return ()
    if format != "dialign":
        raise InputError(f"unknown constraint format {format!r}; choose from pins, dialign")
    pins = [constraint for constraint in constraints if isinstance(constraint, Pin) and constraint.enabled]
    write_text(path, "".join(dialign_lines(pins, alignment)))
    notes = []
    if left_out := len(constraints) - len(pins):
        notes.append(
            f"DIALIGN anchors hold only pins that are on: left out {left_out:,} of {len(constraints):,} constraints."
        )
    if input_numbers(alignment.sequences) != list(range(1, alignment.height + 1)):
        notes.append("The anchors number the sequences as they were opened, not as the rows stand now.")
    return tuple(notes)
