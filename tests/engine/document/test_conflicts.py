import random
import shutil
import subprocess
from dataclasses import replace

import pytest

from pinalign.engine import ConflictError, InputError, Lock
from pinalign.engine.constraints.compatibility import is_compatible
from pinalign.engine.constraints.holding import broken
from pinalign.engine.constraints.text import parse_constraint
from pinalign.engine.document.internal import InternalDocument
from tests.constraint_oracle import weight
from tests.examples import assert_sound, document_of, random_constraint, random_family, scattered

FAMILY = {"A": "MKVLAAGIWHCDERSTYPQNF", "B": "GGSSTTPPQQMKVLAAGIWHCDE", "C": "MKVLAGIWHCDERSTYPQNFW"}


def lines(constraints):
    return [str(constraint) for constraint in constraints]


@pytest.fixture
def document():
    return document_of(scattered(random.Random(1), FAMILY))


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8", name="given.txt"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_pins_are_read_as_people_save_them(document, file, encoding, ending):
    text = ending.join(["# first try", "", " pin\tA:1\xa0B:2  label=boucle-é ", "before A:3 C:9"])
    assert lines(document.read_constraints(file(text, encoding))) == ["pin A:1 B:2 label=boucle-é", "before A:3 C:9"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 14 2 5 4.5\n# note\n3 1 7 8 1 100\n", ["pin A:14-18 B:2-6 weight=4.5", "pin C:7 A:8 weight=100"]),
        ("1 2 14 18 2 6 1\n1 3 1 4 1 6 2\n", ["pin A:14-18 B:2-6", "region A:1-4 C:1-6 weight=2"]),
        ("1 2 1 1 1 -3\n1 2 2 2 1 0\n", ["pin A:1 B:1", "pin A:2 B:2 weight=4"]),
        ("seq1;seq2;start1;start2;length;score\n1;2;14;2;5;4,5\n;;;;;\n", ["pin A:14-18 B:2-6 weight=4.5"]),
        ('"1","2","14","2","5","4.5",\n', ["pin A:14-18 B:2-6 weight=4.5"]),
        ("1, 2, 14, 2, 5, 4.5\n", ["pin A:14-18 B:2-6 weight=4.5"]),
        ("# nothing\n", []),
    ],
)
def test_anchor_files(document, file, text, expected):
    assert lines(document.read_constraints(file(text))) == expected


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("1 4 1 1 1 1", "no sequence 4: they are numbered 1-3"),
        ("0 1 1 1 1 1", "no sequence 0"),
        ("1 2 20 1 5 1", "A:20-24 is out of range: A has residues 1-21"),
        ("1 2 1 1 0 1", "length must be at least 1"),
        ("1 2 1.5 1 1 1", "start1 must be a whole number"),
        ("1 2 1.000 1 1 1", "start1 must be a whole number"),
        ("1 2 1 1 1 nan", "score must be a number"),
        ("1 2 1 1 1 1,500", "ambiguous"),
        ("1 2 1 1 1", "has 5 fields"),
        ("1 2 1 1 1 1 1", "those before it have 6"),
    ],
)
def test_a_bad_anchor_is_refused_with_file_and_line(document, file, line, words):
    with pytest.raises(InputError, match=r"given\.txt, line 2: ") as caught:
        document.import_constraints(file(f"1 2 1 1 1 1\n{line}\n"))
    assert words in str(caught.value)
    assert not document.constraints


def test_pins_round_trip_with_locks_and_options(document, tmp_path):
    document.lock(3, 6, label='my "core" #1')
    document.add("apart A:15-17 B:20 weight=0.25")
    document.add("pin A:21 C:1 enabled=no")
    assert document.export_constraints(tmp_path / "out.pins") == ()
    assert tuple(document.read_constraints(tmp_path / "out.pins")) == document.constraints


def test_dialign_anchors_hold_the_pins_and_say_what_they_leave_out(document, tmp_path):
    document.add("pin C:3-4 A:1-2 B:9-10 weight=1e-5", "before A:5 B:20", "pin A:21 C:1 enabled=no")
    (note,) = document.export_constraints(tmp_path / "out.anc")
    assert "left out 2 of 3" in note
    assert (tmp_path / "out.anc").read_text() == "1 2 1 9 2 0.00001\n2 3 9 3 2 0.00001\n"


def test_constraints_never_overwrite_the_sequences(file):
    path = file(">A\nMKV\n>B\nMKV\n", name="in.fa")
    with pytest.raises(InputError, match="opened from this file"):
        InternalDocument.open(path).export_constraints(path)


@pytest.mark.skipif(not shutil.which("dialign-tx"), reason="dialign-tx is not installed")
def test_dialign_tx_honours_exported_anchors(document, tmp_path):
    document.add("pin C:13-16 A:14-17 B:2-5 weight=100")
    document.export_constraints(tmp_path / "pins.anc")
    (tmp_path / "in.fa").write_text("".join(f">{name}\n{residues}\n" for name, residues in FAMILY.items()))

    def pin_holds(*options):
        command = ["dialign-tx", *options, "/usr/share/dialign-tx", "in.fa", "out.fa"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        result = InternalDocument.open(tmp_path / "out.fa")
        return not broken(document.constraints, result.snapshot.alignment)

    assert pin_holds("-A", "pins.anc")
    assert not pin_holds()


def test_a_conflicting_file_changes_nothing_unless_resolved(document, file):
    path = file("pin A:2 B:20 weight=3\npin A:10 B:10 weight=2\npin A:12 B:12 weight=2\n")
    before = document.snapshot
    with pytest.raises(ConflictError):
        document.import_constraints(path)
    assert document.snapshot is before
    change = document.import_constraints(path, resolve=True)
    assert [constraint.enabled for constraint in document.constraints] == [False, True, True]
    assert change.notes[:2] == (
        "Kept 2 of 3 constraints (weight 4 of 7); no compatible subset is heavier.",
        "Dropped: pin A:2 B:20 weight=3",
    )
    assert_sound(document, FAMILY)
    assert document.undo() == change and document.snapshot is before


def test_resolving_weighs_own_constraints_too_but_never_drops_a_lock(document, file):
    document.add("pin A:20 B:20")
    document.lock(1, 4)
    document.import_constraints(file("pin A:1 C:20 weight=50\npin A:19 B:22 weight=2\n"), resolve=True)
    assert [constraint.enabled for constraint in document.constraints] == [False, True, False, True]


def test_locked_columns_survive_realignment_and_pins():
    rng = random.Random(2)
    for _ in range(6):
        family = random_family(rng, 4, 30)
        document = document_of(scattered(rng, family))

        def columns(document=document):
            return "|".join(text for text in map("".join, zip(*document.rows.values(), strict=True)) if text.strip("-"))

        first = rng.randint(1, 20)
        block = columns(document_of({name: row[first - 1 : first + 7] for name, row in document.rows.items()}, True))
        rows = document.rows
        document.lock(first, first + 7)
        assert document.rows == rows and isinstance(document.constraints[0], Lock)
        document.align(method="progressive")
        for constraint in (random_constraint(rng, family) for _ in range(5)):
            if is_compatible([*document.constraints, constraint], document.snapshot.alignment):
                document.add(constraint)
            assert block in columns()
        assert_sound(document, family)


@pytest.mark.parametrize(
    ("first", "last", "words"), [(0, 2, "columns 1-4"), (3, 5, "columns 1-4"), (3, 3, "no residue")]
)
def test_bad_locks(first, last, words):
    with pytest.raises(InputError, match=words):
        document_of({"A": "MK-V", "B": "M--V"}).lock(first, last)


def test_unaligned_sequences_cannot_be_locked():
    with pytest.raises(InputError, match="align the sequences"):
        document_of(FAMILY).lock(1, 2)


def test_cost_is_the_distance_from_the_optimum_without_it():
    document = document_of({name: FAMILY[name] for name in "AC"})
    document.align(mode="global")
    best = document.score
    document.add("pin A:1 C:1")
    assert document.cost("pin A:1 C:1") == 0
    document.add("pin A:15 C:8")
    before = document.snapshot
    assert document.cost("pin A:15 C:8") == pytest.approx(best - document.score)
    assert best > document.score and document.snapshot is before


def test_forcing_releases_the_lightest_set_in_one_step(document):
    document.add("pin A:10 B:10", "pin B:10 C:10 weight=5", "pin A:12 B:12", "pin B:12 C:12 weight=0.5")
    before = document.snapshot
    with pytest.raises(ConflictError) as caught:
        document.add("pin A:5 C:15")
    release = document.cheapest_release(caught.value)
    assert release == document.cheapest_release("pin A:5 C:15")
    assert lines(release.dropped) == ["pin A:10 B:10", "pin B:12 C:12 weight=0.5"]
    document.add("pin A:5 C:15", release=True)
    assert weight(document.snapshot.active_constraints) == 7
    assert_sound(document, FAMILY)
    document.undo()
    assert document.snapshot is before


def test_what_can_never_hold_has_no_way_in(document):
    with pytest.raises(ConflictError):
        document.add("pin A:1 A:2", release=True)


def test_switching_on_is_checked_like_adding(document):
    crossing = parse_constraint("pin A:2 B:20 enabled=no")
    document.add(crossing, "pin A:10 B:10")
    with pytest.raises(ConflictError) as caught:
        document.switch(crossing, on=True)
    document.switch(*document.cheapest_release(caught.value).dropped, on=False)
    document.switch(crossing, on=True)
    assert document.snapshot.active_constraints == (replace(crossing, enabled=True),)
    assert_sound(document, FAMILY)
    with pytest.raises(InputError, match="has no constraint"):
        document.switch("pin A:1 B:1", on=False)
