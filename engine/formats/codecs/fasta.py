"""FASTA, aligned or not."""

import re
from collections import Counter
from collections.abc import Iterator

from ...errors import InputError
from ...fileio import limits
from ...runtime.jobs import report
from ..records.contents import Contents, Record, shown, wrapped
from ..records.letters import clean, looks_like_sequence
from ..records.names import fit_names, one_word

MARK_ROWS = ("ss_pred", "ss_conf", "ss_dssp", "sa_dssp", "aa_pred", "aa_dssp")  # to HH-suite, not sequences

_INDENTED_HEADER = re.compile(r"\n[ \t\u00a0]+>")
_COMMENT = re.compile(r"^[ \t]*(?:[;#!]|//).*", re.MULTILINE)


def entries(text: str, notes: list[str]) -> Iterator[tuple[int, str, str]]:
    """The line number, header and remaining lines of each entry that starts with `>`."""
    text = _INDENTED_HEADER.sub("\n>", text)
    start = len(text) - len(text.lstrip(" \t\u00a0"))
    if not text.startswith(">", start) and not (start := text.find("\n>") + 1):
        raise InputError("no line starts with '>', so there is no sequence")
    _check_preamble(text[:start], notes)
    limits.check_shape(text.count("\n>"), 0)
    line, reported = text.count("\n", 0, start) + 1, start
    while start < len(text):
        stop = text.find("\n>", start) + 1 or len(text)
        header, _, body = text[start + 1 : stop].partition("\n")
        yield line, header.strip(), body
        line, start = line + 1 + body.count("\n"), stop
        if start > reported + 2**20:
            report("Reading", reported := start, len(text))


def parse_entry(line: int, header: str, body: str, *, keep_dots: bool = False) -> Record:
    name, description = [*header.split(None, 1), "", ""][:2]
    if ";" in body or "#" in body or "!" in body or "/" in body:
        body = _COMMENT.sub("", body)
    row = clean(body, line + 1, keep_dots=keep_dots)
    if not row and body.strip():
        raise InputError(f"{shown(name)} has numbers in place of residues", line=line + 1)
    return Record(name, row, description, line=line)


def read(text: str) -> Contents:
    notes: list[str] = []
    return Contents([parse_entry(*entry) for entry in entries(text, notes)], notes=notes)


def write(contents: Contents) -> Iterator[str]:
    fit_headers(contents, "FASTA")
    for record in contents.records:
        yield f">{record.header}\n{wrapped(record.text)}\n" if record.text else f">{record.header}\n"


def fit_headers(contents: Contents, title: str) -> None:
    """A name keeps its spaces only where it is read back whole, that is, where its first word is not unique."""
    first_words = Counter(word for record in contents.records for word in record.name.split()[:1])

    def spelled(name: str) -> str:
        return name if first_words[name.partition(" ")[0]] > 1 else "_" * (name in MARK_ROWS) + one_word(name)

    fit_names(contents, title, spelled)


def _check_preamble(preamble: str, notes: list[str]) -> None:
    remarks = [(number, line) for number, line in enumerate(_COMMENT.sub("", preamble).split("\n"), 1) if line.strip()]
    for number, line in remarks:
        if looks_like_sequence(line):
            raise InputError("these residues have no name; put a line such as '>name' above them", line=number)
    if remarks:
        notes.append(f"The text before the first sequence was skipped (line {remarks[0][0]}: {shown(remarks[0][1])}).")
