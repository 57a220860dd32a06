"""Finding a domain in the other sequences: among its annotated copies, or by iterated profile search."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..errors import InputError
from ..model import Sequence, Stretch
from ..runtime.jobs import report
from ..scoring.scheme import NO_LETTER
from ..snapshot import Snapshot
from .hits import Hit, with_proposals
from .profile import Profile, ProfileAlignment, ResidueStatistics

SHORTEST_DOMAIN = 4  # residues; a shorter stretch matches anywhere
ROUNDS = 3  # of adding hits to the profile
INCLUSION_EVALUE = 0.005  # the E-value up to which a hit is added
REPORTED_EVALUE = 1.0  # and up to which it is listed
TRAINING_SEQUENCES = 200  # at most so many, evenly spaced, are searched while the profile is built
MOST_COPIES = 50  # in one sequence


class _Query:
    """The domain that was asked for. Copies are ranked by their score against it, not against the iterated profile."""

    def __init__(self, domain: Stretch, snapshot: Snapshot) -> None:
        self._alignment = snapshot.alignment
        self.statistics = ResidueStatistics(snapshot.alignment.sequences, snapshot.settings.alphabet)
        self.row = self.codes(domain)
        self.profile = Profile([self.row], self.statistics)

    def codes(self, stretch: Stretch) -> np.ndarray:
        sequence = self._alignment.sequences[self._alignment.row_of[stretch.name]]
        return self.statistics.encode(sequence.residues[stretch.start - 1 : stretch.end])

    def hit(self, stretch: Stretch, evalue: float | None = None) -> Hit:
        aligned = self.profile.align_whole(self.codes(stretch))
        return Hit(stretch, aligned.score, float((aligned.row == self.row).mean()), evalue)


def annotated_copies(domain: Stretch, snapshot: Snapshot) -> list[Hit]:
    """The annotations of other sequences that have this domain's label, scored against it."""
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
    """The copies of a stretch that an iterated profile search finds in the other sequences.

    `examples` are further copies, known beforehand, that the first profile is built from too.
    """
    if len(domain) < SHORTEST_DOMAIN:
        raise InputError(f"select at least {SHORTEST_DOMAIN} residues to search with; {domain} has {len(domain)}")
    query, sequences = _Query(domain, snapshot), snapshot.alignment.sequences
    seeds = [query.row, *(query.profile.align_whole(query.codes(example)).row for example in examples)]
    profile, residues = Profile(seeds, query.statistics), sum(map(len, sequences))
    training = sequences[:: len(sequences) // TRAINING_SEQUENCES + 1]
    included = 0
    for number in range(ROUNDS):
        found = _search(profile, training, residues, INCLUSION_EVALUE, f"Building the profile, round {number + 1}")
        rows = [aligned.row for _, aligned, _ in found]
        if len(rows) <= included:
            break
        included = len(rows)
        profile = Profile(list(np.unique([*seeds, *rows], axis=0)), query.statistics)
    others = [sequence for sequence in sequences if sequence.name != domain.name]
    hits = [
        query.hit(Stretch(name, aligned.start + 1, aligned.stop), evalue)
        for name, aligned, evalue in _search(profile, others, residues, REPORTED_EVALUE, "Searching")
    ]
    return with_proposals(hits, domain, snapshot)


def _search(
    profile: Profile, sequences: Iterable[Sequence], residues: int, limit: float, stage: str
) -> Iterator[tuple[str, ProfileAlignment, float]]:
    sequences = list(sequences)
    for done, sequence in enumerate(sequences):
        report(stage, done, len(sequences))
        for aligned, evalue in _copies_in(profile, profile.statistics.encode(sequence.residues), residues, limit):
            yield sequence.name, aligned, evalue


def _copies_in(
    profile: Profile, codes: np.ndarray, residues: int, limit: float
) -> Iterator[tuple[ProfileAlignment, float]]:
    """The copies in one sequence with their E-values, best first and without overlaps.

    A local alignment finds a copy, and aligning the whole profile around that place gives its borders.
    """

    def best_in(start: int, stop: int) -> list[tuple[float, int, int, int]]:
        if stop - start < SHORTEST_DOMAIN:
            return []
        score, origin = profile.best_local(codes[start:stop])
        return [(score, start + origin, start, stop)]

    waiting, margin = best_in(0, len(codes)), profile.length // 2
    for _ in range(MOST_COPIES):
        if not waiting:
            return
        waiting.sort()
        score, origin, start, stop = waiting.pop()
        if (evalue := profile.evalue(score, residues)) > limit:
            return
        first = max(origin - margin, start)
        aligned = profile.align_whole(codes[first : min(origin + profile.length + margin, stop)])
        if (aligned.row != NO_LETTER).any():
            aligned = aligned._replace(start=first + aligned.start, stop=first + aligned.stop)
            yield aligned, evalue
            waiting += best_in(start, aligned.start) + best_in(aligned.stop, stop)
