"""Jalview's features file: colours and filters, which are passed over, then features in its own columns or as GFF."""

import html
import re

from ...errors import InputError
from . import gff
from .annotation_file import AnnotationFile
from .delimited import Row, split_rows
from .numbers import optional_score, span, whole_number
from .records import Reading, Record

_DESCRIPTION, _NAME, _INDEX, _START, _END, _TYPE, _SCORE = range(7)
_BY_INDEX = "ID_NOT_SPECIFIED"  # in place of a name
_COLOUR = re.compile(r"#?[0-9a-f]{6}|\d+, ?\d+, ?\d+|[a-z ]+|.*\|.*", re.IGNORECASE)
_INDEX_GUESS = "Some features give a row number in place of a name. The rows were counted in their present order."


def read(file: AnnotationFile) -> Reading | None:
    """The features in the file, or None if it is not Jalview's."""
    if not _is_features_file(file):
        return None
    reading = Reading("Jalview features", true_numbers=True)
    group, in_filters = "", False
    rows = iter([row for row in split_rows(file.lines, "\t") if not row.cells[0].startswith("#")])
    for row in rows:
        keyword = _keyword(row)
        if keyword in ("STARTFILTERS", "ENDFILTERS"):
            in_filters = keyword == "STARTFILTERS"
        elif keyword in ("STARTGROUP", "ENDGROUP"):
            group = row.cell(1) if keyword == "STARTGROUP" else ""
        elif keyword == "GFF":
            reading.records += gff.features(rows, reading)
        elif not (_is_colour(row, file) or (in_filters and not _is_feature(row))):
            _add_record(row, group, file, reading)
    return reading


def _is_features_file(file: AnnotationFile) -> bool:
    """Any number of colours may come first, so the first line that is none decides."""
    after_colours = False
    for row in split_rows(file.lines, "\t"):
        if _keyword(row) in ("STARTFILTERS", "STARTGROUP", "GFF"):
            return True
        if _is_feature(row):
            by_index = row.cells[_INDEX] == "-1" or row.cells[_NAME] == _BY_INDEX
            return by_index or after_colours or file.name.endswith((".features", ".jvfeats"))
        if any(row.cells[3:]) and not row.cells[0].startswith("#"):
            return False
        after_colours |= _is_colour(row, file)
    return False


def _keyword(row: Row) -> str:
    return "" if any(row.cells[3:]) else row.cells[0].upper()


def _is_colour(row: Row, file: AnnotationFile) -> bool:
    return not any(row.cells[3:]) and bool(_COLOUR.fullmatch(row.cell(1))) and row.cell(1) not in file.row_names


def _is_feature(row: Row) -> bool:
    indexed = bool(re.fullmatch(r"-?\d+", row.cell(_INDEX)))
    return indexed and row.has_numbers(_START, _END) and any(letter.isalpha() for letter in row.cell(_TYPE))


def _add_record(row: Row, group: str, file: AnnotationFile, reading: Reading) -> None:
    row.require(_TYPE + 1, "a Jalview feature")
    if whole_number(row.cells[_START]) == whole_number(row.cells[_END]) == 0:
        reading.remark("Left out because they describe a whole sequence, and have no position", row.line)
        return
    name, type = row.cells[_NAME], row.cells[_TYPE]
    if name == _BY_INDEX:
        index = whole_number(row.cells[_INDEX])
        if index is None or index >= len(file.row_names):
            cause = (
                f"there is no row {row.cells[_INDEX][:40]}; Jalview counts these from 0 to {len(file.row_names) - 1}"
            )
            raise InputError(cause, line=row.line)
        name, reading.guesses = file.row_names[index], [_INDEX_GUESS]
    label = _plain(row.cells[_DESCRIPTION]) or type
    borders, score = span(row.cells[_START], row.cells[_END], row.line), optional_score(row.cell(_SCORE))
    kind = type.lower().replace("_", " ") or "domain"
    reading.records.append(Record(row.line, name, *borders, label, kind, group, score))


def _plain(description: str) -> str:
    """A description is HTML only if it says so."""
    if not description.lower().startswith("<html>"):
        return description
    text = re.sub(r"<[^<>]*>", "", re.sub(r"(?i)<(br|p)\b[^<>]*>", " ", description))
    return " ".join(html.unescape(text).split())
