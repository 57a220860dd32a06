"""What may stand in a sequence line, the same for every format."""

import re
from string import ascii_letters, digits

import numpy as np

from ...errors import InputError

RESIDUES = ascii_letters + "*?"
_CELLS = (RESIDUES + "-").encode()
_GAPS = bytes.maketrans(b".~", b"--")
_IGNORED = (digits + " \t\n\v\f").encode()
_WIDE_SPACE = re.compile("[\u0085\u00a0\u2000-\u200d\u2028\u2029\u202f\u2060\u3000]")
_FOREIGN = re.compile(r"[^A-Za-z*?.~0-9 \t\n\v\f-]")
_HINTS = {
    ">": "; a new record must start on a line of its own",
    **dict.fromkeys("–—−", "; a word processor may have put it in place of one or more hyphens"),
}


def clean(text: str, line: int | None = None, *, keep_dots: bool = False) -> str:
    """Sequence lines as one row: without spaces and numbers, and with `-` for every gap. `line` is their first."""
    if not text.isascii():
        text = _WIDE_SPACE.sub(" ", text)
    row = text.encode("ascii", "backslashreplace").translate(None if keep_dots else _GAPS, _IGNORED)
    if row.translate(None, _CELLS + b".~") and (foreign := _FOREIGN.search(text)):
        place = None if line is None else line + text.count("\n", 0, foreign.start())
        raise InputError(f"{foreign[0]!r} is neither a residue nor a gap{_HINTS.get(foreign[0], '')}", line=place)
    return row.decode("ascii")


def looks_like_sequence(line: str) -> bool:
    """Whether a stray line is more likely residues than a remark."""
    words = [word for word in line.split() if not word.isdigit()]
    letters = "".join(words)
    return (
        len(letters) >= 10
        and all(len(word) >= 10 for word in words[:-1])
        and (letters.isupper() or not letters.lower().strip("acgtun-"))
        and any(letter.isalpha() for letter in letters[:1000])
        and not _FOREIGN.search(letters)
    )


def fill_matches(row: str, first: str, mark: str) -> str:
    """`row` with the letter of `first` wherever it has `mark`."""
    if mark not in row:
        return row
    own, other = (np.frombuffer(text.encode("ascii"), np.uint8) for text in (row, first))
    return np.where(own == ord(mark), other, own).tobytes().decode("ascii")
