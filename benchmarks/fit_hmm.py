"""Fit the pair model's encoders on SABRE and OXBench, or on half of BRAliBase.

    python -m benchmarks.fit_hmm protein
    python -m benchmarks.fit_hmm nucleotide --steps 400

The loss is minus the log posterior of each reference pair. Posteriors are all that the aligner uses, and fitting the
likelihood of whole alignments makes them too sharp. The gradient is how the expected use of every weight changes when
the reference pairs are nudged, so it costs one more pair of sweeps.
"""

import argparse
from itertools import combinations
from pathlib import Path

import numpy as np
from Bio.Align import substitution_matrices

from benchmarks.fitting_sets import Family, fitting_families, sampled, untrimmed
from benchmarks.pair_model import expectations, match_weights
from pinalign.engine.evidence.encoder import GAP_WEIGHTS, LETTERS, Encoder, letter_features

PARAMETERS = Path(__file__).parent.parent / "resources" / "parameters"
# Window radius, channels, hidden units, embedding size. Five RNA families cannot teach context, only their own motifs.
SHAPES = {"protein": (8, 6, 32, 23), "nucleotide": (0, 8, 8, 7)}
SHARPNESS = 0.87  # chosen by the SP and TC of whole fitting families, for both alphabets
FORGIVEN = 0.05  # added to each posterior, so that errors in a reference cost little
NUDGE = 3e-4
DROPOUT = 0.15
LONGEST = 450
FAMILIES_A_STEP = 4

Weights = dict[str, np.ndarray]
Example = tuple[Family, list[np.ndarray]]  # with the features of each sequence
_work = np.empty((LONGEST + 1) ** 2 * 7)


def first_weights(kind: str, random: np.random.Generator) -> Weights:
    """An ordinary pair HMM with BLOSUM62 or identity scores, and a context network that says almost nothing."""
    radius, channels, hidden, size = SHAPES[kind]
    letters = LETTERS[kind]
    blosum = substitution_matrices.load("BLOSUM62")
    scores = np.array(
        [[blosum[a][b] * 0.3 if kind == "protein" else (a == b) * 1.5 - 0.7 for a in letters] for b in letters]
    )
    values, vectors = np.linalg.eigh(scores + 0.7)
    direct = np.zeros((len(letters), GAP_WEIGHTS + size))
    direct[:, GAP_WEIGHTS + 1 : GAP_WEIGHTS + 1 + len(letters)] = vectors * np.sqrt(values.clip(0))
    window = (2 * radius + 1) * channels
    weights = {
        "reduce": random.normal(0, 0.5, (len(letters), channels)),
        "window": random.normal(0, window**-0.5, (window, hidden)),
        "window_bias": np.zeros(hidden),
        "output": random.normal(0, 0.02, (hidden, GAP_WEIGHTS + size)),
        "direct": direct,
        "bias": np.array([-3.8, -0.3, -5.0, 1.7, -7.0, 4.5, -0.35] + [0] * (size - 1)),
        "ends": np.array([[-0.5, 0.0, -1.0, 2.0, -2.5, 5.0]] * 2),
    }
    return {name: value.astype(np.float32) for name, value in weights.items()}


def add_gradient(
    encoder: Encoder, example: Example, rows: np.ndarray, gradient: Weights, random: np.random.Generator | None
) -> tuple[float, float]:
    """Over all pairs of `rows`. Returns the mean loss and the mean posterior of a reference pair."""
    family, features = example
    weights = encoder.weights
    masks, states, encoded, by_embedding, by_gaps = {}, {}, {}, {}, {}
    for row in rows:
        shape = (len(features[row]), len(weights["output"]))
        masks[row] = (random.random(shape, np.float32) > DROPOUT) / np.float32(1 - DROPOUT) if random else 1.0
        states[row] = encoder.activations(features[row], masks[row])
        encoded[row] = encoder.decode(states[row].output)
        by_embedding[row], by_gaps[row] = np.zeros_like(encoded[row].embedding), np.zeros_like(encoded[row].gaps)
    results = []
    for x, y in combinations(rows, 2):
        partners = family.partners(x, y)
        if not len(partners[0]):
            continue
        match = match_weights(encoded[x], encoded[y])
        gaps = np.exp(encoded[x].gaps, dtype=float), np.exp(encoded[y].gaps, dtype=float)
        free = expectations(match, *gaps, _work)
        found = free[1][partners]
        match[partners] *= np.exp(NUDGE / (found + FORGIVEN))
        _, surplus, x_gaps, y_gaps = (a - b for a, b in zip(free, expectations(match, *gaps, _work), strict=True))
        share = 1 / (len(found) + 30) / NUDGE
        for one, other, matches, used in ((x, y, surplus, x_gaps), (y, x, surplus.T, y_gaps)):
            by_embedding[one][:, 0] += share * matches.sum(axis=1)
            by_embedding[one][:, 1:] += share * (matches @ encoded[other].embedding[:, 1:])
            by_gaps[one] += share * used
        results.append((-np.log(found + FORGIVEN).mean(), found.mean()))
    for row in rows if random else ():
        by_logit = by_gaps[row] * (1 - np.exp(encoded[row].gaps))
        gradient["ends"] += by_logit[[0, -1]]
        by_logit[-1] = 0
        by_output = np.hstack([by_logit[1:], by_embedding[row]])
        by_hidden = by_output @ weights["output"].T * (states[row].hidden > 0) * masks[row]
        gradient["bias"] += by_output.sum(axis=0)
        gradient["direct"] += features[row].T @ by_output
        gradient["output"] += states[row].hidden.T @ by_output
        gradient["window_bias"] += by_hidden.sum(axis=0)
        gradient["window"] += states[row].windows.T @ by_hidden
        length, channels = len(by_hidden), weights["reduce"].shape[1]
        by_window = (by_hidden @ weights["window"].T).reshape(length, -1, channels)
        padded = np.zeros((length + by_window.shape[1], channels), np.float32)
        for shift in range(by_window.shape[1]):
            padded[shift : shift + length] += by_window[:, shift]
        gradient["reduce"] += features[row].T @ padded[by_window.shape[1] // 2 :][:length]
    return tuple(np.mean(results, axis=0)) if results else (np.nan, np.nan)


def fit(weights: Weights, examples: list[Example], steps: int, decay: float, random: np.random.Generator) -> None:
    """Adam with decoupled weight decay, in place."""
    training = [example for example in examples if not example[0].held_out]
    checking = [example for example in examples if example[0].held_out][::2]
    chances = np.array(
        [family.weight * len(family.residues) ** 0.5 * (2 if "sabre" in family.name else 1) for family, _ in training]
    )
    encoder = Encoder(weights)
    mean, square = ({name: np.zeros_like(value) for name, value in weights.items()} for _ in range(2))
    for step in range(steps + 1):
        if step == steps:
            for title, group in (("fitted", training[:: len(training) // 80]), ("held out", checking)):
                found = [add_gradient(encoder, one, np.arange(len(one[1]))[:3], {}, None) for one in group]
                print(step, title, "loss {:.4f} posterior {:.4f}".format(*np.nanmean(found, axis=0)), flush=True)
        gradient = {name: np.zeros_like(value) for name, value in weights.items()}
        for index in random.choice(len(training), FAMILIES_A_STEP, p=chances / chances.sum()):
            add_gradient(encoder, training[index], random.permutation(len(training[index][1]))[:3], gradient, random)
        rate = 0.005 * min((step + 1) / 30, 1 - step / steps)
        for name, value in weights.items():
            mean[name] += 0.1 * (gradient[name] - mean[name])
            square[name] += max(0.01, 1 / (step + 1)) * (gradient[name] ** 2 - square[name])
            value -= rate * (4 if name == "ends" else 1) * mean[name] / (np.sqrt(square[name]) + 1e-6)
            value *= 1 - rate * decay * (name in ("window", "output"))


def examples_for(kind: str, random: np.random.Generator) -> list[Example]:
    families = fitting_families(kind)
    examples = []
    for whole in families:
        for copy in range(3):
            family = sampled(whole, 16, random)
            family = untrimmed(family, families, random) if copy > (kind != "protein") else family
            if max(map(len, family.residues)) <= LONGEST:
                examples.append((family, [letter_features(text, kind) for text in family.residues]))
    return examples


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kind", choices=list(LETTERS))
    parser.add_argument("--steps", type=int, default=1500)
    parser.add_argument("--decay", type=float, default=1.0)
    parser.add_argument("--folder", type=Path, default=PARAMETERS)
    options = parser.parse_args(argv)
    random = np.random.default_rng(1)
    examples = examples_for(options.kind, random)
    weights = first_weights(options.kind, random)
    fit(weights, examples, options.steps, options.decay, random)
    np.savez(options.folder / f"{options.kind}.npz", **weights, sharpness=np.float32(SHARPNESS))


if __name__ == "__main__":
    main()
