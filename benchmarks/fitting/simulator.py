"""Evolution of non-coding and of coding DNA along a random tree, with the true alignment.

Every family draws its own composition, rates and lengths of indels from wide ranges, so that a model which is fitted
on many of them depends on none. A site is a base, or a codon in coding DNA.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from Bio.Align import substitution_matrices

from pinalign.engine.evidence.codons import ABUNDANCE, AMINO_ACIDS, CODON_BASES, STOP, amino_acids

ABSENT = -1  # in the cells of a true alignment
LONGEST_INDEL = 120  # in bases


class Lineage(NamedTuple):
    states: np.ndarray
    keys: np.ndarray  # rising; homologous sites of all lineages have the same one
    freedom: np.ndarray  # for each site, the chance that selection lets a change through


@dataclass(frozen=True)
class Process:
    """Substitutions by the Metropolis rule, which keeps the `frequencies` of the states, and indels."""

    spelled: np.ndarray  # the bases of each state
    frequencies: np.ndarray
    mutations: np.ndarray  # from each state to each, the chance that a mutation goes there
    tolerance: np.ndarray  # likewise, what a site's freedom is multiplied by; infinite for a silent change
    mean_freedom: float
    evenness: float  # of the freedom among sites
    indel_rate: float  # for each substitution
    indel_power: float  # of the Zipf law of their lengths
    slippage: float  # the share of insertions that repeat the sites before them
    clustering: float  # the power of a site's freedom that its share of the indels follows

    def sites(self, count: int, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """States and freedom of new sites. Conserved sites come in stretches."""
        stretches = np.cumsum(random.random(count) < self.spelled.shape[1] / 25)
        own, shared = random.gamma(self.evenness, 1 / self.evenness, (2, count + 1))
        freedom = (self.mean_freedom * own[:count] * shared[stretches]).clip(1e-3, 1)
        return random.choice(len(self.frequencies), count, p=self.frequencies), freedom

    def acceptance(self, old: np.ndarray, new: np.ndarray, freedom: np.ndarray) -> np.ndarray:
        odds = self.frequencies[new] / self.frequencies[old]
        return (freedom * self.tolerance[old, new]).clip(0, 1) * odds.clip(0, 1)

    def mutated(self, states: np.ndarray, random: np.random.Generator) -> np.ndarray:
        return (self.mutations[states].cumsum(axis=1)[:, :-1] < random.random((len(states), 1))).sum(axis=1)


def base_composition(random: np.random.Generator) -> np.ndarray:
    """From nearly even to as skewed as a mitochondrion or a malaria parasite."""
    strong = np.clip(random.normal(0.46, random.choice([0.04, 0.13])), 0.18, 0.74)
    shares = random.dirichlet(np.array([1 - strong, strong, strong, 1 - strong]) * random.choice([15, 150])) + 0.02
    return shares / shares.sum()


def codon_usage(code: int, random: np.random.Generator) -> np.ndarray:
    """The frequencies of the codons of a gene. Some genes have no preference among amino acids."""
    acids, composition = amino_acids(code), base_composition(random)
    usage = composition[CODON_BASES].prod(axis=1)
    if random.random() < 0.8:
        usage *= composition[CODON_BASES[:, 2]] * random.lognormal(0, random.uniform(0.1, 0.7), 64)
        wanted = np.append(ABUNDANCE * random.lognormal(0, random.uniform(0.15, 0.6), STOP), 0)
        usage *= wanted[acids] / np.bincount(acids, usage)[acids] ** 0.75
    usage[acids == STOP] = 0
    return usage / usage.sum()


def noncoding_process(random: np.random.Generator) -> Process:
    return _process(np.arange(4)[:, None], base_composition(random), np.ones((4, 4)), 0.35, random)


def coding_process(code: int, random: np.random.Generator) -> Process:
    acids = amino_acids(code)
    tolerance = np.exp(random.uniform(0, 0.6) * (_blosum()[acids][:, acids] + 0.5))
    tolerance[acids[:, None] == acids] = np.inf
    return _process(CODON_BASES, codon_usage(code, random), tolerance, _log_uniform(0.06, 0.8, random), random)


def evolve(process: Process, rows: int, length: int, depth: float, random: np.random.Generator) -> np.ndarray:
    """The true alignment of states. The root has `length` sites, and is `depth` substitutions a base from a leaf."""
    states, freedom = process.sites(length, random)
    for _ in range(random.poisson(process.slippage * length / 100)):  # runs of one state, and short tandem repeats
        start, period = random.integers(length), random.geometric(0.5)
        repeat = states[start : start + period * random.geometric(0.3) + period]
        repeat[:] = np.resize(repeat[:period], len(repeat))
    accepted = process.acceptance(states, process.mutated(states, random), freedom).mean()
    leaves, pending = [], [(Lineage(states, np.arange(length, dtype=float), freedom), rows, depth)]
    while pending:
        lineage, count, height = pending.pop()
        if count == 1:
            leaves.append(lineage)
            continue
        left = int(random.integers(1, count))
        for size in (left, count - left):
            lower = height * random.random() ** (1 / size**0.7) if size > 1 else 0
            distance = (height - lower) * random.lognormal(0, 0.3)
            changed = _substituted(lineage, process, distance * process.spelled.shape[1] / accepted, random)
            pending.append((_with_indels(changed, process, distance, random), size, lower))
    keys = np.unique(np.concatenate([leaf.keys for leaf in leaves]))
    cells = np.full((rows, len(keys)), ABSENT)
    for row, leaf in zip(cells, leaves, strict=True):
        row[keys.searchsorted(leaf.keys)] = leaf.states
    return cells


def back_translated(acids: np.ndarray, code: int, random: np.random.Generator) -> np.ndarray:
    """Codons for aligned amino acids. Each row's stay near those of its nearest earlier row, the nearer the more."""
    usage, codons = codon_usage(code, random), np.full(acids.shape, ABSENT)
    changes, silent_rate = (CODON_BASES[:, None] != CODON_BASES).sum(axis=2), random.uniform(1, 6)
    for row, own in enumerate(acids):
        present = own != ABSENT
        chances = (amino_acids(code) == own[present, None]) * usage
        if row:
            identities = (acids[:row, present] == own[present]).mean(axis=1)
            template = codons[identities.argmax(), present]
            drift = 1.02 - np.exp(-silent_rate * (1 - identities.max()))
            chances *= np.where(template[:, None] == ABSENT, 1, drift ** changes[template])
        codons[row, present] = (chances / random.exponential(size=chances.shape)).argmax(axis=1)
    return codons


def _process(
    spelled: np.ndarray, frequencies: np.ndarray, tolerance: np.ndarray, freedom: float, random: np.random.Generator
) -> Process:
    differences = spelled[:, None] ^ spelled  # 2 for a transition
    transition_bias = _log_uniform(1.2, 10, random)
    mutations = ((differences > 0).sum(axis=2) == 1) * np.where(differences.sum(axis=2) == 2, transition_bias, 1)
    return Process(
        spelled,
        frequencies,
        mutations / mutations.sum(axis=1, keepdims=True),
        tolerance,
        freedom,
        evenness=_log_uniform(1, 20, random),
        indel_rate=_log_uniform(0.03, 0.2, random) / spelled.shape[1] ** 0.5,
        indel_power=random.uniform(1.5, 2.2),
        slippage=random.choice([0, random.uniform(0, 0.6)]),
        clustering=random.uniform(0, 1.5),
    )


def _substituted(lineage: Lineage, process: Process, mutations_a_site: float, random: np.random.Generator) -> Lineage:
    states, counts = lineage.states.copy(), random.poisson(mutations_a_site, len(lineage.states))
    for done in range(counts.max()):
        sites = np.flatnonzero(counts > done)
        new = process.mutated(states[sites], random)
        accepted = random.random(len(sites)) < process.acceptance(states[sites], new, lineage.freedom[sites])
        states[sites[accepted]] = new[accepted]
    return lineage._replace(states=states)


def _with_indels(lineage: Lineage, process: Process, distance: float, random: np.random.Generator) -> Lineage:
    length, chances = len(lineage.states), lineage.freedom**process.clustering
    count = min(random.poisson(process.indel_rate * distance * length), length // 4)
    # From the right, so that the places still to do keep their numbers.
    for place in np.sort(random.choice(length, count, replace=False, p=chances / chances.sum()))[::-1]:
        size = (random.zipf(process.indel_power) - 1) % (LONGEST_INDEL // process.spelled.shape[1]) + 1
        if random.random() < 0.5:
            if 2 * size < len(lineage.states):
                lineage = Lineage(*(np.concatenate([each[:place], each[place + size :]]) for each in lineage))
            continue
        states, freedom = process.sites(size, random)
        if size <= place and random.random() < process.slippage:
            states = lineage.states[place - size : place]
        high = lineage.keys[place]
        low = lineage.keys[place - 1] if place else high - 1
        new = states, low + (high - low) * np.sort(random.random(size)), freedom.clip(process.mean_freedom)
        lineage = Lineage(*(np.insert(old, place, added) for old, added in zip(lineage, new, strict=True)))
    return lineage


def _log_uniform(low: float, high: float, random: np.random.Generator) -> float:
    return float(low * (high / low) ** random.random())


@cache
def _blosum() -> np.ndarray:
    matrix = substitution_matrices.load("BLOSUM62")
    return np.array([[matrix[one][other] for one in AMINO_ACIDS] for other in AMINO_ACIDS])
