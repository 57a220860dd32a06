"""Rooted binary trees over the rows of an alignment."""

from functools import cached_property

import numpy as np

_LEAST_WEIGHT = 0.05  # of the mean, added to each row, so that one of several identical rows still counts


class Tree:
    """Nodes 0 to size - 1 are the rows. Node size + k joins children[k] at heights[k]; children precede parents."""

    def __init__(self, children: list[tuple[int, int]], heights: list[float]) -> None:
        self.children, self.heights = children, heights
        self.size = len(children) + 1
        self.root = 2 * len(children)
        self.parents = [-1] * (self.root + 1)
        self.leaf_counts = [1] * self.size
        for node, (left, right) in enumerate(children, self.size):
            self.parents[left] = self.parents[right] = node
            self.leaf_counts.append(self.leaf_counts[left] + self.leaf_counts[right])

    def height(self, node: int) -> float:
        """How far a node lies above the leaves."""
        return self.heights[node - self.size] if node >= self.size else 0.0

    @cached_property
    def _first_leaves(self) -> list[int]:
        firsts = [0] * (self.root + 1)
        for node in range(self.root, self.size - 1, -1):
            left, right = self.children[node - self.size]
            firsts[left], firsts[right] = firsts[node], firsts[node] + self.leaf_counts[left]
        return firsts

    @cached_property
    def order(self) -> np.ndarray:
        """The rows as the tree would be drawn, so that every clade is a run."""
        return np.argsort(self._first_leaves[: self.size])

    def leaves(self, node: int) -> np.ndarray:
        """The rows under a node."""
        first = self._first_leaves[node]
        return self.order[first : first + self.leaf_counts[node]]

    def subtree(self, node: int) -> "Tree":
        """The tree below a node. Its rows are numbered in the order of `leaves(node)`."""
        merges = [node]
        for merge in merges:  # grows meanwhile
            merges += [child for child in self.children[merge - self.size] if child >= self.size]
        merges.sort()
        numbers = {old: new for new, old in enumerate([*self.leaves(node).tolist(), *merges])}
        children = (self.children[merge - self.size] for merge in merges)
        return Tree([(numbers[left], numbers[right]) for left, right in children], list(map(self.height, merges)))

    def clades_between(self, one: int, other: int) -> tuple[list[int], list[int]]:
        """The nodes above each of two rows, from the row up, that do not hold the other."""
        above_one: list[int] = []
        above_other: list[int] = []
        while one != other:
            if one < other:
                above_one.append(one)
                one = self.parents[one]
            else:
                above_other.append(other)
                other = self.parents[other]
        return above_one, above_other

    @cached_property
    def weights(self) -> np.ndarray:
        """Row weights with mean 1: each branch is shared among the rows below it (Thompson et al. 1994)."""
        shares = [0.0] * (self.root + 1)
        for node in range(self.root - 1, -1, -1):
            parent = self.parents[node]
            shares[node] = shares[parent] + max(self.height(parent) - self.height(node), 0) / self.leaf_counts[node]
        weights = np.array(shares[: self.size])
        weights += _LEAST_WEIGHT * weights.mean() + 1e-9
        return weights / weights.mean()
