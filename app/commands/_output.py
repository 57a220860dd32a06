"""Where a command's alignment goes, in which format, and how much of it."""

import argparse
import os
import re

from ...engine import InputError
from ...engine.document.internal import InternalDocument
from ...engine.fileio.atomic import check_writable, same_file
from ...engine.formats.catalogue import WRITABLE, extension_of, format_named, format_of_path
from ...engine.formats.exporting import EXPORT_OPTIONS
from ...engine.formats.project import EXTENSION, project_pieces
from ..terminal import emit, say
from ._options import file_name


def add_output(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument(
        "-o", "--output", type=file_name, metavar="OUT", default="-", help="default: standard output; .gz compresses"
    )
    group.add_argument("--format", metavar="F", help=f"{', '.join(WRITABLE)} or {EXTENSION} (default: by extension)")
    group.add_argument("--overwrite", action="store_true", help="allow OUT to replace an input")
    group.add_argument("--row", dest="rows", action="append", metavar="NAME", help="only this row; may be repeated")
    group.add_argument("--columns", type=column_range, metavar="FIRST-LAST", help="only these columns")
    group.add_argument("--unmasked", action="store_true", help="leave out the columns that a project masks")
    group.add_argument("--compact", action="store_true", help="leave out columns that hold only gaps")
    group.add_argument(
        "--lowercase-unaligned", action="store_true", help="lower case for what a segment method left unaligned"
    )
    group.add_argument("--codons", action="store_true", help="the coding DNA of a translated project, in frame")
    group.add_argument("--reference", metavar="NAME", help="A2M, A3M: this row's residues are the match columns")
    group.add_argument("--confidence", action="store_true", help="Stockholm: add PP lines")


def check_output(arguments: argparse.Namespace) -> None:
    """Refuse before the work what would otherwise be refused after it."""
    output = arguments.output
    if _is_project(arguments):
        if any(getattr(arguments, name) for name in EXPORT_OPTIONS):
            raise InputError("a project holds everything, so options that choose what is exported do not apply")
    else:
        implied = format_of_path(output)
        key = format_named(arguments.format or (implied.key if implied else "fasta"), WRITABLE).key
        if arguments.confidence and key != "stockholm":
            raise InputError("--confidence needs Stockholm output")
    if output == "-":
        return
    inputs = [arguments.input] if isinstance(arguments.input, str) else arguments.input
    inputs = [*inputs, *filter(None, (getattr(arguments, name, None) for name in ("constraints", "matrix")))]
    if not arguments.overwrite and os.path.isfile(output) and any(same_file(output, path) for path in inputs):
        raise InputError("this is an input; choose another name, or add --overwrite to replace it", output)
    check_writable(output)


def write_output(document: InternalDocument, arguments: argparse.Namespace) -> None:
    options = {name: getattr(arguments, name) for name in EXPORT_OPTIONS}
    if _is_project(arguments):
        if arguments.output == "-":
            emit(project_pieces(document.snapshot, document.view))
        else:
            document.save(arguments.output, overwrite=True)
    elif arguments.output == "-":
        notes: list[str] = []
        emit(document.to_text(arguments.format or "fasta", notes=notes, **options))
        say(*notes)
    else:
        say(*document.export(arguments.output, format=arguments.format, overwrite=True, **options))


def _is_project(arguments: argparse.Namespace) -> bool:
    return (arguments.format or extension_of(arguments.output)).lower() == EXTENSION


def column_range(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"([0-9]{1,15})(?:-([0-9]{1,15}))?", text)):
        raise argparse.ArgumentTypeError(f"expected columns such as 10-250, not {text!r}")
    return int(found[1]), int(found[2] or found[1])
