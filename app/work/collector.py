"""Keeping Python's cycle collector in the GUI thread, because a widget destroyed in any other crashes Qt."""

import gc
from typing import ClassVar

from PySide6.QtCore import QObject, QTimer

INTERVAL_MS = 250
# As for gc.set_threshold: new objects before a collection, and collections of a generation before the next joins in.
YOUNG_OBJECTS, YOUNG_PASSES, MIDDLE_PASSES = 2000, 10, 50


class GuiThreadCollector(QTimer):
    """While any of these is held, cycles are collected on its timer and nowhere else."""

    _holders: ClassVar[int] = 0

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        GuiThreadCollector._holders += 1
        gc.disable()
        self.timeout.connect(self._collect)
        self.start(INTERVAL_MS)

    def release(self) -> None:
        """Stop. Once the last collector has stopped, Python collects by itself again."""
        self.stop()
        GuiThreadCollector._holders -= 1
        if not GuiThreadCollector._holders:
            gc.enable()

    def _collect(self) -> None:
        objects, young, middle = gc.get_count()
        if objects > YOUNG_OBJECTS:
            gc.collect(2 if middle > MIDDLE_PASSES else 1 if young > YOUNG_PASSES else 0)
