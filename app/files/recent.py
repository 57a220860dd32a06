"""The files that were opened or saved last, newest first."""

from collections.abc import Iterable
from pathlib import Path

from . import places

MOST_KEPT = 12


def recent_files() -> list[Path]:
    """The remembered files, newest first. Some may no longer exist."""
    stored = places.settings().value("recent_files")
    entries = stored if isinstance(stored, list) else [stored]  # QSettings returns a list of one as its item
    return [Path(entry) for entry in entries if entry and isinstance(entry, str)]


def remember(paths: Iterable[Path]) -> None:
    """Put these files at the head of the list."""
    _store(list(dict.fromkeys([*paths, *recent_files()]))[:MOST_KEPT])


def forget(paths: Iterable[Path]) -> None:
    """Take these files off the list."""
    gone = set(paths)
    _store([path for path in recent_files() if path not in gone])


def _store(paths: list[Path]) -> None:
    places.settings().setValue("recent_files", [str(path) for path in paths])
