"""PIR (NBRF), as databases, Clustal and MODELLER write it."""

import re
from collections.abc import Iterator

from ...errors import InputError
from ..records import tags
from ..records.contents import Contents, note_skipped, shown, wrapped
from ..records.letters import line_of_inner_digit, looks_like_prose, looks_like_sequence
from ..records.signs import settle_signs
from . import modeller
from .fasta import Entry, entries

KINDS = "P1|F1|D[LC13]|R[LC]|N[13]|XX"
TAGS = (tags.CHAIN, tags.CHAIN_COUNT, tags.HETERO)  # the annotation that PIR has a place for
FULL_LINE = 50  # writers wrap residues at this many or more, so a shorter first line is no full line of them

_HEADER = re.compile(rf"(?:{KINDS});(.*)", re.IGNORECASE)
# A reference's authors (R;) are followed by its citation, on a line without a tag.
_REMARK = re.compile(r"^[ \t]*+R;.*(\n)(?![ \t]*[A-Z];)[^*\n]*[0-9][^*\n]*$|^[ \t]*+[A-Z];.*", re.MULTILINE)


def read(text: str) -> Contents:
    """The entries of a PIR file. Its remarks, such as `C;Species`, are skipped with a note."""
    notes: list[str] = []
    remarks: list[tuple[int, str]] = []
    records, doubts = [], []
    found = [(entry, *_description(entry.body)) for entry in entries(text, notes)]
    for_modeller = any(modeller.DESCRIPTION.match(description) for _, description, _ in found)
    for entry, description, start in found:
        if not (parts := _HEADER.fullmatch(entry.header)):
            raise InputError("a PIR entry starts with its kind and name, as in '>P1;name'", line=entry.line)
        line = entry.line + 1 + entry.body.count("\n", 0, start)
        residues = _residues(entry.body[start:], line, remarks)
        if not residues.endswith("*"):
            cause = f"the PIR entry {shown(parts[1].strip())} does not end with '*'; is the file cut short?"
            raise InputError(cause, line=entry.line)
        record = modeller.record_of(parts[1].strip(), residues[:-1], line, for_modeller)
        record.description, record.line = description, entry.line
        records.append(record)
        doubts += _doubts(entry, description, None if for_modeller else line_of_inner_digit(residues, line))
    note_skipped(notes, "Remarks among the sequences were", remarks)
    modeller.tell(records, notes)
    settle_signs(records, notes)
    notes += [f"{doubt} (first at line {line})." for doubt, line in reversed(dict(reversed(doubts)).items())]
    return Contents(records, notes=notes)


def _residues(text: str, line: int, remarks: list[tuple[int, str]]) -> str:
    """The lines of residues, up to the closing `*`. The other lines are added to `remarks`."""
    if ";" in text:
        remarks += [(line + text.count("\n", 0, found.start()), found[0]) for found in _REMARK.finditer(text)]
        text = _REMARK.sub(r"\1", text)
    lines = text.rstrip().split("\n")
    last = max((index for index, each in enumerate(lines) if each.rstrip().endswith("*")), default=len(lines))
    for index, each in enumerate(lines):
        if index > last and (looks_like_prose(each) or each.lstrip().startswith(("#", ";", "//"))):
            remarks.append((line + index, each))
            lines[index] = ""
        elif index <= last and " " in each and looks_like_prose(each):
            raise InputError(f"{shown(each.strip())} looks like words, not residues", line=line + index)
    return "\n".join(lines).rstrip()


def _doubts(entry: Entry, description: str, digit_line: int | None) -> list[tuple[str, int]]:
    """The guesses that reading an entry took, each with its line."""
    doubts = [("Digits among the residues were skipped", digit_line)] if digit_line else []
    first = entry.body.partition("\n")[0].strip()
    if looks_like_sequence(description):
        doubts.append(("A line below a name looks like residues, but was read as the description", entry.line + 1))
    elif first and not description and not first.endswith("*"):
        doubts.append(
            ("A description line is missing, so the line below the name was read as residues", entry.line + 1)
        )
    return doubts


def _description(body: str) -> tuple[str, int]:
    """The line below the name and where the residues start. Edited files lack that line, or gain blank ones."""
    first, _, rest = body.partition("\n")
    second = next((line for line in rest.split("\n") if line.strip()), "")
    if not first.strip():
        spaced_out = rest.startswith(second + "\n\n") and not looks_like_sequence(second)
        is_text = looks_like_prose(second) or modeller.DESCRIPTION.match(second)
        if (spaced_out or is_text) and not second.rstrip().endswith("*") and not _REMARK.match(second):
            return second.strip(), body.index(second) + len(second)
        return "", 0
    is_only_line = not second or (first.rstrip().endswith("*") and _REMARK.match(second))
    if is_only_line or (looks_like_sequence(first) and len(first) >= max(len(second) - 1, FULL_LINE)):
        return "", 0
    return first.strip(), len(first)


def write(contents: Contents) -> Iterator[str]:
    """One entry a row, with the chain breaks and block residues that it was read with."""
    kind = {"protein": "P1", "dna": "DL", "rna": "RL"}[contents.alphabet]
    for record, row in zip(contents.records, modeller.spelled_rows(contents), strict=True):
        yield f">{kind};{record.name}\n{record.description}\n{wrapped(row)}*\n"
