import numpy as np
import pytest

from pinalign.engine.evidence import folding
from pinalign.engine.evidence.symbols import letter_shares, spell, spell_letters

HAIRPIN = "AAAAAAAA" + "GGCGCAGC" + "GAAA" + "GCUGCGCC" + "AAAAAAAA"


def structures(types, start, stop):
    """Every way to fold a stretch, each as a list of its outermost pairs (i, j, what they enclose)."""
    if start >= stop:
        return [[]]
    found = structures(types, start + 1, stop)
    for j in range(start + folding.SMALLEST_HAIRPIN + 1, stop):
        if types[start, j] >= 0:
            insides, rests = structures(types, start + 1, j), structures(types, j + 1, stop)
            found += [[(start, j, inside), *rest] for inside in insides for rest in rests]
    return found


def weight_and_pairs(types, i, j, inside):
    _, stacks, ends, loops, hairpins = folding._weights()
    closing = ends[[types[i, j], *(types[k, m] for k, m, _ in inside)]].prod()
    if not inside:
        weight = closing * hairpins[j - i - 1]
    elif len(inside) > 1:
        weight = closing * np.exp(-(folding.MULTILOOP + folding.BRANCH * (len(inside) + 1)) / folding.THERMAL)
    elif (sides := (inside[0][0] - i - 1, j - inside[0][1] - 1)) == (0, 0):
        weight = stacks[types[i, j], types[i + 1, j - 1]]
    else:
        weight = closing * loops[sides] if sum(sides) <= folding.LARGEST_LOOP else 0
    parts = [weight_and_pairs(types, *each) for each in inside]
    return weight * np.prod([part[0] for part in parts]), [(i, j), *(pair for part in parts for pair in part[1])]


@pytest.mark.parametrize("text", ["GGGCAAAGCGCUUUGCACC", "GUGANACAGGAAACUUCAU", "ACGU", ""])
def test_pair_probabilities_are_those_of_listing_every_structure(text):
    bases, ends = spell_letters([text], "rna").symbols, folding._weights()[2]
    types, sums, total = folding._weights()[0][bases[:, None], bases], np.zeros((len(text),) * 2), 0
    for stems in structures(types, 0, len(text)):
        parts = [weight_and_pairs(types, *stem) for stem in stems]
        weight = np.prod([part[0] for part in parts])
        weight *= np.prod([ends[types[i, j]] * np.exp(-folding.OUTER_STEM / folding.THERMAL) for i, j, _ in stems])
        total += weight
        for pair in (pair for part in parts for pair in part[1]):
            sums[pair] += weight
    assert folding.pair_probabilities(bases) == pytest.approx(sums / total, rel=1e-6, abs=1e-15)


def test_the_symbols_tell_the_two_sides_of_a_stem_and_keep_the_bases():
    rows = [HAIRPIN, "", "ACNGU"]
    spelling = spell(rows, "rna")
    opens, closes = letter_shares("rna")[spelling.row(0), 4:6].T
    assert spelling.kind == "rna"
    assert np.flatnonzero(opens > 0.5).tolist() == list(range(8, 16))
    assert np.flatnonzero(closes > 0.5).tolist() == list(range(20, 28))
    assert np.array_equal(spelling.letters().symbols, spell_letters(rows, "rna").symbols)


@pytest.mark.parametrize(("repeats", "share"), [(150, 1), (250, 0)])
def test_a_stem_too_stable_for_double_precision_counts_as_unpaired(repeats, share):
    pairs = folding.pair_probabilities(spell_letters(["GC" * repeats], "rna").symbols)
    assert (pairs.sum(axis=0) + pairs.sum(axis=1)).mean() == pytest.approx(share, abs=0.05)


def test_dna_is_folded_only_if_it_folds_better_than_chance():
    random = np.random.default_rng(0)
    arms = ["".join(random.choice(list("ACGT"), 30)) for _ in range(12)]
    stems = [arm + "GAAA" + arm[::-1].translate(str.maketrans("ACGT", "TGCA")) for arm in arms]
    assert spell(stems, "dna").kind == "rna"
    assert spell([arm + "GAAA" + arm[::-1] for arm in arms], "dna").kind == "nucleotide"


def test_long_rows_and_large_families_are_not_folded(monkeypatch):
    assert spell([HAIRPIN + "A" * folding.LONGEST], "rna").kind == "nucleotide"
    monkeypatch.setattr(folding, "MOST_WORK", 2 * len(HAIRPIN) ** 2)
    assert spell([HAIRPIN] * 9, "rna").kind == "rna"  # copies are folded once
    assert spell([HAIRPIN + base for base in "ACGU"], "rna").kind == "nucleotide"
