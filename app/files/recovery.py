"""Copies of unsaved work. A window locks its copy while it lives, so a copy that can be locked was left by a crash."""

from __future__ import annotations

import json
import sys
import threading
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile, QSysInfo

from ...engine.document.internal import InternalDocument
from ...engine.fileio.atomic import write_text
from ...engine.formats.project import EXTENSION, project_pieces
from ...engine.snapshot import Snapshot
from . import places


@dataclass(frozen=True)
class Origin:
    """The name and files of the document that a recovery copy came from. The project format does not hold these."""

    name: str = "Untitled"
    path: str | None = None
    sources: tuple[str, ...] = ()


def recovery_folder() -> Path:
    """Where recovery copies are kept. It may not exist yet."""
    return places.data_folder() / "recovery"


def _is_held(lock: Path) -> bool | None:
    """Whether a process holds the system's lock on a file that Qt could not remove. None if the disk cannot tell."""
    if sys.platform == "win32":
        return lock.is_file()  # there, being open is what keeps it from being removed
    import fcntl

    try:
        with lock.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except (FileNotFoundError, IsADirectoryError):
        return False
    except OSError:
        return None
    return False


class RecoveryCopy:
    """One document's recovery copy: a project file, its `Origin` and a lock. Any thread may call its methods."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or recovery_folder() / f"{uuid.uuid4().hex[:12]}.{EXTENSION}"
        self._label = self.path.with_suffix(".json")
        self._lock_path = self.path.with_suffix(".lock")
        self._lock = QLockFile(str(self._lock_path))
        self.other_host = ""  # the computer that a claimed copy was written on, if not this one
        self._lock.setStaleLockTime(0)  # stale only once its process is gone, however old it is
        self._turn = threading.Lock()

    @classmethod
    def claim_orphans(cls) -> list[RecoveryCopy]:
        """The copies that no running window owns, newest first. They stay locked until released or deleted."""
        try:
            copies = [cls(path) for path in recovery_folder().glob(f"*.{EXTENSION}")]
        except OSError:
            return []
        dated = [(written, copy) for copy in copies if (written := copy.written)]  # one may go while we look
        return [copy for _, copy in sorted(dated, key=lambda pair: pair[0], reverse=True) if copy._claim()]

    def _claim(self) -> bool:
        """Whether no running window owns the copy. If so, it is locked, where the folder allows that.

        The text of a lock cannot tell: a crash may leave it empty, a computer may be renamed, and process numbers are
        used again. But a window also keeps its lock file open under a lock of the system, which ends with its process,
        and Qt removes no file that is held so.
        """
        host = self._host_in_lock()
        self.other_host = "" if host == QSysInfo.machineHostName() else host
        if self._lock.tryLock(0) or (self._lock.removeStaleLockFile() and self._lock.tryLock(0)):
            return True
        held = _is_held(self._lock_path)
        return host != QSysInfo.machineHostName() if held is None else not held

    def _host_in_lock(self) -> str:
        """Qt writes the process number, the program and the host, a line each."""
        with suppress(OSError, ValueError):
            number, _, host, *_ = self._lock_path.read_text("utf-8").split("\n")
            return host if number.isdecimal() else ""
        return ""

    @property
    def origin(self) -> Origin:
        try:
            label = json.loads(self._label.read_bytes())
            return Origin(str(label["name"]), label["path"] and str(label["path"]), tuple(map(str, label["sources"])))
        except (OSError, ValueError, KeyError, TypeError):
            return Origin()

    @property
    def written(self) -> datetime | None:
        with suppress(OSError):
            return datetime.fromtimestamp(self.path.stat().st_mtime)
        return None

    def write(self, snapshot: Snapshot, view: dict[str, Any], origin: Origin) -> None:
        """Lock the copy, and replace its contents atomically."""
        with self._turn:
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._claim()
            if origin != self.origin:
                write_text(self._label, json.dumps(asdict(origin)))
            write_text(self.path, project_pieces(snapshot, view))

    def open(self) -> InternalDocument:
        """Read the copy as a document with unsaved changes that belongs to its original files."""
        origin = self.origin
        return InternalDocument.recover(self.path, path=origin.path, sources=origin.sources)

    def delete(self) -> None:
        """Remove the copy with any half-written file, and unlock it."""
        with self._turn, suppress(OSError):
            for path in (self.path, self._label, *self.path.parent.glob(f".{self.path.stem}.*.part")):
                path.unlink(missing_ok=True)
        self.release()

    def release(self) -> None:
        """Unlock the copy and leave it on disk, so that it is offered again."""
        with self._turn:
            self._lock.unlock()
