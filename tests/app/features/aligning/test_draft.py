"""Working on the quick draft while the final alignment is held back, and what then becomes of that work."""

import pytest
from PySide6.QtTest import QTest

from pinalign.app.features.aligning import draft_race
from pinalign.app.features.files.autosave import Autosave
from pinalign.app.features.files.saving import Saving
from pinalign.app.state.selection import Cell
from pinalign.engine import InputError
from pinalign.engine.aligners import methods
from pinalign.engine.document.draft import FinalAlignment
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.model import Alignment, Settings
from tests.app.driver import LEFT, Driver, Gate

RAW = {"A": "MKVLTAGHEWCDRSQ", "B": "MKVLTAGWCDRSQ", "C": "VLTAGHEWCDRS"}
# No method would give this, so a test can tell it from the draft whatever the model's weights are.
FINAL = {"A": "--MKVLTAGHEWCDRSQ", "B": "--MKVLTAG--WCDRSQ", "C": "VL----TAGHEWCDRS-"}
NOTE = "Line 3 was skipped."


class Drafting(Driver):
    """A window in which the consistency method waits for `finish`, and then gives FINAL."""

    def __init__(self, window, monkeypatch):
        super().__init__(window)
        self.gate, self.error, run = Gate(), None, methods.run

        def held(method, request):
            if method == "progressive":
                return run(method, request)
            self.gate(None)
            if self.error:
                raise self.error
            return methods.Result(Alignment.from_rows(FINAL))

        monkeypatch.setattr(methods, "run", held)
        monkeypatch.setattr(draft_race, "DRAFT_DELAY_S", 0)

    @property
    def aligning(self):
        return any(job.lane == "align" for job in self.session.worker.jobs)

    def settle(self):
        """Wait for all but the job that is held back."""
        for _ in range(2):
            held = () if self.gate.opened.is_set() else ("align",)
            self.until(lambda held=held: all(job.lane in held for job in self.session.worker.jobs))

    def open_raw(self):
        document = InternalDocument.from_rows(RAW)
        document._notes = (NOTE,)
        self.load(document)

    def finish(self):
        self.gate.opened.set()
        self.settle()

    def arrive(self):
        self.finish()
        self.until(lambda: not self.state.drafting)
        self.settle()

    def pin(self, one, other):
        self.drag(self.residue(*one), self.residue(*other))

    def cancel(self):
        self.until(self.window.status.cancel.isVisible)
        QTest.mouseClick(self.window.status.cancel, LEFT)
        self.until(lambda: not self.aligning)
        self.settle()


@pytest.fixture
def held(window, monkeypatch):
    return Drafting(window, monkeypatch)


@pytest.fixture
def ui(held):
    held.open_raw()
    assert held.state.drafting and held.rows["C"] == "--VLTAGHEWCDRS-"
    return held


def final_with(*pins):
    document = InternalDocument.from_rows(FINAL)
    for pin in pins:
        document.add(pin)
    return document.rows


def test_an_untouched_draft_gives_way_in_the_same_undo_step(ui):
    assert ui.message.startswith(NOTE) and "quick draft" in ui.message
    ui.arrive()
    assert ui.rows == FINAL and ui.session.snapshot.settings == Settings()
    assert ui.message.startswith(f"{NOTE}\nThe accurate alignment has replaced the draft.")
    ui.trigger("undo")
    assert ui.rows == RAW and ui.session.next_undo is None and not ui.session.modified


def test_pins_are_carried_over_and_can_still_be_undone_and_redone_one_by_one(ui):
    pins = ["pin B:8 A:9", "pin B:12 A:15"]
    ui.pin(("B", 8), ("A", 9))
    ui.pin(("B", 12), ("A", 15))
    ui.keys("Ctrl+Z")
    ui.arrive()
    assert ui.constraints == pins[:1] and ui.rows == final_with(pins[0]) != FINAL
    assert "your 1 change carried over" in ui.message
    ui.trigger("redo")
    assert ui.constraints == pins and ui.rows == final_with(*pins)
    ui.keys("Ctrl+Z", "Ctrl+Z")
    assert ui.rows == FINAL and not ui.constraints


@pytest.mark.parametrize(
    "work",
    [
        lambda document: document.add("region B:6-9 A:8-12", "apart A:14 B:12", "before C:3 A:7"),
        lambda document: document.lock(2, 5),
        lambda document: document.keep_placement(3, 4, rows=["C"]),
        lambda document: (document.add("pin B:8 A:9", "pin B:12 A:15"), document.remove("pin B:8 A:9")),
        lambda document: (document.add("pin B:8 A:9"), document.add("pin B:8 A:11", release=True)),
        lambda document: (document.annotate("D", "A:2-9", "B:3-8"), document.align_domain("A:2-9", ["B:3-8"])),
        lambda document: (document.add("pin B:8 A:9"), document.rename("B", "b", description="new")),
        lambda document: (document.move_rows("C", before="A"), document.add("pin B:8 A:9", moving=["B", "C"])),
        lambda document: (document.add("pin B:8 A:9"), document.delete_rows("B", release=True)),
        lambda document: (document.hide_rows("A"), document.configure(gap_open=20)),
    ],
)
def test_all_that_does_not_mean_the_drafts_columns_is_carried_over(ui, work):
    ui.edit(work)
    draft = ui.session.snapshot
    ui.arrive()
    final = ui.session.snapshot
    assert final.method == "consistency" and final.alignment.sequences == draft.alignment.sequences
    for name in ("constraints", "annotations", "hidden", "settings"):
        assert getattr(final, name) == getattr(draft, name)
    checked = InternalDocument.from_rows(ui.rows)
    checked.add(*final.active_constraints)
    assert checked.rows == ui.rows


def test_the_final_alignment_waits_for_a_drag_and_comes_right_after_it(ui):
    ui.press(ui.residue("B", 8))
    point = ui.move(ui.residue("A", 9))
    scene, x = ui.session.scene, ui.viewport.x
    ui.finish()
    assert ui.state.dragging and ui.session.scene is scene and ui.viewport.x == x
    ui.release(point)
    ui.arrive()
    assert ui.rows == final_with("pin B:8 A:9")


def test_an_edit_sent_during_the_arrival_is_made_on_the_draft_that_it_meant(ui, monkeypatch):
    gate, carry, calls = Gate(), FinalAlignment.carry, []
    monkeypatch.setattr(FinalAlignment, "carry", lambda *given: (calls and gate(0), calls.append(carry(*given))))
    ui.gate.opened.set()
    ui.until(gate.entered.is_set)
    ui.session.edit(lambda document: document.insert_gaps(4, rows=["C"]))
    gate.opened.set()
    ui.arrive()
    assert ui.rows["C"].startswith("--V-LTAG") and "hand edits" in ui.message


def test_the_cursor_and_selection_stay_on_their_residues(ui):
    ui.select(["A"], 4, 7)
    ui.state.cursor = ui.residue("A", 5)
    ui.arrive()
    assert ui.state.cursor == Cell(0, 6) and ui.state.selection.columns == range(6, 9)


@pytest.mark.parametrize(
    "by_hand", [lambda document: document.slide(10, 10, by=-1, rows=["B"]), lambda document: document.mask([3])]
)
def test_hand_edits_stay_until_the_user_gives_them_up(ui, by_hand):
    ui.edit(by_hand)
    ui.edit(lambda document: document.add("pin B:12 A:15"))
    edited = ui.session.snapshot
    ui.arrive()
    assert ui.session.snapshot is edited and "hand edits" in ui.message
    ui.choose("Keep Mine")
    ui.trigger("use_accurate")
    assert ui.rows == final_with("pin B:12 A:15") and not ui.window.commands["use_accurate"].isEnabled()
    ui.trigger("undo")
    assert ui.session.snapshot is edited


def test_a_hand_edit_that_redo_could_bring_back_is_kept_too(ui):
    ui.state.cursor = Cell(0, 3)
    ui.trigger("insert_gap")
    edited = ui.rows
    ui.trigger("undo")
    ui.arrive()
    ui.trigger("redo")
    assert ui.rows == edited and "hand edits" in ui.message


def test_changed_residues_are_aligned_afresh_if_the_user_asks(ui, monkeypatch):
    ui.edit(lambda document: document.write_residues(1, "W", rows=["A"]))
    ui.arrive()
    monkeypatch.undo()
    ui.choose("Use the Accurate")
    assert ui.rows["A"].replace("-", "") == "W" + RAW["A"][1:] and ui.session.snapshot.method == "consistency"


def test_keeping_the_draft_stops_the_work(ui):
    ui.choose("Keep")
    ui.until(lambda: not ui.aligning)
    assert ui.message == NOTE and not ui.state.drafting and ui.session.snapshot.settings.method == "auto"


def test_cancel_keeps_the_draft_and_its_pins(ui):
    ui.pin(("B", 8), ("A", 9))
    pinned = ui.session.snapshot
    ui.cancel()
    assert ui.session.snapshot is pinned and "draft stays" in ui.message and not ui.state.drafting


def test_cancel_brings_back_the_alignment_that_an_untouched_draft_replaced(held):
    held.load(FINAL)
    held.keys("Ctrl+R")
    assert held.rows != FINAL
    held.cancel()
    assert held.rows == FINAL and not held.session.modified


def test_cancelling_before_any_draft_offers_a_quick_alignment(held, monkeypatch):
    monkeypatch.setattr(draft_race, "DRAFT_DELAY_S", float("inf"))
    held.session.open(lambda: InternalDocument.from_rows(RAW), "raw")
    held.until(held.gate.entered.is_set)
    held.cancel()
    assert held.rows == RAW and "not aligned" in held.message
    held.choose("Align Quickly")
    assert held.session.snapshot.aligned


def test_undoing_the_draft_stops_the_work_and_redo_resumes_it(ui):
    ui.trigger("undo")
    ui.until(lambda: not ui.aligning)
    assert ui.rows == RAW
    ui.trigger("redo")
    ui.arrive()
    assert ui.rows == FINAL


def test_a_failure_is_reported_and_leaves_the_draft(ui):
    draft, ui.error = ui.rows, InputError("these are too long")
    ui.arrive()
    assert ui.rows == draft and "too long" in ui.message


def test_a_failure_before_any_draft_is_reported(held, monkeypatch):
    monkeypatch.setattr(draft_race, "DRAFT_DELAY_S", float("inf"))
    held.error = InputError("these are too long")
    held.gate.opened.set()
    held.open_raw()
    assert held.rows == RAW and "too long" in held.message and held.window.commands["align"].isEnabled()


def test_saving_and_autosave_do_not_wait_and_the_final_alignment_is_unsaved(ui, tmp_path):
    ui.pin(("B", 8), ("A", 9))
    autosave = ui.window.features[Autosave]
    ui.until(lambda: autosave.current)
    assert InternalDocument.open(autosave.copy.path).constraints == ui.session.snapshot.constraints
    ui.window.features[Saving]._write(tmp_path / "mine.pinalign")
    ui.settle()
    assert InternalDocument.open(tmp_path / "mine.pinalign").rows == ui.rows
    assert "quick draft" in ui.message and not ui.session.modified
    ui.arrive()
    assert ui.session.modified


def test_another_document_in_the_window_ends_the_work(ui):
    ui.load(other := {"x": "MK-V", "y": "MKWV"})
    ui.finish()
    assert ui.rows == other and not ui.state.drafting


def test_closing_does_not_wait_for_the_final_alignment(ui):
    ui.window.shut_down()
    assert ui.session.idle


def test_the_example_stays_unmodified_through_its_draft(window, monkeypatch):
    gate, run, ui = Gate(), methods.run, Driver(window)
    monkeypatch.setattr(methods, "run", lambda method, job: (method == "progressive" or gate(0)) and run(method, job))
    monkeypatch.setattr(draft_race, "DRAFT_DELAY_S", 0)
    window.open_example()
    ui.until(lambda: ui.state.drafting)
    assert not ui.session.modified
    gate.opened.set()
    ui.until(lambda: not ui.state.drafting)
    assert ui.session.snapshot.method == "consistency" and not ui.session.modified


def test_no_draft_doubles_the_work_where_the_method_is_progressive_anyway(ui, monkeypatch):
    gate, run, runs, asked = Gate(), methods.run, [], []
    ui.load({"A": "ACGT--", "B": "--ACGT"})
    runs_consistency = draft_race._runs_consistency
    monkeypatch.setattr(methods, "run", lambda method, job: runs.append(method) or (gate(0) and run(method, job)))
    monkeypatch.setattr(draft_race, "_runs_consistency", lambda each: asked.append(runs_consistency(each)) or asked[0])
    ui.window.commands["align"].trigger()
    ui.until(lambda: asked)
    gate.opened.set()
    ui.finish()
    assert runs == ["progressive"] and ui.rows == {"A": "ACGT", "B": "ACGT"}


def test_a_pointer_that_waited_for_the_alignment_is_told_that_it_can_pin(held, monkeypatch):
    monkeypatch.setattr(draft_race, "DRAFT_DELAY_S", float("inf"))
    held.load(FINAL)
    held.window.commands["align"].trigger()
    QTest.mouseMove(held.window.windowHandle(), held.canvas.mapTo(held.window, held.point((0, 5))))
    assert "waits" in held.window.status.hints.text()
    held.finish()
    assert held.window.status.hints.text().startswith("Drag onto another row")


def test_a_few_residues_get_no_draft(held, monkeypatch):
    monkeypatch.setattr(draft_race, "FEWEST_DRAFTED", sum(map(len, RAW.values())) + 1)
    draft, drafted = draft_race.DraftRace._draft, []
    monkeypatch.setattr(draft_race.DraftRace, "_draft", lambda *given: drafted.append(draft(*given)))
    held.session.open(lambda: InternalDocument.from_rows(RAW), "raw")
    held.until(lambda: drafted)
    held.finish()
    assert drafted == [False] and held.rows == FINAL
