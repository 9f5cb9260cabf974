"""Changing the order of activities on their resources, and keeping the graph's own order in step."""

from majorant.engines.jit import step
from majorant.engines.tabu.graph import Graph, Integers, Side
from majorant.engines.tabu.paths import activity_at


@step
def position_of(graph: Graph, hold: int) -> int:
    position: int = graph.places[hold if graph.plain else graph.places[hold].owner].position
    return position


@step
def hold_on(graph: Graph, activity: int, resource: int) -> int:
    """The node by which an activity holds a resource, or -1."""
    hold = activity
    while hold >= 0 and graph.places[hold].resource != resource:
        hold = graph.places[hold].next_hold
    return hold


@step
def take_mode(graph: Graph, activity: int, mode: int) -> None:
    """Give an activity a mode's duration, margins and resources. Its holds must be lifted, and stay so."""
    early, late = graph.early.nodes, graph.late.nodes
    graph.places[activity].mode = mode
    early[activity].duration = late[activity].duration = graph.modes[mode].duration
    early[activity].margin, late[activity].margin = graph.early.margins[mode], graph.late.margins[mode]
    hold, use = activity, graph.modes[mode].first_use
    while hold >= 0:
        graph.places[hold].resource = graph.uses[use] if use < graph.modes[mode].end_use else graph.origin
        early[hold].neighbour = late[hold].neighbour = graph.origin
        hold, use = graph.places[hold].next_hold, use + 1


@step
def lift(graph: Graph, hold: int) -> None:
    """Take a hold out of its resource's ring. It remembers its neighbours."""
    before, after = graph.early.nodes[hold].neighbour, graph.late.nodes[hold].neighbour
    graph.late.nodes[before].neighbour, graph.early.nodes[after].neighbour = after, before


@step
def insert(graph: Graph, hold: int, before: int) -> None:
    early, late = graph.early.nodes, graph.late.nodes
    after = late[before].neighbour
    early[hold].neighbour, late[hold].neighbour = before, after
    late[before].neighbour = early[after].neighbour = hold


@step
def settle(graph: Graph, hold: int, near: int) -> None:
    """Put a lifted hold where its activity's position says, looking from the node `near` in the same ring."""
    position = position_of(graph, hold)
    while position_of(graph, near) > position:
        near = graph.early.nodes[near].neighbour
    while 0 <= position_of(graph, graph.late.nodes[near].neighbour) < position:
        near = graph.late.nodes[near].neighbour
    insert(graph, hold, near)


@step
def _follows_dragged(graph: Graph, behind: Side, activity: int) -> int:
    places, node = graph.places, behind.nodes[activity]
    dragged: int = places[node.link].dragged
    if graph.plain:
        return dragged | int(places[node.neighbour].dragged)
    for index in range(behind.spans[activity].rest, behind.spans[activity].end):
        dragged |= places[behind.arcs[index].other].dragged
    hold = activity
    while hold >= 0:
        dragged |= places[places[behind.nodes[hold].neighbour].owner].dragged
        hold = places[hold].next_hold
    return dragged


@step
def carry(graph: Graph, activity: int, target: int, spare: Integers) -> bool:
    """Take an activity just past `target` in the graph's order, with all between them that must follow it.

    If the target itself must follow, the move would close a cycle: nothing changes and the answer is false.
    """
    places, order = graph.places, graph.order
    first, last = places[activity].position, places[target].position
    direction, count = 1 if last > first else -1, abs(last - first) + 1
    behind = graph.early if last > first else graph.late
    places[activity].dragged = 1
    for offset in range(1, count):
        passed = activity_at(graph, first + offset * direction)
        places[passed].dragged = _follows_dragged(graph, behind, passed)
    if places[target].dragged:
        for offset in range(count):
            places[activity_at(graph, first + offset * direction)].dragged = 0
        return False

    free, waiting = first, 0
    for offset in range(count):  # both outcomes are written, because a branch here could not be predicted
        passed = activity_at(graph, first + offset * direction)
        dragged = places[passed].dragged
        order[free] = spare[waiting] = passed
        places[passed].position, places[passed].dragged = free, 0
        waiting += dragged
        free += (1 - dragged) * direction
    for index in range(waiting):
        order[free], places[spare[index]].position = spare[index], free
        free += direction
    return True
