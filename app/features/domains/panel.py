"""The Domains panel: the architecture overview and what to do next."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ...shell.context import ViewContext
from ...views.widgets.controls import plain_label, push_button
from .architecture import DomainArchitecture

if TYPE_CHECKING:
    from .actions import DomainActions

_WITH_DOMAINS = "Drag a domain onto another to align the two, or click one to align it in all sequences."
_WITHOUT = "No domains yet. Load annotations, or select a stretch of one row and search the others for it."


class DomainsPanel(QWidget):
    """The domain architecture, with advice and buttons for the commonest actions."""

    def __init__(self, context: ViewContext, actions: DomainActions) -> None:
        super().__init__()
        self._commands, self._shown = context.commands, actions.shown
        self.architecture = DomainArchitecture(context, actions)
        self._advice = plain_label(role="muted", wrap=True)
        self.buttons = {
            name: push_button(text, self._commands[name].trigger, self._commands.declared[name].tooltip)
            for name, text in (
                ("align_domain", "Align in all…"),
                ("find_domain", "Search…"),
                ("load_annotations", "Load…"),
            )
        }
        row = QHBoxLayout()
        for name, button in self.buttons.items():
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click must leave the keys with the alignment
            row.addWidget(button)
            self._commands[name].enabledChanged.connect(self._update)
        foot = QVBoxLayout()
        foot.setContentsMargins(10, 0, 10, 8)
        foot.addWidget(self._advice)
        foot.addLayout(row)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.architecture, 1)
        layout.addLayout(foot)
        self._shown.changed.connect(self._update)
        self._update()

    def _update(self) -> None:
        self._advice.setText(_WITH_DOMAINS if self._shown.by_name else _WITHOUT)
        for name, button in self.buttons.items():
            button.setEnabled(self._commands[name].isEnabled())
