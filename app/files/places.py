"""Where settings and the user's own data are kept. `PINALIGN_HOME` moves both into one folder."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

NAME = "Pinalign"


def settings() -> QSettings:
    """The user's settings, which all windows share."""
    if home := os.environ.get("PINALIGN_HOME"):
        return QSettings(str(Path(home) / "settings.ini"), QSettings.Format.IniFormat)
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, NAME, NAME)


def data_folder() -> Path:
    """The folder for recovery copies. It may not exist yet, and may not be writable."""
    if home := os.environ.get("PINALIGN_HOME"):
        return Path(home)
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)) / NAME
