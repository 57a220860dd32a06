"""Errors that are the user's to fix. Anything else that escapes the engine is a bug."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .constraints.kinds import Constraint


class InputError(ValueError):
    """A file, option or constraint cannot be used. The message names the cause and the place."""

    cause: str
    source: str | None
    line: int | None

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        self.cause, self.source, self.line = cause, source, line
        place = ", ".join(part for part in (source, line and f"line {line}") if part)
        super().__init__(f"{place}: {cause}" if place else cause)


class ConflictError(Exception):
    """No alignment can do what was asked. `constraints` is a minimal set that rules it out."""

    constraints: tuple[Constraint, ...]

    def __init__(self, message: str, constraints: Iterable[Constraint] = ()) -> None:
        super().__init__(message)
        self.constraints = tuple(constraints)
