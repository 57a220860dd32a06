import random
from itertools import combinations

import numpy as np
import pytest

from pinalign.engine import InputError
from pinalign.engine.aligners.exact import method
from pinalign.engine.runtime.jobs import Cancelled, Watcher, watched_by
from tests import constraint_oracle as oracle
from tests.examples import DNA, assert_sound, document_of, random_family, random_text, rescore, scattered, ungapped

SETTINGS = [
    {"match": 3, "mismatch": -2, "gap_open": 4, "gap_extend": 1, "mode": "global"},
    {"match": 3, "mismatch": -4, "gap_open": 2, "gap_extend": 0.5, "mode": "semiglobal"},
    {"match": 2, "mismatch": -3, "gap_open": 1, "gap_extend": 1, "mode": "global"},
    {"match": 5, "mismatch": -4, "gap_open": 3, "gap_extend": 0.3},
]


def every_layout(family, constraints=()):
    """The rows of each alignment in which the constraints hold."""
    columns = oracle.every_alignment(tuple(map(len, family.values())))
    allowed = np.ones(len(columns["A"]), bool)
    for constraint in constraints:
        allowed &= oracle.holds(constraint, columns)
    for index in np.flatnonzero(allowed):
        placed = [dict(zip(columns[name][index].tolist(), text, strict=True)) for name, text in family.items()]
        width = max(max(row, default=-1) for row in placed) + 1
        yield ["".join(row.get(column, "-") for column in range(width)) for row in placed]


@pytest.mark.parametrize("seed", range(36))
def test_it_finds_the_best_of_all_alignments_that_obey_the_constraints(seed):
    rng = random.Random(seed)
    lengths = [(2, 3, 2), (3, 3, 2), (2, 1, 2, 1)][seed % 3]
    family = {chr(65 + row): random_text(rng, length, "ACG") for row, length in enumerate(lengths)}
    constraints = []
    for _ in range(seed % 5):
        if oracle.can_hold([*constraints, constraint := oracle.random_constraint(rng, lengths)], lengths):
            constraints.append(constraint)
    document = document_of(family)
    document.align(method="exact", constraints=constraints, alphabet="dna", **SETTINGS[seed % 4])
    assert_sound(document, family)
    best = max(rescore(rows, document.scoring) for rows in every_layout(family, constraints))
    assert rescore(document.rows.values(), document.scoring) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(24))
def test_a_window_gets_the_layout_that_is_best_for_the_whole_alignment(seed):
    rng = random.Random(seed)
    rows = scattered(rng, {name: random_text(rng, rng.randint(2, 6), DNA) for name in "ABC"}, spare=3)
    start = rng.randint(0, len(rows["A"]) - 3)
    document = document_of(rows)
    document.configure(alphabet="dna", **SETTINGS[seed % 4])
    inside = {name: ungapped(row[start : start + 3]) for name, row in rows.items()}
    best = max(
        rescore([r[:start] + m + r[start + 3 :] for r, m in zip(rows.values(), middle, strict=True)], document.scoring)
        for middle in every_layout(inside)
    )
    document.align_exactly(start + 1, start + 3)
    assert rescore(document.rows.values(), document.scoring) == pytest.approx(best)
    assert all(row.startswith(rows[name][:start]) for name, row in document.rows.items())
    assert all(row.endswith(rows[name][start + 3 :]) for name, row in document.rows.items())


def test_constraints_that_reach_into_a_window_still_hold():
    family = {"A": "ACGTACGTAC", "B": "ACGTACGTAC", "C": "ACGTACGTAC"}
    document = document_of(family)
    document.align(constraints=["pin A:2-5 B:1-4", "apart A:1-10 C:6-7", "before C:8 B:7"])
    document.align_exactly(4, 11)
    assert_sound(document, family)


def test_eight_sequences_score_no_less_than_progressively_and_no_more_than_their_pairs():
    family = random_family(random.Random(1), 8, 30, rate=0.2)
    document = document_of(family)
    document.align(method="progressive")
    progressive, pairs = document.score, 0
    for pair in combinations(family, 2):
        alone = document_of({name: family[name] for name in pair})
        alone.align(method="exact")
        pairs += alone.score
    document.align(method="exact")
    assert progressive <= document.score <= pairs


def test_past_its_budget_it_asks_for_pins_and_they_help(monkeypatch):
    text = random_text(random.Random(2), 60)
    document = document_of({"A": text, "B": text, "C": text})
    monkeypatch.setattr(method, "MOST_POINTS", 8000)
    with pytest.raises(InputError, match=r"11,163 cells.*Add pins"):
        document.align(method="exact")
    change = document.align(method="exact", constraints=["pin A:30 B:30 C:30"])
    assert set(document.rows.values()) == {text}
    assert change.cells < 3 * (30 * 30 + 31 * 31) + 200
    monkeypatch.setattr(method, "MOST_NODES", 20)
    with pytest.raises(InputError, match=r"20 states.*Add pins"):
        document.align(method="exact")


def test_a_pin_through_all_rows_makes_the_parts_independent():
    rng = random.Random(4)
    part = {name: "W" + random_text(rng, 11) + "W" for name in "ABCD"}

    def solved(copies):
        document = document_of({name: text * copies for name, text in part.items()})
        ends = [13 * copy + end for copy in range(copies) for end in (1, 13)]
        pins = ["pin " + " ".join(f"{name}:{end}" for name in part) for end in ends]
        return document.align(method="exact", constraints=pins).cells, document.score

    (cells, score), (more_cells, total) = solved(1), solved(6)
    assert total == pytest.approx(6 * score)
    assert more_cells < 6.5 * cells


def test_it_refuses_nine_sequences_and_columns_that_do_not_exist():
    document = document_of({f"s{row}": "AC-GT" for row in range(9)})
    with pytest.raises(InputError, match="at most 8 sequences"):
        document.align(method="exact")
    with pytest.raises(InputError, match="no column 6"):
        document.align_exactly(2, 6)


def test_a_window_that_is_optimal_already_leaves_no_undo_step():
    document = document_of({"a": "MKW-HC", "b": "MKWAHC", "c": "MKWAHC"})
    assert document.align_exactly(2, 5).notes == ("These columns have the highest score already.",)
    assert not document.undo()


def test_the_search_can_be_cancelled():
    class Impatient(Watcher):
        stage = ""

        def progress(self, stage, fraction):
            self.stage = stage

        def cancelled(self):
            return self.stage.startswith("Searching")

    rng = random.Random(3)
    document = document_of({name: random_text(rng, 80) for name in "ABCDEF"})
    with watched_by(Impatient()), pytest.raises(Cancelled):
        document.align(method="exact")
    assert not document.snapshot.aligned
