"""The objects that features keep in a window, found by their class."""

from typing import TypeVar, cast

T = TypeVar("T")


class InstalledFeatures:
    """Holds one object of each class. `features[Autosave]` is the window's Autosave, and mypy knows its type."""

    def __init__(self) -> None:
        self._by_class: dict[type, object] = {}

    def add(self, *parts: object) -> None:
        """Keep these for the life of the window."""
        for part in parts:
            if type(part) in self._by_class:
                raise ValueError(f"the window already has a {type(part).__name__}")
            self._by_class[type(part)] = part

    def __contains__(self, kind: type) -> bool:
        """False also if its feature could not start."""
        return kind in self._by_class

    def get(self, kind: type[T]) -> T | None:
        """For work that must go on even if that feature could not start."""
        return cast(T | None, self._by_class.get(kind))

    def __getitem__(self, kind: type[T]) -> T:
        return cast(T, self._by_class[kind])
