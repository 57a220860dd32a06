"""What the user can do with each kind of constraint."""

from typing import assert_never

from ...engine import Apart, Before, Constraint, Lock, Pin, Region
from ...engine.constraints.kinds import as_kind


def is_given_by_stretches(constraint: Constraint) -> bool:
    """Whether its stretches say all about its place, so that it can be moved by dragging or typing them."""
    match as_kind(constraint):
        case Pin() | Region() | Apart() | Before():
            return True
        case Lock():  # it also holds the gaps between its residues
            return False
        case unhandled:
            assert_never(unhandled)
