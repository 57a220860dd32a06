"""Copies of a domain in other sequences, and which of them to propose."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..constraints.compatibility import is_compatible
from ..constraints.kinds import Region
from ..model import Stretch
from ..runtime.jobs import check_cancelled
from ..snapshot import Snapshot
from .forcing import regions_holding

SIGNIFICANT = 0.05  # chance hits expected in all the sequences together


@dataclass(frozen=True, slots=True)
class Hit:
    """A copy of a domain. Of each sequence, `Document.align_domain` takes the one that is `proposed`."""

    stretch: Stretch
    score: float  # bits, against the domain that was asked for
    identity: float  # share of that domain's residues
    evalue: float | None = None  # None for an annotated copy
    conflicting: bool = False  # the other constraints do not allow it, alone or with the better copies proposed
    proposed: bool = False

    @property
    def significant(self) -> bool:
        return self.evalue is None or self.evalue <= SIGNIFICANT


def with_proposals(hits: Iterable[Hit], domain: Stretch, snapshot: Snapshot) -> list[Hit]:
    """In row order. Best first, a significant copy of each sequence is proposed if it fits with those before it."""
    alignment, replaced = snapshot.alignment, regions_holding(domain, snapshot.constraints)
    others = [constraint for constraint in snapshot.active_constraints if constraint not in replaced]
    bound = {stretch.name for constraint in others for stretch in constraint.stretches}

    def fits(*copies: Stretch) -> bool:
        check_cancelled()
        return is_compatible([*others, Region((domain, *copies))], alignment)

    result, taken = [], dict[str, Stretch]()
    for hit in sorted(hits, key=lambda hit: (-hit.score, hit.stretch)):
        name, wanted = hit.stretch.name, hit.significant and hit.stretch.name not in taken
        company = [stretch for stretch in taken.values() if stretch.name in bound] if wanted else []
        conflicting = name in bound and not fits(hit.stretch, *company)
        if wanted and not conflicting:
            taken[name] = hit.stretch
        result.append(replace(hit, conflicting=conflicting, proposed=wanted and not conflicting))
    return sorted(result, key=lambda hit: (alignment.row_of[hit.stretch.name], hit.stretch))
