"""Positions and scores, as programs write them and as spreadsheets show them."""

import re
from unicodedata import normalize

from ...errors import InputError
from .records import Span

_PLAIN = re.compile(r"\+?(\d{1,12})(?:[.,]0{1,2})?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[,.'’ \u00a0\u202f]\d{3}){1,3}(?:[.,]0{1,2})?")
_SCIENTIFIC = re.compile(r"(\d)(?:[.,](\d{1,15}))?[eE]\+?(\d\d?)")


def whole_number(text: str) -> int | None:
    """Also as spreadsheets show it: 12.0, 1,234 or 1 234. A position has no fraction, so 1.234 is 1234,
    but 12.000 could be either and is refused.
    """
    if match := _PLAIN.fullmatch(text):
        return int(match[1])
    if _GROUPED.fullmatch(text) and not re.fullmatch(r"\d+\.000", text):
        return int(re.sub(r"\D", "", re.sub(r"[.,]0{1,2}$", "", text)))
    if (match := _SCIENTIFIC.fullmatch(text)) and len(match[2] or "") >= int(match[3]):  # else digits were rounded off
        value = float(text.replace(",", "."))
        return int(value) if value.is_integer() else None
    return None


def position(text: str, meaning: str, line: int) -> int:
    """The whole number in a cell. `meaning`, such as "start", names the cell in the error."""
    if (number := whole_number(text)) is None:
        raise InputError(f"the {meaning} must be a residue number, not {text[:40]!r}", line=line)
    return number


def span(start: str, end: str, line: int) -> Span:
    """The borders in two cells of a file that counts from 1 and includes both ends."""
    return checked_span(position(start, "start", line), position(end, "end", line), line)


def checked_span(first: int, last: int, line: int) -> Span:
    if first < 1:
        raise InputError("residues count from 1; if this is BED, which counts from 0, name the file .bed", line=line)
    if last < first:
        raise InputError(f"{first} to {last} holds no residue; the start must come before the end", line=line)
    return first, last


def optional_score(text: str) -> float | None:
    """The finite number in a cell, with a decimal point or comma; None for anything else, such as "." or "-"."""
    number = normalize("NFKC", text).replace("−", "-").replace(",", ".")
    return float(number) if re.fullmatch(r"[-+]?(\d{1,30}\.?\d*|\.\d+)([eE](-\d+|\+?\d\d?))?", number) else None
