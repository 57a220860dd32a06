import random
from itertools import permutations, product

import pytest

from pinalign.engine.resolve.max_flow import augment


@pytest.mark.parametrize("seed", range(30))
def test_the_side_left_in_reach_is_a_minimum_cut_also_past_64_bits(seed):
    rng, nodes = random.Random(seed), range(7)
    arcs = [arc for arc in permutations(nodes, 2) if set(arc) != {0, 1} and rng.random() < 0.5]
    capacity = {arc: rng.randint(1, 4) * rng.choice([1, 10**30]) for arc in arcs}
    network = [{} for _ in nodes]
    for tail, head in arcs:
        network[tail][head], network[head][tail] = capacity[tail, head], capacity.get((head, tail), 0)
    beside_sink, came_from, queue = [1 in heads for heads in network], [-1] * 7, [0] * 7
    while not (reached := augment(network, network, nodes, 0, 1, beside_sink, came_from, queue)):
        pass

    def cut(near):
        return sum(capacity[tail, head] for tail, head in arcs if near[tail] and not near[head])

    near = [node in queue[:reached] for node in nodes]
    assert near[:2] == [True, False]
    assert cut(near) == min(cut((True, False, *rest)) for rest in product((False, True), repeat=5))
