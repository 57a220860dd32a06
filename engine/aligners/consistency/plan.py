"""Cutting a guide tree into joins: sets of clades that are compared all against all, and aligned in one go.

A few sequences are one join. A larger family is up to two dozen clades at the top, each of which is a smaller join of
its own, so the work grows in step with the number of sequences. Close relatives are joined first even where there
would be room for all, since their profile tells more than they do one by one.
"""

from collections.abc import Container
from typing import NamedTuple

import numpy as np

from ...model.tree import Tree
from .clades import splits_of

# The fewest and the most members of the top join and of the others, and the DP cells that decide in between.
TOP_MEMBERS, TOP_CELLS = (8, 24), 120_000_000
LOWER_MEMBERS, LOWER_CELLS = (4, 8), 800_000_000
CLOSE_RELATIVES = 0.75  # clades below this share of the tree's height enter the top join as profiles


class Join(NamedTuple):
    """Clades that are aligned with each other in one go."""

    node: int  # of the tree; the result is known by this number
    members: list[int]  # nodes too: rows, or the results of earlier joins


def plan_joins(tree: Tree, lengths: np.ndarray, aligned: Container[int] = ()) -> list[list[Join]]:
    """The joins in rounds, each of which needs only earlier rounds. The last round is the top join alone.

    The clades that are `aligned` already stay whole.
    """

    def join_of(node: int, fewest: int, most: int) -> Join:
        members = [node]
        for clade in splits_of(tree, node, aligned):
            close = tree.height(clade) < CLOSE_RELATIVES * tree.height(tree.root)
            if len(members) >= (fewest if close else most):
                break
            members.remove(clade)
            members += tree.children[clade - tree.size]
        return Join(node, sorted(members))

    lower = int(np.clip(2 * LOWER_CELLS / _pair_cells(lengths) / tree.size, *LOWER_MEMBERS))
    joins = [join_of(tree.root, TOP_MEMBERS[0], top_members(lengths))]
    for join in joins:  # grows meanwhile
        joins += [join_of(node, lower, lower) for node in join.members if node >= tree.size and node not in aligned]
    round_of: dict[int, int] = {}
    rounds: dict[int, list[Join]] = {}
    for join in reversed(joins):
        round_of[join.node] = 1 + max(round_of.get(member, 0) for member in join.members)
        rounds.setdefault(round_of[join.node], []).append(join)
    return [rounds[number] for number in sorted(rounds)]


def top_members(lengths: np.ndarray) -> int:
    """The most sequences of such lengths that are ever compared all against all."""
    return int(np.clip((2 * TOP_CELLS / _pair_cells(lengths)) ** 0.5, *TOP_MEMBERS))


def _pair_cells(lengths: np.ndarray) -> float:
    return max(float(np.mean(np.square(lengths, dtype=float))), 1.0)
