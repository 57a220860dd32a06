import random

import pytest

from pinalign.engine import ConflictError, Pin
from pinalign.engine.repair.multiple import Repairer
from tests.examples import (
    assert_sound,
    document_of,
    random_constraint,
    random_family,
    random_lock,
    scattered,
    try_adding,
    ungapped,
)


def aligned_family(seed, count=12, length=400):
    family = random_family(random.Random(seed), count, length, rate=0.15)
    document = document_of(family)
    document.align(method="progressive")
    return family, document


def pin_off_by(document, shift, column, names=("s0", "s1")):
    first, second = (len(ungapped(document.rows[name][:column])) for name in names)
    return f"pin {names[0]}:{first} {names[1]}:{second + shift}"


@pytest.mark.parametrize("foreign", [False, True])
def test_every_constraint_holds_through_any_edits(foreign):
    for seed in range(40):
        rng = random.Random(seed)
        family = random_family(rng, rng.randint(2, 8), rng.randint(3, 60), rate=0.4)
        document = document_of(scattered(rng, family) if foreign else family)
        if not foreign:
            document.align(method="progressive")
        start = document.snapshot
        for _ in range(20):
            choice = rng.random()
            if choice < 0.65 or not document.constraints:
                try_adding(document, random_constraint(rng, family))
            elif choice < 0.72:
                try_adding(document, random_lock(rng, scattered(rng, family) if choice < 0.68 else document.rows))
            elif choice < 0.87:
                document.remove(rng.choice(document.constraints))
            elif choice < 0.95:
                document.undo()
            else:
                document.align(method="progressive")
            assert_sound(document, family)
        while document.snapshot is not start:
            assert document.undo()


def test_many_constraints_at_once_hold():
    for seed in range(30):
        rng = random.Random(seed)
        family = random_family(rng, 6, 50)
        source = document_of(scattered(rng, family))
        for _ in range(15):
            try_adding(source, random_constraint(rng, family))
        document = document_of(scattered(rng, family))
        document.add(*source.constraints)
        assert_sound(document, family)


@pytest.mark.parametrize("count", [2, 12])
def test_a_pin_changes_only_its_neighbourhood(count):
    _, built = aligned_family(1, count)
    # Empty columns and a poor stretch show whether anything far away is tidied up unasked.
    rows = {name: row[:20] + "--" + row[20:] for name, row in built.rows.items()}
    rows["s0"] = rows["s0"][:10] + "--" + rows["s0"][10:20] + rows["s0"][22:]
    document = document_of(rows)
    assert document.rows == rows
    document.add(pin_off_by(document, 4, 250))
    for name, row in document.rows.items():
        assert row[:200] == rows[name][:200]
        assert row[-100:] == rows[name][-100:]
    assert document.rows != rows
    assert document.next_undo.splits[0].boxes


def test_a_pin_that_already_holds_computes_nothing():
    document = document_of({"a": "MK-VL", "b": "M-KVL", "c": "MKV-L"})
    change = document.add("pin a:4 b:4 c:4")
    assert change.cells == 0
    assert document.snapshot.alignment is document.next_undo.before.alignment


def test_the_search_skips_what_lies_beyond_the_old_path():
    _, document = aligned_family(2, count=2)
    document = document_of(document.rows)
    document.configure(mode="global", gap_open=4, gap_extend=4)
    change = document.add(pin_off_by(document, 5, 200))
    boxes = sum((box.bottom - box.top) * (box.right - box.left) for box in document.next_undo.splits[0].boxes)
    assert change.cells < 0.6 * boxes


def test_other_pins_bound_the_box():
    _, document = aligned_family(3, count=2)
    for column in (150, 250):
        document.add(pin_off_by(document, 0, column))
    assert document.add(pin_off_by(document, 6, 200)).cells < 110 * 110


def test_removing_a_bad_pin_lets_the_rows_settle_back():
    _, document = aligned_family(4)
    before = document.score
    document.add(pin_off_by(document, 9, 200))
    loss = before - document.score
    document.remove(document.constraints[0])
    assert loss > 0
    assert before - document.score < loss / 4


def test_selected_rows_travel_together():
    _, document = aligned_family(5)
    chosen = ["s0", "s4", "s9"]

    def among_chosen():
        return [column for column in zip(*map(document.rows.get, chosen), strict=True) if set(column) != {"-"}]

    before = among_chosen()
    document.add(pin_off_by(document, 7, 200), moving=chosen)
    assert among_chosen() == before
    assert document.next_undo.splits[0].moving == (0, 4, 9)


def test_a_window_is_realigned_when_no_split_can_hold_the_pins(monkeypatch):
    windows = []
    realign = Repairer._realign
    monkeypatch.setattr(Repairer, "_realign", lambda *arguments: windows.append(realign(*arguments)))
    for seed in range(25):
        rng = random.Random(seed)
        family = random_family(rng, 6, 25)
        document = document_of(scattered(rng, family))
        for _ in range(40):
            try_adding(document, random_constraint(rng, family, kinds=[Pin]))
        assert_sound(document, family)
    assert windows


def test_a_refused_pin_changes_nothing():
    _, document = aligned_family(6, count=4, length=60)
    document.add("pin s0:10 s1:10")
    document.add("pin s2:40 s3:40")
    snapshot = document.snapshot
    with pytest.raises(ConflictError) as refusal:
        document.add("pin s0:5 s1:20")
    assert sorted(map(str, refusal.value.constraints)) == ["pin s0:10 s1:10", "pin s0:5 s1:20"]
    assert document.snapshot is snapshot
