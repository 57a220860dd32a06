"""Every gesture and key, gathered from the gestures and actions themselves."""

import re
from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from ...looks.wording import native_keys
from ...shell.actions import MENUS, Commands
from ...shell.layers import PINNING_PRIORITY, Gesture
from ...views.widgets.controls import resize_within_screen

SPECIAL_KEYS = re.compile(r"F1[3-9]|F2\d|.*Ins|Undo|Redo|Open|Save|Copy|Paste|Find")  # Qt's extras for rare keyboards


class ShortcutSheet(QDialog):
    """A searchable list of the gestures and of each menu's keys."""

    def __init__(self, commands: Commands, gestures: Iterable[Gesture], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Gestures and Keys")
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search gestures and keys")
        self.search.textChanged.connect(self._filter)
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setRootIsDecorated(False)
        self.tree.setItemsExpandable(False)
        self.tree.setAccessibleName("Gestures and keys")
        self.tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self._sections: list[tuple[QTreeWidgetItem, list[QTreeWidgetItem]]] = []
        by_importance = sorted(gestures, key=lambda gesture: (gesture.priority != PINNING_PRIORITY, gesture.priority))
        guide = [(native_keys(how), native_keys(what)) for gesture in by_importance for how, what in gesture.guide]
        self._add_section("In the alignment", guide)
        for title in (*(menu.replace("&", "") for menu in MENUS), ""):
            self._add_section(title or "Other", _shortcuts(commands, title))
        self.tree.expandAll()
        layout = QVBoxLayout(self)
        layout.addWidget(self.search)
        layout.addWidget(self.tree)
        resize_within_screen(self, 900, 600)

    def _add_section(self, title: str, lines: list[tuple[str, str]]) -> None:
        if not lines:
            return
        section = QTreeWidgetItem(self.tree, [title])
        font = section.font(0)
        font.setBold(True)
        section.setFont(0, font)
        section.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self._sections.append((section, [QTreeWidgetItem(section, [f"{how}    ", what]) for how, what in lines]))

    def _filter(self, text: str) -> None:
        for section, items in self._sections:
            for item in items:
                item.setHidden(text.casefold() not in f"{item.text(0)} {item.text(1)}".casefold())
            section.setHidden(all(item.isHidden() for item in items))


def _shortcuts(commands: Commands, menu: str) -> list[tuple[str, str]]:
    lines = []
    for action in sorted(commands.declared.values(), key=lambda action: action.order):
        keys = [each.toString(QKeySequence.SequenceFormat.NativeText) for each in commands[action.id].shortcuts()]
        keys = [each for each in keys if not SPECIAL_KEYS.fullmatch(each)]
        if keys and action.menu.partition("/")[0] == menu:
            lines.append((" or ".join(keys[:2]), action.text.replace("&", "").removesuffix("…")))
    return lines
