import random
from dataclasses import replace
from itertools import combinations

import pytest

from pinalign.app.cli import main
from pinalign.engine import Before, InputError, Pin, Stretch
from pinalign.engine.aligners.request import Request
from pinalign.engine.aligners.segments.detect import shares_only_motifs
from pinalign.engine.aligners.segments.findings import still_unaligned
from pinalign.engine.aligners.segments.method import SegmentAligner
from pinalign.engine.aligners.segments.optimal import heaviest_fragments, pins_of
from pinalign.engine.constraints.compatibility import is_compatible
from pinalign.engine.runtime.jobs import Cancelled, Watcher, watched_by
from pinalign.engine.runtime.memo import Memo
from tests.examples import (
    DNA,
    PROTEIN,
    assert_sound,
    document_of,
    random_constraint,
    random_family,
    random_lock,
    random_text,
    scattered,
)

METHODS = ["segments", "mincut"]
MOTIF = "WKYDCPHFRMNEWGYCQHDF"


def with_motif(rng, count=5, flanks=200, motif=MOTIF, letters=PROTEIN):
    cuts = rng.sample(range(0, flanks, flanks // count), count)
    flank = [random_text(rng, flanks, letters) for _ in cuts]
    return {f"s{k}": flank[k][:cut] + motif + flank[k][cut:] for k, cut in enumerate(cuts)}


def request_of(family):
    document = document_of(family)
    return Request(document.snapshot.alignment, document.snapshot.settings, document.scoring, (), Memo())


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("options", [{}, {"fast": True}, {"threshold": 10}])
def test_a_motif_in_unrelated_sequence_is_lined_up(method, options):
    document = document_of(with_motif(random.Random(1)))
    document.align(method=method, **options)
    (column,) = {row.find(MOTIF[1:-1]) for row in document.rows.values()}
    assert column >= 0


@pytest.mark.parametrize("seed", range(48))
def test_every_kind_of_constraint_holds(seed):
    rng = random.Random(seed)
    letters = DNA if seed % 4 == 0 else PROTEIN
    family = random_family(rng, rng.choice([2, 3, 4, 18]), 40, letters=letters)
    document, constraints = document_of(family), []
    for constraint in [random_lock(rng, scattered(rng, family)), *(random_constraint(rng, family) for _ in range(8))]:
        if is_compatible([*constraints, constraint], document.snapshot.alignment):
            constraints.append(constraint)
    assembler = "exact" if seed % 3 == 0 and len(family) < 5 else "greedy"
    document.align(method=METHODS[seed % 5 > 2], constraints=constraints, assembler=assembler, translate=seed % 8 == 0)
    assert_sound(document, family)
    assert all(set(column) != {"-"} for column in zip(*document.rows.values(), strict=True))


@pytest.mark.parametrize("method", [*METHODS, "exact"])
@pytest.mark.parametrize("texts", [("", "", ""), ("", "MK", ""), ("W", "w", "W"), ("MK*?X", "", "mkUOB"), ("", "A")])
def test_empty_and_odd_sequences_come_through(method, texts):
    family = dict(zip("ABC", texts, strict=False))
    document = document_of(family)
    document.align(method=method)
    assert_sound(document, family)
    assert document.suggest() == []


def test_apart_sends_a_motif_to_its_other_copy():
    rng = random.Random(2)
    weaker = MOTIF.replace("P", "A")
    document = document_of({"A": MOTIF, "B": MOTIF + random_text(rng, 20) + weaker})
    document.align(method="segments", constraints=["apart A:1-20 B:1-20"])
    assert document.rows["A"].find(MOTIF) == document.rows["B"].find(weaker) == 40


def test_residues_in_no_fragment_are_reported_as_unaligned():
    document = document_of({"A": "KKKKK" + MOTIF, "B": MOTIF + "IIII"})
    document.align(method="segments")
    assert document.snapshot.unaligned == (Stretch("A", 1, 5), Stretch("B", 21, 24))
    assert f"kkkkk{MOTIF}----" in document.to_text("fasta", lowercase_unaligned=True)
    pinned = [Pin([Stretch("A", 2, 3), Stretch("B", 1, 2)]), Before([Stretch("A", 1, 1), Stretch("B", 22, 22)])]
    left = still_unaligned(document.snapshot.unaligned, pinned)
    assert left == (Stretch("A", 1, 1), Stretch("A", 4, 5), Stretch("B", 21, 24))


def test_translation_finds_a_peptide_whose_codons_differ():
    codons = {"L": ("TTA", "CTC"), "S": ("TCA", "AGC"), "R": ("AGA", "CGC")}
    rng = random.Random(3)
    peptide = random_text(rng, 30, "LSR")
    one, other = ("".join(codons[letter][k] for letter in peptide) for k in (0, 1))
    document = document_of({"A": random_text(rng, 31, DNA) + one, "B": other + random_text(rng, 50, DNA)})
    for translate in (False, True):
        document.align(method="segments", translate=translate, threshold=8)
        assert (document.rows["A"].find(one) == document.rows["B"].find(other) > 0) == translate


@pytest.mark.parametrize("seed", range(6))
def test_exact_assembly_is_the_heaviest_consistent_set(seed):
    rng = random.Random(seed)
    parts = [random_text(rng, rng.randint(8, 14)) for _ in range(3)]
    request = request_of({name: "".join(rng.sample(parts, 3)) for name in "ABCD"})
    segments = SegmentAligner(request)
    fragments = segments.fragments[:9]
    pins = pins_of(fragments, segments.constrained, request.sequences)
    subsets = (subset for size in range(len(pins) + 1) for subset in combinations(pins, size))
    best = max(sum(pin.weight for pin in subset) for subset in subsets if is_compatible(subset, request.alignment))
    optimum = heaviest_fragments(request, segments.constrained, segments.weights, fragments)
    assert optimum.greedy_weight <= optimum.weight == pytest.approx(best)


def test_limits_are_explained():
    rng = random.Random(4)
    with pytest.raises(InputError, match="Exact assembly takes at most"):
        document_of(random_family(rng, 40, 30, 0.1)).align(method="segments", assembler="exact")
    with pytest.raises(InputError, match="use the progressive method"):
        document_of({"A": "ACGT" * 60_000, "B": "ACGT"}).align(method="mincut")


@pytest.mark.parametrize(("method", "stage"), [("segments", "Merging"), ("mincut", "Cutting")])
def test_progress_is_reported_and_the_work_can_be_cancelled(method, stage):
    stages = []

    class Impatient(Watcher):
        def progress(self, stage, fraction):
            stages.append(stage)

        def cancelled(self):
            return any(each.startswith(stage) for each in stages)

    document = document_of(random_family(random.Random(5), 5, 60))
    with watched_by(Impatient()), pytest.raises(Cancelled):
        document.align(method=method)
    assert stages[0] == "Finding fragments"
    assert not document.snapshot.aligned


def test_motifs_are_told_from_global_relatives_and_from_noise():
    rng = random.Random(6)
    assert shares_only_motifs(request_of(with_motif(rng, flanks=500)))
    assert shares_only_motifs(request_of(with_motif(rng, flanks=500, motif=random_text(rng, 30, DNA), letters=DNA)))
    assert not shares_only_motifs(request_of(with_motif(rng, flanks=500, motif="")))
    for rate in (0.1, 0.3, 0.5):
        assert not shares_only_motifs(request_of(random_family(rng, 6, 500, rate)))


def test_the_best_suggestion_is_the_motif_and_its_status_follows_the_document():
    family = with_motif(random.Random(7))
    document = document_of(family)
    best = document.suggest()[0]
    assert MOTIF[2:-2] in best.consensus
    assert {stretch.name for stretch in best.pin.stretches} == set(family)
    assert (best.status, best.accepted) == ("compatible", False)
    first, second = best.pin.stretches[:2]
    assert document.suggest(constraints=[f"apart {first} {second}"])[0].status == "conflicting"
    document.align(method="segments")
    assert document.suggest()[0] == replace(best, status="aligned")
    document.add(best.pin)
    assert document.suggest()[0].accepted


@pytest.mark.parametrize("seed", range(4))
def test_suggestions_can_all_be_accepted_together(seed):
    document = document_of(random_family(random.Random(seed), 2 + 2 * seed, 150))
    pins = [suggestion.pin for suggestion in document.suggest()]
    assert len(pins) > 1
    assert is_compatible(pins, document.snapshot.alignment)


def test_fragments_include_a_rival_copy():
    document = document_of({"A": MOTIF, "B": MOTIF + "SSSSS" + MOTIF[:-3]})
    document.align(method="segments")
    found = [(str(each.pin), each.aligned) for each in document.fragments("A", "B")]
    assert found == [("pin A:1-20 B:1-20", True), ("pin A:1-17 B:26-42", False)]


def test_the_command_prints_a_constraint_file_with_conflicts_commented_out(tmp_path, capsys):
    family = with_motif(random.Random(7))
    source, pins = tmp_path / "in.fa", tmp_path / "own.pins"
    source.write_text("".join(f">{name}\n{text}\n" for name, text in family.items()))
    best = document_of(family).suggest()[0]
    assert main(["suggest", str(source), "--top", "1"]) == 0
    assert capsys.readouterr().out == f"# 1. {best.consensus}, 100% support, compatible\n{best.pin}\n"
    pins.write_text("apart s0:1-220 s1:1-220\n")
    assert main(["suggest", str(source), "--top", "1", "--constraints", str(pins)]) == 0
    assert capsys.readouterr().out.endswith(f"conflicting\n# {best.pin}\n")
    assert main(["suggest", str(source), "--top", "0"]) == 2
