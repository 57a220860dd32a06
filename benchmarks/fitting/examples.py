"""What the encoder is fitted on: a few groups of aligned rows of one family, and which of their columns correspond.

The groups are clades of the family's tree, aligned by the progressive method, mistakes included, as the aligner will
meet them. The references are trimmed domains and real input is not, so groups also get unrelated flanks and long
insertions, and are cut into fragments.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from benchmarks.fitting.families import Family
from pinalign.engine.aligners.consistency.clades import clades_of
from pinalign.engine.aligners.progressive.guide import alignment_tree
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.evidence.profiles import profile_of
from pinalign.engine.evidence.symbols import NO_RESIDUE, spell, spell_letters
from pinalign.engine.model import GAP
from pinalign.engine.model.tree import Tree

UNKNOWN, UNRELATED = -1, -2  # labels of columns that are in no core column of the reference
GROUPS, MOST_ROWS = 4, 60  # in an example, and in one of its groups
CORE_OCCUPANCY = 0.7
MARGIN = 5  # reference columns beyond a fragment's end that are not counted as missing from it
WINDOW = 100, 280  # the fewest and most reference columns that an example of nucleotides is cut to, for speed


@dataclass(frozen=True, eq=False)
class AlignedFamily:
    """A family as the progressive method aligns it. Its first rows, as many as `labels` has, are in the reference."""

    family: Family
    kind: str
    cells: np.ndarray  # of symbols
    labels: np.ndarray  # the reference column of each cell of those rows, or UNKNOWN
    tree: Tree

    @classmethod
    def without_reference(cls, name: str, residues: list[str]) -> "AlignedFamily":
        """The consistency method stands in for a reference. With all the relatives to go by, it knows much that a
        few of the rows on their own do not show. Its full columns count as core columns."""
        document = InternalDocument.from_rows({str(row): text for row, text in enumerate(residues)})
        document.align(method="consistency", threads=1)
        alignment, spelling = document.snapshot.alignment, spell(residues, document.scoring.alphabet)
        filled = alignment.cells() != GAP
        labels = np.where(filled & (filled.mean(axis=0) >= CORE_OCCUPANCY), np.arange(alignment.width), UNKNOWN)
        tree = alignment_tree(alignment, document.scoring)
        return cls(Family(name, [], []), spelling.kind, spelling.cells(filled), labels.astype(np.int16), tree)

    @classmethod
    def of(cls, family: Family) -> "AlignedFamily":
        document = InternalDocument.from_rows({str(row): text for row, text in enumerate(family.residues)})
        document.align(method="progressive", threads=1)
        alignment, spelling = document.snapshot.alignment, spell_letters(family.residues, document.scoring.alphabet)
        filled = alignment.cells() != GAP
        known = 1 + max(row for row, columns in enumerate(family.core) if (columns >= 0).any())
        labels = np.full((known, alignment.width), UNKNOWN, np.int16)
        labels[filled[:known]] = np.concatenate(family.core[:known])
        tree = alignment_tree(alignment, document.scoring)
        return cls(family, spelling.kind, spelling.cells(filled), labels, tree)


class Group(NamedTuple):
    cells: np.ndarray
    labels: np.ndarray  # of its columns
    reach: tuple[float, float] = (-np.inf, np.inf)  # the reference columns outside these were cut off


class Labelled(NamedTuple):
    """A group as the encoder sees it."""

    features: np.ndarray
    labels: np.ndarray  # of its match columns
    reach: tuple[float, float]

    def without_partner_in(self, other: "Labelled") -> np.ndarray:
        """Which of its columns are certainly homologous to none of the other's."""
        cut_off = (self.labels < other.reach[0] - MARGIN) | (self.labels > other.reach[1] + MARGIN)
        return (self.labels == UNRELATED) | ((self.labels >= 0) & cut_off)


def example_of(family: AlignedFamily, donors: list[AlignedFamily], random: np.random.Generator) -> list[Labelled]:
    """A random example. `donors` supply unrelated residues."""
    chosen = _some_rows(family, random)
    groups = [_group_around(family, row, chosen[chosen != row], random) for row in chosen]
    if family.kind != "protein":
        groups = _nucleotide_pieces(groups, donors, random)
    else:
        if random.random() < 0.2:
            groups = [_fragment(group, random) if random.random() < 0.7 else group for group in groups]
        if random.random() < 0.5:
            groups = [_untrimmed(group, donors, random) for group in groups]
    profiles = [profile_of(group.cells, family.kind) for group in groups]
    return [
        Labelled(profile.features, group.labels[profile.columns], group.reach)
        for group, profile in zip(groups, profiles, strict=True)
        if len(profile.columns)
    ]


def _some_rows(family: AlignedFamily, random: np.random.Generator) -> np.ndarray:
    """Rows of the reference. A family without one is mostly close relatives, so there its branches are drawn evenly."""
    if family.family.core:
        return random.permutation(len(family.labels))[:GROUPS]
    clades = random.permutation(clades_of(family.tree, family.tree.root, int(random.integers(GROUPS, 4 * GROUPS))))
    return np.array([random.choice(family.tree.leaves(clade)) for clade in clades[:GROUPS]])


def _group_around(family: AlignedFamily, row: int, avoided: np.ndarray, random: np.random.Generator) -> Group:
    """The row alone, or some rows of a clade that holds it but none of the `avoided`."""
    tree = family.tree
    clades = min((tree.clades_between(row, other)[0] for other in avoided), key=len)
    sizes = np.log([tree.leaf_counts[clade] for clade in clades])
    level = 0 if random.random() < 0.25 else np.abs(sizes - sizes[-1] * random.random() ** 0.5).argmin()
    leaves = tree.leaves(clades[level])
    count = round(min(len(leaves), MOST_ROWS) ** (0 if random.random() < 0.15 else min(random.uniform(0, 2), 1)))
    rows = random.permutation(leaves)[:count]
    if count == 1 and rows[0] < len(family.labels):
        labels = family.labels[rows[0]]
    else:
        labels = _agreed(family.labels[leaves[leaves < len(family.labels)]])
    cells = family.cells[rows]
    if count > 2 and random.random() < 0.15:  # most rows are fragments
        starts, places = random.integers(-len(labels) // 2, len(labels), (count - 1, 1)), np.arange(len(labels))
        cells[1:][(places < starts) | (places > starts + len(labels) // 2)] = NO_RESIDUE
    filled = (cells != NO_RESIDUE).any(axis=0)
    return Group(cells[:, filled], labels[filled])


def _agreed(labels: np.ndarray) -> np.ndarray:
    """For each column, the reference column that has most of its residues there, if any has."""
    rows, columns = np.nonzero(labels >= 0)
    keys, votes = np.unique(labels[rows, columns].astype(np.int64) * labels.shape[1] + columns, return_counts=True)
    keys = keys[np.argsort(-votes, kind="stable")]
    best = keys[np.sort(np.unique(keys // labels.shape[1], return_index=True)[1])][::-1]
    agreed = np.full(labels.shape[1], UNKNOWN, labels.dtype)
    agreed[best % labels.shape[1]] = best // labels.shape[1]
    return agreed


def _nucleotide_pieces(groups: list[Group], donors: list[AlignedFamily], random: np.random.Generator) -> list[Group]:
    """One window of all groups, or reads that overlap little or not at all.

    Chance matches add up along unrelated DNA of one composition. Long reads teach that a true overlap outweighs them.
    """
    width, draw = 1 + max(int(group.labels.max()) for group in groups), random.random()
    if width > 2 * WINDOW[1] and draw < 0.2:
        length = random.integers(WINDOW[1] - 30, min(width // 2, 600))
        overlap = random.integers(-20, 120)
        start = random.integers(max(width - 2 * length + overlap, 1))
        return [_between(groups[k], start + k * (length - overlap), length) for k in range(2)]
    length = random.integers(*WINDOW) if width > 2 * WINDOW[1] else WINDOW[1] + 50
    if width > 2 * WINDOW[1] and draw < 0.3:
        start = random.integers(width - 2 * length)
        return [_between(group, start + random.integers(length), length * 2 // 3) for group in groups]
    start = random.integers(max(width - length, 0) + 1)
    groups = [_between(group, start, length) for group in groups]
    if random.random() < 0.15:
        groups = [_fragment(group, random) if random.random() < 0.6 else group for group in groups]
    if random.random() < 0.15:
        groups = [_untrimmed(group, donors, random) for group in groups]
    return groups


def _between(group: Group, start: int, length: int) -> Group:
    """The part that covers so many reference columns from `start`, or one column if it has none of them."""
    inside = np.flatnonzero((group.labels >= start) & (group.labels < start + length))
    columns = slice(inside[0], inside[-1] + 1) if len(inside) else slice(1)
    return Group(group.cells[:, columns], group.labels[columns], (start, start + length - 1))


def _fragment(group: Group, random: np.random.Generator) -> Group:
    width = len(group.labels)
    length = max(int(width * random.uniform(0.15, 0.85)), min(width, 25))
    start = int(np.clip(random.integers(-length // 2, width - length // 2), 0, width - length))
    labels = group.labels[start : start + length]
    if not (labels >= 0).any():
        return group
    return Group(group.cells[:, start : start + length], labels, (labels[labels >= 0].min(), labels.max()))


def _untrimmed(group: Group, donors: list[AlignedFamily], random: np.random.Generator) -> Group:
    cells, labels, reach = group
    loops = np.flatnonzero(labels == UNKNOWN)
    inside = [int(random.choice(loops))] if len(loops) and random.random() < 0.15 else []
    for place in [len(labels)] * (random.random() < 0.5) + inside + [0] * (random.random() < 0.5):
        donor = donors[random.integers(len(donors))]
        order = np.roll(donor.tree.order, random.integers(donor.tree.size))
        piece = donor.cells[np.resize(order, len(cells))]
        if random.random() < 0.6:  # only a few of the rows have it
            piece[1 + random.integers(len(cells) // 3 + 1) :] = NO_RESIDUE
        piece = piece[:, (piece != NO_RESIDUE).any(axis=0)]
        length = min(int(random.exponential(random.choice([12, 70]))) + 1, piece.shape[1])
        start = random.integers(piece.shape[1] - length + 1)
        cells = np.hstack([cells[:, :place], piece[:, start : start + length], cells[:, place:]])
        labels = np.insert(labels, place, np.full(length, UNRELATED))
    return Group(cells, labels, reach)
