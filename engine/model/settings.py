"""How a document is aligned and scored. None means the default for its alphabet and method."""

from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

from ..arguments import true_or_false
from ..errors import InputError

METHODS = ("auto", "progressive", "consistency", "segments", "mincut", "exact")
MODES = ("global", "semiglobal", "local")
ALPHABETS = ("protein", "dna", "rna")
ASSEMBLERS = ("greedy", "exact")
LARGEST_SCORE = 1e6


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """The flags of `pinalign align`. Numbers and switches become Python's own, which a project can hold."""

    method: str = "auto"
    mode: str | None = None
    alphabet: str | None = None
    matrix: str | None = None  # a Biopython matrix, or the name of the file that `matrix_text` came from
    matrix_text: str | None = None  # kept so that a project does not depend on that file
    match: float | None = None
    mismatch: float | None = None
    gap_open: float | None = None
    gap_extend: float | None = None
    constrained_tree: bool = False  # build the guide tree from pairwise alignments that obey the constraints
    # Segment methods only:
    threshold: float = 0.0
    fast: bool = False
    translate: bool = False
    assembler: str = "greedy"

    def __post_init__(self) -> None:
        for name, allowed in (("method", METHODS), ("mode", MODES), ("alphabet", ALPHABETS), ("assembler", ASSEMBLERS)):
            value = getattr(self, name)
            if value not in allowed and not (value is None and name in ("mode", "alphabet")):
                raise InputError(f"unknown {name} {value!r}; choose from {', '.join(allowed)}")
        for name in ("match", "mismatch", "gap_open", "gap_extend", "threshold"):
            value, words = getattr(self, name), name.replace("_", " ")
            if value is None:
                continue
            if isinstance(value, bool) or not isinstance(value, Real) or not _in_range(value):
                raise InputError(f"{words} must be a number no larger than {LARGEST_SCORE:,.0f}, not {value!r}")
            value = int(value) if isinstance(value, Integral) else float(value)
            object.__setattr__(self, name, value)
            if name.startswith("gap") and value < 0:
                raise InputError(f"{words} is a penalty, so give it as a positive number, not {value:g}")
        for name in ("constrained_tree", "fast", "translate"):
            object.__setattr__(self, name, true_or_false(getattr(self, name), name.replace("_", " ")))
        if self.gap_open is not None and self.gap_extend is not None and self.gap_open < self.gap_extend:
            raise InputError(f"gap open ({self.gap_open:g}) must be at least gap extend ({self.gap_extend:g})")
        if (self.match is None) != (self.mismatch is None):
            raise InputError("give match and mismatch together")
        if self.match is not None and self.matrix is not None:
            raise InputError("give either a matrix or match and mismatch, not both")


# What a user may give; `matrix_text` comes with a matrix file.
SETTING_NAMES = tuple(field.name for field in fields(Settings) if field.name != "matrix_text")


def _in_range(number: Any) -> bool:
    return bool(abs(number) <= LARGEST_SCORE)  # false for NaN
