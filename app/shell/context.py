"""The parts of a window that its views may use."""

from collections.abc import Callable
from dataclasses import dataclass

from ..state.view_state import ViewState
from ..work.session import Session
from .actions import Commands
from .layers import Layers


@dataclass(frozen=True)
class ViewContext:
    """What a view of the alignment is handed in place of the window."""

    session: Session
    state: ViewState
    layers: Layers
    commands: Commands  # for context menus and buttons
    hint: Callable[[str], None]  # shows a line in the status bar
    focus_alignment: Callable[[], None]  # gives the keyboard to the alignment
