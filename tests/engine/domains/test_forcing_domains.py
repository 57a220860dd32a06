import random
from dataclasses import replace

import pytest

from pinalign.engine import Annotation, ConflictError, InputError, Region, Stretch
from pinalign.engine.constraints.compatibility import is_compatible
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.domains import hmm
from pinalign.engine.domains.forcing import forcing_onto
from tests.domain_cases import columns, domain_at_opposite_ends, letters, primer_on_the_wrong_repeat, shared

CRKL_SH3, GRB2_FIRST, GRB2_LAST = Stretch("CRKL", 123, 183), Stretch("GRB2", 1, 58), Stretch("GRB2", 156, 215)
SH2_REGION = "region CRKL:14-102 GRB2:60-152"


def overlap(first, second):
    return (first.name == second.name) * max(min(first.end, second.end) - max(first.start, second.start) + 1, 0)


def test_the_example_is_annotated_and_not_aligned():
    document = InternalDocument.example()
    assert {name: len(row) for name, row in document.rows.items()} == {
        "CRKL": 303, "CRK": 304, "GRB2": 217, "GRAP": 217, "GRAP2": 330, "NCK1": 377, "NCK2": 380,
    }  # fmt: skip
    assert not document.snapshot.aligned and not document.modified
    assert [each.label for each in document.annotations if each.stretch.name == "GRB2"] == ["SH3", "SH2", "SH3"]


def test_a_domain_is_aligned_in_all_sequences_and_another_copy_takes_its_place():
    document = InternalDocument.example()
    document.align(method="progressive")
    document.align_domain("CRKL:123-183")
    (region,) = document.constraints
    assert (region.label, len(region.stretches)) == ("SH3", 7)
    assert {Stretch("CRK", 132, 192), GRB2_LAST} < set(region.stretches)
    assert all(shared(document, CRKL_SH3, stretch) > 50 for stretch in region.stretches)

    document.align_domain(CRKL_SH3, [GRB2_FIRST])
    assert document.constraints == (Region((CRKL_SH3, GRB2_FIRST), label="SH3"),)
    assert shared(document, CRKL_SH3, GRB2_FIRST) > 50
    with pytest.raises(ConflictError):
        document.add(SH2_REGION)
    document.undo()
    assert document.constraints == (region,)


def test_a_copy_that_the_constraints_rule_out_is_not_proposed():
    document = InternalDocument.example()
    document.add("region CRKL:235-296 GRB2:156-215")
    hits = {hit.stretch: hit for hit in document.domain_copies(CRKL_SH3)}
    assert hits[GRB2_LAST].score > hits[GRB2_FIRST].score
    assert hits[GRB2_LAST].conflicting and not hits[GRB2_LAST].proposed
    assert hits[GRB2_FIRST].proposed


def test_the_proposed_copies_always_fit_together():
    example = InternalDocument.example()
    copies = [each.stretch for each in example.annotations if each.label == "SH3"]
    rng = random.Random(0)
    for _ in range(40):
        one, other, domain = rng.sample(copies, 3)
        if one.name != other.name:
            constraint = Region((one, other))
            document = InternalDocument(replace(example.snapshot, constraints=(constraint,)))
            proposed = [hit.stretch for hit in document.domain_copies(domain) if hit.proposed]
            assert len(proposed) >= 5
            assert is_compatible([constraint, Region((domain, *proposed))], document.snapshot.alignment)


def test_a_drop_on_another_copy_changes_only_that_choice():
    other = Stretch("CRK", 132, 192)
    old = Region((CRKL_SH3, other, GRB2_LAST), label="mine", weight=3)
    assert forcing_onto(GRB2_FIRST, CRKL_SH3, "SH3", [old]) == (
        Region((CRKL_SH3, other, GRB2_FIRST), label="mine", weight=3),
        (old,),
    )
    new = Stretch("GRAP", 158, 217)
    assert forcing_onto(new, CRKL_SH3, "SH3", [old]) == (Region((new, CRKL_SH3), label="SH3"), ())


@pytest.mark.parametrize("query", [CRKL_SH3, Stretch("CRKL", 14, 102)])
def test_the_search_finds_what_uniprot_annotates_and_nothing_else(query):
    document = InternalDocument.example()
    expected = [hit.stretch for hit in document.domain_copies(query)]
    found = [hit.stretch for hit in document.find_domain(query) if hit.significant]
    assert len(found) == len(expected)
    assert all(
        overlap(hit, known) >= 0.9 * max(len(hit), len(known)) for hit, known in zip(found, expected, strict=True)
    )


def test_chance_hits_are_as_rare_as_their_e_values_say():
    rng = random.Random(1)
    document = InternalDocument.from_rows({f"S{number}": letters(rng, 200 + number) for number in range(20)})
    hits = [hit for number in range(12) for hit in document.find_domain(f"S{number}:21-60")]
    assert 3 <= len(hits) <= 30  # up to an E-value of 1 in each of 12 searches
    assert sum(hit.proposed for hit in hits) <= 2


def test_jins_case_3_a_domain_at_the_opposite_end_in_two_of_eight():
    document, domains = domain_at_opposite_ends()
    document.align(method="progressive")
    assert [shared(document, domains[0], domain) > 30 for domain in domains] == [True] * 6 + [False] * 2
    document.align_domain(domains[0], label="ring")
    assert all(shared(document, domains[0], domain) >= 39 for domain in domains)


def test_jins_case_4_a_primer_moves_from_the_wrong_repeat_to_the_right_one():
    document, primer, wrong, right = primer_on_the_wrong_repeat()
    document.align(mode="semiglobal")
    assert columns(document, primer) == columns(document, wrong)
    assert [(hit.stretch, hit.proposed) for hit in document.find_domain(primer) if hit.significant] == [
        (wrong, True),
        (right, False),
    ]
    document.align_domain(primer, [right])
    assert columns(document, primer) == columns(document, right)


def test_annotating_and_removing():
    document = InternalDocument.example()
    document.annotate(" my  linker ", "CRKL:184-234", Stretch("CRK", 193, 234))
    added = document.annotations[-2:]
    assert added[0] == Annotation(Stretch("CRKL", 184, 234), "my linker")
    assert [hit.stretch for hit in document.domain_copies("CRKL:184-234")] == [added[1].stretch]
    document.remove_annotations(*added)
    assert document.annotations == InternalDocument.example().annotations


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda document: document.annotate("x", "CRKL:300-304"), "CRKL has residues 1-303"),
        (lambda document: document.annotate(" ", "CRKL:3-30"), "needs a name"),
        (lambda document: document.annotate("x", Stretch("CRKL", 9, 3)), "runs backwards"),
        (lambda document: document.find_domain("CRKK:1-30"), "nearest name is CRK"),
        (lambda document: document.find_domain("CRKL:1-2"), "at least 4 residues"),
        (lambda document: document.domain_copies("CRKL:1-30"), "not an annotated domain"),
        (lambda document: document.align_domain("GRAP2:170-250"), "no other sequence has a copy"),
        (lambda document: document.align_domain(CRKL_SH3, [GRB2_FIRST, GRB2_LAST]), "one copy a sequence"),
        (lambda document: document.remove_annotations(Annotation(CRKL_SH3, "x")), "no such annotation"),
    ],
)
def test_bad_requests_change_nothing(call, words):
    document = InternalDocument.example()
    with pytest.raises(InputError, match=words):
        call(document)
    assert not document.modified


def write_hmm(path, residues, alphabet="amino", gathering=None):
    pyhmmer = pytest.importorskip("pyhmmer")
    alphabet = getattr(pyhmmer.easel.Alphabet, alphabet)()
    sequence = pyhmmer.easel.TextSequence(name=b"mine", sequence=residues).digitize(alphabet)
    model, _, _ = pyhmmer.plan7.Builder(alphabet).build(sequence, pyhmmer.plan7.Background(alphabet))
    if gathering:
        model.cutoffs.gathering = gathering, gathering
    with open(path, "wb") as file:
        model.write(file)
    return path


def test_a_scan_annotates_the_hits_of_an_hmm(tmp_path):
    document = InternalDocument.example()
    known = [each.stretch for each in document.annotations if each.label == "SH2"]
    sh2 = document.rows["GRB2"][59:152]
    document.scan_hmm(write_hmm(tmp_path / "a.hmm", sh2))
    found = [each.stretch for each in document.annotations if each.label == "mine"]
    assert sorted(stretch.name for stretch in found) == sorted(document.rows)
    assert all(any(overlap(hit, stretch) > 0.8 * len(hit) for stretch in known) for hit in found)

    document.undo()
    document.scan_hmm(write_hmm(tmp_path / "strict.hmm", sh2, gathering=170))
    assert [each.stretch.name for each in document.annotations if each.label == "mine"] == ["GRB2"]


def test_a_scan_refuses_what_it_cannot_use(tmp_path, monkeypatch):
    document = InternalDocument.example()
    (tmp_path / "junk.hmm").write_text("not a model\n")
    (tmp_path / "empty.hmm").write_text("")
    whole = write_hmm(tmp_path / "a.hmm", "WHCYMW" * 6)
    (tmp_path / "cut.hmm").write_bytes(whole.read_bytes()[:3000])
    write_hmm(tmp_path / "dna.hmm", "ACGTTGCA" * 5, "dna")
    for name, words in {
        "a": "none of its profiles",
        "junk": "not a usable HMMER",
        "empty": "not a usable HMMER",
        "cut": "not a usable HMMER",
        "dna": "mine models nucleotides",
        "absent": "no such file",
    }.items():
        with pytest.raises(InputError, match=words):
            document.scan_hmm(tmp_path / f"{name}.hmm")
    monkeypatch.setattr(hmm, "can_scan", lambda: False)
    with pytest.raises(InputError, match="pip install"):
        document.scan_hmm(whole)
