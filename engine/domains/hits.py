"""Copies of a domain in other sequences, and which of them to propose."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..constraints.compatibility import is_compatible
from ..constraints.kinds import Region
from ..model import Stretch
from ..runtime.jobs import check_cancelled
from ..snapshot import Snapshot
from .forcing import regions_holding

SIGNIFICANT_EVALUE = 0.05  # chance hits expected in all the sequences together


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
        """Whether the copy is annotated, or has an E-value of 0.05 or less."""
        return self.evalue is None or self.evalue <= SIGNIFICANT_EVALUE


def with_proposals(hits: Iterable[Hit], domain: Stretch, snapshot: Snapshot) -> list[Hit]:
    """The hits in row order, with at most one of each sequence marked as proposed.

    They are tried from the best score down. A significant hit is proposed if the document's constraints allow it
    together with the hits proposed before it.
    """
    alignment, replaced = snapshot.alignment, regions_holding(domain, snapshot.constraints)
    others = [constraint for constraint in snapshot.active_constraints if constraint not in replaced]
    constrained = {stretch.name for constraint in others for stretch in constraint.stretches}

    def fits(*copies: Stretch) -> bool:
        check_cancelled()
        return is_compatible([*others, Region((domain, *copies))], alignment)

    result, taken = [], dict[str, Stretch]()
    for hit in sorted(hits, key=lambda hit: (-hit.score, hit.stretch)):
        name, wanted = hit.stretch.name, hit.significant and hit.stretch.name not in taken
        proposed_before = [stretch for stretch in taken.values() if stretch.name in constrained] if wanted else []
        conflicting = name in constrained and not fits(hit.stretch, *proposed_before)
        if wanted and not conflicting:
            taken[name] = hit.stretch
        result.append(replace(hit, conflicting=conflicting, proposed=wanted and not conflicting))
    return sorted(result, key=lambda hit: (alignment.row_of[hit.stretch.name], hit.stretch))
