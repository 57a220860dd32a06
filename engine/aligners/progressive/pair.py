"""Two sequences: the exact optimum in any corridor, quick to find again when the corridor changes."""

import threading
from collections import deque
from functools import cached_property

import numpy as np

from ...dp.corridor import Corridor
from ...dp.envelope import DIRECT_CELLS, Envelope, checkpoint_stride
from ...dp.letter_pair import LetterPair
from ...dp.nearby import Nearby, Reroute
from ...dp.path import Path, moves_between
from ...dp.problem import Problem
from ...dp.route import Route
from ...dp.solve import score_of, solve, solve_locally
from ...dp.striped import Traced
from ...model import GAP, Alignment, Sequence
from ...runtime.memo import Memo
from ...scoring.scheme import Scoring
from .constraint_sites import ConstraintSites
from .profile import Profile, Profiler

EXACT_IN_FLOAT32 = 1 << 24
STRIPED_CELLS = 100_000  # below, the striped kernel is not worth compiling
SPARE_COLUMNS = 400  # pins this far from the path in all need no second forward sweep
SURVEYED_WHOLE = 1_000_000  # cells; a larger matrix is swept backwards only as far as a repair needs
ROUTES_KEPT = 8
NEARBY_ROWS = 5000  # from here it pays to prove a repair in a window


class Pair:
    """The first sequence runs down the matrix and the second across."""

    def __init__(self, down: Sequence, across: Sequence, scoring: Scoring) -> None:
        self.height, self.width, self._texts = len(down), len(across), (down.residues, across.residues)
        self._scoring, self._local = scoring, scoring.mode == "local"
        self._scale, self._dtype, self._exact = _exact_arithmetic(scoring, self.height + self.width)
        self._routes: deque[tuple[Alignment, Route]] = deque(maxlen=ROUTES_KEPT)
        self._traced: Traced | None = None
        self._survey: Envelope | None = None
        self._surveying = threading.Lock()  # forks of a document share the survey, and searching it may deepen it

    @classmethod
    def of(cls, alignment: Alignment, scoring: Scoring, memo: Memo) -> "Pair":
        down, across = alignment.sequences
        return memo.get("pair", (down.residues, across.residues, scoring), lambda: cls(down, across, scoring))

    @cached_property
    def problem(self) -> Problem:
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

    def corridor(self, demands: ConstraintSites) -> Corridor:
        corridor = demands.corridor(demands.row == 0, demands.residue, self.height, self.width)
        assert corridor is not None, "compatible constraints always leave a path"
        return corridor

    def route(self, alignment: Alignment) -> Route:
        """The path that an alignment of the two takes. Edits mostly start from one of the last few."""
        known = next((route for each, route in tuple(self._routes) if each is alignment), None)
        return known or self.remember(alignment, Route(moves_between(*(alignment.cells() != GAP))))

    def remember(self, alignment: Alignment, route: Route) -> Route:
        self._routes.appendleft((alignment, route))
        return route

    def align(self, corridor: Corridor) -> Path:
        """The optimum. On the way it learns where the good paths run, which speeds up every later repair."""
        with self._surveying:
            cells = self._trace()
            if not (self._traced and self.height * self.width > SURVEYED_WHOLE):
                cells += self._start_survey()
        first = self._traced or self._survey
        if first and first.path and corridor.is_open:
            path = first.path._replace(cells=0, score=first.path.score / self._scale)
        else:
            path = self.repair(corridor, None)
        return path._replace(cells=path.cells + cells)

    def repair(self, corridor: Corridor, old: Route | None) -> Path:
        """The optimum, which is probably the path `old` with a detour."""
        problem, path = self.problem.inside(corridor), None
        with self._surveying:
            cells = self._start_survey() if self._traced or corridor.cells > DIRECT_CELLS else 0
            if survey := self._survey:
                aside = old.pushed_aside(corridor) if old else 0
                hoped = min(self._score(old), survey.optimum) if old else survey.optimum
                hoped -= self._detour_cost(aside)
                if survey.reaches(hoped) or 12 * aside * self.height < corridor.cells:
                    cells -= survey.cells
                    path = survey.best_path(problem, hoped)
                    cells += survey.cells
        if path is None:
            path = (solve_locally if self._local else solve)(problem)
            cells += path.cells
        return Path(path.moves, path.score / self._scale, cells)

    def repair_nearby(self, corridor: Corridor, old: Route, changed: range) -> tuple[Reroute | None, int]:
        """The same from only the rows around those `changed`, if they suffice; and the cells computed either way."""
        with self._surveying:
            survey = self._survey
            if survey is None or self.height < NEARBY_ROWS:
                return None, 0
            problem, cells = self.problem.inside(corridor), survey.cells
            score, aside = self._score(old), old.pushed_aside(corridor, slice(changed.start, changed.stop))
            hoped = min(score, survey.optimum) - self._detour_cost(aside)
            loss = max(self._spread * self._scale / 4, 1e-9)
            return Nearby(survey, problem, old, score, changed).reroute(hoped, loss), survey.cells - cells

    def _score(self, route: Route) -> float:
        if route.score is None:
            route.score = score_of(self.problem, route.moves)
        return route.score

    def _trace(self) -> int:
        """Solve the matrix at once, if it is small enough. Returns the cells computed."""
        cells = self.height * self.width
        if self._traced or self._survey or cells > DIRECT_CELLS or not self.letters:
            return 0
        stride = checkpoint_stride(self.height, cells, np.dtype(self._dtype).itemsize)
        self._traced = Traced(self.letters, stride, self._dtype)
        return cells

    def _start_survey(self) -> int:
        """Returns the cells computed."""
        if self._survey or self._local or not (self.height and self.width):
            return 0
        self._survey = survey = Envelope(self.problem, self._detour_cost(SPARE_COLUMNS), self.letters, self._traced)
        if self.height * self.width <= SURVEYED_WHOLE:
            survey.deepen(-np.inf)
        return survey.cells

    def _detour_cost(self, aside: int) -> float:
        """Roughly what it costs to go so many columns off the best path and back."""
        scoring = self._scoring
        lost = max(sum(scoring.matrix.diagonal()[:4].tolist()) / 4, 0) + 2 * scoring.gap_extend
        return (2 * scoring.gap_open + self._spread + aside * lost) * self._scale if aside else 0.0


def sequence_profile(profiler: Profiler, residues: str) -> Profile:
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
