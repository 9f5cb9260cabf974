"""Moves of a critical activity to another mode, at its best place there (Mastrolilli and Gambardella)."""

from majorant.engines.jit import step
from majorant.engines.tabu.graph import Graph, Integers, Records
from majorant.engines.tabu.orders import carry, hold_on, lift, position_of, settle, take_mode
from majorant.engines.tabu.paths import linked_reach
from majorant.engines.tabu.shifts import Moves, add_move
from majorant.engines.tabu.window import Window, is_inside
from majorant.model.timeline import FOREVER


@step
def _last_done_by(graph: Graph, window: Window, resource: int, time: int, now: int) -> int:
    """The resource's last holder to finish by `time`, or its gate. Times along a path are close, hence the cursor."""
    early, late = graph.early.nodes, graph.late.nodes
    ring = window.rings[resource - graph.first_resource]
    hold: int = ring.cursor if ring.cursor_since == now else ring.gate
    while hold != ring.gate and early[hold].reach > time:
        hold = early[hold].neighbour
    while early[late[hold].neighbour].reach <= time and is_inside(graph, window, late[hold].neighbour):
        hold = late[hold].neighbour
    ring.cursor, ring.cursor_since = hold, now
    return hold


@step
def _best_place(
    graph: Graph, window: Window, activity: int, resource: int, head: int, tail: int, now: int
) -> tuple[int, int]:
    """The least head plus tail that the activity can have on a resource, and the holder that it then follows."""
    early, late = graph.early.nodes, graph.late.nodes
    own = -1 if graph.plain else hold_on(graph, activity, resource)
    own = activity if graph.places[activity].resource == resource else own
    before = _last_done_by(graph, window, resource, head, now)
    if before == own:
        before = early[before].neighbour
    least, best = 2 * FOREVER, before
    while True:
        after = late[before].neighbour
        if after == own:
            after = late[after].neighbour
        length = max(head, early[before].reach) + max(tail, late[after].reach)
        if length < least:
            least, best = length, before
        if late[after].reach <= tail or not is_inside(graph, window, after):
            return least, best
        before = after


@step
def list_reassignments(
    graph: Graph, window: Window, path: Records, first: int, last: int, now: int, moves: Moves, count: int
) -> int:
    for index in range(first, last + 1):
        activity = path[index].activity
        place = graph.places[activity]
        if place.end_mode - place.first_mode == 1:
            continue
        early, late = graph.early.nodes[activity], graph.late.nodes[activity]
        release, early.margin = early.margin, 0
        head, tail = linked_reach(graph, graph.early, activity)[0], linked_reach(graph, graph.late, activity)[0]
        early.margin = release
        closed_up = graph.early.nodes[early.neighbour].reach + graph.late.nodes[late.neighbour].reach
        for mode in range(place.first_mode, place.end_mode):
            if mode == place.mode:
                continue
            start = max(head, graph.early.margins[mode])
            longest, before = start + tail, graph.origin
            for use in range(graph.modes[mode].first_use, graph.modes[mode].end_use):
                length, holder = _best_place(graph, window, activity, graph.uses[use], start, tail, now)
                if length >= longest:
                    longest, before = length, holder
            count = add_move(moves, count, max(longest + graph.modes[mode].duration, closed_up), index, before, mode)
    return count


@step
def reassign(graph: Graph, window: Window, activity: int, mode: int, before: int, spare: Integers) -> tuple[bool, int]:
    """Change an activity's mode and put it after the holder `before`, unless that would close a cycle.

    Returns whether it did, and the furthest position that changed.
    """
    places = graph.places
    hold = activity
    while hold >= 0:
        lift(graph, hold)
        hold = places[hold].next_hold
    after, position = graph.late.nodes[before].neighbour, places[activity].position
    target = before if position_of(graph, before) > position else after
    is_in_place = target == after and not 0 <= position_of(graph, after) < position
    reached = position if is_in_place else position_of(graph, target)
    done = is_in_place or carry(graph, activity, places[target].owner, spare)
    take_mode(graph, activity, mode if done else places[activity].mode)
    hold = activity
    while hold >= 0 and places[hold].resource != graph.origin:
        settle(graph, hold, window.rings[places[hold].resource - graph.first_resource].gate)
        hold = places[hold].next_hold
    return done, reached
