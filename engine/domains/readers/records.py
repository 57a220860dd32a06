"""What an annotation file says, before it is matched with sequences."""

from dataclasses import dataclass, field

Span = tuple[int, int]  # the first and the last residue, counted from 1

FROM_ONE = "counting from 1 with both ends included"
FROM_ZERO = "counting from 0 with the end excluded"


@dataclass(frozen=True, slots=True)
class Record:
    """One feature, under the sequence name that the file uses."""

    line: int
    name: str
    start: int  # 1-based, inclusive
    end: int
    label: str  # empty if the file gives none
    kind: str = "domain"
    source: str = ""
    score: float | None = None
    length: int | None = None  # of the sequence that was annotated, where the file gives it
    segments: tuple[Span, ...] = ()  # of a discontinuous feature; `start` and `end` enclose them


@dataclass
class Reading:
    """The records of a file, and what the user should know about how they were read."""

    format: str  # completes "Read as ..."
    counting: str = FROM_ONE  # how the file's positions were understood
    records: list[Record] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)  # sentences on what the file left open, and what was assumed
    remarks: dict[str, list[int]] = field(default_factory=dict)  # what was done with some lines -> their numbers
    true_numbers: bool = False  # positions are those of the whole sequence, even under a name such as P1/11-20

    def remark(self, what: str, line: int) -> None:
        """Tell the user, in one note for all such lines, that this one was left out or treated specially."""
        self.remarks.setdefault(what, []).append(line)
