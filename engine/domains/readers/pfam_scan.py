"""The output of pfam_scan, and Pfam's tables of whole proteomes, which lack only its column of significance."""

from ...errors import InputError
from .annotation_file import AnnotationFile
from .delimited import Row
from .numbers import optional_score, span
from .records import Reading, Record

_NAME, _ENVELOPE_START, _ENVELOPE_END, _ACCESSION, _LABEL, _TYPE = 0, 3, 4, 5, 6, 7
_SCORE, _SIGNIFICANT, _STRAND = 11, 13, 15
_COLUMNS = 14
# Pfam's other types, Domain and Family, are both what a curator aligns as a domain.
_KINDS = {"repeat": "repeat", "motif": "motif", "coiled-coil": "coiled coil", "disordered": "region"}


def read(file: AnnotationFile) -> Reading | None:
    """The significant hits in the file, or None if it is not pfam_scan's."""
    if not (rows := file.cut_for(_is_record, "\t ,;")):
        return None
    reading = Reading("pfam_scan's table")
    for row in file.without_headings(rows, _ENVELOPE_START, _ENVELOPE_END, reading):
        row.require(_COLUMNS, reading.format)
        if row.cell(_STRAND) in ("+", "-"):
            cause = "these positions are in pfam_scan's own translation of DNA; scan the protein sequences instead"
            raise InputError(cause, line=row.line)
        borders = span(row.cells[_ENVELOPE_START], row.cells[_ENVELOPE_END], row.line)
        if optional_score(row.cells[_SIGNIFICANT]) == 0:
            reading.remark("Left out because pfam_scan marks them as not significant", row.line)
            continue
        kind, score = _KINDS.get(row.cells[_TYPE].lower(), "domain"), optional_score(row.cells[_SCORE])
        reading.records.append(Record(row.line, row.cells[_NAME], *borders, row.cells[_LABEL], kind, "Pfam", score))
    return reading


def _is_record(row: Row) -> bool:
    """Two ranges in the sequence, the profile's accession, name and type, then three positions in the profile."""
    worded = all(row.cell(column)[:1].isalpha() for column in (_ACCESSION, _TYPE))
    return len(row.cells) >= _COLUMNS and worded and row.has_numbers(1, 2, 3, 4, 8, 9, 10)
