"""Two sequences: the exact optimum in any corridor, quick to find again when the corridor changes."""

import threading
from collections import deque
from functools import cached_property

import numpy as np

from ...dp.corridor import Corridor
from ...dp.envelope import DIRECT_CELLS, Envelope, checkpoint_stride
from ...dp.letter_pair import LetterPair
from ...dp.nearby import NearbySearch, Reroute
from ...dp.path import Path, moves_between
from ...dp.problem import Problem
from ...dp.route import Route
from ...dp.solve import score_of, solve, solve_locally
from ...dp.striped import StripedTraceback
from ...model import GAP, Alignment, Sequence
from ...runtime.memo import Memo
from ...scoring.scheme import Scoring
from .constraint_sites import ConstraintSites
from .profile import Profile, Profiler

EXACT_IN_FLOAT32 = 1 << 24  # float32 holds every whole number below this
STRIPED_CELLS = 100_000  # below, the striped kernel is not worth compiling
SPARE_COLUMNS = 400  # pins this far from the path in all need no second forward sweep
FULL_ENVELOPE_CELLS = 1_000_000  # cells; a larger matrix is swept backwards only as far as a repair needs
ROUTES_KEPT = 8  # paths of the latest alignments, which a drag or an undo comes back to
NEARBY_ROWS = 5000  # from here it pays to search only the rows around a change
ENVELOPE_OVERHEAD = 12  # cells a row that searching the envelope is reckoned to cost for each column of displacement


class PairAligner:
    """Aligns two sequences optimally, and keeps their `Envelope` so that later constraints cost little.

    The first sequence runs down the DP matrix and the second across.
    """

    def __init__(self, down: Sequence, across: Sequence, scoring: Scoring) -> None:
        self.height, self.width, self._texts = len(down), len(across), (down.residues, across.residues)
        self._scoring, self._local = scoring, scoring.mode == "local"
        self._scale, self._dtype, self._exact = _exact_arithmetic(scoring, self.height + self.width)
        self._routes: deque[tuple[Alignment, Route]] = deque(maxlen=ROUTES_KEPT)
        self._traced: StripedTraceback | None = None
        self._envelope: Envelope | None = None
        self._envelope_lock = threading.Lock()  # forks of a document share the envelope, and a search may extend it

    @classmethod
    def of(cls, alignment: Alignment, scoring: Scoring, memo: Memo) -> "PairAligner":
        """The aligner for an alignment of two rows, kept in `memo` while their residues and the scores stay."""
        down, across = alignment.sequences
        return memo.get("pair", (down.residues, across.residues, scoring), lambda: cls(down, across, scoring))

    @cached_property
    def problem(self) -> Problem:
        """The DP problem without constraints, its scores scaled to whole numbers where a small factor does that."""
        profiler = Profiler(self._scoring.plain(), self._scale, self._dtype)
        first, second = (sequence_profile(profiler, text) for text in self._texts)
        return profiler.problem(first, second, Corridor.open(self.height, self.width))

    @cached_property
    def letters(self) -> LetterPair | None:
        """The same problem for the striped kernel, if that can take it."""
        scoring, scale = self._scoring, self._scale
        if self._local or not self._exact or self.height * self.width < STRIPED_CELLS:
            return None
        opening, extend = (scoring.gap_open - scoring.gap_extend) * scale, scoring.gap_extend * scale
        gap, end_gap = (
            (round(opening), round(extend)),
            (round(opening * scoring.end_open), round(extend * scoring.end_extend)),
        )
        down, across = map(scoring.encode, self._texts)
        return LetterPair.of(down, across, np.rint(scoring.matrix * scale), gap, end_gap)

    @cached_property
    def _spread(self) -> float:
        return float(np.ptp(self._scoring.matrix))

    def corridor(self, sites: ConstraintSites) -> Corridor:
        """The part of the matrix that compatible constraints leave open."""
        corridor = sites.corridor(sites.row == 0, sites.residue, self.height, self.width)
        assert corridor is not None, "compatible constraints always leave a path"
        return corridor

    def route(self, alignment: Alignment) -> Route:
        """The path that an alignment of the two takes. Edits mostly start from one of the last few."""
        known = next((route for each, route in tuple(self._routes) if each is alignment), None)
        return known or self.remember(alignment, Route(moves_between(*(alignment.cells() != GAP))))

    def remember(self, alignment: Alignment, route: Route) -> Route:
        """Note that `alignment` takes this path, for `route` to find. Returns the path."""
        self._routes.appendleft((alignment, route))
        return route

    def align(self, corridor: Corridor) -> Path:
        """The best path in the corridor. The first call also starts the envelope, which speeds up later repairs."""
        with self._envelope_lock:
            cells = self._trace()
            if not (self._traced and self.height * self.width > FULL_ENVELOPE_CELLS):
                cells += self._start_envelope()
        first = self._traced or self._envelope
        if first and first.path and corridor.is_open:
            path = first.path._replace(cells=0, score=first.path.score / self._scale)
        else:
            path = self.repair(corridor, None)
        return path._replace(cells=path.cells + cells)

    def repair(self, corridor: Corridor, old: Route | None) -> Path:
        """The best path in the corridor. `old`, the path before the corridor changed, tells what score to expect."""
        problem, path = self.problem.inside(corridor), None
        with self._envelope_lock:
            cells = self._start_envelope() if self._traced or corridor.cells > DIRECT_CELLS else 0
            if envelope := self._envelope:
                displacement = old.displacement(corridor) if old else 0
                threshold = min(self._score(old), envelope.optimum) if old else envelope.optimum
                threshold -= self._detour_cost(displacement)
                if envelope.covers(threshold) or ENVELOPE_OVERHEAD * displacement * self.height < corridor.cells:
                    cells -= envelope.cells
                    path = envelope.best_path(problem, threshold)
                    cells += envelope.cells
        if path is None:
            path = (solve_locally if self._local else solve)(problem)
            cells += path.cells
        return Path(path.moves, path.score / self._scale, cells)

    def repair_nearby(self, corridor: Corridor, old: Route, changed: range) -> tuple[Reroute | None, int]:
        """As `repair`, from only the rows around those `changed`; None if they do not suffice. Also the cells used."""
        with self._envelope_lock:
            envelope = self._envelope
            if envelope is None or self.height < NEARBY_ROWS:
                return None, 0
            problem, cells = self.problem.inside(corridor), envelope.cells
            score, displacement = self._score(old), old.displacement(corridor, slice(changed.start, changed.stop))
            threshold = min(score, envelope.optimum) - self._detour_cost(displacement)
            loss = max(self._spread * self._scale / 4, 1e-9)
            return NearbySearch(envelope, problem, old, score, changed).reroute(threshold, loss), envelope.cells - cells

    def _score(self, route: Route) -> float:
        if route.score is None:
            route.score = score_of(self.problem, route.moves)
        return route.score

    def _trace(self) -> int:
        """Solve the matrix at once, if it is small enough. Returns the cells computed."""
        cells = self.height * self.width
        if self._traced or self._envelope or cells > DIRECT_CELLS or not self.letters:
            return 0
        stride = checkpoint_stride(self.height, cells, np.dtype(self._dtype).itemsize)
        self._traced = StripedTraceback(self.letters, stride, self._dtype)
        return cells

    def _start_envelope(self) -> int:
        """Make the envelope, unless it exists or the mode is local. Returns the cells computed."""
        if self._envelope or self._local or not (self.height and self.width):
            return 0
        self._envelope = envelope = Envelope(self.problem, self._detour_cost(SPARE_COLUMNS), self.letters, self._traced)
        if self.height * self.width <= FULL_ENVELOPE_CELLS:
            envelope.extend_to(-np.inf)
        return envelope.cells

    def _detour_cost(self, displacement: int) -> float:
        """Roughly what it costs to go so many columns off the best path and back."""
        scoring = self._scoring
        lost = max(sum(scoring.matrix.diagonal()[:4].tolist()) / 4, 0) + 2 * scoring.gap_extend
        return (2 * scoring.gap_open + self._spread + displacement * lost) * self._scale if displacement else 0.0


def sequence_profile(profiler: Profiler, residues: str) -> Profile:
    """The profile of a single sequence."""
    cells = np.frombuffer(bytearray(residues, "ascii"), np.uint8).reshape(1, -1)
    return profiler.count(cells, np.zeros(1, np.int64), np.ones(1), np.zeros((2, 1), np.bool_))


def _exact_arithmetic(scoring: Scoring, length: int) -> tuple[float, type, bool]:
    """A factor that makes all scores whole, the narrowest float that then never rounds, and whether there is one."""
    edge = (scoring.gap_open - scoring.gap_extend) / 2
    gaps = [edge, scoring.gap_extend, edge * scoring.end_open, scoring.gap_extend * scoring.end_extend]
    scores = np.append(scoring.matrix, gaps)
    for scale in (1, 2, 4, 8, 10, 16, 20, 40, 200):
        if np.abs(scores * scale - np.round(scores * scale)).max() < 1e-9:
            largest = (np.abs(scoring.matrix).max() / 2 + 2 * scoring.gap_extend) * length + 4 * scoring.gap_open
            largest = max(largest * scale, (2 * np.ptp(scoring.matrix) * scale) ** 2)  # profiles square the scores
            return scale, np.float32 if largest < EXACT_IN_FLOAT32 else np.float64, True
    return 1, np.float64, False
