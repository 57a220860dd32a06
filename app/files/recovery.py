"""Copies of unsaved work. A window locks its copy while it lives, so a copy that can be locked was left by a crash."""

from __future__ import annotations

import json
import threading
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile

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


class RecoveryCopy:
    """One document's recovery copy: a project file, its `Origin` and a lock. Any thread may call its methods."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or recovery_folder() / f"{uuid.uuid4().hex[:12]}.{EXTENSION}"
        self._label = self.path.with_suffix(".json")
        self._lock = QLockFile(str(self.path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # stale only once its process is gone, however old it is
        self._turn = threading.Lock()

    @classmethod
    def claim_orphans(cls) -> list[RecoveryCopy]:
        """The copies that no running window owns, newest first. They stay locked until released or deleted."""
        try:
            paths = sorted(recovery_folder().glob(f"*.{EXTENSION}"), key=lambda path: -path.stat().st_mtime)
        except OSError:
            return []
        return [copy for copy in map(cls, paths) if copy._lock.tryLock(0)]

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
                self._lock.tryLock(0)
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
