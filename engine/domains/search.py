"""Finding a domain in the other sequences: among its annotated copies, or by iterated profile search."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..errors import InputError
from ..model import Sequence, Stretch
from ..runtime.jobs import report
from ..scoring.scheme import NO_LETTER
from ..snapshot import Snapshot
from .hits import Hit, with_proposals
from .profile import Fit, Letters, Profile

SHORTEST = 4
ROUNDS = 3  # of adding hits to the profile
INCLUSION = 0.005  # the E-value up to which a hit is added
REPORTED = 1.0  # and up to which it is listed
TRAINING_SEQUENCES = 200
MOST_COPIES = 50  # in one sequence


class _Query:
    """The domain that was asked for. Copies are ranked by their likeness to it, not to the profile that grew of it."""

    def __init__(self, domain: Stretch, snapshot: Snapshot) -> None:
        self._alignment = snapshot.alignment
        self.letters = Letters(snapshot.alignment.sequences, snapshot.settings.alphabet)
        self.row = self.codes(domain)
        self.profile = Profile([self.row], self.letters)

    def codes(self, stretch: Stretch) -> np.ndarray:
        sequence = self._alignment.sequences[self._alignment.row_of[stretch.name]]
        return self.letters.encode(sequence.residues[stretch.start - 1 : stretch.end])

    def hit(self, stretch: Stretch, evalue: float | None = None) -> Hit:
        fit = self.profile.fit(self.codes(stretch))
        return Hit(stretch, fit.score, float((fit.row == self.row).mean()), evalue)


def annotated_copies(domain: Stretch, snapshot: Snapshot) -> list[Hit]:
    labels = {annotation.label for annotation in snapshot.annotations if annotation.stretch == domain}
    if not labels:
        raise InputError(f"{domain} is not an annotated domain; search for it instead")
    copies = {
        each.stretch for each in snapshot.annotations if each.label in labels and each.stretch.name != domain.name
    }
    query, hits = _Query(domain, snapshot), []
    for done, stretch in enumerate(copies):
        report("Comparing copies", done, len(copies))
        hits.append(query.hit(stretch))
    return with_proposals(hits, domain, snapshot)


def searched_copies(domain: Stretch, examples: Iterable[Stretch], snapshot: Snapshot) -> list[Hit]:
    """`examples` are further copies, known beforehand, that the first profile is built from too."""
    if len(domain) < SHORTEST:
        raise InputError(f"select at least {SHORTEST} residues to search with; {domain} has {len(domain)}")
    query, sequences = _Query(domain, snapshot), snapshot.alignment.sequences
    seeds = [query.row, *(query.profile.fit(query.codes(example)).row for example in examples)]
    profile, residues = Profile(seeds, query.letters), sum(map(len, sequences))
    training = sequences[:: len(sequences) // TRAINING_SEQUENCES + 1]
    included = 0
    for number in range(ROUNDS):
        found = _search(profile, training, residues, INCLUSION, f"Building the profile, round {number + 1}")
        rows = [fit.row for _, fit, _ in found]
        if len(rows) <= included:
            break
        included = len(rows)
        profile = Profile(list(np.unique([*seeds, *rows], axis=0)), query.letters)
    others = [sequence for sequence in sequences if sequence.name != domain.name]
    hits = [
        query.hit(Stretch(name, fit.start + 1, fit.stop), evalue)
        for name, fit, evalue in _search(profile, others, residues, REPORTED, "Searching")
    ]
    return with_proposals(hits, domain, snapshot)


def _search(
    profile: Profile, sequences: Iterable[Sequence], residues: int, limit: float, stage: str
) -> Iterator[tuple[str, Fit, float]]:
    sequences = list(sequences)
    for done, sequence in enumerate(sequences):
        report(stage, done, len(sequences))
        for fit, evalue in _copies_in(profile, profile.letters.encode(sequence.residues), residues, limit):
            yield sequence.name, fit, evalue


def _copies_in(profile: Profile, codes: np.ndarray, residues: int, limit: float) -> Iterator[tuple[Fit, float]]:
    """Best first, without overlaps. A local hit finds a copy; laying the whole profile there gives its borders."""

    def best_in(start: int, stop: int) -> list[tuple[float, int, int, int]]:
        if stop - start < SHORTEST:
            return []
        score, origin = profile.best_local(codes[start:stop])
        return [(score, start + origin, start, stop)]

    waiting, margin = best_in(0, len(codes)), profile.length // 2
    for _ in range(MOST_COPIES):
        if not waiting:
            return
        waiting.sort()
        score, origin, start, stop = waiting.pop()
        if (evalue := profile.expected(score, residues)) > limit:
            return
        first = max(origin - margin, start)
        fit = profile.fit(codes[first : min(origin + profile.length + margin, stop)])
        if (fit.row != NO_LETTER).any():
            fit = fit._replace(start=first + fit.start, stop=first + fit.stop)
            yield fit, evalue
            waiting += best_in(start, fit.start) + best_in(fit.stop, stop)
