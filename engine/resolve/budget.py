"""A limit on search, counted in steps rather than seconds so that results never depend on the machine."""

from ..runtime.jobs import report

DEFAULT_STEPS = 5_000_000  # past these, the search returns the best subset so far
_STEPS_A_REPORT = 20_000


class Budget:
    """Counts the steps of a search. One is a residue visited in the graph, or about as much work in the sweep."""

    def __init__(self, steps: int) -> None:
        self.steps = steps
        self.used = 0
        self._reported = 0

    def spend(self, steps: int) -> None:
        """Count steps, and now and then report progress, which also lets the user cancel."""
        self.used += steps
        if self.used - self._reported > _STEPS_A_REPORT:
            self._reported = self.used
            report("Resolving conflicts", min(self.used, self.steps), self.steps)

    @property
    def exhausted(self) -> bool:
        return self.used >= self.steps
