"""Longest paths: heads on the early side, tails on the late side."""

import numpy as np

from majorant.engines.jit import step
from majorant.engines.tabu.graph import Graph, Side


@step
def activity_at(graph: Graph, position: int) -> int:
    """An unsigned index spares the test for counting from the end, which is a sixth of the innermost loop."""
    activity: int = graph.order[np.uint32(position)]
    return activity


@step
def gap(side: Side, activity: int, index: int) -> int:
    """The least time that an arc leaves between its earlier activity's finish and its later one's start."""
    arc = side.arcs[np.uint32(index)]
    beside: int = arc.beside_own * side.nodes[activity].duration + arc.beside_other * side.nodes[arc.other].duration
    lag: int = arc.lag
    return lag - beside


@step
def linked_reach(graph: Graph, side: Side, activity: int) -> tuple[int, int]:
    """What an activity waits for if resources are left aside, and the linked activity that matters most."""
    node = side.nodes[activity]
    reach, cause = side.nodes[node.link].reach, node.link
    if not graph.plain:
        for index in range(side.spans[activity].rest, side.spans[activity].end):
            other = side.arcs[np.uint32(index)].other
            bound = side.nodes[other].reach + gap(side, activity, index)
            if bound > reach:
                reach, cause = bound, other
    return max(reach, node.margin), cause


@step
def update_reaches(graph: Graph, side: Side, first: int, count: int, direction: int) -> None:
    """Recompute `count` activities from position `first` on. This is where the search spends its time."""
    nodes = side.nodes
    if graph.plain:
        for offset in range(count):
            node = nodes[activity_at(graph, first + offset * direction)]
            node.reach = max(node.margin, nodes[node.link].reach, nodes[node.neighbour].reach) + node.duration
        return
    has_further_holds = graph.first_resource > len(graph.order)
    for offset in range(count):
        activity = activity_at(graph, first + offset * direction)
        node = nodes[activity]
        reach = max(linked_reach(graph, side, activity)[0], nodes[node.neighbour].reach)
        hold = further = graph.places[activity].next_hold if has_further_holds else -1
        while hold >= 0:
            reach = max(reach, nodes[nodes[hold].neighbour].reach)
            hold = graph.places[hold].next_hold
        node.reach, hold = reach + node.duration, further
        while hold >= 0:
            nodes[hold].reach = node.reach
            hold = graph.places[hold].next_hold
