"""What no single feature can see: keys shared with another, and actions in a view that others have changed."""

from collections import Counter
from itertools import pairwise

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from pinalign.app.features.matrix.interaction import HELP
from pinalign.engine.document.internal import InternalDocument
from tests.app.features.files.test_files import focus

NAMES = ("<b>bold</b>", "two words", "蛋白:1", "a&b#c")
ROWS = ("MKWVCHLAGDEFPQRS", "MKW-CHLAGDEF-QRS", "-KWVCHL-GDEFPQRS", "MKWVCHLAGD--PQRS")
LEAVE_THE_WINDOW = {"quit", "close", "new_window", "open_example", "tutorial", "open_clipboard"}


@pytest.fixture
def crowded(ui):
    """Awkward names, a pin, a domain, a hidden row and a wrapped view."""
    document = InternalDocument.from_rows(dict(zip(NAMES, ROWS, strict=True)))
    document.configure(method="progressive")
    document.add('pin "two words":3 "a&b#c":3')
    document.annotate("<i>dom</i>", "<b>bold</b>:5-12")
    ui.load(document)
    ui.click_name(3)
    ui.trigger("hide_rows")
    ui.trigger("wrap")
    return ui


def shared_keys(commands):
    enabled = (commands[name] for name in commands.declared if commands[name].isEnabled())
    counts = Counter(keys.toString() for action in enabled for keys in action.shortcuts())
    return [keys for keys, count in counts.items() if count > 1]


def test_a_key_never_belongs_to_two_enabled_actions(crowded):
    """Qt would run neither."""
    crowded.select([0, 1], 4, 10)
    assert shared_keys(crowded.window.commands) == []
    crowded.state.selected_constraints = crowded.session.snapshot.constraints
    assert shared_keys(crowded.window.commands) == []


def test_every_action_runs_and_can_be_undone(crowded):
    """pytest-qt fails the test on an exception in any slot or painter."""
    window, before, ran = crowded.window, crowded.session.snapshot, 0
    for name in sorted(set(window.commands.declared) - LEAVE_THE_WINDOW - {"undo", "redo"}):
        crowded.select([0, 1], 4, 10)
        if not window.commands[name].isEnabled():
            continue
        crowded.trigger(name)
        window.grab()
        for dialog in window.findChildren(QDialog):
            dialog.reject()
        focus(crowded)
        assert not crowded.message[:1].islower(), name
        if crowded.session.snapshot is not before:
            crowded.trigger("undo")
        assert crowded.session.snapshot is before, name
        ran += 1
    assert ran > 80


def test_the_matrix_does_not_describe_a_cell_that_a_drag_only_passed(ui):
    ui.load(dict(zip(NAMES, ROWS, strict=True)))
    readout = ui.window.docks.show("matrix").readout
    ui.settle()
    ui.move((0, 5))
    assert readout.text() != HELP
    ui.press((0, 5))
    point = ui.move((1, 9))
    assert ui.session.previewed and readout.text() == HELP
    ui.release(point)


@pytest.mark.parametrize("width", [700, 1366])
def test_the_matrix_controls_do_not_overlap_in_a_crowded_window(ui, width):
    ui.load(dict(zip(NAMES, ROWS, strict=True)))
    ui.window.docks.show("overview")
    panel = ui.window.docks.show("matrix")
    ui.window.resize(width, 720)
    ui.settle()
    ui.window.resizeDocks([ui.window.docks["matrix"]], [1], Qt.Orientation.Vertical)
    ui.settle()
    for upper, lower in pairwise((panel.source, panel.down, panel.across, panel.heat)):
        assert upper.geometry().bottom() < lower.y()
