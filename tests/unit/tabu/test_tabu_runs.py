"""A run updates its graph a little at a time. These compare what it ends with to the same schedule timed afresh."""

import numpy as np
import pytest

from majorant.engines.randomness import seeded
from majorant.engines.tabu.graph import build_graph
from majorant.engines.tabu.walk import Limits, new_scratch, walk
from majorant.engines.tabu.workspace import Workspace
from tests.unit.tabu.shops import in_order, job_shop, network

HALT = np.zeros(1, np.uint8)
KINDS = {
    "shop": lambda seed: job_shop(seed, 10, 8),
    "choices": lambda seed: job_shop(seed, 10, 8, choices=3),
    "network": lambda seed: network(seed, 80, 6, choices=1),
    "network with choices": lambda seed: network(seed, 80, 6, choices=3),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("low", "high"), [(0, 80), (0, 40), (20, 65), (45, 80)])
def test_moves_keep_heads_and_order_true_and_stay_in_their_window(kind, low, high):
    moved = 0
    for seed in range(25):
        instance = KINDS[kind](seed)
        workspace = Workspace(build_graph(instance), HALT)
        start, graph = workspace.adopt(in_order(instance)), workspace.graph
        limits = Limits(low, high, iterations=300, patience=300, bound=0, tenure=4, mode_tenure=6)
        moved += walk(graph, limits, new_scratch(graph), start.order.copy(), start.modes.copy(), seeded(seed), HALT)

        order, modes = graph.order.tolist(), (graph.places["mode"][:80] - workspace.first_modes).tolist()
        assert (order[:low], order[high:]) == (start.order[:low].tolist(), start.order[high:].tolist())
        assert all(order.index(arc.source) < order.index(arc.target) for arc in instance.graph.arcs)
        heads, expected = graph.early.nodes["reach"] - graph.early.nodes["duration"], in_order(instance, order, modes)
        assert [heads[each] for each in order[:high]] == [expected.starts[each] for each in order[:high]]
        tails = graph.late.nodes["reach"][order[low:]]
        workspace.evaluate(graph.order.copy(), graph.places["mode"][:80].copy())
        assert tails.tolist() == graph.late.nodes["reach"][order[low:]].tolist()
    assert moved > 1000


def test_adopting_a_schedule_with_overlapping_links_loses_nothing():
    for seed in range(40):
        instance = network(seed, 80, 6)
        given = in_order(instance)
        assert Workspace(build_graph(instance), HALT).adopt(given).starts.tolist() == given.starts, seed
