"""GFF3 as UniProt, InterProScan and genome databases write it, and its forerunners GFF2 and GTF."""

import re
from collections.abc import Iterable
from dataclasses import replace
from urllib.parse import unquote

from ...formats.codecs.flat_files import uniprot_label
from .annotation_file import AnnotationFile
from .delimited import Row
from .interproscan import analysis_kind
from .numbers import optional_score, span
from .records import Reading, Record

_NAME, _SOURCE, _TYPE, _START, _END, _SCORE, _STRAND, _PHASE, _ATTRIBUTES = range(9)
_LABEL_TAGS = ("signature_desc", "name", "note", "gene", "product")  # best first
_MATCH_KINDS = ("protein match", "polypeptide domain", "protein hmm match")
# GFF3's tag=value, or GFF2's tag "value", where the value may hold a semicolon.
_ATTRIBUTE = re.compile(r'(?<![^\s;])([^\s=;]+)[= ](?:"([^"=]*)"(?= *(?:;|$))|([^;]*))')


def read(file: AnnotationFile) -> Reading | None:
    """The features in the file, or None if it is not GFF."""
    if not (file.has_shape(_is_record) or (file.rows and file.rows[0].cells[0].startswith("##gff-version"))):
        return None
    reading = Reading("GFF3")
    regions = (re.match(r"##sequence-region (\S+) 1 (\d{1,12})\b", " ".join(row.cells)) for row in file.rows)
    lengths = {unquote(match[1]): int(match[2]) for match in regions if match}
    rows = file.without_headings(file.body, _START, _END, reading)
    records = features((_with_whole_attributes(row, file.delimiter) for row in rows), reading)
    reading.records = [replace(record, length=lengths.get(record.name)) for record in records]
    return reading


def features(rows: Iterable[Row], reading: Reading) -> list[Record]:
    """A record for each feature. Lines of one sequence and type that share an ID are the segments of one feature."""
    groups: list[list[Record]] = []
    by_id: dict[tuple[str, str, str], list[Record]] = {}
    for row in rows:
        row.require(_ATTRIBUTES, "GFF3")
        tags = _tags(row.cell(_ATTRIBUTES))
        record = _record(row, tags)
        key = (record.name, record.kind, tags.get("id", ""))
        group = by_id.get(key)
        # Joined files may use an ID twice; then the names differ.
        if group and (record.label == group[0].label or "name" not in tags):
            group.append(record)
        else:
            groups.append([record])
            if tags.get("id"):
                by_id[key] = groups[-1]
    return [_joined(group, reading) for group in groups]


def _is_record(row: Row) -> bool:
    stranded = row.cell(_STRAND) in (".", "+", "-", "?")
    return row.has_numbers(_START, _END) and stranded and row.cell(_PHASE) in (".", "0", "1", "2")


def _with_whole_attributes(row: Row, delimiter: str) -> Row:
    """Where the delimiter also occurs among the attributes, it has cut them up."""
    if len(row.cells) <= _ATTRIBUTES + 1:
        return row
    attributes = (";" if delimiter == "\t" else delimiter).join(filter(None, row.cells[_ATTRIBUTES:]))
    return Row(row.line, [*row.cells[:_ATTRIBUTES], attributes])


def _tags(attributes: str) -> dict[str, str]:
    pairs = _ATTRIBUTE.findall(attributes)
    return {tag.lower(): " ".join(unquote(quoted or bare.strip('" ')).split()) for tag, quoted, bare in pairs}


def _record(row: Row, tags: dict[str, str]) -> Record:
    name, source, type = (unquote(row.cells[column]) for column in (_NAME, _SOURCE, _TYPE))
    label = next(filter(None, map(tags.get, _LABEL_TAGS)), type)
    kind = type.lower().replace("_", " ")
    if kind in _MATCH_KINDS:
        kind = analysis_kind(source)
    elif source == "UniProtKB":
        label = uniprot_label(label, kind) or type
    borders, score = span(row.cells[_START], row.cells[_END], row.line), optional_score(row.cells[_SCORE])
    return Record(row.line, name, *borders, label, kind, source.strip("."), score)


def _joined(group: list[Record], reading: Reading) -> Record:
    segments = tuple(sorted({(record.start, record.end) for record in group}))
    if len(segments) == 1:
        return group[0]
    reading.remark("Features on several lines with one ID run from their first segment to their last", group[0].line)
    return replace(group[0], start=segments[0][0], end=max(end for _, end in segments), segments=segments)
