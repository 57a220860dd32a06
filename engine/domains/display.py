"""Which annotations count as domains, and the colour of each. Views and figures share both."""

from collections.abc import Iterable
from itertools import cycle

from ..model import Annotation

# Mid-tones that carry dark text on either theme; the first six stay apart for colour-blind readers.
PALETTE = ("#f2b04a", "#6fb7e8", "#55c2a0", "#dd9ac2", "#e8dc62", "#ee8a5c", "#a9a0ec", "#b3c96b", "#c9a98a", "#9fb4bf")

# Whole chains, single sites, secondary structure and variants would bury the domains.
_BACKGROUND_KINDS = {
    *("chain", "polypeptide", "source", "chromosome", "contig", "mrna", "transcript", "family", "superfamily"),
    *("site", "active site", "binding site", "metal binding", "disulfide bond", "cross-link", "glycosylation"),
    *("lipidation", "modified residue", "initiator methionine", "non-terminal residue", "non-standard residue"),
    *("helix", "beta strand", "turn", "region", "topological domain", "compositional bias", "fingerprint"),
    *("natural variant", "mutagenesis", "sequence conflict", "sequence uncertainty", "alternative sequence"),
    *("non-adjacent residues", "prediction", "non-specific hit", "multi-domain"),
}


def domain_kinds(annotations: Iterable[Annotation]) -> frozenset[str]:
    """The kinds to draw unless the user chooses others: the domain-like ones, or all if there are none."""
    kinds = frozenset(annotation.kind for annotation in annotations)
    return kinds - _BACKGROUND_KINDS or kinds


def label_colours(annotations: Iterable[Annotation]) -> dict[str, str]:
    """Label -> "#rrggbb". Domains come first and in order of appearance, so a new one recolours no other."""
    ordered = sorted(annotations, key=lambda annotation: annotation.kind in _BACKGROUND_KINDS)
    return dict(zip(dict.fromkeys(annotation.label for annotation in ordered), cycle(PALETTE), strict=False))
