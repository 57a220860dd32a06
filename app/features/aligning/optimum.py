"""Two sequences: switching between the accurate model's alignment and the one with the highest score."""

from __future__ import annotations

from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from ....engine import InputError
from ....engine.aligners.consistency.limits import suits_auto
from ....engine.document.change import Step
from ....engine.document.internal import InternalDocument
from ....engine.scoring.scheme import sets_scores
from ...looks.wording import plain_tooltip, score_text
from ...shell.actions import Action
from ...views.widgets.controls import plain_label, push_button
from ...window import MainWindow
from .aligner import Aligner


class Offer(NamedTuple):
    """The words for the other way to align the pair."""

    button: str
    action: str
    tooltip: str


OPTIMUM = Offer(
    "Show the Optimum",
    "Align for the &Optimal Score",
    "Align the two sequences for the highest score under the matrix, gap costs and constraints",
)
MODEL = Offer(
    "Use the Accurate Model",
    "Align by the Accurate &Model",
    "Align the two proteins by the fitted model, which pairs more residues rightly than the highest score does",
)


class Optimum(QObject):
    """Offers a pair the alignment that it does not have, and says how far the model's is from the optimal score."""

    changed = Signal()

    def __init__(self, window: MainWindow, aligner: Aligner) -> None:
        super().__init__(window)
        self._window, self._session, self._aligner = window, window.session, aligner
        self._scores: tuple[float, float] | None = None  # of the model's alignment, and the optimal one
        window.commands.add(
            Action(
                "optimum",
                OPTIMUM.action,
                self._switch,
                menu="Align",
                order=2,
                label=lambda: (self.offer or OPTIMUM).action,
                tooltip="For two sequences: switch between the highest score and the more accurate model",
                enabled=lambda: self.offer and not aligner.running,
            )
        )
        self.status_button = self._button()
        self.status_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        window.status.addPermanentWidget(self.status_button)
        self.changed.connect(self._show_in_status_bar)
        self._show_in_status_bar()
        self._session.snapshot_changed.connect(self._follow_snapshot)
        self._session.changed.connect(self._introduce)

    @property
    def by_model(self) -> bool:
        """Whether the document is a pair that the fitted model aligned."""
        snapshot = self._session.snapshot
        pair = snapshot.aligned and snapshot.alignment.height == 2
        return pair and snapshot.method == "consistency" and snapshot.settings.mode is None

    @property
    def offer(self) -> Offer | None:
        """None unless there are two sequences, and for those that only ever get the optimum, such as genomes."""
        snapshot = self._session.snapshot
        if snapshot.alignment.height != 2 or not snapshot.aligned:
            return None
        if self.by_model or snapshot.method not in ("progressive", "consistency", "exact"):
            return OPTIMUM
        proteins = self._session.committed_scene.alphabet == "protein"
        return MODEL if proteins and suits_auto(map(len, snapshot.alignment.sequences)) else None

    def notice(self) -> QWidget:
        """For the Scoring panel: how a pair was aligned, and the button for the other way. Only a pair shows it."""
        widget, label = QWidget(), plain_label(role="muted", wrap=True)
        layout = QVBoxLayout(widget)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(label)
        layout.addWidget(button := self._button())

        def show() -> None:
            label.setText(self._explanation())
            label.setVisible(bool(label.text()))
            self._name(button)
            if widget.parent():
                widget.setVisible(self.offer is not None)

        self.changed.connect(show)
        show()
        if self.offer is None:
            widget.hide()
        return widget

    @property
    def shortfall(self) -> float:
        """How far the model's alignment of a pair scores below the optimum; 0 for any other alignment."""
        return max(round(self._scores[1] - self._scores[0], 1), 0) if self.by_model and self._scores else 0

    def _explanation(self) -> str:
        if not self.by_model or self._scores is None:
            return ""
        if not self.shortfall:
            return "The accurate model aligned this pair, and reached the optimal score too."
        score, best = map(score_text, self._scores)
        return f"The accurate model aligned this pair. By the settings below it scores {score}, and the optimum {best}."

    def _button(self) -> QPushButton:
        button, action = push_button("", self._window.commands["optimum"].trigger), self._window.commands["optimum"]
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        action.enabledChanged.connect(button.setEnabled)
        button.setEnabled(action.isEnabled())
        return button

    def _name(self, button: QPushButton) -> None:
        offer = self.offer or OPTIMUM
        button.setText(offer.button)
        button.setToolTip(plain_tooltip(offer.tooltip))

    def _show_in_status_bar(self) -> None:
        self._name(self.status_button)
        if self.by_model and self._scores:
            self.status_button.setText(f"{OPTIMUM.button} ({score_text(self._scores[1])})")
        self.status_button.setVisible(self.offer is not None)

    def _switch(self) -> None:
        if self.offer is OPTIMUM:
            self._aligner.align(method="progressive")
        elif sets_scores(self._session.snapshot.settings):  # with those, `auto` means the optimum
            self._aligner.align(method="consistency", mode=None)
        else:
            self._aligner.align(method="auto")

    def _follow_snapshot(self) -> None:
        """The old scores stay until the new ones are known, so that the panels do not flicker at each pin."""
        if self.by_model:
            self._session.query("optimum", _score_and_optimum, self._show_scores, failed=self._fail)
        else:
            self._scores = None
        self.changed.emit()

    def _show_scores(self, scores: tuple[float, float] | None) -> None:
        self._scores = scores
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self._show_scores(None)
        if not isinstance(error, InputError):
            self._window.report(error)

    def _introduce(self, change: Step) -> None:
        if self.by_model and change.before.method != change.after.method:
            why = "That is usually closer to the truth than the highest score, which Show the Optimum gives."
            self._window.show_notes((*change.notes, f"The two sequences are aligned by a fitted model. {why}"))


def _score_and_optimum(document: InternalDocument) -> tuple[float, float]:
    best = document.fork_apart()
    best.align(method="progressive")
    return document.score, best.score
