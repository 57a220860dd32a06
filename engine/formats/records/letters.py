"""What may stand in a sequence line, the same for every format, and how to tell such a line from a remark."""

import re
from string import ascii_letters, digits

import numpy as np

from ...errors import InputError

RESIDUES = ascii_letters + "*?"
FRAMESHIFT = "!"  # MACSE's stand-in for a base that a codon lacks
GROUP_SIZES = (3, 10)  # programs set residues off in codons or in tens
SHORTEST_STRAY_SEQUENCE = 10  # fewer letters outside any record are more likely a word

_CELLS = (RESIDUES + "-.").encode()
_GAPS, _TILDES = bytes.maketrans(b".~", b"--"), bytes.maketrans(b"~", b"-")
_IGNORED = (digits + " \t\n\v\f").encode()
_WIDE_SPACE = re.compile("[\u0085\u00a0\u2000-\u200d\u2028\u2029\u202f\u2060\u3000]")
_FOREIGN = re.compile(r"[^A-Za-z*?.~0-9 \t\n\v\f-]")
_FOREIGN_BUT_FRAMESHIFTS = re.compile(r"[^A-Za-z*?.~0-9 \t\n\v\f!-]")
_DIGIT_IN_WORD = re.compile(r"[0-9](?:(?<=[A-Za-z*?.-][0-9])|(?=[A-Za-z*?.-]))")
_AMBIGUOUS_BASES = re.compile(r"[ACGTUNRYSWKMBDHV?.~-]+", re.IGNORECASE)
_RARE_IN_PROTEINS = re.compile("[JOU]")  # but hardly absent from a few words
_HINTS = {
    ">": "; a new record must start on a line of its own",
    FRAMESHIFT: "; MACSE's frameshifts are read in FASTA, Clustal and PHYLIP only",
    "#": "; if it marks a frameshift, replace it with '-'",
    "$": "; if it marks a stop, replace it with '*'",
    "(": "; a structure in brackets belongs in a Stockholm file, as SS_cons",
    **dict.fromkeys("/:", "; if it separates chains, give each chain a record of its own"),
    **dict.fromkeys("–—−", "; a word processor may have put it in place of one or more hyphens"),
    "…": "; a word processor may have put it in place of three dots",
}


def clean(text: str, line: int | None = None, *, keep_dots: bool = False, keep_frameshifts: bool = False) -> str:
    """Sequence lines as one row: without spaces and numbers, and with `-` for every gap.

    `line` is the number of the first of them. Dots and frameshifts can be kept for `signs.settle_signs` to judge.
    """
    if not text.isascii():
        text = _WIDE_SPACE.sub(" ", text)
    row = text.encode("ascii", "backslashreplace").translate(_TILDES if keep_dots else _GAPS, _IGNORED)
    refused = _FOREIGN_BUT_FRAMESHIFTS if keep_frameshifts else _FOREIGN
    if row.translate(None, _CELLS) and (foreign := refused.search(text)):
        place = None if line is None else line + text.count("\n", 0, foreign.start())
        raise InputError(f"{foreign[0]!r} is neither a residue nor a gap{_HINTS.get(foreign[0], '')}", line=place)
    return row.decode("ascii")


def line_of_inner_digit(text: str, line: int) -> int | None:
    """Where a digit first touches a residue, and so is not plainly a position. `text` starts at `line`."""
    found = _DIGIT_IN_WORD.search(text)
    return line + text.count("\n", 0, found.start()) if found else None


def is_nucleotides(letters: str) -> bool:
    """Whether there is nothing but the four bases, N and gaps, in either case."""
    return not letters.lower().strip("acgtun.!-")


def looks_like_sequence(line: str) -> bool:
    """Whether a stray line is more likely residues than a remark."""
    words = [word for word in line.split() if not word.isdigit()]
    letters = "".join(words)
    return (
        len(letters) >= SHORTEST_STRAY_SEQUENCE
        and all(len(word) >= SHORTEST_STRAY_SEQUENCE for word in words[:-1])
        and (letters.isupper() or is_nucleotides(letters))
        and any(map(str.isalpha, letters))
        and not _FOREIGN_BUT_FRAMESHIFTS.search(letters)
    )


def looks_like_prose(line: str) -> bool:
    """Whether a line where residues should stand is words, such as `End of file` or `Homo sapiens`."""
    words = [word for word in line.split() if not word.isdigit()]
    letters = "".join(words)
    if len(words) < 2 or is_nucleotides(letters):
        return False
    size = len(words[0])
    grouped = all(len(word) == size for word in words[:-1]) and len(words[-1]) <= size
    if letters == letters.upper():
        return not grouped and not _AMBIGUOUS_BASES.fullmatch(letters) and _RARE_IN_PROTEINS.search(letters) is not None
    if grouped and letters.islower() and (len(words) > 2 or _AMBIGUOUS_BASES.fullmatch(letters)):
        return False
    return not (grouped and (size >= SHORTEST_STRAY_SEQUENCE or size == 1))


def fill_matches(row: str, first: str, mark: str) -> str:
    """`row` with the letter of `first` wherever it has `mark`. The two are equally long."""
    if mark not in row:
        return row
    own, other = (np.frombuffer(text.encode("ascii"), np.uint8) for text in (row, first))
    return np.where(own == ord(mark), other, own).tobytes().decode("ascii")
