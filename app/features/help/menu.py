"""Further windows, the example, the sheet of shortcuts, and About."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from ...shell.actions import Action
from ...versions import versions
from ...window import MainWindow
from .shortcut_sheet import ShortcutSheet

ABOUT = "Pinalign is a sequence alignment editor, under the MIT licence.\nIt uses Qt under the LGPL, version 3."


def install(window: MainWindow) -> None:
    @cache
    def sheet() -> ShortcutSheet:
        """Built when first asked for, by which time every feature has added its gestures and keys."""
        return ShortcutSheet(window.commands, window.layers.gestures, window)

    def show_shortcuts() -> None:
        sheet().show()
        sheet().raise_()

    def show_about() -> None:
        box = QMessageBox(QMessageBox.Icon.NoIcon, "About Pinalign", f"{ABOUT}\n\n{versions()}", parent=window)
        box.setIconPixmap(window.windowIcon().pixmap(64, 64))
        box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

    window.commands.add(
        Action("about", "About Pinalign", show_about, menu="Help", order=900, needs_document=False),
        Action(
            "new_window",
            "New Window",
            window.new_window,
            menu="File",
            order=0,
            shortcut="Ctrl+N",
            icon="window",
            needs_document=False,
        ),
        Action("open_example", "Open the Example", window.open_example, menu="Help", order=20, needs_document=False),
        Action(
            "shortcuts",
            "Gestures and Keys",
            show_shortcuts,
            menu="Help",
            order=10,
            shortcut="Ctrl+/",
            icon="keyboard",
            needs_document=False,
        ),
    )
