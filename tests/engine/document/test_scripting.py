"""What a script is likely to pass, and what it may rely on."""

import pickle
from copy import deepcopy

import numpy as np
import pytest

from pinalign.engine import ConflictError, Constraint, Document, InputError, Pin, Stretch

ROWS = {"one": "MKV-LAAGIW", "two": "MKVALA-GLW", "a #3": "MRV-LAA-LW"}


@pytest.fixture
def document():
    return Document.from_rows(ROWS)


@pytest.mark.parametrize("method", ["export", "save", "export_constraints", "export_annotations"])
def test_nothing_is_written_over_the_input(document, tmp_path, method):
    document.export(path := tmp_path / "family.txt")
    before = path.read_bytes()
    with pytest.raises(InputError, match="opened from this file"):
        getattr(Document.open(path), method)(path)
    assert path.read_bytes() == before


def test_a_project_does_not_take_the_name_of_another_format(document, tmp_path):
    with pytest.raises(InputError, match="use export for FASTA"):
        document.save(tmp_path / "family.fa")
    assert list(tmp_path.iterdir()) == []


def test_numpy_numbers_and_truthy_switches_survive_a_project(document, tmp_path):
    document.configure(gap_open=np.float32(3.5), gap_extend=np.int64(1), fast=1, constrained_tree=np.True_)
    document.save(tmp_path / "a.pinalign")
    settings = Document.open(tmp_path / "a.pinalign").settings
    assert [settings[name] for name in ("gap_open", "gap_extend", "fast", "constrained_tree")] == [3.5, 1, True, True]


@pytest.mark.parametrize("settings", [{"fast": "no"}, {"gap_open": True}, {"gap_open": "3"}, {"threshold": np.nan}])
def test_settings_that_a_project_could_not_hold_are_refused(document, settings):
    with pytest.raises(InputError, match="must be"):
        document.configure(**settings)


def test_a_lone_text_is_one_item(document):
    assert list(map(str, document.best_subset("pin one:1 two:1").kept)) == ["pin one:1 two:1"]
    document.add("pin one:1 two:1", moving="one", release=True)
    document.align_domain("one:2-3", "two:2-3")
    assert list(map(str, document.constraints)) == ["pin one:1 two:1", "region one:2-3 two:2-3"]


@pytest.mark.parametrize("place", ["a #3:2-4", '"a #3":2-4', '"a #3:2-4"'])
def test_a_place_may_be_quoted(document, place):
    document.annotate("domain", place)
    assert [each.stretch for each in document.annotations] == [Stretch("a #3", 2, 4)]


@pytest.mark.parametrize("place", ["one:1-3 two:1-3", "one", "one:3-1", "one:1-3 label=x"])
def test_anything_but_one_place_is_refused(document, place):
    with pytest.raises(InputError):
        document.annotate("domain", place)


def test_a_constraint_needs_a_kind_and_stretches():
    with pytest.raises(TypeError, match="Stretch"):
        Pin(["one:1", "two:1"])
    with pytest.raises(TypeError, match="Pin"):
        Constraint([Stretch("one", 1, 1), Stretch("two", 1, 1)])


def test_anchors_go_by_input_order_whatever_happens_to_the_rows(document, tmp_path):
    (anchors := tmp_path / "in.anc").write_text("1 3 2 2 1 1\n")
    document.sort_rows("name")
    document.rename("one", "first")
    document.delete_rows("two")
    document.add_sequences({"late": "MKVLAAGW"})
    document.align()
    document.save(tmp_path / "a.pinalign")
    document = Document.open(tmp_path / "a.pinalign")
    document.import_constraints(anchors)
    assert list(map(str, document.constraints)) == ['pin first:2 "a #3":2']

    document.add("pin first:3 late:3")
    assert "as they were opened" in document.export_constraints(tmp_path / "out.anc")[0]
    assert (tmp_path / "out.anc").read_text() == "1 3 2 2 1 1\n1 4 3 3 1 1\n"

    anchors.write_text("1 2 2 2 1 1\n")
    with pytest.raises(InputError, match="line 1: there is no sequence 2: it has been deleted"):
        document.import_constraints(anchors)


def test_compare_counts_the_pairs_and_columns_of_the_reference():
    document = Document.from_rows({"a": "MKV-", "b": "MK-V", "c": "MKV-"})
    reference = {"a": "MKV", "b": "MKV", "c": "MKV"}
    found = document.compare(reference)
    assert (found.sp, found.tc) == (7 / 9, 2 / 3)
    assert found.differing["b"].tolist() == [False, False, True]
    core = Document.from_rows({"a": "MKv-", "b": "MKv-"})
    assert (document.compare(core).sp, document.compare(core, ignore_case=True).sp) == (1, 2 / 3)


def test_raw_sequences_cannot_be_compared(document):
    raw = document.fork()
    raw.remove_all_gaps()
    assert document.aligned and not raw.aligned
    for one, other in ((raw, document), (document, raw)):
        with pytest.raises(InputError, match="not aligned"):
            one.compare(other)


def test_several_constraints_are_added_together_or_not_at_all(document):
    crossing = "pin one:2 two:5", "pin one:5 two:2"
    for release in (False, True):
        with pytest.raises(ConflictError):
            document.add(*crossing, release=release)
    assert document.undo() is None
    document.add("pin one:3 two:3", "pin one:9 two:9")
    document.add("pin one:2 two:5", "pin one:9 two:9", release=True)
    assert list(map(str, document.constraints)) == ["pin one:3 two:3 enabled=no", "pin one:9 two:9", "pin one:2 two:5"]
    document.undo()
    document.undo()
    assert (document.rows, document.constraints) == (ROWS, ())


def test_settings_can_be_given_back_after_their_matrix_file_has_gone(tmp_path):
    document = Document.from_rows({"a": "AACC", "b": "AACC"})
    (path := tmp_path / "own.txt").write_text("  A C G T\nA 7 0 0 0\nC 0 3 0 0\nG 0 0 1 0\nT 0 0 0 1\n")
    document.configure(matrix=path)
    path.unlink()
    document.configure(**document.settings)
    assert (document.settings["matrix"], document.score) == ("own.txt", 20)
    document.configure(match=1, mismatch=-1)
    assert (document.settings["matrix"], document.score) == (None, 4)


def test_a_change_says_whether_it_left_an_undo_step(document):
    change = document.hide_rows(["a #3", "one"])
    assert change.undoable and document.hidden == ("one", "a #3")
    assert not document.remove_empty_columns().undoable
    assert document.undo() == change and document.hidden == ()


def test_keywords_that_are_not_public_are_refused(document):
    with pytest.raises(TypeError, match="unknown setting 'matrix_text'"):
        document.configure(matrix_text="  M\nM 1\n")
    with pytest.raises(TypeError, match="unknown option 'names'; the options are rows, "):
        document.to_text(names=["one"])


@pytest.mark.parametrize(
    ("mistake", "wanted"),
    [
        (lambda document: document.compare("reference.fa"), "a Document, or a mapping from name to text, not str"),
        (lambda document: document.add_sequences(["MKV"]), "a Document, or a mapping from name to text, not list"),
        (lambda document: document.from_rows([("a", "MKV")]), "a mapping from name to text, not list"),
        (lambda document: document.from_text(b">a\nMKV"), "the content of a file as text, not bytes"),
        (lambda document: document.hide_rows([0]), "the name of a sequence, not int"),
        (lambda document: document.to_text(rows=0), "the name of a sequence, not int"),
        (lambda document: document.to_text(None), "the name of a format, not NoneType"),
        (lambda document: document.annotate("SH3", ("one", 1, 3)), "a Stretch, not tuple"),
        (lambda document: document.annotate(Stretch("one", 1, 3)), "a label as text, not Stretch"),
        (lambda document: document.pin_hits(["one:1-3"]), "a Stretch, not str"),
        (lambda document: document.remove_annotations("SH3"), "an Annotation, not str"),
        (lambda document: document.rename("one", 1), "the new name as text, not int"),
        (lambda document: document.rename("one", "first", description=b"x"), "a description as text, not bytes"),
        (lambda document: document.lock(1, 2, label=("a", "b")), "a label as text, not tuple"),
        (lambda document: document.find(None), "a query as text, not NoneType"),
    ],
)
def test_an_argument_of_the_wrong_type_is_named(document, mistake, wanted):
    with pytest.raises(TypeError, match=f"expected {wanted}"):
        mistake(document)
    assert document.undo() is None


@pytest.mark.parametrize(
    "mistake",
    [
        lambda document: document.lock(1.0, 2),
        lambda document: document.delete_gaps("4"),
        lambda document: document.insert_gaps(1, count=2.0),
        lambda document: document.slide(1, 2, by=0.5),
        lambda document: document.translate(code=2.0),
        lambda document: document.align(threads="2"),
        lambda document: document.best_subset([], budget="many"),
        lambda document: document.to_text(columns=(1.0, 3.0)),
    ],
)
def test_numbers_must_be_whole(document, mistake):
    with pytest.raises(InputError, match="must be a whole number"):
        mistake(document)


def test_columns_to_export_are_a_first_and_a_last(document):
    assert document.to_text(rows="one", columns=np.array([2, 3])) == ">one\nKV\n"
    for columns in (3, range(1, 5)):
        with pytest.raises(InputError, match="first, last"):
            document.to_text(columns=columns)


def test_the_word_no_does_not_switch_a_constraint_on(document):
    document.add("pin one:1 two:1")
    with pytest.raises(InputError, match="on must be True or False"):
        document.switch("pin one:1 two:1", on="no")
    with pytest.raises(InputError, match="enabled must be True or False"):
        Pin(document.constraints[0].stretches, enabled="no")


def test_a_lone_value_is_one_item(document):
    pin = Pin([Stretch("one", 1, 1), Stretch("two", 1, 1)])
    assert document.best_subset(pin).kept == (pin,)
    document.mask(3)
    assert document.masked == [3]


def test_no_label_makes_a_project_unreadable(document, tmp_path):
    for letter in [*map(chr, range(0xA1)), "\u2028", "\ufeff"]:
        document.add(Pin([Stretch("one", 1, 1), Stretch("two", 1, 1)], label=f"{ord(letter)}{letter}x{letter}"))
    document.save(tmp_path / "a.pinalign")
    assert Document.open(tmp_path / "a.pinalign").constraints == document.constraints


@pytest.mark.parametrize("copied", [deepcopy, lambda document: pickle.loads(pickle.dumps(document))])
def test_a_document_can_go_to_another_process(copied):
    document = Document.from_rows({"a": "MKVLAAGIW", "b": "MKVALAGLW"})
    document.align()
    twin = copied(document)
    for each in (document, twin):
        each.add("pin a:2 b:5")
    assert twin.rows == document.rows
