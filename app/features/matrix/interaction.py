"""What the user does in the DP matrix becomes edits, and pointer and selection are shared with the alignment view."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QPoint
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QMenu

from ....engine import Apart, ConflictError, Constraint, Document, Pin, Region
from ....engine.matrix.chart import AxisDomain, Chart, Mark, marks_of
from ....engine.matrix.sides import Side
from ....engine.repair.outcome import Box
from ....engine.runtime.jobs import Cancelled
from ...looks import theme
from ...looks.positions import stretch_in_source
from ...shell.layers import Overlay
from ...state.selection import Cell, Selection
from ...state.viewport import Viewport
from ...views.matrix.data_layers import COST, SCORE, Diagonal
from ...views.matrix.heat import number_text
from ...views.matrix.input import MatrixInput
from ...views.matrix.panel import MatrixPanel
from ...window import MainWindow
from ...work.session import Preview
from ..domains import DomainActions
from .loader import MatrixLoader

if TYPE_CHECKING:
    from ...views.matrix.plot import MatrixPlot

Place = tuple[int, int]
HELP = "Click a cell to pin it. Drag to pan, scroll to zoom, Shift+drag to select."


class _ResidueFrames(Overlay):
    """Frames, in the alignment, the two residues or stretches that the matrix points at."""

    z = 35

    def __init__(self) -> None:
        self.chart: Chart | None = None
        self.boxes: list[Box] = []

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        if self.chart is None or self.chart.snapshot is not viewport.scene.snapshot:
            return
        painter.setPen(QPen(QColor(theme.current().accent), 2))
        for box in self.boxes:
            for stretch in self.chart.stretches_in(box):
                cells = Selection.of_stretch(stretch, viewport.alignment)
                painter.drawRect(viewport.rect(cells.rows[0], cells.columns.start, cells.columns.stop))


class MatrixInteraction(QObject):
    """Turns clicks and drags in the matrix into edits, and links its pointer and selection to the alignment's."""

    def __init__(self, window: MainWindow, plot: MatrixPlot, loader: MatrixLoader, panel: MatrixPanel) -> None:
        super().__init__(plot)
        self._window, self._session, self._state = window, window.session, window.state
        self._plot, self._loader, self._readout = plot, loader, panel.readout
        self._cell: Place | None = None  # under the pointer, while that is here
        self._boxed: tuple[Box, Selection, Chart] | None = None  # a box chosen here, and the selection it became
        self._frames = _ResidueFrames()
        self.menu = QMenu(plot)
        self.input = MatrixInput(plot)
        window.layers.add_overlay(self._frames)
        for signal, slot in (
            (self.input.pointed, self._point),
            (self.input.pin_asked, self._pin),
            (self.input.picked, self._pick),
            (self.input.boxed, self._select_box),
            (self.input.mark_dragged, self._drag),
            (self.input.mark_dropped, self._drop),
            (self.input.drag_cancelled, self._cancel_drag),
            (self.input.removal_asked, self._remove_selected),
            (self.input.menu_asked, self._show_menu),
            (self._state.pointer_changed, self.follow_state),
            (self._state.dragging_changed, self.follow_state),
            (self._state.selection_changed, self.follow_state),
            (self._state.selected_constraints_changed, self.follow_state),
            (self._state.faulty_constraints_changed, self.follow_state),
        ):
            signal.connect(slot)

    @property
    def _chart(self) -> Chart | None:
        return self._loader.chart if self._loader.current else None

    @property
    def _box(self) -> Box | None:
        held = self._boxed
        return held[0] if held and held[1] == self._state.selection and held[2] is self._chart else None

    def follow_state(self) -> None:
        chart, picture, state = self._chart, self._plot.picture, self._state
        if chart is None or picture is None:
            return
        if self._cell and not (self._cell[0] < len(chart.down) and self._cell[1] < len(chart.across)):
            self._cell = None
        picture.selected, picture.at_fault = state.selected_constraints, state.faulty_constraints
        pointer = None if self._session.previewed or state.dragging else state.pointer
        picture.pointer = self._cell or (_position(chart.down, pointer), _position(chart.across, pointer))
        if box := self._box:
            picture.selection = (box.top, box.bottom), (box.left, box.right)
        else:
            picture.selection = _selected(chart.down, state.selection), _selected(chart.across, state.selection)
        boxes = [box] if box else []
        boxes += [Box(*self._cell, self._cell[0] + 1, self._cell[1] + 1)] if self._cell else []
        if boxes != self._frames.boxes or (boxes and chart is not self._frames.chart):
            self._frames.chart, self._frames.boxes = chart, boxes
            self._window.layers.repaint()
        if picture.ghost is None:
            row, column = picture.pointer
            self._readout.setText(HELP if row is None or column is None else self._describe(chart, row, column))
        self._plot.redraw()

    def _describe(self, chart: Chart, row: int, column: int) -> str:
        alignment, places = chart.snapshot.alignment, chart.pin_at(row, column).stretches
        letters = (alignment.sequences[alignment.row_of[place.name]].residues[place.start - 1] for place in places)
        named = (f"{at} {letter}{stretch_in_source(at, alignment)}" for at, letter in zip(places, letters, strict=True))
        lines = ["  ·  ".join(named)]
        if cost := self._loader.value_at(row, column, COST):
            free = "A pin here costs nothing" if cost[0] < 0.005 else f"A pin here costs {number_text(cost[0])}"
            lines.append(free if cost[1] else "The constraints forbid a pin here")
        layer = SCORE if self._plot.picture is None or self._plot.picture.layer is COST else self._plot.picture.layer
        if value := self._loader.value_at(row, column, layer):
            lines.append(f"{layer.title} {number_text(value[0])}")
        return "\n".join(lines if cost else [*lines, "Zoom in for its numbers"])

    def _point(self, cell: Place | None, thing: object) -> None:
        chart = self._chart
        if chart is None or not (cell or thing or self._cell or self._readout.text() != HELP):
            return
        self._cell = cell
        self._state.pointer = None if cell is None else _cell_of(chart.down, cell[0])
        self.follow_state()
        hint = "" if cell is None else "Click to pin these two residues" if self.input.pinnable else "Click to zoom in"
        if cell and (cost := self._loader.value_at(*cell, COST)) and not cost[1]:
            hint = "Click to see which constraints forbid a pin here"
        if isinstance(thing, Mark):
            hint = "Click to select this constraint, drag to move it"
            self._readout.setText(str(thing.constraint)[:120])
        elif isinstance(thing, Diagonal):
            hint = "Click to pin this fragment"
            pin = chart.pin_at(thing.down, thing.across, thing.length)
            self._readout.setText(f"{pin.stretches[0]}  ·  {pin.stretches[1]}\n{thing.note}")
        elif isinstance(thing, AxisDomain):
            hint = "Click to select this domain"
            self._readout.setText(f"{thing.annotation.label}\n{thing.annotation.stretch}")
        self._window.status.hint(hint)

    def _pin(self, row: int, column: int, length: int = 1) -> None:
        if self._plot.picture:
            self._add(self._plot.picture.chart.pin_at(row, column, length))

    def _moving(self) -> tuple[str, ...]:
        """A matrix of two groups keeps its groups; in one of two rows, the repair decides who travels along."""
        chart = self._loader.chart
        return chart.down.names if chart and len(chart.down.names) + len(chart.across.names) > 2 else ()

    def _add(self, constraint: Constraint) -> None:
        moving = self._moving()
        self._session.edit(
            lambda document: document.add(constraint, moving=moving),
            "Repairing",
            attempted=[constraint],
            done=lambda _: self._state.reveal_constraint(constraint),
        )

    def _pick(self, thing: Mark | AxisDomain) -> None:
        if self._chart and isinstance(thing, Mark):
            self._state.selected_constraints = (thing.constraint,)
            self._state.reveal_constraint(thing.constraint)
        elif self._chart and isinstance(thing, AxisDomain):
            self._select(Selection.of_stretch(thing.annotation.stretch, self._session.alignment))

    def _select_box(self, box: Box) -> None:
        if chart := self._chart:
            parts = [Selection.of_stretch(stretch, chart.snapshot.alignment) for stretch in chart.stretches_in(box)]
            columns = range(min(part.columns.start for part in parts), max(part.columns.stop for part in parts))
            selection = Selection(tuple(sorted(part.rows[0] for part in parts)), columns)
            self._boxed, self._cell = (box, selection, chart), None
            self._select(selection)
            self.follow_state()
            self._readout.setText("{}  ·  {}\nRight-click to constrain them".format(*chart.stretches_in(box)))

    def _select(self, selection: Selection) -> None:
        shown = tuple(row for row in selection.rows if self._session.scene.lines[row] >= 0)
        self._state.selection = replace(selection, rows=shown) or Selection()
        self._state.reveal(selection.rows[0], selection.columns.start)

    def _drag(self, mark: Mark, rows: int, columns: int) -> None:
        chart, picture, moving = self._chart, self._plot.picture, self._moving()
        if chart is None or picture is None:
            return
        moved = chart.moved(mark, rows, columns)
        picture.ghost = marks_of(moved, chart.down, chart.across)[0].box
        picture.pointer = self._cell = picture.ghost.top, picture.ghost.left
        self._state.dragging = True

        def attempt(document: Document) -> float:
            before = document.score
            document.replace(mark.constraint, moved, moving=moving)
            return document.score - before

        def tell(preview: Preview) -> None:
            self._state.faulty_constraints = ()
            gain = "+" * (preview.result > 0) + number_text(preview.result)
            self._readout.setText(f"{str(moved)[:80]}\nScore change {gain}. Esc cancels.")

        self._session.preview(attempt, done=tell, failed=self._tell_refusal)
        self._plot.redraw()

    def _tell_refusal(self, error: Exception) -> None:
        if isinstance(error, ConflictError):
            self._state.faulty_constraints = error.constraints
            self._readout.setText("The other constraints forbid this place")
        elif not isinstance(error, Cancelled):
            self._window.report(error)

    def _drop(self, mark: Mark, rows: int, columns: int) -> None:
        chart, moving = self._chart, self._moving()
        if chart is None or (moved := chart.moved(mark, rows, columns)) == mark.constraint:
            self._cancel_drag()
            return
        self._end_drag()
        self._session.edit(
            lambda document: document.replace(mark.constraint, moved, moving=moving), "Repairing", attempted=[moved]
        )

    def _cancel_drag(self) -> None:
        self._session.clear_preview()
        self._end_drag()

    def _end_drag(self) -> None:
        if self._plot.picture:
            self._plot.picture.ghost = None
        self._state.dragging, self._state.faulty_constraints = False, ()
        self.follow_state()

    def _remove_selected(self) -> None:
        self._remove(*self._state.selected_constraints)

    def _remove(self, *constraints: Constraint) -> None:
        if constraints:
            self._session.edit(lambda document: document.remove(*constraints), "Repairing")

    def _show_menu(self, where: QPoint, cell: Place | None, thing: object) -> None:
        if (chart := self._chart) is None:
            return
        entries: list[tuple[str, Callable[[], object]]] = []
        if isinstance(thing, Mark):
            entries.append(
                (f"Remove This {thing.constraint.keyword.capitalize()}", partial(self._remove, thing.constraint))
            )
        elif cell:
            entries.append(("Pin These Two Residues", partial(self._pin, *cell)))
        if box := self._box:
            stretches = chart.stretches_in(box)
            if len(stretches[0]) == len(stretches[1]):
                entries.append(("Pin the Selected Stretches", partial(self._add, Pin(stretches))))
            entries.append(("Align the Selected Stretches as a Region", partial(self._add, Region(stretches))))
            entries.append(("Keep the Selected Stretches Apart", partial(self._add, Apart(stretches))))
            entries.append(("Zoom to Selection", partial(self._plot.zoom_to, box)))
        if cell:
            entries += self._domain_entries(chart, cell)
            around = Box(*cell, cell[0] + 1, cell[1] + 1)
            entries.append(("Zoom to the Numbers Here", partial(self._plot.zoom_to, around)))
            if (path := chart.path) is not None:
                row, column = path[:, np.abs(path.T - cell).sum(axis=1).argmin()].tolist()
                entries.append(("Go to the Path", partial(self._plot.centre_on, row, column)))
        self.menu.clear()
        for text, run in [*entries, ("Show the Whole Matrix", self._plot.fit)]:
            self.menu.addAction(text.replace("&", "&&")).triggered.connect(lambda _=False, run=run: run())
        self.menu.addAction(self._window.commands["export_matrix"])
        self.menu.popup(where)

    def _domain_entries(self, chart: Chart, cell: Place) -> list[tuple[str, Callable[[], object]]]:
        domains = self._window.features[DomainActions]
        downs, acrosses = (
            [
                each.annotation
                for each in side
                if each.start <= at < each.stop and each.annotation.kind in domains.shown.kinds
            ]
            for side, at in zip((chart.down_domains, chart.across_domains), cell, strict=True)
        )
        return [
            (f"Align {one.label} with {other.label}", partial(domains.force_onto, one, other))
            for one in downs[:2]
            for other in acrosses[:2]
        ]


def _cell_of(side: Side, position: int) -> Cell:
    return Cell(side.alignment.row_of[side.stretch(position, position + 1).name], int(side.columns[position]))


def _position(side: Side, pointer: Cell | None) -> int | None:
    if pointer is None:
        return None
    start, stop = side.under(pointer.column, pointer.column + 1)
    return start if start < stop else None


def _selected(side: Side, selection: Selection) -> Place | None:
    if not selection or selection.kind == "rows" or not set(selection.rows).intersection(side.rows.tolist()):
        return None
    start, stop = side.under(selection.columns.start, selection.columns.stop)
    return (start, stop) if start < stop else None
