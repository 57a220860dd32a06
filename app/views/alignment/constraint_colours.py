"""The colour of each constraint, shared by the ruler, the alignment and the list of constraints."""

from ....engine import Constraint, Lock, Pin, Region
from ...looks import theme
from ...state.view_state import ViewState

MOST_DETAILED = 150  # with more constraints in view, they are drawn plainly to keep scrolling smooth


def constraint_colour(constraint: Constraint, state: ViewState) -> str:
    """The colour of a constraint's kind, unless it is in conflict, selected or switched off."""
    colours = theme.current()
    if constraint in state.faulty_constraints:
        return colours.danger
    if constraint in state.selected_constraints[:MOST_DETAILED]:
        return colours.accent
    if not constraint.enabled:
        return colours.faint
    kinds = {Pin: colours.pin, Region: colours.good, Lock: colours.muted}
    return kinds.get(type(constraint), colours.warning)
