"""The error for constraints that cannot hold together."""

from collections.abc import Iterable

from .kinds import Constraint


class ConflictError(Exception):
    """No alignment can do what was asked. `constraints` is a minimal set that rules it out."""

    constraints: tuple[Constraint, ...]

    def __init__(self, message: str, constraints: Iterable[Constraint] = ()) -> None:
        super().__init__(message)
        self.constraints = tuple(constraints)
