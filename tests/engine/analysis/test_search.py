import random
import threading

import pytest

from pinalign.engine import InputError, Stretch
from pinalign.engine.analysis import search
from tests.engine.editing.documents import document, lines


def found(rows, query, kind):
    return " ".join(map(str, document(rows).find(query, kind=kind)))


@pytest.mark.parametrize(
    ("rows", "query", "kind", "expected"),
    [
        ("MK--vLE MKVLEKV", "k-v l", "literal", "A:2-4 B:2-4"),
        ("AAAA", "AAA", "literal", "A:1-3 A:2-4"),
        ("ACGU ACGT", "GT", "literal", "A:3-4 B:3-4"),
        ("MEL* MELK", "L*", "literal", "A:3-4"),
        ("ACGT ACAT ACRT ACNT ACCT", "CRU", "iupac", "A:2-4 B:2-4 C:2-4"),
        ("MDEF MNQF MKEF", "BZX", "iupac", "A:2-4 B:2-4"),
        ("MNASE MNPSE MNKTP", "N-{P}-[ST]-{P}.", "prosite", "A:2-5"),
        ("CEEC CEEEEC CEEEEEC", "C-x(2,4)-C", "prosite", "A:1-4 B:1-6"),
        ("MKLMK", "<M-K", "prosite", "A:1-2"),
        ("MKLMK", "M-K>", "prosite", "A:4-5"),
        ("FLGEFL", "F-L-[G>]", "prosite", "A:1-3 A:5-6"),
        ("MK-KKLEK", "k+", "regex", "A:2-4 A:7"),
        ("MKEL", "W*", "regex", ""),
        ("MK MKE", "b", "name", "B:1-3"),
        ("MK", " ", "literal", ""),
    ],
)
def test_hits(rows, query, kind, expected):
    assert found(rows, query, kind) == expected


def test_iupac_search_matches_a_letter_by_letter_comparison():
    rng, meanings = random.Random(1), {"A": "A", "C": "C", "R": "AG", "Y": "CT", "B": "CGT", "N": "ACGT"}
    for _ in range(50):
        text, query = "".join(rng.choices("ACGT-", k=80)), "".join(rng.choices(list(meanings), k=3))
        bases = text.replace("-", "")
        starts = [at for at in range(len(bases) - 2) if all(bases[at + k] in meanings[query[k]] for k in range(3))]
        assert document(text).find(query, kind="iupac") == [Stretch("A", at + 1, at + 3) for at in starts]


@pytest.mark.parametrize(
    ("query", "kind", "cause"),
    [
        ("A[C", "literal", "'\\[' is not a residue"),
        ("--", "literal", "gaps are ignored"),
        ("ACE", "iupac", "'E' is not an IUPAC code"),
        ("A-[C", "prosite", "from '\\[C' on"),
        ("A(3,1)", "prosite", "backwards"),
        ("A(99999999)", "prosite", "more than"),
        ("(AC", "regex", "cannot read"),
        ("((A{999}){999}){999}", "regex", "more than"),
        ("(" * 5000 + ")" * 5000, "regex", "cannot read"),
        ("A", "fuzzy", "unknown kind"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_queries_say_what_is_wrong(query, kind, cause):
    with pytest.raises(InputError, match=cause):
        found("ACGT", query, kind)


def test_a_runaway_expression_gives_up_and_lets_other_threads_run(monkeypatch):
    monkeypatch.setattr(search, "SECONDS_A_SEQUENCE", 0.3)
    turns, done = [], threading.Event()

    def count_turns():
        while not done.wait(0.005):
            turns.append(1)

    other = threading.Thread(target=count_turns)
    other.start()
    try:
        with pytest.raises(InputError, match="gave up on A"):
            found("A" * 200 + "C", r"(A|AA)+\1$", "regex")
    finally:
        done.set()
        other.join()
    assert len(turns) > 5


def test_hits_are_pinned_one_a_row_nearest_the_chosen_one():
    edited = document("WCHAAAAAAAWCHE-- --EWCHAAAAAAAWCH")
    edited.pin_hits(edited.find("WCH"), near=Stretch("A", 11, 13), label="motif")
    assert lines(edited) == ["pin A:11-13 B:12-14 label=motif"]
    assert edited.rows["A"].rindex("WCH") == edited.rows["B"].rindex("WCH")


def test_hits_of_unequal_length_become_a_region():
    edited = document("MCEECK- MCEEECK")
    edited.pin_hits(edited.find("C-x(2,3)-C", kind="prosite"))
    assert lines(edited) == ["region A:2-5 B:2-6"]
    with pytest.raises(InputError, match="two sequences"):
        edited.pin_hits(edited.find("CEEC"))
