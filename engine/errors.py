"""The error for input that is the user's to fix. Anything else that escapes the engine is a conflict or a bug."""


class InputError(ValueError):
    """A file, option or constraint cannot be used. The message names the cause and the place."""

    cause: str
    source: str | None
    line: int | None

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        self.cause, self.source, self.line = cause, source, line
        place = ", ".join(part for part in (source, line and f"line {line}") if part)
        super().__init__(f"{place}: {cause}" if place else cause)
