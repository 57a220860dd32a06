"""A field for typing a constraint, which completes the names of sequences."""

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

from ....engine.model.sequence import quoted
from ...looks.wording import plain_tooltip
from ...work.session import Session

_MOST_OFFERED = 50
_HELP = """Type a constraint and press Enter:
pin A:130-150 B:5-25
region A:123-183 B:1-58 label=SH3
apart A:14-102 B:60-152
before A:102 B:1 weight=2"""


class ConstraintEntry(QLineEdit):
    """Emits `entered` with the typed line when Enter is pressed."""

    entered = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(maxLength=1 << 20, placeholderText="Type a constraint: pin A:10 B:12")
        self._session = session
        self.setAccessibleName("New constraint")
        self.setToolTip(plain_tooltip(_HELP))
        self._offered = QStringListModel(self)
        self.names = QCompleter(self._offered, self)
        self.names.setWidget(self)
        self.names.activated.connect(self._complete)
        self.textEdited.connect(self._offer_names)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        entering = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        popup = self.names.popup()
        if popup and popup.isVisible() and (entering or event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Escape)):
            event.ignore()  # the completer's
        elif not entering:
            super().keyPressEvent(event)
        elif self.text().strip():
            self.entered.emit(self.text())

    def _word(self) -> str:
        """What has been typed of a name at the cursor."""
        _, space, word = self.text()[: self.cursorPosition()].lstrip().rpartition(" ")
        return word if space else ""

    def _offer_names(self) -> None:
        word, popup = self._word().lstrip('"').casefold(), self.names.popup()
        found = [name for name in self._session.alignment.names if word in name.casefold()] if word else []
        self._offered.setStringList(sorted(found, key=lambda name: name.casefold() != word)[:_MOST_OFFERED])
        if popup and found:
            self.names.complete()
            popup.setCurrentIndex(self.names.completionModel().index(0, 0))
        elif popup:
            popup.hide()

    def _complete(self, name: str) -> None:
        self.cursorBackward(True, len(self._word()))
        self.insert(f"{quoted(name)}:")
