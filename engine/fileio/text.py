"""The one place where bytes become text: files or standard input, gzip, encodings and line ends."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

from ..errors import InputError
from ..runtime.jobs import check_cancelled, report
from . import limits
from .binary import refuse_binary

PathLike = str | os.PathLike[str]

CHUNK = 2**22  # bytes or characters between two chances to cancel
UTF16_SOUGHT_IN = 4096  # bytes
# Deflate reaches 1,030 to 1 on a repeated byte. Even alignments of near-identical genomes stay well below this.
MAX_EXPANSION, EXPANSION_CHECKED_FROM = 600, 2**27

_NON_ASCII, _STRAY = re.compile(r"[^\0-\x7f]"), re.compile("[\udc80-\udcff]")
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*[mK]")  # as `grep --color=always` writes them
_GZIP = b"\x1f\x8b"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Decoded(NamedTuple):
    """A file's text, with what messages about it need."""

    text: str  # lines end in \n
    source: str  # names the input in messages
    notes: tuple[str, ...]  # what the user should be told


def source_name(path: PathLike) -> str:
    """What messages call an input; `-` is standard input."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


@contextmanager
def reading(source: str | None) -> Iterator[None]:
    """Errors raised inside are placed in `source`, and those of the system become InputErrors."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.source or source, error.line) from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("the gzip data is damaged or cut short", source) from None
    except FileNotFoundError:
        raise InputError("there is no such file", source) from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file", source) from None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror or error})", source) from None
    except MemoryError:
        raise InputError("there is not enough memory to read it", source) from None


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """As `read_decoded`, for callers that have no place for its notes."""
    return read_decoded(path, encoding).text


def read_decoded(path: PathLike, encoding: str | None = None) -> Decoded:
    """The text of a file, or of standard input for `-`. A byte-order mark overrules `encoding`."""
    source = source_name(path)
    with reading(source):
        if os.fspath(path) == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            return decode(_drain(sys.stdin.buffer), source, encoding)
        with open(os.path.expanduser(path), "rb") as file:
            refuse_binary(file.peek())  # a CRAM file should be called that, not too large
            limits.check_bytes(os.fstat(file.fileno()).st_size)
            return decode(_drain(file), source, encoding)


def decode(data: bytes | bytearray, source: str, encoding: str | None = None) -> Decoded:
    """Unpack and decode the bytes of a file. Known binary formats are refused by name."""
    with reading(source):
        refuse_binary(data)
        for _ in range(2):  # browsers sometimes compress a .gz again
            if data.startswith(_GZIP):
                data = _drain(gzip.GzipFile(fileobj=io.BytesIO(data)), packed=len(data))
        text, notes = _characters(data, encoding)
        text = tidy(text)
        if "\x1b" in text and (code := _COLOUR_CODE.search(text)):
            notes.append(f"line {line_at(text, code.start())}: a terminal's colour codes were left out")
            text = _COLOUR_CODE.sub("", text)
        return Decoded(text, source, tuple(f"{source}, {note}" for note in notes))


def tidy(text: str) -> str:
    """Text from anywhere, with plain line ends and without the marks that editors and `cat` leave behind."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = text.replace("\ufeff", "")
    if "\0" in text:
        text = text.replace("\n\0", "\n")  # MMseqs2 ends each A3M block so
        if "\0" in text:
            raise InputError("this is binary data, not text", line=line_at(text, text.index("\0")))
    return text.removesuffix("\x1a")


def line_at(text: str, offset: int) -> int:
    """The number, from 1, of the line that holds the character at `offset`."""
    return text.count("\n", 0, offset) + 1


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number, split a chunk at a time so that reading reports progress and can be cancelled."""
    limits.check_memory(text.count("\n") * limits.MEMORY_PER_LINE, "reading so many lines")
    start, number = 0, 1
    while start < len(text):
        report("Reading", start, len(text))
        stop = text.find("\n", start + CHUNK)
        stop = len(text) if stop < 0 else stop
        lines = text[start:stop].split("\n")
        yield from enumerate(lines, number)
        start, number = stop + 1, number + len(lines)


def _drain(stream: IO[bytes] | gzip.GzipFile, packed: int | None = None) -> bytearray:
    data = bytearray()
    while chunk := stream.read(CHUNK):
        check_cancelled()
        if not data:
            refuse_binary(chunk)  # before gigabytes of it are unpacked
        data += chunk
        limits.check_bytes(len(data), held=len(data))
        if packed and len(data) > max(EXPANSION_CHECKED_FROM, packed * MAX_EXPANSION):
            raise InputError(
                f"this gzip file expands more than {MAX_EXPANSION} times; if that is right, unpack it first"
            )
    return data


def _characters(data: bytes | bytearray, encoding: str | None) -> tuple[str, list[str]]:
    if encoding:
        _check_encoding(encoding)
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data[:UTF16_SOUGHT_IN])
    try:
        return data.decode(known or "utf-8"), []
    except UnicodeDecodeError as error:
        line = line_at(tidy(before := data[: error.start].decode(known or "utf-8", "replace")), len(before))
        if known:
            raise InputError(f"this is not valid {known} text", line=line) from None
    note = f"line {line}: this is not UTF-8, so it was read as Windows-1252; if names look wrong, choose the encoding"
    try:
        mixed = data.decode("utf-8", "surrogateescape")
        if len(_NON_ASCII.findall(mixed)) > 2 * len(_STRAY.findall(mixed)):  # UTF-8, joined with something older
            return _STRAY.sub(lambda stray: stray[0].encode("utf-8", "surrogateescape").decode("cp1252"), mixed), [note]
        del mixed
        return data.decode("cp1252"), [note]
    except UnicodeDecodeError:
        raise InputError("this is neither UTF-8 nor Windows-1252 text; choose its encoding", line=line) from None


def _check_encoding(encoding: str) -> None:
    """Python also has codecs that are not for text files, such as hex and idna."""
    try:
        b"\xff".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252, cp1251 or shift_jis") from None


def _unmarked_utf16(head: bytes | bytearray) -> str | None:
    """ASCII text in UTF-16 has a zero in every other byte."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
