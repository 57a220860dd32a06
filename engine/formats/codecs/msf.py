"""GCG's MSF."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...errors import InputError
from ...fileio.text import numbered_lines
from ..records.contents import Contents, Record, blocks, listed, shown, wrapped
from ..records.letters import clean
from ..records.names import fit_names, one_word

COLUMNS_PER_BLOCK = 50
CHECK_CYCLE, CHECK_MODULUS = 57, 10000  # GCG's checksum

_LENGTH = re.compile(r"\sLen:\s*([0-9]{1,15})\b")


def read(text: str) -> Contents:
    """The rows that the header lists. Checksums are not compared, since files edited by hand never keep them."""
    lines = numbered_lines(text)
    records, lengths = _declared(lines)
    rows_of: dict[str, list[int]] = {}
    for row, record in enumerate(records):
        rows_of.setdefault(record.name, []).append(row)
    word_counts = sorted({len(name.split()) for name in rows_of}, reverse=True)
    pieces: list[list[str]] = [[] for _ in records]
    turns: Counter[str] = Counter()
    for number, line in lines:
        words = line.split()
        if all(map(str.isdigit, words)):  # a blank line or a ruler
            continue
        count = next((count for count in word_counts if " ".join(words[:count]) in rows_of), None)
        if count is None:
            raise InputError(f"{shown(words[0])} is not among the names in the header", line=number)
        rows = rows_of[name := " ".join(words[:count])]
        pieces[rows[turns[name] % len(rows)]].append(clean("".join(words[count:]), number))
        turns[name] += 1
    for record, row_pieces in zip(records, pieces, strict=True):
        record.text = "".join(row_pieces)
    short = [(record, length) for record, length in zip(records, lengths, strict=True) if len(record.text) < length]
    for record, length in short:
        if len(short) == len(records) or not record.text:
            found = f"{shown(record.name)} has {len(record.text):,} columns, but the header announces {length:,}"
            raise InputError(f"{found}; is the file cut short?", line=record.line)
    long = [(record, length) for record, length in zip(records, lengths, strict=True) if len(record.text) > length]
    notes = []
    for how, misfits in (("shorter", short), ("longer", long)):
        if names := listed(f"{shown(record.name)} (line {record.line})" for record, _ in misfits):
            notes.append(f"Some rows are {how} than the header says: {names}.")
    return Contents(records, True, notes=notes)


def _declared(lines: Iterator[tuple[int, str]]) -> tuple[list[Record], list[int]]:
    records: list[Record] = []
    lengths: list[int] = []
    for number, line in lines:
        line = line.strip()
        if line.startswith("//") and records:
            return records, lengths
        if line.startswith("Name:"):
            length = _LENGTH.search(line)
            name = " ".join(line[5 : length.start() if length else None].split()).removesuffix(" oo")
            if length and name:
                records.append(Record(name, "", line=number))
                lengths.append(int(length[1]))
            elif records:
                raise InputError("expected 'Name:', a name, and 'Len:' with its length", line=number)
    raise InputError("an MSF file lists its sequences in 'Name:' lines, followed by a line '//'")


def write(contents: Contents) -> Iterator[str]:
    """Interleaved, with dots for gaps and with the checksums that GCG and EMBOSS compare."""
    fit_names(contents, "MSF", lambda name: "_" * name.startswith(("//", "!")) + one_word(name))
    records, width, protein = contents.records, contents.width, contents.alphabet == "protein"
    margin = max(len(record.name) for record in records)
    checks = [checksum(record.text.replace("-", ".")) for record in records]
    yield f"!!{'AA' if protein else 'NA'}_MULTIPLE_ALIGNMENT 1.0\n\n"
    yield f" alignment  MSF: {width}  Type: {'P' if protein else 'N'}  Check: {sum(checks) % CHECK_MODULUS}  ..\n\n"
    for record, check in zip(records, checks, strict=True):
        yield f" Name: {record.name:<{margin}}  Len: {width:>5}  Check: {check:>4}  Weight: 1.00\n"
    yield "\n//\n"
    for _, rows in blocks(records, COLUMNS_PER_BLOCK):
        texts = (wrapped(row.replace("-", "."), 10, " ") for row in rows)
        yield "\n" + "".join(
            [f"{record.name:<{margin}}  {text}\n" for record, text in zip(records, texts, strict=True)]
        )
    yield "\n"


def checksum(row: str) -> int:
    """GCG's: the sum of each letter's ASCII code, in upper case, times its place in a repeating cycle."""
    letters = np.frombuffer(row.upper().encode("ascii"), np.uint8)
    return int((np.arange(len(letters)) % CHECK_CYCLE + 1) @ letters) % CHECK_MODULUS
