"""The tutorial, beside the example. It sits on the left, as its steps use the panels on the other sides."""

from importlib.resources import files

from PySide6.QtCore import Qt

from ...looks.wording import native_keys
from ...shell.actions import Action
from ...shell.dock_frame import DockFrame
from ...views.widgets.controls import push_button
from ...window import MainWindow
from .tutorial_panel import TutorialPanel

LEFT = Qt.DockWidgetArea.LeftDockWidgetArea


def pages() -> list[str]:
    """One for each section. What precedes the first only says how to get here."""
    text = (files("pinalign.resources") / "help" / "tutorial.md").read_text("utf-8")
    return [f"### {section}" for section in native_keys(text).split("\n## ")[1:]]


class Tutorial:
    """Opens the example, and the tutorial's panel beside it."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self.frame: DockFrame | None = None

    def start(self) -> None:
        """In this window if it shows the example or nothing. Other work is left alone."""
        window = self._window
        if window.session.name != "Example":
            window = window.vacant_window()
            window.open_example()
        window.features[Tutorial].show()

    def show(self) -> None:
        window = self._window
        for dock in ("domains", "matrix"):
            window.docks.show(dock)
        if self.frame is None:
            self.frame = DockFrame("tutorial", "Tutorial", lambda: TutorialPanel(pages()), window)
            self.frame.panel()
            for corner in (Qt.Corner.TopLeftCorner, Qt.Corner.BottomLeftCorner):
                window.setCorner(corner, LEFT)
            window.addDockWidget(LEFT, self.frame)
        self.frame.show()


def install(window: MainWindow) -> Tutorial:
    tutorial, tooltip = Tutorial(window), "Five minutes on the example: pins, domains and conflicts"
    window.commands.add(
        Action(
            "tutorial",
            "Tutorial",
            tutorial.start,
            menu="Help",
            order=0,
            shortcut="F1",
            tooltip=tooltip,
            needs_document=False,
        )
    )
    invitation = push_button("New here? Follow the Tutorial", tutorial.start, tooltip)
    window.welcome.extras.insertWidget(0, invitation, 0, Qt.AlignmentFlag.AlignHCenter)
    return tutorial
