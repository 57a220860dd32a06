"""FASTQ: sequencing reads. Their quality scores are checked for length, and not kept."""

from collections.abc import Iterator

from ...errors import InputError
from ...fileio import limits
from ...fileio.text import numbered_lines
from ..records.contents import Contents, Record, note_skipped, shown
from ..records.letters import clean, looks_like_prose, looks_like_sequence

_Lines = Iterator[tuple[int, str]]


def read(text: str) -> Contents:
    """The reads as raw sequences, also when they are equally long. Bases and scores may be wrapped."""
    limits.check_shape(text.count("\n+\n"), 0)
    lines = ((number, line.strip()) for number, line in numbered_lines(text) if line.strip())
    records: list[Record] = []
    skipped = []
    for number, line in lines:
        if line.startswith("@"):
            records.append(_read(number, line[1:], lines))
        elif (looks_like_prose(line) or line.startswith("# ")) if records else not looks_like_sequence(line):
            skipped.append((number, line))
        else:
            raise InputError(f"a FASTQ read starts with '@' and its name, not {shown(line)}", line=number)
    notes = ["FASTQ's quality scores are not kept."]
    note_skipped(notes, "The text outside the reads was", skipped)
    if dotted := [record for record in records if "." in record.text]:
        notes.append(f"Dots (first in the read at line {dotted[0].line}) were read as uncalled bases, N.")
        for record in dotted:
            record.text = record.text.replace(".", "N")
    return Contents(records, notes=notes, never_aligned=True)


def _read(first: int, header: str, lines: _Lines) -> Record:
    """Scores may start with `@`, `+` or `>`, so only their count tells where a read ends."""
    name, description = [*header.split(None, 1), "", ""][:2]
    pieces = []
    for number, line in lines:
        if line.startswith("+"):
            break
        pieces.append(clean(line, number, keep_dots=True))
        if len(pieces[-1]) != len("".join(line.split())):
            raise InputError("there are digits among the bases; colour-space reads cannot be read", line=number)
    else:
        raise InputError(f"the read {shown(name)} has no '+' line; is the file cut short?", line=first)
    bases, scores = "".join(pieces), 0
    while scores < len(bases) and (following := next(lines, None)):
        scores += len(following[1])
    if scores != len(bases):
        raise InputError(f"the read {shown(name)} has {len(bases):,} bases but not as many scores", line=first)
    return Record(name, bases, description, line=first)
