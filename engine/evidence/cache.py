"""The posteriors that a document keeps. They depend on its sequences, so edits of the gaps leave them valid."""

from collections.abc import Iterable
from typing import NamedTuple

from ..constraints.kinds import Constraint
from ..model import Alignment
from ..runtime.memo import Memo
from .cuts import Cuts
from .encoder import kind_of
from .estimate import family_posteriors
from .posteriors import Posteriors


class _Held(NamedTuple):
    constraints: frozenset[Constraint]  # that they were computed under
    posteriors: Posteriors


def _key(alignment: Alignment, alphabet: str) -> tuple[object, ...]:
    return kind_of(alphabet), alignment.sequences


def cached_posteriors(
    memo: Memo, alignment: Alignment, alphabet: str, constraints: Iterable[Constraint], *, exactly: bool = False
) -> Posteriors | None:
    """Those of the whole family, if they are at hand and assume nothing beyond `constraints`. Computes nothing."""
    held = memo.peek("posteriors", _key(alignment, alphabet))
    wanted = frozenset(constraints)
    return held.posteriors if held and (held.constraints == wanted if exactly else held.constraints <= wanted) else None


def posteriors_under(memo: Memo, alignment: Alignment, alphabet: str, constraints: Iterable[Constraint]) -> Posteriors:
    """Those of the whole family under exactly these constraints."""
    key, constraints = _key(alignment, alphabet), frozenset(constraints)
    held = memo.peek("posteriors", key)
    if not held or held.constraints != constraints:
        residues = [sequence.residues for sequence in alignment.sequences]
        posteriors = family_posteriors(residues, kind_of(alphabet), Cuts.from_constraints(constraints, alignment))
        held = memo.put("posteriors", key, _Held(constraints, posteriors))
    return held.posteriors
