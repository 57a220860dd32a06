"""InterProScan's TSV: one line for each match of a member database's signature."""

import re
from dataclasses import replace

from .annotation_file import AnnotationFile
from .delimited import Row
from .numbers import optional_score, span, whole_number
from .records import Reading, Record

_NAME, _MD5, _LENGTH, _ANALYSIS, _SIGNATURE, _SIGNATURE_DESCRIPTION, _START, _END, _SCORE = range(9)
_INTERPRO_DESCRIPTION = 12

# The analyses that describe something other than a domain.
_ANALYSIS_KINDS = {
    **dict.fromkeys(("gene3d", "cathgene3d", "superfamily"), "superfamily"),
    **dict.fromkeys(("panther", "pirsf", "hamap", "funfam", "cathfunfam", "sfld"), "family"),
    **dict.fromkeys(("prints", "prositepatterns", "pirsr"), "fingerprint"),
    **dict.fromkeys(("coils", "mobidblite", "phobius", "tmhmm"), "prediction"),
}


def read(file: AnnotationFile) -> Reading | None:
    """The matches in the file, or None if it is not InterProScan's."""
    if not file.has_shape(_is_record):
        return None
    reading = Reading("InterProScan TSV")
    records = []
    for row in file.without_headings(file.body, _START, _END, reading):
        row.require(_END + 1, reading.format)
        analysis = row.cells[_ANALYSIS]
        texts = map(row.cell, (_INTERPRO_DESCRIPTION, _SIGNATURE_DESCRIPTION, _SIGNATURE))
        label = next((text for text in texts if text.strip("-")), analysis)
        borders = span(row.cells[_START], row.cells[_END], row.line)
        kind, score, length = analysis_kind(analysis), optional_score(row.cell(_SCORE)), whole_number(row.cell(_LENGTH))
        records.append(Record(row.line, row.cells[_NAME], *borders, label, kind, analysis, score, length))
    reading.records = _merged(records)
    return reading


def analysis_kind(analysis: str) -> str:
    """The `Annotation.kind` for the matches of a member database, such as Pfam or PANTHER."""
    key = re.sub(r"[\W_]", "", analysis.lower())
    return "prediction" if key.startswith("signalp") else _ANALYSIS_KINDS.get(key, "domain")


def _is_record(row: Row) -> bool:
    digest, status = row.cell(_MD5), row.cell(_SCORE + 1)
    marked = re.fullmatch(r"[0-9a-fA-F]{32}", digest) or (digest in ("", "-") and status == "T")
    return bool(marked) and row.has_numbers(_LENGTH, _START, _END)


def _merged(records: list[Record]) -> list[Record]:
    """Several databases report one domain with slightly different borders; that is one copy, not several."""
    kept: list[Record] = []
    for record in sorted(records, key=lambda record: (_domain(record), record.start)):
        if kept and _same_copy(kept[-1], record):
            kept[-1] = replace(kept[-1], end=max(kept[-1].end, record.end), source="InterPro", score=None)
        else:
            kept.append(record)
    return sorted(kept, key=lambda record: record.line)


def _domain(record: Record) -> tuple[str, str, str]:
    return record.name, record.label, record.kind


def _same_copy(first: Record, second: Record) -> bool:
    """Whether two matches of one domain, sorted by start, share half of the shorter one."""
    shared, shorter = min(first.end, second.end) - second.start, min(first.end - first.start, second.end - second.start)
    return _domain(first) == _domain(second) and 2 * shared >= shorter
