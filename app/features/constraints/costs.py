"""What each constraint costs in score. Each cost is a repair of its own, so only those that are looked at are found."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from ....engine import ConflictError, Constraint, InputError
from ...state.view_state import ViewState
from ...work.session import Session

PAUSE_MS = 300  # after an edit or a scroll, so that a run of them is not slowed down
_PURPOSE = "constraint costs"


class ConstraintCosts(QObject):
    """Computes the costs of the `wanted` constraints one at a time, while the user is not editing."""

    changed = Signal()

    def __init__(
        self, session: Session, state: ViewState, wanted: Callable[[], Iterable[Constraint]], parent: QObject
    ) -> None:
        super().__init__(parent)
        self.known: dict[Constraint, float | None] = {}  # None where it cannot be worked out
        self.wanted = wanted
        self._session, self._state = session, state
        self._finding = False
        self._timer = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._timer.timeout.connect(self._find_next)
        session.snapshot_changed.connect(self._forget)
        session.status_changed.connect(self.look_again)
        state.dragging_changed.connect(self.look_again)

    def look_again(self) -> None:
        """Call when other constraints are wanted."""
        if self._busy:
            self._session.drop_query(_PURPOSE)
            self._finding = False
        self._timer.start()

    @property
    def _busy(self) -> bool:
        return self._state.dragging or self._session.editing

    def _forget(self) -> None:
        self.known, self._finding = {}, False
        self.changed.emit()
        self.look_again()

    def _find_next(self) -> None:
        constraint = next((each for each in self.wanted() if each.enabled and each not in self.known), None)
        if constraint is not None and not (self._busy or self._finding):
            self._finding = True
            found, failed = partial(self._record, constraint), partial(self._give_up, constraint)
            self._session.query(_PURPOSE, lambda document: document.cost(constraint), found, failed=failed)

    def _record(self, constraint: Constraint, cost: float | None) -> None:
        self.known[constraint], self._finding = cost, False
        self.changed.emit()
        self._find_next()

    def _give_up(self, constraint: Constraint, error: Exception) -> None:
        if isinstance(error, InputError | ConflictError | MemoryError):
            self._record(constraint, None)
        else:  # a fault of ours is reported once, not for every row
            self.known[constraint] = None
            self._session.failed.emit(error)
