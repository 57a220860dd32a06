"""Fit the progressive method's default gap costs, one at a time, on the fitting sets. Prints them for scheme.py."""

import argparse

import numpy as np

from benchmarks.fitting.families import Family, fitting_families, sampled, untrimmed
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.scoring import scheme

# Binary fractions, so that pairwise scores stay exact in float32.
STEPS = scheme.Defaults(gap_open=2, gap_extend=0.25, end_open=0.25, end_extend=0.125, pair_bonus=0.25, burial=0.25)
NOISE = 0.001


def training_families(kind: str) -> list[Family]:
    random = np.random.default_rng(0)
    everything = fitting_families(kind)
    chosen = [sampled(family, 30, random) for family in everything if len(family.residues) >= 5]
    return chosen + [untrimmed(family, everything, random) for family in chosen[::2]]


def document_of(family: Family) -> InternalDocument:
    return InternalDocument.from_rows({f"s{row}": residues for row, residues in enumerate(family.residues)})


def sp_and_tc(family: Family, document: InternalDocument) -> tuple[float, float]:
    alignment = document.snapshot.alignment
    keys = [(core * alignment.width + alignment.columns_of(row))[core >= 0] for row, core in enumerate(family.core)]
    cells, sizes = np.unique(np.concatenate(keys), return_counts=True)
    heights = np.bincount(cells // alignment.width, sizes)
    whole = (sizes == heights[cells // alignment.width]) & (sizes > 1)
    return sizes @ (sizes - 1) / (heights @ (heights - 1)), whole.sum() / (heights > 1).sum()


def accuracy(families: list[Family]) -> float:
    """The mean of SP and TC."""
    scores = []
    for family in families:
        document = document_of(family)
        document.align(method="progressive", threads=1)
        scores.append(np.mean(sp_and_tc(family, document)))
    return float(np.average(scores, weights=[family.weight for family in families]))


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=scheme.DEFAULTS)
    kind = parser.parse_args(argv).kind
    families = training_families(kind)
    best, best_score = scheme.DEFAULTS[kind], accuracy(families)
    for name, step in STEPS._asdict().items():
        if name == "burial" and kind != "protein":
            continue
        for change in (step, -step):
            while (value := getattr(best, name) + change) >= 0:
                scheme.DEFAULTS[kind] = best._replace(**{name: value})
                score = accuracy(families)
                print(f"{name} = {value}: {score:.4f} against {best_score:.4f}", flush=True)
                if score < best_score + NOISE:
                    break
                best, best_score = scheme.DEFAULTS[kind], score
    print(best)


if __name__ == "__main__":
    main()
