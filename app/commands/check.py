"""Check that constraints can all hold, and name a conflict if they cannot."""

import argparse

from ...engine import ConflictError, Constraint
from ...engine.constraints.compatibility import require_compatible
from ...engine.constraints.files import read_constraint_file
from ...engine.constraints.holding import broken
from ...engine.constraints.text import format_constraints
from ...engine.editing.edit import counted
from ...engine.resolve.budget import DEFAULT_STEPS
from ..terminal import emit, say
from ._options import add_constraints, add_input, add_running, open_input, whole_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_constraints(parser, "print the heaviest compatible subset as a .pins file")
    parser.add_argument(
        "--budget",
        type=whole_number(0),
        metavar="STEPS",
        help=f"how far --resolve searches before it settles for a heuristic (default: {DEFAULT_STEPS})",
    )
    add_running(parser, threads=False)


def run(arguments: argparse.Namespace) -> None:
    """Report whether the constraints can hold, and return the exit status."""
    document = open_input(arguments)
    alignment = document.snapshot.alignment
    file = read_constraint_file(arguments.constraints, alignment, arguments.encoding)
    say(*file.notes)

    def places(constraints: tuple[Constraint, ...]) -> list[str]:
        line_of = dict(zip(reversed(file.constraints), reversed(file.lines), strict=True))
        return [f"{file.source}, line {line_of[each]}" if each in line_of else "the project" for each in constraints]

    if arguments.resolve:
        resolution = document.best_subset(file.constraints, budget=arguments.budget)
        dropped = zip(resolution.dropped, places(resolution.dropped), strict=True)
        say(resolution.summary, *(f"Dropped: {constraint}  # {place}" for constraint, place in dropped))
        emit(format_constraints(resolution.kept))
        return
    active = [constraint for constraint in (*document.constraints, *file.constraints) if constraint.enabled]
    try:
        require_compatible(active, alignment)
    except ConflictError as error:
        named = zip(error.constraints, places(error.constraints), strict=True)
        lines = [str(error), *(f"  {constraint}  # {place}" for constraint, place in named)]
        raise ConflictError("\n".join([*lines, "Add --resolve to print the heaviest subset that can hold."])) from None
    say(f"No conflict among {counted(len(active), 'constraint')}.")
    if document.snapshot.aligned and (failing := len(broken(active, alignment))):
        say(f"The alignment as it stands breaks {failing:,}; 'pinalign refine' repairs it.")
