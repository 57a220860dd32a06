"""Score an alignment against a reference: SP and TC.

SP is the share of the reference's residue pairs that the alignment has, TC the share of its whole columns.
"""

import argparse

from ...engine import InputError
from ...engine.fileio.text import source_name
from ..terminal import emit
from ._options import add_reading, file_name, open_input


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "test", type=file_name, metavar="TEST", help="the alignment to score; it may have more sequences"
    )
    parser.add_argument(
        "reference", type=file_name, metavar="REFERENCE", help="where it has both cases, only upper case counts"
    )
    parser.add_argument("--ignore-case", action="store_true", help="count the reference's lower-case residues too")
    add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    """Score the alignment against the reference and print the result."""
    paths = (arguments.test, arguments.reference)
    if paths == ("-", "-"):
        raise InputError("only one file can be standard input")
    test, reference = documents = [open_input(arguments, path) for path in paths]
    for path, document in zip(paths, documents, strict=True):
        if not document.aligned:
            raise InputError("these sequences are not aligned", source_name(path))
    result = test.compare(reference, ignore_case=arguments.ignore_case)
    emit(f"SP {result.sp:.4f}\nTC {result.tc:.4f}\n")
