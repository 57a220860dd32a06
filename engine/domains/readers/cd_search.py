"""The tables of NCBI's Batch CD-Search: domain hits, and features (the conserved sites of those domains)."""

import re
from collections import defaultdict
from dataclasses import replace

from ...errors import InputError
from .annotation_file import AnnotationFile
from .delimited import Row
from .numbers import checked_span, optional_score, span
from .records import Reading, Record

_HIT_HEADING = ["query", "hittype", "pssmid", "from", "to", "evalue", "bitscore", "accession", "shortname"]
_SITE_HEADING = ["query", "type", "title", "coordinates"]
_KINDS = {"superfamily": "superfamily", "nonspecific": "non-specific hit", "multidom": "multi-domain"}
_QUERY_NUMBER = re.compile(r"Q#\d+ [-–—] >?", re.IGNORECASE)
_SITE = re.compile(r"[A-Z]?(\d{1,12})(?:-[A-Z]?(\d{1,12}))?", re.IGNORECASE)


def read(file: AnnotationFile) -> Reading | None:
    """The hits or sites in the file, or None if it is not CD-Search's."""
    if rows := file.cut_for(_heads_sites, "\t,;"):
        return _read_sites(rows, file)
    if not (rows := file.cut_for(lambda row: _heads_hits(row) or _is_hit(row), "\t,;")):
        return None
    reading, keys = Reading("CD-Search's domain hits"), _HIT_HEADING
    first = next(index for index, row in enumerate(rows) if _heads_hits(row) or _is_hit(row))
    for row in rows[first:]:
        if _heads_hits(row):
            keys = row.keys
            continue
        row.require(max(map(keys.index, ("query", "from", "to", "shortname"))) + 1, reading.format)
        cells = dict(zip(keys, row.cells, strict=False))
        name, borders = _sequence_name(cells["query"], file), span(cells["from"], cells["to"], row.line)
        label = cells["shortname"].strip("- ") or cells.get("accession", "")
        kind = _KINDS.get(re.sub("[^a-z]", "", cells.get("hittype", "").lower()), "domain")
        score = optional_score(cells.get("bitscore", ""))
        reading.records.append(Record(row.line, name, *borders, label, kind, "CDD", score))
    reading.records = _with_lone_superfamilies_as_domains(reading.records)
    return reading


def _heads_hits(row: Row) -> bool:
    return not any(map(str.isdigit, row.cells)) and {"query", "hittype", "from", "to", "shortname"} <= set(row.keys)


def _heads_sites(row: Row) -> bool:
    return row.keys[: len(_SITE_HEADING)] == _SITE_HEADING


def _is_hit(row: Row) -> bool:
    return bool(_QUERY_NUMBER.match(row.cells[0])) and row.has_numbers(2, 3, 4)


def _sequence_name(query: str, file: AnnotationFile) -> str:
    """A query reads "Q#1 - >NAME its description" or "Q#1 - ACCESSION(a warning)"."""
    title = re.sub(r" ?\(+(Warning|Local ID).*", "", _QUERY_NUMBER.sub("", query, count=1)).removeprefix(">")
    return title if title in file.row_names else title.partition(" ")[0]


def _with_lone_superfamilies_as_domains(records: list[Record]) -> list[Record]:
    """Where no specific hit covers a region, its superfamily is the best name for the domain there."""
    specific = defaultdict(list)
    for record in records:
        if record.kind == "domain":
            specific[record.name].append(record)

    def is_lone(record: Record) -> bool:
        middle = (record.start + record.end) // 2
        return record.kind == "superfamily" and not any(hit.start <= middle <= hit.end for hit in specific[record.name])

    return [replace(record, kind="domain") if is_lone(record) else record for record in records]


def _read_sites(rows: list[Row], file: AnnotationFile) -> Reading:
    """A site lists its residues, as in "S65,E68,R89-R91". Each becomes a record."""
    reading = Reading("CD-Search's features")
    first = next(index for index, row in enumerate(rows) if _heads_sites(row))
    for row in (row for row in rows[first:] if not _heads_sites(row)):
        row.require(len(_SITE_HEADING), reading.format)
        query, _, title, places = row.cells[: len(_SITE_HEADING)]
        name = _sequence_name(query, file)
        for place in places.split(","):
            if not (site := _SITE.fullmatch(place.strip())):
                raise InputError(f"expected a residue such as S65, not {place[:40]!r}", line=row.line)
            borders = checked_span(int(site[1]), int(site[2] or site[1]), row.line)
            reading.records.append(Record(row.line, name, *borders, title or "Site", "site", "CDD"))
    return reading
