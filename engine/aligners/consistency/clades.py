"""Dividing a tree into clades, and the profiles of a family's main ones."""

from collections.abc import Container
from heapq import heappop, heappush

import numpy as np

from ...evidence.profiles import Profile, profile_of
from ...evidence.symbols import Spelling
from ...model.tree import Tree


def clades_of(tree: Tree, node: int, most: int, whole: Container[int] = ()) -> list[int]:
    """Up to `most` clades that make up `node`, by splitting the most diverse in turn, but no `whole` one."""
    finished: list[int] = []
    clades = [(0.0, node)]
    while clades and len(finished) + len(clades) < most:
        for child in tree.children[heappop(clades)[1] - tree.size]:
            if child < tree.size or child in whole:
                finished.append(child)
            else:
                heappush(clades, (-tree.height(child), child))
    return sorted(finished + [clade for _, clade in clades])


def clade_profiles(spelling: Spelling, filled: np.ndarray, tree: Tree, count: int) -> list[Profile]:
    """Up to `count` profiles of an alignment: one of all its rows, and one of each of its largest clades."""
    clades = sorted(clades_of(tree, tree.root, 3 * count), key=lambda clade: -tree.leaf_counts[clade])
    profiles = []
    for rows in map(tree.leaves, [tree.root, *clades][:count]):
        part = spelling.of_rows(rows)
        profiles.append(profile_of(part.cells(filled[rows]), spelling.kind, part.flanks()))
    return profiles
