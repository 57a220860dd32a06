"""Drives a window through real mouse and key events. Rows are names or indices; columns count from 0."""

import threading
import time

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pinalign.app.state.selection import Cell, Selection
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.model import Alignment
from pinalign.engine.runtime.jobs import report
from pinalign.engine.snapshot import Snapshot

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
CONTROL = Qt.KeyboardModifier.ControlModifier
PATIENCE_S = 300  # kernels may have to be compiled


class Gate:
    """Work that runs until it is let through or cancelled."""

    def __init__(self):
        self.entered, self.opened = threading.Event(), threading.Event()

    def __call__(self, document):
        self.entered.set()
        while not self.opened.wait(0.002):
            report("Waiting", 1, 4)
        return "through"


class Driver:
    def __init__(self, window):
        self.window, self.session, self.state = window, window.session, window.state

    @property
    def canvas(self):
        return self.window.pane.canvas

    @property
    def viewport(self):
        return self.window.pane.viewport

    @property
    def rows(self):
        return self.session.document.rows

    @property
    def constraints(self):
        return [str(constraint) for constraint in self.session.snapshot.constraints]

    @property
    def message(self):
        return self.window.banner.text

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        QApplication.processEvents()
        while not condition():
            assert time.monotonic() < deadline, "the window never got there"
            time.sleep(0.001)
            QApplication.processEvents()

    def settle(self):
        """Wait until the worker has nothing left to do."""
        self.until(lambda: self.session.idle)
        self.until(lambda: self.session.idle)

    def load(self, source, **fields):
        """Open an InternalDocument, a path, or {name: gapped text} with further fields of its Snapshot."""
        if isinstance(source, dict):
            source = InternalDocument(Snapshot(Alignment.from_rows(source), **fields))
        self.session.open(
            lambda: source if isinstance(source, InternalDocument) else InternalDocument.open(source), "test"
        )
        self.settle()

    def edit(self, work):
        self.session.edit(work)
        self.settle()

    def row(self, row):
        return self.session.alignment.row_of[row] if isinstance(row, str) else row

    def residue(self, name, number):
        """The cell where the view now shows a residue, numbered from 1."""
        return Cell(self.row(name), self.viewport.alignment.column_of(self.row(name), number - 1))

    def point(self, cell):
        """The middle of a (row, column) on the canvas. A QPoint stands for itself."""
        return cell if isinstance(cell, QPoint) else self.viewport.rect(self.row(cell[0]), cell[1]).center().toPoint()

    def select(self, rows, start, stop):
        self.state.selection = Selection(tuple(sorted(map(self.row, rows))), range(start, stop))

    def click(self, cell, modifiers=PLAIN):
        QTest.mouseClick(self.canvas, LEFT, modifiers, self.point(cell))
        self.settle()

    def press(self, cell, modifiers=PLAIN):
        self.canvas.setFocus()
        QTest.mousePress(self.canvas, LEFT, modifiers, self.point(cell))

    def move(self, cell):
        """Returns the point, since a preview may put another cell there."""
        point = self.point(cell)
        if QApplication.mouseButtons() & LEFT:
            QTest.mouseMove(self.canvas, point)
        else:
            QTest.mouseMove(self.window.windowHandle(), self.canvas.mapTo(self.window, point))
        self.settle()
        return point

    def release(self, cell, modifiers=PLAIN):
        QTest.mouseRelease(self.canvas, LEFT, modifiers, self.point(cell))
        self.settle()

    def drag(self, start, end, modifiers=PLAIN):
        self.press(start, modifiers)
        point = self.point(end)
        QTest.mouseMove(self.canvas, point)
        self.settle()
        self.release(point, modifiers)

    def click_name(self, row, modifiers=PLAIN):
        QTest.mouseClick(self.window.pane.names, LEFT, modifiers, QPoint(20, self.point((row, 0)).y()))
        self.settle()

    def click_ruler(self, column, modifiers=PLAIN):
        QTest.mouseClick(self.window.pane.ruler, LEFT, modifiers, QPoint(self.point((0, column)).x(), 10))
        self.settle()

    def keys(self, *shortcuts):
        """Press each of "Ctrl+Z", "Space", "Shift+Right" wherever the focus is."""
        for shortcut in shortcuts:
            keys = QKeySequence(shortcut)[0]
            QTest.keyClick(QApplication.focusWidget() or self.window, keys.key(), keys.keyboardModifiers())
            self.settle()

    def trigger(self, action):
        assert self.window.commands[action].isEnabled(), f"{action} is disabled"
        self.window.commands[action].trigger()
        self.settle()

    def choose(self, text):
        """Click the banner's button that starts with `text`."""
        (button,) = (made for made, button in self.window.banner.buttons.items() if button.text.startswith(text))
        QTest.mouseClick(button, LEFT)
        self.settle()
