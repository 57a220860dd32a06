"""Selecting with the mouse and moving the cursor with the keys. Names and ruler select whole rows and columns."""

from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent

from ....engine.model import GAP
from ...looks.positions import in_source
from ...shell.actions import Action
from ...shell.layers import Drag, Gesture, Hover, Pointer
from ...state.cursor_keys import cell_after_key
from ...state.selection import Cell, Selection
from ...state.viewport import Viewport
from ...window import MainWindow
from .selection_overlay import SelectionOverlay

HINT = "Drag to select a block. Names select rows; the ruler selects columns."


class BlockDrag(Drag):
    """Selects the block between the cell where the drag began and the pointer."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, window: MainWindow, corner: Cell) -> None:
        self._state, self._corner, self._before = window.state, corner, window.state.selection
        self._session, self._scene = window.session, window.session.committed_scene
        self._state.selected_constraints, self._state.cursor = (), corner

    def move(self, at: Pointer) -> None:
        if cell := at.nearest_cell:
            self._state.selection = Selection.between(self._corner, cell, at.viewport.scene)

    def cancel(self) -> None:
        self._state.selection = self._before.carried(self._scene, self._session.committed_scene)  # an edit may end it


class Selecting(Gesture):
    """Selects and moves the cursor, with the clicks, drags and keys that no other gesture takes."""

    priority = 10
    guide = (
        ("Ctrl+drag, or drag from a gap", "Select a block; with the Select tool, any drag does"),
        ("Shift+click, Shift+arrows", "Extend the selection"),
        ("Double-click", "Select the run of residues or gaps"),
        ("Click or drag names, or the ruler", "Select rows or columns; Ctrl+click adds a row"),
        ("Arrows, Home, End, Page Up, Page Down", "Move the cursor"),
        ("Ctrl+wheel, Shift+wheel", "Zoom; scroll sideways"),
        ("Esc", "Cancel a drag, close a message, clear the selection"),
    )

    def __init__(self, window: MainWindow) -> None:
        self._window, self._state = window, window.state

    def drag(self, start: Pointer) -> Drag | None:
        cell = start.nearest_cell
        return BlockDrag(self._window, cell) if cell else None

    def click(self, at: Pointer) -> bool:
        self._go(at.cell, extend=at.shift)
        return True

    def double_click(self, at: Pointer) -> bool:
        if (cell := at.cell) is None:
            return False
        gaps = at.viewport.alignment.cells(rows=slice(cell.row, cell.row + 1))[0] == GAP
        ends = np.concatenate([[-1], np.flatnonzero(gaps != gaps[cell.column]), [len(gaps)]])
        after = int(np.searchsorted(ends, cell.column))
        self._state.selection = Selection((cell.row,), range(int(ends[after - 1]) + 1, int(ends[after])))
        return True

    def context_click(self, at: Pointer) -> str | None:
        if at.cell and at.cell not in self._state.selection:
            self._go(at.cell, extend=False)
        return None

    def hover(self, at: Pointer) -> Hover | None:
        if at.cell is None:
            return None
        sequence, residue, tooltip = at.viewport.alignment.sequences[at.cell.row], at.residue, ""
        if residue is not None and (true_number := in_source(sequence, residue + 1)):
            tooltip = f"Residue {residue + 1:,}{true_number}"
        return Hover(Qt.CursorShape.CrossCursor, HINT, tooltip)

    def key(self, event: QKeyEvent, viewport: Viewport) -> bool:
        cell = cell_after_key(event, self._state.cursor, viewport)
        if cell and not self._window.session.previewed:  # whose columns are not the document's
            self._go(cell, extend=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
            self._state.reveal(*cell)
        return cell is not None

    def _go(self, cell: Cell | None, *, extend: bool) -> None:
        state, scene = self._state, self._window.session.committed_scene
        start = state.cursor
        if cell and start and extend:
            state.selection = Selection.between(_far_corner(state.selection, start), cell, scene)
        else:
            state.selection = Selection()
        state.selected_constraints, state.cursor = (), cell


class SelectTool(Gesture):
    """Makes every drag select a block, while the Select tool is on or Ctrl is held."""

    priority = 90

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self.on = False

    def drag(self, start: Pointer) -> Drag | None:
        cell = start.nearest_cell
        return BlockDrag(self._window, cell) if cell and self._applies(start) else None

    def hover(self, at: Pointer) -> Hover | None:
        return Hover(Qt.CursorShape.CrossCursor, HINT) if at.cell and self._applies(at) else None

    def _applies(self, at: Pointer) -> bool:
        return (self.on or at.control) and not at.shift


class Escape(QObject):
    """Closes the message or clears the selection on an Esc that no widget took.

    It is an event filter because a shortcut would take Esc away from text fields.
    """

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        if event.key() != Qt.Key.Key_Escape:
            return False
        if self._window.banner.text:
            self._window.banner.dismiss()
        else:
            _select_nothing(self._window)
        return True


def _far_corner(selection: Selection, cursor: Cell) -> Cell:
    """The corner that stays put while the cursor extends a selection."""
    if cursor not in selection:
        return cursor
    rows, columns = selection.rows, selection.columns
    return Cell(
        rows[-1] if cursor.row == rows[0] else rows[0], columns[-1] if cursor.column == columns[0] else columns[0]
    )


def _select_nothing(window: MainWindow) -> None:
    window.state.selection, window.state.selected_constraints = Selection(), ()


def install(window: MainWindow) -> SelectTool:
    state, session, tool = window.state, window.session, SelectTool(window)
    window.layers.add_overlay(SelectionOverlay(state))
    window.layers.add_gesture(Selecting(window))
    window.layers.add_gesture(tool)
    for signal in (state.selection_changed, state.cursor_changed, state.dragging_changed):
        signal.connect(window.layers.repaint)
    Escape(window)

    def chosen() -> Selection:
        cursor = state.cursor
        return state.selection or (
            Selection.between(cursor, cursor, session.committed_scene) if cursor else Selection()
        )

    def select_all() -> None:
        state.selection = Selection.of_rows(session.committed_scene.rows.tolist(), session.committed_scene)

    def select_rows() -> None:
        state.selection = Selection.of_rows(chosen().rows, session.committed_scene)

    def select_columns() -> None:
        state.selection = Selection.of_columns(chosen().columns, session.committed_scene)

    def invert_rows() -> None:
        scene = session.committed_scene
        state.selection = Selection.of_rows(set(scene.rows.tolist()) - set(state.selection.rows), scene) or Selection()

    window.commands.add(
        Action(
            "tool.pin",
            "Pin Tool",
            partial(setattr, tool, "on", False),
            menu="Select",
            order=0,
            shortcut="Ctrl+1",
            icon="pin",
            tooltip="Drag a residue onto another row to pin the two together",
            checked=lambda: not tool.on,
            toolbar=300,
            toolbar_text="Pin",
        ),
        Action(
            "tool.select",
            "Select Tool",
            partial(setattr, tool, "on", True),
            menu="Select",
            order=1,
            shortcut="Ctrl+2",
            icon="select",
            tooltip="Drag to select a block. With the Pin tool, hold Ctrl",
            checked=lambda: tool.on,
            toolbar=301,
            toolbar_text="Select",
        ),
        Action("select_all", "All", select_all, menu="Select", order=100, shortcut="Ctrl+A"),
        Action(
            "select_nothing",
            "Nothing\tEsc",
            partial(_select_nothing, window),
            menu="Select",
            order=101,
            enabled=lambda: state.selection or state.selected_constraints,
        ),
        Action("select_rows", "Whole Rows", select_rows, menu="Select", order=102, enabled=chosen),
        Action("select_columns", "Whole Columns", select_columns, menu="Select", order=103, enabled=chosen),
        Action("invert_rows", "The Other Rows", invert_rows, menu="Select", order=104, enabled=lambda: state.selection),
    )
    return tool
