"""XMFA, from Mauve, Parsnp and BIGSdb: blocks of aligned FASTA that end with `=`, with ranges in their headers."""

import re
from collections import Counter
from typing import NamedTuple

from ...errors import InputError
from ...fileio.text import numbered_lines
from ..records.contents import Contents, Record, note_skipped, shown
from ..records.letters import clean, looks_like_prose, looks_like_sequence
from .genome_blocks import Piece, joined

_HEADER = r">[ \t]*+(\S+?):([0-9]{1,15})-([0-9]{1,15})[ \t]++([+-])(?!\S)(.*)"
_FIRST_HEADER = re.compile(rf"^[ \t]*+{_HEADER}", re.MULTILINE)
_END_OF_BLOCK = re.compile(r"\n[ \t]*+=")
_MAUVE_FILE = re.compile(r"#Sequence([0-9]+)File\s+(.+)")
_PARSNP_FIELD = re.compile(r"##Sequence(Index|File)\s+(.+)")


class _Entry(NamedTuple):
    line: int
    genome: str  # usually a number
    start: int
    end: int
    minus_strand: bool
    comment: str
    pieces: list[str]


def is_xmfa(text: str) -> bool:
    """Whether something that starts like FASTA is XMFA."""
    start = text.find(">")
    if "#FormatVersion" in text[:start]:
        return True
    return bool(_FIRST_HEADER.match(text, text.rfind("\n", 0, start) + 1) and _END_OF_BLOCK.search(text))


def read(text: str) -> Contents:
    """All blocks as one alignment. A genome is named after its file, if the header gives one."""
    notes: list[str] = []
    blocks, files = _blocks(text, notes)
    names = _names([entry for block in blocks for entry in block], files)
    pieces, misfits = [], []
    for block in blocks:
        pieces.append([_piece(entry, names[entry.genome]) for entry in block])
        misfits += [piece.record.line for piece in pieces[-1] if piece.length and not piece.start]
    if misfits:
        notes.append(f"Some ranges do not fit their residues (first at line {misfits[0]}), and were left out of names.")
    return joined(pieces, notes)


def _blocks(text: str, notes: list[str]) -> tuple[list[list[_Entry]], dict[str, str]]:
    """The blocks, and the file of each genome."""
    blocks: list[list[_Entry]] = [[]]
    files, index, remarks = {}, "", []
    for number, line in numbered_lines(text):
        if found := _MAUVE_FILE.match(line := line.strip()):
            files[found[1]] = found[2]
        elif found := _PARSNP_FIELD.match(line):
            if found[1] == "Index":
                index = found[2]
            else:
                files[index] = found[2]
        elif line.startswith(">"):
            if not (found := re.match(_HEADER, line)):
                raise InputError("an XMFA header gives a number, range and strand, as in '> 1:1-80 +'", line=number)
            blocks[-1].append(_Entry(number, found[1], int(found[2]), int(found[3]), found[4] == "-", found[5], []))
        elif line.startswith("="):
            blocks.append([])
        elif not line or (line.startswith("#") and not (blocks[-1] and looks_like_sequence(line[1:]))):
            continue
        elif looks_like_sequence(line) if not blocks[-1] else looks_like_prose(line):
            raise InputError(f"expected {'residues' if blocks[-1] else 'a header'}, not {shown(line)}", line=number)
        elif blocks[-1]:
            blocks[-1][-1].pieces.append(clean(line, number))
        else:
            remarks.append((number, line))
    if not any(blocks):
        raise InputError("this XMFA file has no aligned sequences")
    note_skipped(notes, "The text outside the blocks was", remarks)
    if blocks[-1]:
        notes.append("The closing '=' is missing, so the file may be cut short.")
    return [block for block in blocks if block], files


def _names(entries: list[_Entry], files: dict[str, str]) -> dict[str, str]:
    """Each genome's file name without its folder, if that tells it from the others; else as the headers call it."""
    comments: dict[str, set[str]] = {}
    for entry in entries:
        comments.setdefault(entry.genome, set()).add(entry.comment.strip())
    paths = {genome: files.get(genome) or (min(own) if len(own) == 1 else "") for genome, own in comments.items()}
    names = {genome: "_".join(re.split(r"[\\/]", path)[-1].split()) for genome, path in paths.items()}
    uses = Counter(names.values())
    return {genome: name if genome.isdigit() and name and uses[name] == 1 else genome for genome, name in names.items()}


def _piece(entry: _Entry, name: str) -> Piece:
    low, high = sorted((entry.start, entry.end))
    record = Record(name, "".join(entry.pieces), line=entry.line)
    piece = Piece(record, high if entry.minus_strand else low, entry.minus_strand)
    return piece if low and piece.length == high - low + 1 else piece._replace(start=0)
