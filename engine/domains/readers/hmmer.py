"""HMMER's tables of hits: --domtblout of the protein programs, and --tblout of nhmmer and nhmmscan.

Each line names a target and a query. The positions that we want lie on the query for hmmscan and nhmmscan, and on the
target for hmmsearch, phmmer, jackhmmer and nhmmer. The columns are the same either way.
"""

import re
from bisect import bisect
from typing import NamedTuple

from ...errors import InputError
from .annotation_file import AnnotationFile
from .delimited import Row
from .numbers import checked_span, optional_score, position, whole_number
from .records import Reading, Record

INCLUSION_EVALUE = 0.01  # HMMER's own threshold on a domain's E-value


class _Layout(NamedTuple):
    """Where a table keeps what we read. The target's name is always first."""

    title: str
    width: int
    query: int
    target_length: int
    query_length: int | None
    evalue: int
    score: int
    model_end: int
    start: int  # of the envelope
    end: int
    strand: int | None = None


_DOMAINS = _Layout("domain table", 22, 3, 2, 5, evalue=12, score=13, model_end=16, start=19, end=20)
_NUCLEOTIDES = _Layout("table", 15, 2, 10, None, evalue=12, score=13, model_end=5, start=8, end=9, strand=11)
_PROGRAM = re.compile(r"#\W*Program:\W+(\w*hmm\w+)")


def read(file: AnnotationFile) -> Reading | None:
    """The significant hits in the file, or None if it is not one of HMMER's tables."""
    if rows := file.cut_for(_is_domain_hit, "\t ,;"):
        layout = _DOMAINS
    elif rows := file.cut_for(_is_nucleotide_hit, "\t ,;"):
        layout = _NUCLEOTIDES
    elif any(_PROGRAM.match(text) for _, text in file.lines) and not file.body:
        raise InputError("this table of HMMER's lists no hits")
    else:
        return None
    # The program signs below its hits, so joined tables have several signatures.
    signed = [(number, match[1]) for number, text in file.lines if (match := _PROGRAM.match(text))]
    programs = " and ".join(dict.fromkeys(program for _, program in signed)) or "HMMER"
    reading = Reading(f"{programs}'s {layout.title}")
    rows = file.without_headings(rows, layout.start, layout.end, reading)
    for row in rows:
        row.require(layout.width, f"HMMER's {layout.title}")
    unsigned = [row for row in rows if not signed or row.line > signed[-1][0]]
    unsigned_is_scan = bool(unsigned) and _is_scan(unsigned, layout, file, reading)
    for row in rows:
        below = bisect(signed, (row.line, ""))
        is_scan = signed[below][1].endswith("scan") if below < len(signed) else unsigned_is_scan
        _add_record(row, layout, is_scan, reading)
    return reading


def _is_domain_hit(row: Row) -> bool:
    return len(row.cells) >= _DOMAINS.width and row.has_numbers(2, 5, 9, 10, *range(15, 21))


def _is_nucleotide_hit(row: Row) -> bool:
    stranded = row.cell(_NUCLEOTIDES.strand) in ("+", "-")
    return len(row.cells) >= _NUCLEOTIDES.width and stranded and row.has_numbers(*range(4, 11))


def _is_scan(rows: list[Row], layout: _Layout, file: AnnotationFile, reading: Reading) -> bool:
    """Whether the queries are the sequences, in a table that has lost the name of its program."""

    def overruns(sequence_length: int | None, model_length: int | None) -> int:
        limits = ((layout.end, sequence_length), (layout.start, sequence_length), (layout.model_end, model_length))
        return sum(
            (whole_number(row.cell(column)) or 0) > (whole_number(row.cell(length)) or 0)
            for row in rows
            for column, length in limits
            if length is not None
        )

    as_scan = overruns(layout.query_length, layout.target_length)
    as_search = overruns(layout.target_length, layout.query_length)
    if as_scan != as_search:
        return as_scan < as_search
    # phmmer's query is often among the sequences too, so only the targets tell.
    is_scan = not any(file.is_known(row.cells[0]) for row in rows)
    role = "queries, as for hmmscan" if is_scan else "targets, as for hmmsearch and phmmer"
    reading.guesses.append(f"The table does not name its program, so the sequences were taken to be the {role}.")
    return is_scan


def _add_record(row: Row, layout: _Layout, is_scan: bool, reading: Reading) -> None:
    start, end = position(row.cells[layout.start], "start", row.line), position(row.cells[layout.end], "end", row.line)
    if row.cell(layout.strand) == "-":
        start, end = end, start
    borders = checked_span(start, end, row.line)
    if (evalue := optional_score(row.cells[layout.evalue])) is None:
        raise InputError(f"the E-value must be a number, not {row.cells[layout.evalue][:40]!r}", line=row.line)
    if evalue > INCLUSION_EVALUE:
        reading.remark(f"Left out for an E-value above {INCLUSION_EVALUE}", row.line)
        return
    target, query = row.cells[0], row.cells[layout.query]
    name, label = (query, target) if is_scan else (target, query)
    length = whole_number(row.cell(layout.query_length if is_scan else layout.target_length))
    score = optional_score(row.cells[layout.score])
    reading.records.append(Record(row.line, name, *borders, label, "domain", "HMMER", score, length))
