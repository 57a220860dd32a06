"""Whether a constraint's names and positions exist in an alignment."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral

from ..arguments import expect
from ..errors import InputError
from ..model import Alignment, Stretch
from ..model.sequence import quoted
from .kinds import Constraint, as_kind


def validate(constraint: Constraint, alignment: Alignment, source: str | None = None, line: int | None = None) -> None:
    """Raise InputError, placed at `source` and `line` if given, unless all the constraint's places exist.

    The message gives the nearest name or the valid range.
    """
    try:
        for stretch in as_kind(constraint).stretches:
            validate_stretch(stretch, alignment)
    except InputError as error:
        raise InputError(error.cause, source, line) from None


def validate_stretch(stretch: Stretch, alignment: Alignment) -> None:
    """Raise InputError unless the stretch's sequence exists and has its residues."""
    expect(stretch, Stretch, "a Stretch")
    length = len(alignment.sequences[row_named(stretch.name, alignment)])
    start, end = stretch.start, stretch.end
    if not (isinstance(start, int | Integral) and isinstance(end, int | Integral)):
        raise InputError(f"residue numbers must be whole numbers, unlike those of {stretch}")
    if start < 1 or end > length:
        valid = f"residues 1-{length}" if length else "no residues"
        raise InputError(f"{stretch} is out of range: {quoted(stretch.name)} has {valid}")


def row_named(name: str, alignment: Alignment) -> int:
    """The row of a sequence. For an unknown name it raises InputError, which proposes the nearest."""
    expect(name, str, "the name of a sequence")
    row = alignment.row_of.get(name)
    if row is None:
        nearest = nearest_name(name, alignment.names)
        hint = "" if nearest is None else f"; the nearest name is {quoted(nearest)}"
        raise InputError(f"there is no sequence named {quoted(name)}{hint}")
    return row


def nearest_name(name: str, names: Iterable[str]) -> str | None:
    """The one of `names` that is most like `name`, ignoring case; None if there are none.

    A name that holds `name`, as sp|P46109|CRKL_HUMAN holds P46109, comes first.
    """
    wanted = name.casefold()
    by_folded = {other.casefold(): other for other in names}
    holding = [other for other in by_folded if wanted in other]
    best = get_close_matches(wanted, holding or by_folded, n=1, cutoff=0)
    return by_folded[best[0]] if best else None
