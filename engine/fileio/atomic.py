"""Writing a file so that it is either wholly new or untouched, whatever goes wrong on the way."""

import errno
import gzip
import os
import secrets
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError
from ..runtime.jobs import check_cancelled
from .text import EXPANSION_CHECKED_FROM, MAX_EXPANSION, PathLike

_GZIP_LEVEL = 6  # gzip's own default; Python's 9 is much slower on sequences
_DRAFT_STEM = 50  # characters of the target's name, so that a draft's stays within the usual 255 bytes
_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.ENOENT: "its folder does not exist",
    errno.EISDIR: "it is a folder",
    errno.EROFS: "the disk is read-only",
    errno.EACCES: "it or its folder is read-only",
}


@contextmanager
def atomic_file(path: PathLike) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block has ended well. Links are followed."""
    target = Path(os.path.expanduser(path))
    with _writing(path):
        if _is_stream(target):
            with open(target, "ab") as stream:
                yield stream
            return
        target = Path(os.path.realpath(target))
        _check(target)
        draft = target.with_name(f".{target.name[:_DRAFT_STEM]}.{secrets.token_hex(4)}.part")
        try:
            with open(draft, "xb") as file:
                with suppress(OSError):
                    os.chmod(draft, stat.S_IMODE(target.stat().st_mode))
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()
        _sync_folder(target.parent)


def write_bytes(path: PathLike, data: bytes) -> None:
    """Replace the file at `path` with `data`, or leave it as it was."""
    with atomic_file(path) as file:
        file.write(data)


def write_text(path: PathLike, text: str | Iterable[str], *, must_reopen: bool = False) -> None:
    """As `write_bytes`, in UTF-8, and compressed if the name ends in .gz.

    With `must_reopen`, a text is refused if it compresses so well that reading would take it for a gzip bomb.
    """
    packed = os.fspath(path).lower().endswith(".gz")
    with atomic_file(path) as file, _gzipped(file) if packed else nullcontext(file) as sink:
        for piece in [text] if isinstance(text, str) else text:
            check_cancelled()
            sink.write(piece.encode("utf-8", "replace"))
        if must_reopen and packed and file.seekable():
            sink.flush()
            if sink.tell() > max(EXPANSION_CHECKED_FROM, file.tell() * MAX_EXPANSION):
                cause = "it would be compressed too tightly to be opened again; save it without .gz"
                raise InputError(cause, os.fspath(path))


def _gzipped(file: BinaryIO) -> gzip.GzipFile:
    """Without a name or a date inside, so that the same text gives the same file."""
    return gzip.GzipFile("", "wb", _GZIP_LEVEL, file, mtime=0)


def check_distinct(paths: list[PathLike]) -> None:
    """Refuse outputs of which one would replace another."""
    seen = set()
    for path in paths:
        target = Path(os.path.expanduser(path))
        if (real := os.path.normcase(os.path.realpath(target))) in seen and not _is_stream(target):
            raise InputError("two outputs have this name; give each its own", os.fspath(path))
        seen.add(real)


def check_writable(path: PathLike) -> None:
    """Fail now, not after long work, if `path` plainly cannot be written."""
    target = Path(os.path.expanduser(path))
    with _writing(path):
        if not _is_stream(target):
            _check(Path(os.path.realpath(target)))


def refuse_inputs(path: PathLike, inputs: Iterable[PathLike | None]) -> None:
    """Fail if writing to `path` would replace one of `inputs`."""
    if any(same_file(path, each) for each in inputs if each):
        raise InputError("the document was opened from this file; choose another name", os.fspath(path))


def same_file(first: PathLike, second: PathLike) -> bool:
    """Whether both exist and are one file, under whatever names."""
    try:
        return os.path.samefile(os.path.expanduser(first), os.path.expanduser(second))
    except OSError:
        return False


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    """Turn the system's errors into ones that name the file and the cause in plain words."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, error.strerror or str(error))
        raise InputError(f"cannot be written: {cause}", os.fspath(path)) from None


def _is_stream(target: Path) -> bool:
    """Pipes and devices are written into, never replaced."""
    return target.as_posix() in ("/dev/stdout", "/dev/stderr") or (
        target.exists() and not target.is_file() and not target.is_dir()
    )


def _check(target: Path) -> None:
    if target.is_dir():
        raise OSError(errno.EISDIR, "")
    if not target.parent.is_dir():
        raise OSError(errno.ENOENT, "")
    if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
        raise OSError(errno.EACCES, "")


def _sync_folder(folder: Path) -> None:
    """Make the renaming of a file in it survive a power cut."""
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
