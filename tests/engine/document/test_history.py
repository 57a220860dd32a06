import random
from dataclasses import replace

import pytest

from pinalign.engine import Document, InputError, Pin, Stretch
from pinalign.engine.runtime.jobs import Cancelled, Watcher, parallel_map, using_threads, watched_by
from tests.examples import assert_sound, document_of, random_family

FAMILY = random_family(random.Random(0), 5, 60)


@pytest.fixture
def document():
    document = document_of(FAMILY)
    document.align(method="progressive")
    return document


def test_undo_and_redo_restore_rows_and_constraints(document):
    states = [(document.rows, document.constraints)]
    for constraint in ("pin s0:10 s1:16", Pin([Stretch("s2", 30, 32), Stretch("s3", 40, 42)])):
        document.add(constraint)
        states.append((document.rows, document.constraints))
    for state in states[-2::-1]:
        document.undo()
        assert (document.rows, document.constraints) == state
    for state in states[1:]:
        document.redo()
        assert (document.rows, document.constraints) == state
    assert document.redo() is None


def test_a_new_change_ends_redo(document):
    document.add("pin s0:10 s1:16")
    document.undo()
    document.add("pin s0:20 s1:16")
    assert document.redo() is None


def test_a_step_is_all_or_nothing(document):
    start = document.snapshot
    with pytest.raises(InputError), document.step("two pins"):
        document.add("pin s0:10 s1:16")
        document.add("pin s0:10 nobody:1")
    assert document.snapshot is start
    with document.step("two pins"):
        document.add("pin s0:10 s1:16")
        document.add("pin s0:30 s1:30")
    assert document.undo().description == "two pins"
    assert document.snapshot is start


def test_a_fork_previews_exactly_what_the_document_will_do(document):
    preview = document.fork()
    preview.add("pin s0:10 s1:16")
    assert not document.constraints
    document.add("pin s0:10 s1:16")
    assert document.rows == preview.rows


def test_naming_a_constraint_moves_nothing_and_switching_it_does(document):
    document.add("pin s0:10 s1:25")
    pinned, (pin,) = document.snapshot.alignment, document.constraints
    named = replace(pin, label="loop", weight=3)
    document.replace(pin, named)
    assert document.snapshot.alignment is pinned
    document.replace(named, replace(named, enabled=False))
    assert document.snapshot.alignment is not pinned
    document.replace(document.constraints[0], named)
    assert document.constraints == (named,)
    assert_sound(document, FAMILY)


def test_a_pin_on_raw_sequences_aligns_them():
    document = document_of(FAMILY)
    assert document.rows == FAMILY
    document.add("pin s0:10 s1:16")
    assert_sound(document, FAMILY)


def test_removing_an_absent_constraint_is_an_input_error(document):
    with pytest.raises(InputError, match="has no constraint"):
        document.remove("pin s0:1 s1:1")


def test_a_lone_text_is_one_item(document):
    document.add("pin s0:10 s1:16")
    document.add("pin s2:30 s3:40", moving="s2")
    assert document.next_undo.splits[0].moving == (2,)
    assert repr(document).endswith("2 constraints>")


def test_misuse_is_a_type_error(document):
    with pytest.raises(TypeError, match=r"Document\.open"):
        Document("family.fa")
    with pytest.raises(TypeError, match="not tuple"):
        document.remove(document.constraints)


def test_a_cancelled_alignment_leaves_the_document_alone():
    class Impatient(Watcher):
        def cancelled(self):
            return True

    document = document_of(FAMILY)
    with watched_by(Impatient()), pytest.raises(Cancelled):
        document.align()
    assert document.rows == FAMILY
    assert document.next_undo is None


def test_parallel_work_keeps_its_order_and_passes_errors_on():
    with using_threads(3):
        assert parallel_map(lambda n: parallel_map(abs, [-n]), range(50)) == [[n] for n in range(50)]
        with pytest.raises(ZeroDivisionError):
            parallel_map(lambda n: 1 / (n - 30), range(50))


def test_aligning_the_example_leaves_nothing_to_save_whatever_the_step_is_called():
    document = Document.example()
    with document.step("a quick look"):
        document.align(method="progressive")
        document.configure(method=None)
    assert document.aligned and not document.modified


def test_work_on_the_example_is_unsaved_even_in_a_step_called_align():
    document = Document.example()
    with document.step("align"):
        document.align(method="progressive")
        document.remove_annotations(document.annotations[0])
    assert document.modified
