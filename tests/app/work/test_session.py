import gc
import threading
from itertools import pairwise

import pytest
from PySide6.QtTest import QTest

from pinalign.app.work import session
from pinalign.engine import InputError
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.runtime.jobs import check_cancelled
from tests.app.driver import LEFT, Gate

ROWS = {"A": "MKVLTAGHEW", "B": "MKVLTAGHEW"}


@pytest.fixture
def ui(ui):
    ui.load(ROWS)
    return ui


def test_edits_run_in_order_off_the_gui_thread_and_none_is_dropped(ui):
    gate, threads = Gate(), []
    ui.session.edit(gate)
    for number in range(1, 6):
        ui.session.edit(lambda document, n=number: document.add(f"pin A:{n} B:{n}"))
        ui.session.preview(lambda document: document.add("pin A:9 B:8"))
    ui.session.edit(lambda _: threads.append(threading.current_thread()))
    gate.opened.set()
    ui.settle()
    assert ui.constraints == [f"pin A:{n} B:{n}" for n in range(1, 6)]
    assert threads != [threading.main_thread()] and ui.session.previewed is None


def overtake(ui, then=lambda: None):
    """Send two previews while one is running. Returns those shown, and those whose sender heard of it."""
    shown, heard, entered, finish = [], [], threading.Event(), threading.Event()
    ui.session.preview_changed.connect(lambda: shown.append(ui.session.previewed.result))
    for work in (lambda _: entered.set() or (finish.wait() and "old"), lambda _: "skipped", lambda _: "new"):
        ui.session.preview(work, done=lambda preview: heard.append(preview.result))
        ui.until(entered.is_set)
    then()
    finish.set()  # it ends normally even if it was cancelled
    ui.settle()
    return shown, heard


@pytest.mark.parametrize(("patience", "shown"), [(0, ["new"]), (1000, ["old", "new"])])
def test_an_overtaken_preview_shows_only_if_it_is_quick(ui, monkeypatch, patience, shown):
    monkeypatch.setattr(session, "SPARED_PREVIEW_S", patience)
    assert overtake(ui) == (shown, ["new"])


def test_the_next_preview_starts_only_once_the_last_is_painted(ui, monkeypatch):
    monkeypatch.setattr(session, "SPARED_PREVIEW_S", 1000)
    painted, gate = [], Gate()
    monkeypatch.setattr(ui.canvas.residues, "paint", lambda *_: painted.append(ui.session.previewed))
    ui.session.preview(gate)
    ui.until(lambda: ui.session.worker.jobs[-1].started)
    ui.session.preview(lambda _: any(painted))
    gate.opened.set()
    ui.settle()
    assert ui.session.previewed.result is True


@pytest.mark.parametrize("ending", ["clear", "edit"])
def test_an_overtaken_preview_does_not_outlast_its_drag(ui, monkeypatch, ending):
    monkeypatch.setattr(session, "SPARED_PREVIEW_S", 1000)
    end = ui.session.clear_preview if ending == "clear" else lambda: ui.session.edit(lambda _: None)
    assert overtake(ui, end) == ([], [])


def test_a_query_holds_up_nothing_and_goes_stale_with_its_snapshot(ui):
    stale, lasting, results = Gate(), Gate(), []
    ui.session.query("stale", stale, lambda _: results.append("stale"))
    ui.session.query("lasting", lasting, lambda _: results.append("lasting"), outlives_edits=True)
    ui.session.preview(lambda document: document.add("pin A:2 B:4"))
    ui.until(lambda: ui.session.previewed)
    ui.session.edit(lambda document: document.add("pin A:2 B:4"))
    ui.until(lambda: ui.constraints)
    stale.opened.set()
    lasting.opened.set()
    ui.settle()
    assert results == ["lasting"]


def test_long_work_shows_progress_and_cancel_stops_only_that(ui):
    status = ui.window.status
    ui.session.edit(Gate(), "Thinking")
    ui.session.edit(lambda document: document.add("pin A:1 B:1"))
    ui.until(lambda: status.cancel.isVisible() and status.progress.value() == 250)
    assert status.activity.text() == "Thinking: Waiting"
    QTest.mouseClick(status.cancel, LEFT)
    ui.settle()
    assert (ui.constraints, ui.message, status.cancel.isVisible()) == (["pin A:1 B:1"], "", False)


def test_an_error_becomes_a_message_with_the_document_intact(ui, tmp_path):
    ui.edit(lambda document: document.add("pin A:1 <b>:1"))
    assert "<b>" in ui.message and ui.rows == ROWS
    ui.session.open(lambda: InternalDocument.open(tmp_path / "absent.fa"), "absent")
    ui.settle()
    assert "absent.fa" in ui.message and (ui.rows, ui.session.name) == (ROWS, "test")


def test_work_that_fails_half_way_still_shows_what_it_did(ui):
    def work(document):
        document.add("pin A:1 B:1")
        raise InputError("no more")

    ui.edit(work)
    assert (ui.constraints, ui.message) == (["pin A:1 B:1"], "No more.")


def test_only_new_edits_count_as_changes(ui):
    changes = []
    ui.session.changed.connect(changes.append)
    for work in (
        lambda document: document.add("pin A:1 B:2"),
        InternalDocument.undo,
        InternalDocument.redo,
        lambda _: None,
    ):
        ui.edit(work)
    assert len(changes) == 1


def test_closing_in_mid_job_stops_it_but_completes_a_save(ui):
    gate, saved = Gate(), []
    ui.session.edit(gate, done=saved.append)
    ui.session.edit(lambda _: (check_cancelled(), saved.append("saved")), outlives_window=True)
    gate.entered.wait()
    assert ui.window.close()
    assert saved == ["saved"]
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("pinalign-worker")]


def test_a_guard_can_keep_the_window_open(ui):
    ui.window.close_guards.append(lambda: False)
    assert not ui.window.close() and ui.window.isVisible()


@pytest.mark.no_qt_log  # captured messages are objects too
def test_edits_leave_nothing_behind_but_their_history(ui):
    def objects_after(rounds):
        for _ in range(rounds):
            ui.drag(ui.residue("A", 3), ui.residue("B", 6))
            ui.keys("Ctrl+Z")
        gc.collect()
        return len(gc.get_objects())

    # Timers, such as autosave's, fill some caches once and at any time; a leak would grow in every batch.
    counts = [objects_after(rounds) for rounds in (3, 20, 20, 20)]
    assert min(later - earlier for earlier, later in pairwise(counts)) < 20
