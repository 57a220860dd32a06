"""Seeded random families and constraints, and checks of a result that share no code with the engine."""

from itertools import combinations

import numpy as np

from pinalign.engine import Apart, Before, ConflictError, Lock, Pin, Region, Stretch
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.model import Alignment
from pinalign.engine.snapshot import Snapshot
from tests.constraint_oracle import holds

PROTEIN, DNA = "ARNDCQEGHILKMFPSTWYV", "ACGT"


def random_text(rng, length, letters=PROTEIN):
    return "".join(rng.choices(letters, k=length))


def mutated(rng, text, rate, letters=PROTEIN):
    """Substitutions at `rate`, and short insertions and deletions at a tenth of it each."""
    result, skipped = [], 0
    for letter in text:
        if skipped:
            skipped -= 1
        elif rng.random() < rate / 10:
            skipped = rng.randint(0, 4)
        else:
            result.append(rng.choice(letters) if rng.random() < rate else letter)
            if rng.random() < rate / 10:
                result.append(random_text(rng, rng.randint(1, 5), letters))
    return "".join(result) or rng.choice(letters)


def random_family(rng, count, length, rate=0.25, letters=PROTEIN):
    """Name -> residues, descended from one ancestor."""
    texts = [random_text(rng, length, letters)]
    for _ in range(count):
        texts.append(mutated(rng, rng.choice(texts), rate, letters))
    return {f"s{number}": text for number, text in enumerate(texts[1:])}


def scattered(rng, family, spare=6):
    """An arbitrary alignment of the family, empty columns and all."""
    width = max(map(len, family.values())) + spare
    rows = {}
    for name, text in family.items():
        letters = dict(zip(sorted(rng.sample(range(width), len(text))), text, strict=True))
        rows[name] = "".join(letters.get(column, "-") for column in range(width))
    return rows


def document_of(rows, aligned=None):
    aligned = any("-" in row for row in rows.values()) if aligned is None else aligned
    return InternalDocument(Snapshot(Alignment.from_rows(rows), aligned=aligned))


def random_constraint(rng, family, kinds=(Pin, Pin, Region, Apart, Before)):
    """Its stretches lie at roughly the same place, so that many such constraints are compatible."""
    kind, place = rng.choice(kinds), rng.random()
    names = rng.sample(list(family), min(rng.choice([2, 2, 3]), len(family)))
    sizes = [min(rng.choice([1, 1, 2, 5]), len(family[name])) for name in names]
    if kind is Pin:
        sizes = [min(sizes)] * len(names)
    stretches = []
    for name, size in zip(names, sizes, strict=True):
        last_start = len(family[name]) - size + 1
        start = min(max(round(place * last_start + rng.gauss(0, 4)), 1), last_start)
        stretches.append(Stretch(name, start, start + size - 1))
    return kind(stretches)


def random_lock(rng, rows):
    filled = [k for k, column in enumerate(zip(*rows.values(), strict=True)) if set(column) != {"-"}]
    start = rng.choice(filled)
    stop = start + rng.randint(1, 4)
    stretches = [Stretch(n, len(ungapped(row[:start])) + 1, len(ungapped(row[:stop]))) for n, row in rows.items()]
    return Lock(stretches, ["".join("-" if c == "-" else "x" for c in row[start:stop]) for row in rows.values()])


def try_adding(document, constraint):
    try:
        return document.add(constraint)
    except ConflictError as error:
        # A refusal must involve the newcomer; anything else is the engine failing its own final check.
        assert "would break" not in str(error)
        assert constraint in error.constraints
        return None


def ungapped(row):
    return row.replace("-", "")


def assert_sound(document, family):
    """No residue or name changed, and every constraint holds."""
    rows = document.rows
    assert [(name, ungapped(row)) for name, row in rows.items()] == list(family.items())
    assert len(set(map(len, rows.values()))) == 1
    columns = {name: np.array([[k for k, c in enumerate(row) if c != "-"]], int) for name, row in rows.items()}
    for constraint in document.constraints:
        assert not constraint.enabled or holds(constraint, columns)[0], constraint


def rescore(rows, scoring):
    """The sum of pairs, one pair and one column at a time."""
    total = 0.0
    for one, other in combinations(rows, 2):
        columns = [column for column in zip(one, other, strict=True) if column != ("-", "-")]
        if scoring.mode == "local" and len(rows) == 2:
            paired = [k for k, column in enumerate(columns) if "-" not in column]
            columns = columns[paired[0] : paired[-1] + 1] if paired else []
        for k, column in enumerate(columns):
            if "-" not in column:
                total += scoring.matrix[tuple(scoring.encode("".join(column)))]
                continue
            side = column.index("-")
            at_end = any(all(c[side] == "-" for c in part) for part in (columns[:k], columns[k:]))
            total -= scoring.gap_extend * (scoring.end_extend if at_end else 1)
            if k == 0 or columns[k - 1][side] != "-":
                total -= (scoring.gap_open - scoring.gap_extend) * (scoring.end_open if at_end else 1)
    return total


def common_length(one, other):
    """The length of the longest common subsequence, by the plain recurrence."""
    row = [0] * (len(other) + 1)
    for letter in one:
        above, row = row, [0]
        for k, partner in enumerate(other):
            row.append(above[k] + 1 if letter == partner else max(row[k], above[k + 1]))
    return row[-1]
