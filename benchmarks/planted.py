"""Simulated DNA motifs in unrelated sequence, for choosing the constants of the segment methods.

Families vary in rows, background length and composition, and in the number, length and divergence of their motifs.
"""

import argparse
from collections.abc import Iterator

import numpy as np

from benchmarks.common import Rows, print_table, run_peer
from pinalign.engine import Document
from pinalign.engine.aligners.request import Request
from pinalign.engine.aligners.segments.detect import shares_only_motifs
from pinalign.engine.analysis.compare import compare
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.model import Alignment
from pinalign.engine.runtime.memo import Memo

BASES = np.array(list("AGCT"))  # a transition flips the lowest bit of the index
TRANSITIONS = 0.5  # of the substitutions
DELETIONS = 0.02  # for each substitution
LOSS = 0.1  # the chance that a row lacks a motif


def descendants(
    motif: np.ndarray, count: int, divergence: float, inner: float, random: np.random.Generator
) -> list[np.ndarray]:
    """So many copies at the tips of a random tree, `divergence` substitutions a site from its root; -1 is a gap.

    An inner branch takes up to the share `inner` of the way that is left, so 0 makes the tree a star.
    """
    branch = divergence if count == 1 else divergence * random.uniform(0, inner)
    changes = np.where(random.random(len(motif)) < TRANSITIONS, 1, random.integers(2, 4, len(motif)))
    motif = np.where((random.random(len(motif)) < branch) & (motif >= 0), motif ^ changes, motif)
    for start in np.flatnonzero(random.random(len(motif)) < branch * DELETIONS):
        motif[start : start + random.geometric(0.6)] = -1
    if count == 1:
        return [motif]
    left = int(random.integers(1, count))
    parts = (descendants(motif, part, divergence - branch, inner, random) for part in (left, count - left))
    return [tip for part in parts for tip in part]


def planted_family(random: np.random.Generator) -> Rows:
    """The true alignment, with the motifs in upper case."""
    height, motifs = int(random.choice([4, 6, 8, 12, 16])), int(random.integers(1, 5))
    background, strong = random.choice([400, 700, 1000]), random.choice([0.35, 0.5, 0.5, 0.6])
    shares, divergence = np.array([1 - strong, strong, strong, 1 - strong]) / 2, random.uniform(0.1, 0.3)
    spacers = random.dirichlet(np.ones(motifs + 1), height) * background * random.uniform(0.8, 1.2, (height, 1))
    rows, inner = [""] * height, random.choice([0, 0.2, 0.5])
    for number, lengths in enumerate(spacers.astype(int).T):
        for row, length in enumerate(lengths):
            rows[row] += "".join(random.choice(BASES, length, p=shares)).lower().ljust(lengths.max(), "-")
        if number < motifs:
            motif = random.choice(4, random.integers(20, 71), p=shares)
            for row, copy in enumerate(descendants(motif, height, divergence, inner, random)):
                lost = row > 1 and random.random() < LOSS
                rows[row] += "".join(np.where((copy < 0) | lost, "-", BASES[copy]))
    return {f"s{row}": rows[row] for row in range(height)}


def planted_families(count: int, seed: int) -> Iterator[Rows]:
    return (planted_family(np.random.default_rng([seed, number])) for number in range(count))


def related_family(random: np.random.Generator) -> Rows:
    """Rows that are related throughout, but often too distantly for fragments to cover them."""
    ancestor, height = random.integers(4, size=random.choice([400, 800])), int(random.choice([4, 8]))
    copies = descendants(ancestor, height, random.uniform(0.2, 0.5), 0, random)
    return {f"s{row}": "".join(np.where(copy < 0, "-", BASES[copy])) for row, copy in enumerate(copies)}


def ungapped(rows: Rows) -> Rows:
    return {name: row.replace("-", "").upper() for name, row in rows.items()}


def taken_for_motifs(rows: Rows) -> bool:
    document = InternalDocument.from_rows(ungapped(rows))
    snapshot = document.snapshot
    return shares_only_motifs(Request(snapshot.alignment, snapshot.settings, document.scoring, (), Memo()))


def scores(reference: Rows, method: str, peer_data: str = "") -> tuple[float, float]:
    """SP and TC of one of the product's methods, or of DIALIGN-TX."""
    sequences = ungapped(reference)
    if method == "DIALIGN-TX":
        rows = run_peer(["dialign-tx", "-D", peer_data, "in.fa", "out.fa"], sequences)[0]
    else:
        document = Document.from_rows(sequences)
        document.align(method=method, threads=1)
        rows = document.rows
    aligned = Alignment.from_rows({name: row.upper() for name, row in rows.items()})
    result = compare(aligned, Alignment.from_rows(reference))
    return result.sp, result.tc


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=["segments", "auto", "DIALIGN-TX"], metavar="METHOD")
    parser.add_argument("--families", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1, help="the constants were chosen with seed 0")
    parser.add_argument("--peer-data", default="/usr/share/dialign-tx", metavar="FOLDER", help="DIALIGN-TX's tables")
    arguments = parser.parse_args(argv)
    references = list(planted_families(arguments.families, arguments.seed))

    def row(method: str) -> tuple[object, ...]:
        sp, tc = np.mean([scores(reference, method, arguments.peer_data) for reference in references], axis=0)
        return method, len(references), f"{sp:.3f}", f"{tc:.3f}"

    related = [related_family(np.random.default_rng([arguments.seed, number])) for number in range(len(references))]
    kinds = {"motifs": references, "related throughout": related}
    counts = ((kind, len(group), sum(map(taken_for_motifs, group))) for kind, group in kinds.items())
    print_table(("kind", "families", "taken for motifs only"), counts)
    print_table(("method", "families", "SP", "TC"), map(row, arguments.methods))


if __name__ == "__main__":
    main()
