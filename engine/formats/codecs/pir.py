"""PIR (NBRF), as databases, Clustal and Modeller write it."""

import re
from collections.abc import Iterator

from ...errors import InputError
from ..records.contents import Contents, Record, shown, wrapped
from ..records.letters import clean, looks_like_sequence
from .fasta import entries

KINDS = "P1|F1|D[LC13]|R[LC]|N[13]|XX"
_HEADER = re.compile(rf"(?:{KINDS});(.*)", re.IGNORECASE)
# A reference's authors (R;) are followed by its citation, on a line without a tag.
_REMARK = re.compile(r"^R;.*(\n)(?![A-Z];)[^*\n]*[0-9][^*\n]*$|^[A-Z];.*", re.MULTILINE)


def read(text: str) -> Contents:
    notes: list[str] = []
    records = []
    for line, header, body in entries(text, notes):
        if not (parts := _HEADER.fullmatch(header)):
            raise InputError("a PIR entry starts with its kind and name, as in '>P1;name'", line=line)
        name = parts[1].strip()
        description, start = _description(body)
        residues = _REMARK.sub(r"\1", body[start:])
        if "/" in residues:
            notes.append(f"The chain breaks ('/') of {shown(name)} were read as gaps.")
        row = clean(residues.replace("/", "-"), line + 1 + body.count("\n", 0, start))
        if not row.endswith("*"):
            raise InputError(f"the PIR entry {shown(name)} does not end with '*'; is the file cut short?", line=line)
        records.append(Record(name, row[:-1], description, line=line))
    return Contents(records, notes=notes)


def _description(body: str) -> tuple[str, int]:
    """The line below the name and where the residues start. Edited files lack that line, or gain blank ones."""
    first, _, rest = body.partition("\n")
    second = rest.lstrip("\n").partition("\n")[0]
    if not first.strip():
        spaced_out = rest.startswith(second + "\n\n")
        prose = " " in second.strip() and not second.isupper() and not looks_like_sequence(second)
        if (spaced_out or prose) and not second.rstrip().endswith("*") and not _REMARK.match(second):
            return second.strip(), body.index(second) + len(second)
        return "", 0
    if not second.strip() or (looks_like_sequence(first) and len(first) >= max(len(second) - 1, 50)):
        return "", 0
    return first.strip(), len(first)


def write(contents: Contents) -> Iterator[str]:
    kind = {"protein": "P1", "dna": "DL", "rna": "RL"}[contents.alphabet]
    for record in contents.records:
        yield f">{kind};{record.name}\n{record.description}\n{wrapped(record.text)}*\n"
