"""From an order of activities and their modes to times."""

from majorant.engines.jit import kernel, step
from majorant.engines.tabu.graph import Graph, Integers, Side
from majorant.engines.tabu.orders import insert, take_mode
from majorant.engines.tabu.paths import update_reaches


@kernel
def arrange(graph: Graph, order: Integers, modes: Integers, with_resources: bool) -> int:
    """Make the graph stand for a schedule, with all its heads and tails. Returns the finish."""
    count, early, places = len(order), graph.early.nodes, graph.places
    for ring in range(graph.first_resource, graph.origin + 1):
        early[ring].neighbour = graph.late.nodes[ring].neighbour = ring
    for activity in range(count):
        take_mode(graph, activity, modes[activity])
    for position in range(count):
        hold = graph.order[position] = order[position]
        places[hold].position = position
        while with_resources and hold >= 0 and places[hold].resource != graph.origin:
            insert(graph, hold, early[places[hold].resource].neighbour)
            hold = places[hold].next_hold
    update_reaches(graph, graph.early, 0, count, 1)
    update_reaches(graph, graph.late, count - 1, count, -1)
    finish = 0
    for activity in range(count):
        finish = max(finish, graph.late.nodes[activity].reach + early[activity].margin)
    return finish


@kernel
def raise_to_graph(graph: Graph, keys: Integers) -> None:
    """Raise keys until a stable sort by them respects every link, which a lead or an overlap could upset.

    It respects resources too if the graph's order does; otherwise each call comes closer.
    """
    early, places = graph.early, graph.places
    for activity in graph.order:
        _raise_to_links(early, keys, activity)
        hold = activity
        while hold >= 0:
            before = places[early.nodes[hold].neighbour].owner
            if before < len(keys):
                keys[activity] = max(keys[activity], keys[before] + 1)
            hold = places[hold].next_hold
    for activity in range(len(keys)):
        _raise_to_links(early, keys, activity)


@step
def _raise_to_links(early: Side, keys: Integers, activity: int) -> None:
    for index in range(early.spans[activity].first, early.spans[activity].end):
        keys[activity] = max(keys[activity], keys[early.arcs[index].other])
