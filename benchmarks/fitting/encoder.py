"""Fit the pair model's encoder for one kind of sequence, and write it to resources/parameters/.

pip install ".[fit]"
python -m benchmarks.fitting.encoder protein
"""

import argparse
import pickle
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from Bio.Align import substitution_matrices

from benchmarks.common import parse_fasta
from benchmarks.fitting import nucleotides
from benchmarks.fitting.examples import AlignedFamily, Labelled, example_of
from benchmarks.fitting.families import PARAMETERS, RELATIVES, fitting_families, with_relatives
from benchmarks.fitting.loss import loss_and_gradient
from pinalign.engine.evidence.codons import AMINO_ACIDS
from pinalign.engine.evidence.encoder import DILATIONS, GAP_WEIGHTS, SKIP, network, padded
from pinalign.engine.evidence.profiles import SHAPE_FEATURES
from pinalign.engine.evidence.symbols import LETTERS, letter_shares


class Recipe(NamedTuple):
    hidden: int  # units of each layer
    channels: int  # that a layer reads of each neighbouring column
    taps: tuple[int, int]  # the columns that each layer reads
    embedding: int
    steps: int
    sharpness: float  # chosen with benchmarks.fitting.constants


RECIPES = {
    "protein": Recipe(64, 12, (13, 9), 23, 7000, 0.76),
    "nucleotide": Recipe(32, 8, (7, 7), 11, 2000, 0.9),
    "codon": Recipe(48, 8, (7, 7), 23, 2000, 0.8),
    "rna": Recipe(32, 8, (7, 7), 15, 2500, 0.82),
}
SOURCES = {  # the share of the examples that each source of nucleotide families gives
    "nucleotide": {"noncoding": 0.45, "genes": 0.2, "rna": 0.35},
    "codon": {"genes": 0.65, "proteins": 0.35},
    "rna": {"rna": 0.9, "short": 0.1},
}
FAMILIES_A_STEP = 4
RATE, DECAY, DROPOUT = 0.004, 0.5, 0.15
DATABASE_ODDS = 1.5  # examples from families without a reference, for each from one that has
LONGEST, MOST_RELATIVES = 450, 200  # residues of a family's median row, and relatives added to a family

Weights = dict[str, torch.Tensor]


def first_weights(kind: str, random: np.random.Generator) -> Weights:
    """An ordinary pair HMM with BLOSUM62 or identity scores, and a network that says almost nothing."""
    hidden, channels, taps, embedding, *_ = RECIPES[kind]
    letters, blosum = LETTERS[kind], substitution_matrices.load("BLOSUM62")
    scores = [[blosum[a][b] * 0.3 if kind == "protein" else (a == b) * 1.5 - 0.7 for a in letters] for b in letters]
    values, vectors = np.linalg.eigh(np.array(scores) + 0.7)
    inputs, outputs = letter_shares(kind).shape[1] + SHAPE_FEATURES, GAP_WEIGHTS + embedding
    direct = np.zeros((inputs, outputs))
    direct[: len(letters), GAP_WEIGHTS + 1 : GAP_WEIGHTS + 1 + len(letters)] = vectors * np.sqrt(values.clip(0))
    weights = {
        "local": random.normal(0, 0.7, (inputs, hidden)),
        "local_bias": np.zeros(hidden),
        "local_output": random.normal(0, 0.01, (hidden, outputs)),
        "output": random.normal(0, 0.01, (hidden, outputs)),
        "direct": direct,
        "bias": np.array([-3.8, -0.3, -5.0, 1.7, -7.0, 4.5, 0, -0.35] + [0] * (embedding - 1)),
        "ends": np.array([[-0.5, 0.0, -1.0, 2.0, -2.5, 5.0]] * 2),
    }
    if kind != "protein":  # strict enough that unrelated DNA starts out unaligned, or the loss has no slope there
        weights["bias"][GAP_WEIGHTS] = -0.42
        weights["output"][:, GAP_WEIGHTS + 1 + len(letters) :] *= 3
    if kind in ("codon", "rna"):
        further = further_embedding(kind, embedding - 1 - len(letters))
        direct[len(letters) : len(letters) + len(further), GAP_WEIGHTS] = -0.3 * (further**2).sum(axis=1)
        direct[len(letters) : len(letters) + len(further), -further.shape[1] :] = further
    if kind == "codon":  # gaps start out between codons, and longer than one base
        direct[4:12, 0:SKIP:2], direct[4:16, 1], direct[4:16, GAP_WEIGHTS] = -3, 1, -0.17
    for layer in range(len(DILATIONS)):
        window = taps[layer] * channels
        weights[f"reduce{layer}"] = random.normal(0, hidden**-0.5, (hidden, channels))
        weights[f"window{layer}"] = random.normal(0, window**-0.5, (window, hidden))
        weights[f"window_bias{layer}"] = np.zeros(hidden)
    return {name: torch.tensor(value, dtype=torch.float32, requires_grad=True) for name, value in weights.items()}


def further_embedding(kind: str, size: int) -> np.ndarray:
    """First vectors of the features after the bases: like places in a codon, amino acids and sides of stems attract."""
    if kind == "rna":
        return np.eye(2, size) * 0.7
    blosum = substitution_matrices.load("BLOSUM62")
    values, vectors = np.linalg.eigh([[blosum[a][b] * 0.06 for a in AMINO_ACIDS] for b in AMINO_ACIDS])
    places = np.repeat(np.eye(3) - 1 / 3, 4, axis=0) * 0.6
    acids = (vectors * np.sqrt(values.clip(0)))[:, 3 - size :]
    return np.vstack([np.pad(places, ((0, 0), (0, size - 3))), np.pad(acids, ((0, 0), (3, 0)))])


def mean_loss(weights: Weights, examples: list[list[Labelled]], dropout: float = 0.0) -> float:
    """The mean loss of an example. Its gradient is added to that of the weights."""
    groups = [group for example in examples for group in example]
    features, real, starts = padded([group.features for group in groups])
    inputs = torch.from_numpy(features), torch.from_numpy(real)
    output = network(weights, *inputs, torch, lambda values: torch.nn.functional.dropout(values, dropout))
    values, ends = output.detach().numpy(), weights["ends"].detach().numpy()
    by_output, by_ends, total = np.zeros_like(values), np.zeros_like(ends), 0.0
    parts = (slice(start, start + len(group.labels)) for start, group in zip(starts, groups, strict=True))
    for example in examples:
        own = [next(parts) for _ in example]
        loss, by_groups, by_own_ends = loss_and_gradient(example, [values[part] for part in own], ends)
        total, by_ends = total + loss, by_ends + by_own_ends
        for part, by_group in zip(own, by_groups, strict=True):
            by_output[part] = by_group
    torch.autograd.backward([output, weights["ends"]], [torch.from_numpy(by_output), torch.from_numpy(by_ends)])
    return total / len(examples)


def aligned_families(kind: str) -> list[AlignedFamily]:
    if kind != "protein":
        return nucleotide_families(kind)
    families = [each for each in fitting_families(kind) if np.median(list(map(len, each.residues))) <= LONGEST]
    database = ((path.stem, parse_fasta(path.read_text())) for path in sorted(RELATIVES.glob("database/*.fa")))
    return [
        *kept("protein-families", (AlignedFamily.of(with_relatives(each, MOST_RELATIVES)) for each in families)),
        *kept("database-families", (AlignedFamily.without_reference(n, [*rows.values()]) for n, rows in database)),
    ]


def nucleotide_families(kind: str) -> list[AlignedFamily]:
    random = np.random.default_rng
    sources = {
        "rna": map(AlignedFamily.of, nucleotides.rna_families()),
        "noncoding": map(AlignedFamily.of, nucleotides.noncoding_families(300, 1000, random(1))),
        "short": map(AlignedFamily.of, nucleotides.noncoding_families(150, 150, random(2))),
        "genes": nucleotides.simulated_genes(400, 330, random(3)),
        "proteins": nucleotides.back_translated_genes(random(4)),
    }
    families = []
    for source, share in SOURCES[kind].items():
        found = kept(f"{source}-dna-families", sources[source])
        if kind != "nucleotide":
            found = [spelled for each in found if (spelled := nucleotides.spelled_as(each, kind))]
        families += nucleotides.with_share(found, share)
    return families


def kept(name: str, families: Iterable[AlignedFamily]) -> list[AlignedFamily]:
    """They take minutes to align, so they are kept in build/."""
    path = RELATIVES.with_name(f"{name}.pickle")
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(pickle.dumps(list(families)))
    return pickle.loads(path.read_bytes())


def examples_from(families: list[AlignedFamily], count: int, random: np.random.Generator) -> list[list[Labelled]]:
    """Families with more reference rows are drawn more often, and so are the distant ones of SABRE."""
    chances = np.array([f.family.weight * len(f.labels) ** 0.5 * (1 + ("sabre" in f.family.name)) for f in families])
    if (unreferenced := np.array([not each.family.core for each in families])).any():
        chances[unreferenced] *= DATABASE_ODDS * chances[~unreferenced].sum() / chances[unreferenced].sum()
    drawn = random.choice(len(families), count, p=chances / chances.sum())
    return [example_of(families[index], families, random) for index in drawn]


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kind", choices=list(RECIPES))
    parser.add_argument("--steps", type=int)
    parser.add_argument("--all", action="store_true", help="fit on the held-out families too")
    parser.add_argument("--folder", type=Path, default=PARAMETERS)
    options = parser.parse_args(argv)
    torch.set_num_threads(1)
    torch.manual_seed(1)
    random, recipe, families = np.random.default_rng(1), RECIPES[options.kind], aligned_families(options.kind)
    fitting = [each for each in families if options.all or not each.family.held_out]
    held_out = [each for each in families if each.family.held_out]
    watched = {"fitted": [each for each in fitting if each.family.core], "held out": held_out}
    watched = {name: examples_from(each, 150, np.random.default_rng(2)) for name, each in watched.items()}
    weights, steps = first_weights(options.kind, random), options.steps or recipe.steps
    decaying = [name for name in weights if name == "output" or name[:-1] in ("window", "reduce")]
    optimiser = torch.optim.AdamW(
        [
            {"params": [weights[name] for name in decaying], "weight_decay": DECAY},
            {"params": [value for name, value in weights.items() if name not in decaying], "weight_decay": 0},
        ],
        RATE,
        betas=(0.9, 0.99),
    )
    schedule = torch.optim.lr_scheduler.LambdaLR(optimiser, lambda step: min((step + 1) / 50, 1 - step / steps))
    for step in range(1, steps + 1):
        optimiser.zero_grad()
        mean_loss(weights, examples_from(fitting, FAMILIES_A_STEP, random), DROPOUT)
        torch.nn.utils.clip_grad_norm_(weights.values(), 20)
        optimiser.step()
        schedule.step()
        if step % (steps // 7) == 0 or step == steps:
            print(step, *(f"{name} {mean_loss(weights, each):.4f}" for name, each in watched.items()), flush=True)
            arrays = {name: value.detach().numpy() for name, value in weights.items()}
            np.savez(options.folder / f"{options.kind}.npz", **arrays, sharpness=np.float32(recipe.sharpness))


if __name__ == "__main__":
    main()
