"""Where the branches of a guide tree lie when it is drawn beside rows in any order, some of them hidden."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from ..model.tree import Tree

LEVEL_SHARE = 0.2  # of the width goes by level, so that the forks of identical sequences can be told apart and clicked


class Dendrogram:
    """The coordinates of a tree's nodes beside the lines of the view.

    Arrays are indexed by node. x runs from 0 at the root to 1 at the leaves; y counts lines, from 0 at the top.

    A node with no leaf on show has a y of NaN.
    """

    def __init__(self, tree: Tree, shown: np.ndarray) -> None:
        """`shown` holds the leaf on each line."""
        self._tree = tree
        self._lines = np.full(tree.size, -1)
        self._lines[shown] = np.arange(len(shown))
        ys = np.where(self._lines < 0, np.nan, self._lines + 0.5).tolist()
        heights, levels = [0.0] * tree.size, [0] * tree.size
        spans = [(line, line, 1) if line >= 0 else (tree.size, -1, 0) for line in self._lines.tolist()]
        for (left, right), height in zip(tree.children, tree.heights, strict=True):
            (top, bottom, count), (other_top, other_bottom, other_count) = spans[left], spans[right]
            spans.append((min(top, other_top), max(bottom, other_bottom), count + other_count))
            ys.append((ys[left] + ys[right]) / 2 if count and other_count else ys[left if count else right])
            heights.append(max(height, heights[left], heights[right]))
            levels.append(max(levels[left], levels[right]) + 1)
        tops, bottoms, counts = np.array(spans).T
        self.untangled = bool(((bottoms - tops + 1 == counts) | (counts == 0)).all())  # every clade is a run of lines
        by_height = (1 - LEVEL_SHARE) * np.array(heights) / (heights[-1] or 1)
        self.x = 1 - by_height - LEVEL_SHARE * np.array(levels) / (levels[-1] or 1)
        self.y = np.array(ys)
        self._parents = np.array([*tree.parents[:-1], tree.root])
        self._elbow_x, self._elbow_y = self.x[self._parents], self.y[self._parents]

    def branches(self, top: float, bottom: float) -> np.ndarray:
        """The nodes whose branch can be seen between two heights."""
        low, high = np.minimum(self.y, self._elbow_y), np.maximum(self.y, self._elbow_y)
        return np.flatnonzero((high >= top) & (low <= bottom))

    def elbows(self, nodes: np.ndarray) -> np.ndarray:
        """(x, y, parent's x, parent's y) of each node. Its branch runs across to its parent's x, then up or down."""
        return np.column_stack([self.x[nodes], self.y[nodes], self._elbow_x[nodes], self._elbow_y[nodes]])

    def node_at(self, x: float, y: float, width: float, line_height: float, reach: float) -> int | None:
        """The clade whose branch or fork is nearest to a point, if within `reach` pixels of it."""
        nodes = self.branches(y - reach / line_height, y + reach / line_height)
        if not len(nodes):
            return None
        own_x, own_y, fork_x, fork_y = ((self.elbows(nodes) - (x, y, x, y)) * ((width, line_height) * 2)).T
        across = np.hypot(np.clip(0, fork_x, own_x), own_y)
        upright = np.hypot(fork_x, np.clip(0, np.minimum(own_y, fork_y), np.maximum(own_y, fork_y)))
        if min(across.min(), upright.min()) > reach:
            return None
        if across.min() < upright.min():
            return int(nodes[across.argmin()])
        return int(self._parents[nodes[upright.argmin()]])

    def lines_of(self, node: int) -> np.ndarray:
        """The lines of a clade, from the top."""
        lines = self._lines[self._tree.leaves(node)]
        return np.sort(lines[lines >= 0])

    def within(self, chosen: np.ndarray) -> np.ndarray:
        """For each node, whether all of its lines are among `chosen`."""
        inside = (np.isin(self._lines, chosen) | (self._lines < 0)).tolist()
        for left, right in self._tree.children:
            inside.append(inside[left] and inside[right])
        return np.array(inside)
