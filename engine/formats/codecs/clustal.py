"""Clustal, under any aligner's header."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...fileio.text import line_at, numbered_lines
from ..records.contents import Contents, Record, blocks, note_skipped, require_equal_lengths, shown
from ..records.letters import GROUP_SIZES, clean, is_nucleotides
from ..records.names import fit_names, one_word
from ..records.signs import settle_signs

HEADER = re.compile(
    r"^[ \t]*(?:CLUSTAL(?![^\s]*[ \t]{2,}[A-Z-]+$)|.{0,80}(?:multiple (?:sequence )?alignment|alignment in clustal))",
    re.IGNORECASE | re.MULTILINE,
)
HEADER_SOUGHT_IN = 2**16  # characters
LONGEST_WORD = 20  # letters; a longer run after a name is residues, whatever its case
# Clustal marks a column with `:` if its amino acids all lie in one strong group, and with `.` for a weak one.
_STRONG_GROUPS = ("STA", "NEQK", "NHQK", "NDEQ", "QHRK", "MILV", "MILF", "HY", "FYW")
_WEAK_GROUPS = ("CSA", "ATV", "SAG", "STNK", "STPA", "SGND", "SNDEQK", "NDEQHK", "NEQHRK", "FVLIM", "HFY")
BLOCK = 60  # columns
_OTHER_SIGN = 1 << 26  # in a column's set of letters, the bit after those of A to Z


class _Line(NamedTuple):
    number: int
    name: str
    text: str


def read(text: str) -> Contents:
    """The first alignment of the file. Conservation lines and residue counts are passed over."""
    notes: list[str] = []
    found = _regrouped([_split_block(block) for block in _blocks(text, notes)])
    if not found:
        raise InputError("this Clustal file has no sequences")
    records = [
        Record(lines[0].name, "".join([line.text for line in lines]), line=lines[0].number)
        for lines in zip(*found, strict=True)
    ]
    for block in found:
        if len({len(line.text) for line in block}) > 1 and len({len(record.text) for record in records}) > 1:
            require_equal_lengths([Record(line.name, line.text, line=line.number) for line in block])
    ends = [record.name.split()[1:][-1:] for record in records]
    if all(ends) and all(end.isupper() and len(end) == len(ends[0][0]) > 1 and end.isalpha() for [end] in ends):
        notes.append(f"Only the last word of each line was read as residues, so one name is {shown(records[0].name)}.")
    settle_signs(records, notes)
    return Contents(records, aligned=True, notes=notes)


def has_shape(head: str) -> bool:
    """Whether a file with an unknown header, or none, starts with a block of an alignment."""
    try:
        texts = [line.text for line in _split_block(next(_blocks(head, []), []))]
    except InputError:
        return False
    if len(texts) < 2 or len(set(map(len, texts))) > 1:
        return False
    return len(texts[0]) > LONGEST_WORD or "".join(texts).isupper() or is_nucleotides("".join(texts))


def _last_title_line(text: str) -> int:
    """The number of the header's line, or 0 if there is none.

    A remark above the header may also speak of an alignment, and an aligner's header may be an unknown one.
    """
    head = text[:HEADER_SOUGHT_IN]
    if header := HEADER.search(head):
        following = len(head) - len(head[header.end() :].partition("\n")[2].lstrip())
        second = HEADER.match(head, head.rfind("\n", 0, following) + 1)
        return line_at(
            head, (second if second and "alignment" in head[following:].partition("\n")[0] else header).start()
        )
    first, second_line = (line.split() for line in [*head.lstrip().split("\n", 2), ""][:2])
    is_row = (
        len(first) > 1
        and len(second_line) > 1
        and (len(first[1]) == len(second_line[1]) or (len(first[-1]) == len(second_line[-1]) and first[-1].isupper()))
    )
    return 0 if is_row else line_at(head, len(head) - len(head.lstrip()))


def _blocks(text: str, notes: list[str]) -> Iterator[list[tuple[int, list[str]]]]:
    """The words of each sequence line, grouped as blank lines and conservation lines group them."""
    title = _last_title_line(text)
    block: list[tuple[int, list[str]]] = []
    lines = numbered_lines(text)
    above = list(islice(lines, title))
    if above and HEADER.match(above[-1][1]):
        note_skipped(notes, "The text before the header was", above[:-1])
    else:
        notes.append("There is no known header, so this was read as Clustal: a name and then residues on each line.")
        note_skipped(notes, "The title was", above)
    for number, line in lines:
        words = line.split()
        if len(words) > 2 and words[0] == "CLUSTAL" and "alignment" in line:
            notes.append(f"Only the first alignment was read; another starts at line {number}.")
            break
        if line.strip("*:. \t\u00a0") and not (line[0] == " " and all(map(str.isdigit, words))) and words:
            block.append((number, words[:-1] if len(words) > 2 and words[-1].isdigit() else words))
        elif block:
            yield block
            block = []
    if block:
        yield block


def _split_block(block: list[tuple[int, list[str]]]) -> list[_Line]:
    """The last word of a line is residues, and so are groups of three or ten before it that every line has."""
    for number, words in block:
        if len(words) < 2:
            raise InputError(f"expected a name and then residues, not {shown(words[0])}", line=number)
    count, size = 1, len(block[0][1][-2]) if block else 0
    while size in GROUP_SIZES and all(
        len(words) > count + 1 and _is_group(words[-count - 1], size, words[-1]) for _, words in block
    ):
        count += 1
    return [_Line(number, " ".join(words[:-count]), _cells(words[-count:], number)) for number, words in block]


def _cells(words: list[str], line: int) -> str:
    return clean("".join(words), line, keep_dots=True, keep_frameshifts=True)


def _is_group(word: str, size: int, last: str) -> bool:
    """Whether a word is a group of residues, and not the end of a name such as `Danio margaritae`."""
    if not len(last) <= len(word) == size or (size == min(GROUP_SIZES) and not is_nucleotides(word)):
        return False
    return re.fullmatch(r"[A-Z*?.~!-]+" if last.isupper() else r"[A-Za-z*?.~!-]+", word) is not None


def _regrouped(found: list[list[_Line]]) -> list[list[_Line]]:
    """Blocks that all name the same rows, even where blank lines are missing or stand between the rows."""
    names = [[line.name for line in block] for block in found]
    alike = all(other == names[0] for other in names)
    if not found or (alike and len(found) > 1):
        return found
    lines = [line for block in found for line in block]
    period = next((index for index in range(1, len(lines)) if lines[index].name == lines[0].name), len(lines))
    if (
        period > 1
        and len(lines) % period == 0
        and all(line.name == lines[k % period].name for k, line in enumerate(lines))
    ):
        return [lines[start : start + period] for start in range(0, len(lines), period)]
    for block, other in zip(found, names, strict=True):
        for line, expected in zip(block, names[0], strict=False):
            if line.name != expected:
                raise InputError(f"expected the row of {shown(expected)}, not {shown(line.name)}", line=line.number)
        if len(other) != len(names[0]):
            raise InputError(
                f"this block has {len(other)} rows but the first has {len(names[0])}", line=block[0].number
            )
    return found


def write(contents: Contents) -> Iterator[str]:
    """Interleaved, with names in full and a line of conservation marks."""
    fit_names(contents, "Clustal", lambda name: one_word(name) if name.strip("*:.") else "_" + name)
    margin = max(max(len(record.name) for record in contents.records) + 6, 16)
    names = [record.name.ljust(margin) for record in contents.records]
    marks = _conservation(contents)
    yield "CLUSTAL W multiple sequence alignment\n\n"
    for start, rows in blocks(contents.records, BLOCK):
        lines = "".join([f"{name}{row}\n" for name, row in zip(names, rows, strict=True)])
        yield f"\n{lines}{' ' * margin}{marks[start : start + BLOCK]}\n"


def _conservation(contents: Contents) -> str:
    """`*` under identical columns; for proteins also `:` and `.` under those within one of Clustal's groups."""
    bits = np.full(128, _OTHER_SIGN, np.uint32)
    bits[ord("A") : ord("Z") + 1] = bits[ord("a") : ord("z") + 1] = 1 << np.arange(26)
    seen = np.zeros(contents.width, np.uint32)
    for record in contents.records:
        seen |= bits[np.frombuffer(record.text.encode(), np.uint8)]
    marks = np.full(len(seen), ord(" "), np.uint8)
    if contents.alphabet == "protein":
        for mark, groups in ((".", _WEAK_GROUPS), (":", _STRONG_GROUPS)):
            for group in groups:
                marks[seen & ~np.bitwise_or.reduce(bits[list(group.encode())]) == 0] = ord(mark)
    marks[(np.bitwise_count(seen) == 1) & (seen < _OTHER_SIGN)] = ord("*")
    return marks.tobytes().decode()
