"""The alignment's size and score, in the status bar."""

from PySide6.QtCore import QObject, QTimer

from ....engine import InputError
from ...looks.wording import score_text
from ...window import MainWindow

ALPHABET_NAMES = {"protein": "protein", "dna": "DNA", "rna": "RNA"}
SCORED_AT_ONCE = 4_000_000  # cells. The score reads every one, so with more it waits for a pause in editing
PAUSE_MS = 500


class Summary(QObject):
    """Updates the size and the score after each edit."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._session, self._label = window, window.session, window.status.summary
        self._size = ""
        self._label.setToolTip("Sequences × columns, and the sum of the scores of all pairs of rows")
        self.pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self.pause.timeout.connect(self._score)
        self._session.snapshot_changed.connect(self._follow_snapshot)

    def _follow_snapshot(self) -> None:
        alignment, alphabet = self._session.alignment, ALPHABET_NAMES[self._session.committed_scene.alphabet]
        self._size = f"{alignment.height:,} × {alignment.width:,} {alphabet}"
        self.pause.stop()
        if not self._session.snapshot.aligned:
            self._show("not aligned")
            return
        self._show("score …")
        if alignment.height * alignment.width > SCORED_AT_ONCE:
            self.pause.start()
        else:
            self._score()

    def _score(self) -> None:
        self._session.query(
            "score",
            lambda document: document.score,
            lambda score: self._show(f"score {score_text(score)}"),
            failed=self._fail,
        )

    def _fail(self, error: Exception) -> None:
        self._label.setText(self._size)
        if not isinstance(error, InputError):
            self._window.report(error)

    def _show(self, score: str) -> None:
        self._label.setText(f"{self._size}  ·  {score}")
