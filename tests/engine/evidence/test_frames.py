import re
from itertools import product

import numpy as np
import pytest

from benchmarks.fitting.simulator import ABSENT, coding_process, evolve, noncoding_process
from pinalign.engine import Document
from pinalign.engine.evidence import frames
from pinalign.engine.evidence.codons import ABUNDANCE, AMINO_ACIDS, CODON_BASES, PLAIN_SYMBOLS, STOP, amino_acids
from pinalign.engine.evidence.symbols import letter_shares, spell, spell_letters


def text_of(bases):
    return "".join("ACGT"[base] for base in np.ravel(bases))


def genes(seed, code=1, rows=8, depth=0.2):
    random = np.random.default_rng(seed)
    cells = evolve(coding_process(code, random), rows, 220, depth, random)
    return [text_of(CODON_BASES[row[row != ABSENT]]) for row in cells]


def places(spelling, row):
    """Of each base in its codon, or -1."""
    symbols = spelling.row(row).astype(int)
    return np.where(symbols < PLAIN_SYMBOLS, -1, (symbols - PLAIN_SYMBOLS) % 3)


def test_the_states_are_those_of_summing_over_every_path():
    random = np.random.default_rng(0)
    steps, votes = random.random((65, 4, 4)) ** 8 * 1e-3, random.random((3, 4))
    codons, slots = random.integers(65, size=9, dtype=np.int32), random.integers(3, size=9, dtype=np.int32)
    bounds, states, evidence = np.array([[0, 5], [5, 5], [5, 9]]), np.empty((9, 4)), np.zeros(3)
    frames._forward_backward(codons, bounds, steps, slots, votes, states, evidence)
    for row, (start, stop) in enumerate(bounds):
        sites, sums, total = np.arange(start, stop), np.zeros((9, 4)), 0
        for path in map(np.array, product(range(4), repeat=len(sites) + 1)):
            weight = (steps[codons[sites], path[:-1], path[1:]] * votes[slots[sites], path[1:]]).prod() / 4
            sums[sites, path[1:]] += weight
            total += weight
        assert evidence[row] == pytest.approx(np.log(total))
        assert states[sites] == pytest.approx(sums[sites] / total)


@pytest.mark.parametrize("seed", range(4))
def test_pieces_in_any_frame_get_the_frame_of_their_family(seed):
    rows = genes(seed)
    starts = [0] * len(rows) + [100, 200, 300]
    spelling = spell(rows + [rows[0][start : start + 70] for start in starts[-3:]], "dna")
    assert spelling.kind == "codon"
    for row, start in enumerate(starts):
        found = places(spelling, row)
        assert (found >= 0).mean() > 0.85
        assert (found == (start + np.arange(len(found))) % 3)[found >= 0].all()


def test_a_frameshifted_row_is_read_rightly_on_both_sides():
    rows = genes(1, depth=0.05)
    rows[0] = rows[0][:301] + rows[0][302:]
    found = places(spell(rows, "dna"), 0)
    assert (found[6:285] == np.arange(6, 285) % 3).all()
    assert (found[320:600] == np.arange(321, 601) % 3).all()


def test_a_row_that_is_no_gene_has_no_frame_and_the_bases_stay():
    rows = [*genes(2), text_of(np.random.default_rng(0).integers(4, size=600)), "", "ACNNGT"]
    spelling = spell(rows, "dna")
    assert spelling.kind == "codon"
    assert (places(spelling, 8) < 0).mean() > 0.8
    assert np.array_equal(spelling.letters().symbols, spell_letters(rows, "dna").symbols)


def test_mitochondrial_genes_are_read_through_their_tryptophans():
    acids, random = amino_acids(5), np.random.default_rng(0)
    usage = np.append(ABUNDANCE, 0)[acids] / np.bincount(acids)[acids]
    codons = random.choice(64, (4, 250), p=usage / usage.sum())
    codons[:, 10::20] = 0b_11_10_00
    spelling = spell(list(map(text_of, CODON_BASES[codons])), "dna")
    found = letter_shares("codon")[spelling.row(0), -STOP - 1 :].argmax(axis=1)
    assert spelling.genetic_code == 5
    assert {AMINO_ACIDS[acid] for acid in found[30::60]} == {"W"}


def test_dna_that_is_no_gene_is_not_read_as_one():
    random = np.random.default_rng(3)
    for depth in (0.01, 0.1, 0.4) * 3:
        cells = evolve(noncoding_process(random), 6, 500, depth, random)
        assert spell([text_of(row[row != ABSENT]) for row in cells], "dna").kind == "nucleotide"
    for rows in (["A" * 900] * 3, ["CA" * 400, "CA" * 380], ["N" * 300, ""], [genes(0)[0] * 30] * 2):
        assert spell(rows, "dna").kind == "nucleotide"


def test_tiled_reads_of_a_gene_are_left_to_their_letters():
    gene = "".join(genes(seed, rows=1)[0] for seed in range(5))
    assert spell([gene[start : start + 500] for start in range(0, 2500, 440)], "dna").kind == "nucleotide"
    assert spell([gene[start : start + 500] for start in range(0, 2500, 100)], "dna").kind == "codon"


def test_the_order_of_the_rows_changes_no_frame(monkeypatch):
    monkeypatch.setattr(frames, "SAMPLE", 1000)  # so that only some rows vote, and the rows are read in batches
    rows = [row[start:] for start, row in enumerate(genes(3, rows=30))]
    forward, backward = spell(rows, "dna"), spell(rows[::-1], "dna")
    assert forward.kind == "codon"
    assert all(np.array_equal(forward.row(row), backward.row(29 - row)) for row in range(30))


def test_genes_get_gaps_of_whole_codons_and_a_note():
    document = Document.from_rows({str(row): text for row, text in enumerate(genes(0, depth=0.3))})
    notes = document.align().notes
    gaps = [len(gap) for row in document.rows.values() for gap in re.findall("-+", row)]
    assert any("coding DNA" in note for note in notes)
    assert {length % 3 for length in gaps} == {0}


def test_a_frameshift_costs_a_gap_of_one_base():
    rows = genes(1, depth=0.03)
    document = Document.from_rows({"short": rows[0][:301] + rows[0][302:], **dict(zip("abcdefgh", rows, strict=True))})
    document.align()
    assert sum(one != other for one, other in zip(document.rows["short"], document.rows["a"], strict=True)) == 1


def test_long_reads_of_biased_dna_are_joined_by_a_short_overlap():
    source = text_of(np.random.default_rng(0).choice(4, 1400, p=[0.38, 0.2, 0.1, 0.32]))
    document = Document.from_rows({"a": source[:500], "b": source[450:950], "c": source[900:]})
    document.align()
    assert document.rows["b"] == "-" * 450 + source[450:950] + "-" * 450
