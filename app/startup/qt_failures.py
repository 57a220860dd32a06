"""One sentence for each reason why Qt cannot show a window, where Qt itself would abort."""

import ctypes
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..system_libraries import PACKAGE_OF

CANNOT_START = 2
_HEADLESS = "the subcommands, such as 'pinalign align', work without one"
_PACKAGES = " ".join(PACKAGE_OF.values())


def missing_display() -> str | None:
    if sys.platform in ("win32", "darwin") or any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    ):
        return None
    return f"there is no display to open the editor on (over ssh, log in with 'ssh -X'); {_HEADLESS}."


def explain_import_error(error: ImportError) -> str:
    """An error that is not about Qt is raised again."""
    if sentence := _missing_library(str(error)):
        return sentence
    if "PySide6" in f"{error.name} {error.path}" or "Qt" in str(error):
        return f"Qt cannot be loaded ({error}); try 'pip install --force-reinstall PySide6-Essentials'."
    raise error


@contextmanager
def explaining_failure() -> Iterator[None]:
    """Around the creation of the application. Qt aborts once its handler returns, so the handler exits."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    warnings: list[str] = []

    def handle(kind: QtMsgType, context: Any, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            print(f"pinalign: {_diagnose()}", file=sys.stderr, flush=True)
            os._exit(CANNOT_START)
        warnings.append(message)

    previous: Any = qInstallMessageHandler(handle)
    try:
        yield
    finally:
        qInstallMessageHandler(previous)
    for warning in warnings:
        print(warning, file=sys.stderr)


def _diagnose() -> str:
    from PySide6.QtCore import QLibraryInfo

    platform = os.environ.get("QT_QPA_PLATFORM")
    if platform not in (None, "", "xcb"):
        return f"Qt cannot start its {platform!r} platform; unset QT_QPA_PLATFORM to let it choose."
    plugin = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms", "libqxcb.so")
    try:
        if plugin.exists():
            ctypes.CDLL(str(plugin))
    except OSError as error:
        return _missing_library(str(error)) or f"Qt cannot load its X11 plug-in ({error})."
    name = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return f"the display {f'{name} ' if name else ''}cannot be opened; {_HEADLESS}."


def _missing_library(message: str) -> str | None:
    found = re.search(r"(\S+\.so[.\d]*): cannot open shared object", message)
    return found and (
        f"the editor needs the system library {found[1]}; on Debian or Ubuntu, run: sudo apt-get install {_PACKAGES}"
    )
