"""SELEX, the forerunner of Stockholm. Blanks are gaps too, so a residue's column is its place in the line."""

import re
from typing import NamedTuple

from ...errors import InputError
from ...fileio.text import numbered_lines
from ...model import Markup
from ...model.follow import NO_MARK
from ..records.contents import Contents, Record, note_skipped, shown
from ..records.letters import clean, looks_like_prose

SIGNATURE = re.compile(r"^[ \t]*#=(?:RF|CS|MM|SS|SA|SQ|AU|ID|AC|DE)[ \t]", re.MULTILINE)

_COLUMN_TAGS = {"#=RF": "RF", "#=CS": "SS_cons", "#=MM": "MM"}  # with their names in Stockholm
_ROW_TAGS = {"#=SS": "SS", "#=SA": "SA"}  # these describe the row above them
_FILE_TAGS = ("#=ID", "#=AC", "#=DE", "#=AU", "#=GA", "#=TC", "#=NC")
_LINE = re.compile(r"\s*+(\S++)\s*+")


class _Line(NamedTuple):
    number: int
    label: str
    start: int  # where the text begins in the line
    text: str


def read(text: str) -> Contents:
    """The rows, with `#=RF`, `#=CS`, `#=SS` and `#=SA` as tracks and `#=SQ` as descriptions."""
    notes: list[str] = []
    blocks, headers = _blocks(text, notes)
    for block in blocks[1:]:
        _require_same_labels(block, blocks[0])
    texts = [_flush(block) for block in blocks]
    records: list[Record] = []
    tracks, blank_line = [], None
    for lines, pieces in zip(zip(*blocks, strict=True), zip(*texts, strict=True), strict=True):
        first, marks = lines[0], "".join(pieces).replace(" ", NO_MARK)
        if first.label in _COLUMN_TAGS:
            tracks.append((_COLUMN_TAGS[first.label], marks))
        elif first.label not in _ROW_TAGS:
            records.append(Record(first.label, "".join(map(_cells, lines, pieces)), line=first.number))
            blank_line = blank_line or next((a.number for a, b in zip(lines, pieces, strict=True) if " " in b), None)
        elif records:
            records[-1].tracks += ((_ROW_TAGS[first.label], marks),)
        else:
            raise InputError(f"{first.label} must follow the sequence that it describes", line=first.number)
    if not records:
        raise InputError("this SELEX file has no sequences")
    if blank_line:
        notes.append(f"Blanks in the rows (first at line {blank_line}) were read as gaps, as SELEX defines.")
    _describe(records, [line for line in headers if line.label == "#=SQ"], notes)
    file_notes = tuple((line.label[2:], line.text) for line in headers if line.label in _FILE_TAGS)
    return Contents(records, True, Markup(file_notes, tuple(tracks)), notes=notes)


def _blocks(text: str, notes: list[str]) -> tuple[list[list[_Line]], list[_Line]]:
    """The blocks of rows and tracks, and the header lines. A block begins where a label returns after a blank line."""
    blocks: list[list[_Line]] = [[]]
    headers, remarks = [], []
    labels: set[str] = set()
    after_blank = False
    for number, content in numbered_lines(text):
        content = content.rstrip().replace("\u00a0", " ").expandtabs()
        if not (found := _LINE.match(content)):
            after_blank = True
            continue
        line = _Line(number, found[1], found.end(), content[found.end() :])
        is_track = line.label in _COLUMN_TAGS or line.label in _ROW_TAGS
        if line.label in (*_FILE_TAGS, "#=SQ"):
            headers.append(line)
        elif not is_track and (line.label.startswith(("#", "%", "//")) or _is_remark(line, after_blank or not labels)):
            remarks.append((number, content))
        else:
            if after_blank and line.label in labels and line.label not in _ROW_TAGS:
                blocks.append([])
                labels.clear()
            blocks[-1].append(line)
            labels.add(line.label)
            after_blank = False
    note_skipped(notes, "Remarks were", remarks)
    return blocks, headers


def _is_remark(line: _Line, outside_block: bool) -> bool:
    """Words without a comment sign are told from a row by the single spaces between all of them."""
    single_spaces = "  " not in line.text and line.start == len(line.label) + 1
    return outside_block and single_spaces and looks_like_prose(line.text)


def _require_same_labels(block: list[_Line], first: list[_Line]) -> None:
    for line, expected in zip(block, first, strict=False):
        if line.label != expected.label:
            raise InputError(f"expected the line of {shown(expected.label)}, not {shown(line.label)}", line=line.number)
    if len(block) != len(first):
        raise InputError(f"this block has {len(block)} lines but the first has {len(first)}", line=block[0].number)


def _flush(block: list[_Line]) -> list[str]:
    """The texts of a block, filled with blanks to the same columns."""
    if len({len(line.text) for line in block}) < 2 and not _staggered(block):
        return [line.text for line in block]
    left = min(line.start for line in block if line.text) if any(line.text for line in block) else 0
    texts = [" " * (line.start - left) + line.text if line.text else "" for line in block]
    width = max(map(len, texts))
    return [text.ljust(width) for text in texts]


def _staggered(block: list[_Line]) -> bool:
    """Whether equally long texts are indented differently on purpose, and not just by names of different lengths."""
    return len({line.start for line in block}) > 1 and len({line.start - len(line.label) for line in block}) > 1


def _cells(line: _Line, text: str) -> str:
    row = clean(text.replace(" ", "-").replace("_", "-"), line.number)
    if len(row) != len(text):
        raise InputError("there are numbers among the residues, which SELEX does not allow", line=line.number)
    return row


def _describe(records: list[Record], lines: list[_Line], notes: list[str]) -> None:
    """`#=SQ` gives a name, a weight, a source, an accession, a range and a description. `-` stands for none."""
    by_name = {record.name: record for record in records}
    strangers = []
    for line in lines:
        name, weight, source, accession, span, description = [*line.text.split(None, 5), *["-"] * 6][:6]
        if (record := by_name.get(name)) is None:
            strangers.append((line.number, f"#=SQ {line.text}"))
            continue
        record.description = "" if description == "-" else description
        fields = {"WT": weight, "ID": source, "AC": accession, "CC": span if span.strip("0.:") else "-"}
        record.notes = tuple((tag, value) for tag, value in fields.items() if value != "-")
    note_skipped(notes, "Lines about sequences that are not in the file were", strangers)
