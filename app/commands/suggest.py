"""Print conserved blocks as proposed constraints, best first."""

import argparse

from ...engine import InputError
from ...engine.constraints.files import read_constraint_file
from ...engine.jobs import using_threads
from ...engine.segments.findings import Suggestion
from ..terminal import emit, say
from ._options import add_input, add_running, add_settings, open_input, settings_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("--constraints", metavar="FILE", help="mark the blocks that conflict with these")
    parser.add_argument("--top", type=int, metavar="N", help="print only the best N")
    parser.add_argument("--threshold", type=float, metavar="N", help="ignore fragments of lower weight")
    parser.add_argument("--translate", action="store_true", default=None, help="compare DNA as protein")
    add_settings(parser, methods=False)
    add_running(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.top is not None and arguments.top < 1:
        raise InputError(f"--top must be at least 1, not {arguments.top}")
    document = open_input(arguments)
    document.configure(**settings_of(arguments))
    given = []
    if arguments.constraints:
        file = read_constraint_file(arguments.constraints, document.snapshot.alignment, arguments.encoding)
        say(*file.notes)
        given = list(file.constraints)
    with using_threads(arguments.threads):
        suggestions = document.suggest(constraints=given)[: arguments.top]
    if not suggestions:
        say("These sequences share no block that is conserved well enough to propose.")
    emit(_entry(rank, suggestion) for rank, suggestion in enumerate(suggestions, 1))


def _entry(rank: int, suggestion: Suggestion) -> str:
    """A conflicting block is commented out, so that the output is a usable constraint file."""
    status = "already aligned" if suggestion.status == "aligned" else suggestion.status
    prefix = "# " * (suggestion.status == "conflicting")
    return f"# {rank}. {suggestion.consensus}, {suggestion.support:.0%} support, {status}\n{prefix}{suggestion.pin}\n"
