import numpy as np

from pinalign.engine.analysis.dendrogram import Dendrogram
from pinalign.engine.model.tree import Tree

TREE = Tree([(0, 2), (1, 3), (4, 5)], [0.0, 0.5, 1.0])  # ((0, 2), (1, 3))


def test_only_an_order_that_keeps_clades_together_is_untangled():
    assert Dendrogram(TREE, np.array([3, 1, 0, 2])).untangled
    assert not Dendrogram(TREE, np.arange(4)).untangled
    assert Dendrogram(TREE, np.array([0, 1, 3])).untangled


def test_hidden_rows_have_no_branch():
    drawn = Dendrogram(TREE, np.array([0, 1, 3]))
    assert drawn.branches(0, 3).tolist() == [0, 1, 3, 4, 5, 6]
    assert drawn.y[[4, 5, 6]].tolist() == [0.5, 2.0, 1.25]
    assert drawn.lines_of(4).tolist() == [0]
    assert drawn.branches(2.2, 3).tolist() == [3]


def test_every_fork_can_be_hit_even_between_identical_rows():
    drawn = Dendrogram(TREE, np.array([0, 2, 1, 3]))
    for node in range(7):
        assert drawn.node_at(drawn.x[node], drawn.y[node] + 0.1, 100, 20, 7) == node
    assert drawn.node_at(0.5, 30, 100, 20, 7) is None
    assert np.flatnonzero(drawn.within(np.array([0, 1, 2]))).tolist() == [0, 1, 2, 4]


def test_a_single_row():
    drawn = Dendrogram(Tree([], []), np.array([0]))
    assert drawn.node_at(1, 0.5, 100, 20, 7) == 0
