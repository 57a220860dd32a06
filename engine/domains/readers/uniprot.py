"""UniProt's TSV download: one entry a line, with features in cells such as `DOMAIN 14..102; /note="SH2"`."""

import re
from collections.abc import Iterator

from ...errors import InputError
from ...formats.codecs.flat_files import feature_kind, uniprot_label
from .annotation_file import AnnotationFile
from .delimited import Row
from .numbers import checked_span, whole_number
from .records import Reading, Record

_NAME_HEADINGS = ("entry", "entryname")  # best first
_KEYS = (
    "ACT_SITE|BINDING|CA_BIND|CARBOHYD|CHAIN|COILED|COMPBIAS|CONFLICT|CROSSLNK|DISULFID|DNA_BIND|DOMAIN|HELIX|INIT_MET|"
    "INTRAMEM|LIPID|METAL|MOD_RES|MOTIF|MUTAGEN|NON_CONS|NON_STD|NON_TER|NP_BIND|PEPTIDE|PROPEP|REGION|REPEAT|SIGNAL|"
    "SITE|STRAND|TOPO_DOM|TRANSIT|TRANSMEM|TURN|UNSURE|VAR_SEQ|VARIANT|ZN_FING"
)
# < and > mark a feature that runs on past the sequence, and ? a border that is uncertain or, alone, unknown.
_BORDER = r"[<>?]?\d{1,12}|\?"
_FEATURE = re.compile(
    rf"(?P<key>{_KEYS}) (?:(?P<isoform>[\w-]+):)?"
    rf"(?P<start>{_BORDER})(?:(?:\.\.| )(?P<end>{_BORDER}))?(?=$|[; ]|\.(?!\.))"
)
_NEXT_FEATURE = re.compile(rf'="[^"]*"|(; )(?=(?:{_KEYS}) )')  # the first branch steps over quoted text
_QUALIFIER = re.compile(r'/(\w+)="([^"]*)"')


def read(file: AnnotationFile) -> Reading | None:
    """The features in all columns, or None if the file is not a UniProt table with features."""
    if not (rows := file.cut_for(_is_heading, "\t,;")):
        return None
    rows = rows[next(index for index, row in enumerate(rows) if _is_heading(row)) :]
    if not any(_FEATURE.match(cell) for row in rows for cell in row.cells):
        return None
    reading, keys = Reading("UniProt TSV"), rows[0].keys
    for row in rows:
        if _is_heading(row):
            keys = row.keys
            continue
        cells = dict(zip(keys, row.cells, strict=False))
        names = [cells[key] for key in _NAME_HEADINGS if cells.get(key)]
        if not names:
            raise InputError("the entry's accession is missing", line=row.line)
        name, length = next(filter(file.is_known, names), names[0]), whole_number(cells.get("length", ""))
        for cell in filter(re.compile(f"(?:{_KEYS}) ").match, row.cells):
            for text in _features(cell):
                _add_record(text, name, length, row.line, reading)
    return reading


def _is_heading(row: Row) -> bool:
    return len(row.cells) > 1 and any(key in _NAME_HEADINGS for key in row.keys)


def _features(cell: str) -> Iterator[str]:
    start = 0
    for match in _NEXT_FEATURE.finditer(cell):
        if match[1]:
            yield cell[start : match.start()]
            start = match.end()
    yield cell[start:]


def _add_record(text: str, name: str, length: int | None, line: int, reading: Reading) -> None:
    if not (feature := _FEATURE.match(text)):
        raise InputError(f"expected a feature such as DOMAIN 14..102, not {text[:40]!r}", line=line)
    start, end = feature["start"], feature["end"] or feature["start"]
    if "?" in (start, end):
        reading.remark("Features with an unknown border were left out", line)
        return
    if "?" in start + end:
        reading.remark("UniProt marks a border as uncertain", line)
    rest, kind = text[feature.end() :], feature_kind(feature["key"])
    if rest.startswith(" "):  # older downloads read: DOMAIN 14 102 SH2. {evidence}.
        note = re.split(r" ?\{ECO:| /FTId=", rest)[0].strip(" .")
    else:
        qualifiers = dict(_QUALIFIER.findall(rest))
        note = qualifiers.get("note") or qualifiers.get("ligand", "")
    if feature["isoform"]:
        name, length = feature["isoform"], None
    borders = checked_span(int(start.lstrip("<>?")), int(end.lstrip("<>?")), line)
    label = uniprot_label(note, kind) or kind.capitalize()
    reading.records.append(Record(line, name, *borders, label, kind, "UniProtKB", length=length))
