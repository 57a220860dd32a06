"""The posteriors that an alignment is judged by, within a budget of time and memory."""

from collections.abc import Sequence
from contextvars import copy_context

import numpy as np

from ..aligners.consistency.limits import cells_of
from ..constraints.kinds import Constraint
from ..errors import InputError
from ..evidence.cache import cached_posteriors
from ..evidence.cuts import Cuts
from ..evidence.encoder import kind_of
from ..evidence.estimate import family_posteriors
from ..evidence.posteriors import Posteriors
from ..model import Alignment
from ..runtime.jobs import Watcher, check_cancelled, parallel_map, watched_by
from ..runtime.memo import Memo

BUDGET = 600_000_000  # DP cells for judging an alignment that has no posteriors yet
UNDER_PINS = 100_000_000  # up to here the posteriors are computed again whenever the constraints change
MOST_RESIDUES = 10_000_000  # at about 400 bytes each
SMALLEST_GROUP, LARGEST_GROUP = 6, 48
LONGEST_PIECE = 2500  # longer sequences are compared piece by piece, along the alignment
PIECE = 500
LARGEST_SLANT = 25  # columns that rows may shift against each other before the pieces are cut anew
LARGEST_MATRIX = 40_000_000

Group = tuple[np.ndarray, Posteriors]  # some rows, and the posteriors among them


def groups_of(alignment: Alignment, alphabet: str, constraints: Sequence[Constraint], memo: Memo) -> list[Group]:
    """All rows in one group if that is affordable. Otherwise each row is judged by a random few of the others."""
    lengths = np.array([len(sequence) for sequence in alignment.sequences])
    if lengths.sum() > MOST_RESIDUES:
        raise InputError(f"confidence is limited to {MOST_RESIDUES:,} residues, and there are {lengths.sum():,}")
    long = lengths.max() > LONGEST_PIECE
    informed = tuple(constraints) if cells_of(lengths) <= UNDER_PINS and not long else ()
    if whole := cached_posteriors(memo, alignment, alphabet, constraints, exactly=bool(informed)):
        return [(np.arange(alignment.height), whole)]

    pieces = _pieces(alignment, memo) if long else None

    def compare() -> list[Group]:
        cuts = pieces or Cuts.from_constraints(informed, alignment)
        cells_a_partner = lengths.sum() * (PIECE if long else lengths.mean()) / 2
        size = int(np.clip(BUDGET / max(cells_a_partner, 1), SMALLEST_GROUP, LARGEST_GROUP))
        order = np.random.default_rng(0).permutation(alignment.height)
        parts = [np.sort(part) for part in np.array_split(order, -(-alignment.height // size))]

        def of_rows(rows: np.ndarray) -> Group:
            residues = [alignment.sequences[row].residues for row in rows]
            if len(parts) == 1:
                return rows, family_posteriors(residues, kind_of(alphabet), cuts)
            with watched_by(_Silent()):  # progress goes by whole groups
                return rows, family_posteriors(residues, kind_of(alphabet), cuts.of_rows(rows))

        return parallel_map(of_rows, parts, "Judging the alignment")

    key = kind_of(alphabet), alignment.sequences, informed, pieces and pieces.places.tobytes()
    return memo.get("evidence", key, compare)


def dense_posteriors(
    alignment: Alignment, rows: tuple[int, int], alphabet: str, constraints: Sequence[Constraint], memo: Memo
) -> np.ndarray:
    """Of two rows: with the family's evidence if that is at hand, but on their own if a constraint binds them."""
    residues = [alignment.sequences[row].residues for row in rows]
    height, width = map(len, residues)
    if height * width > LARGEST_MATRIX:
        raise InputError(f"{height:,} by {width:,} residues are too many for a matrix of match probabilities")
    if rows[0] == rows[1]:
        return np.eye(height, dtype=np.float32)
    cuts = Cuts.from_constraints(constraints, alignment).of_rows(np.array(rows))
    posteriors = cached_posteriors(memo, alignment, alphabet, constraints)
    if posteriors is None or (cuts.places >= 0).all(axis=1).any():
        posteriors, rows = family_posteriors(residues, kind_of(alphabet), cuts), (0, 1)
    first, second, probability = posteriors.between(*rows)
    dense = np.zeros((height, width), np.float32)
    dense[first, second] = probability.clip(0, 1)
    return dense


def _pieces(alignment: Alignment, memo: Memo) -> Cuts:
    """Cuts along the alignment. Those of an earlier alignment serve for as long as this one runs near them."""
    cuts = memo.peek("pieces", alignment.sequences)
    if cuts is None or _slant(cuts, alignment) > LARGEST_SLANT:
        cuts = memo.put("pieces", alignment.sequences, Cuts.at_columns(alignment, range(PIECE, alignment.width, PIECE)))
    return cuts


def _slant(cuts: Cuts, alignment: Alignment) -> int:
    """By how many columns, at worst, a residue before a cut lies right of one after it."""
    before, after = np.full(len(cuts.places), -1), np.full(len(cuts.places), alignment.width)
    for row, places in enumerate(cuts.places.T):
        columns = np.concatenate([[-1], alignment.columns_of(row), [alignment.width]])
        before, after = np.maximum(before, columns[places]), np.minimum(after, columns[places + 1])
    return int((before - after).max(initial=0))


class _Silent(Watcher):
    """Tells no progress, but stops when the job that made it is cancelled."""

    def __init__(self) -> None:
        self._job = copy_context()

    def cancelled(self) -> bool:
        self._job.copy().run(check_cancelled)
        return False
