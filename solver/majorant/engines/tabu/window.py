"""A stretch of the graph's order in which the search may move, and a critical path through it.

Heads before a window and tails after it cannot change, so a move costs the window's size and not the plan's.
"""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import step
from majorant.engines.randomness import RandomState, below
from majorant.engines.tabu.graph import Graph, Integers, Records, Side
from majorant.engines.tabu.orders import position_of
from majorant.engines.tabu.paths import gap

# By resource: its last holder before the window, and where the latest look along it stopped.
RING = np.dtype([("gate", "u4"), ("cursor", "u4"), ("cursor_since", "i8")])
STOP = np.dtype(
    [
        ("activity", "u4"),
        ("joint", "u4"),  # the resource that joins it to the next on the path; the origin for a link
    ]
)


class Window(NamedTuple):
    low: int
    high: int  # the position after its last
    rings: Records
    entries: Integers  # every path through the window has one of these: activities from the front, gates from the back


@step
def is_inside(graph: Graph, window: Window, hold: int) -> bool:
    position = position_of(graph, hold)
    return (position >= window.low) & (position < window.high)


@step
def _is_entry(graph: Graph, window: Window, activity: int) -> bool:
    early, place = graph.early, graph.places[activity]
    found = not is_inside(graph, window, early.nodes[activity].link)
    for index in range(early.spans[activity].rest, early.spans[activity].end):
        found |= not is_inside(graph, window, early.arcs[index].other)
    for mode in range(place.first_mode, place.end_mode):
        found |= early.margins[mode] > 0
    return found


@step
def open_window(graph: Graph, window: Window) -> tuple[int, int]:
    """Find the gates and the entries, and return how many activities and how many gates are entries."""
    rings, first = window.rings, graph.first_resource
    for index in range(len(rings)):
        rings[index].gate, rings[index].cursor_since = first + index, -1
    for position in range(window.low):
        hold = graph.order[position]
        while hold >= 0 and graph.places[hold].resource != graph.origin:
            rings[graph.places[hold].resource - first].gate = hold
            hold = graph.places[hold].next_hold
    activities = gates = 0
    for position in range(window.low, window.high):
        activity = graph.order[position]
        if _is_entry(graph, window, activity):
            window.entries[activities] = activity
            activities += 1
        place = graph.places[activity]
        for use in range(graph.modes[place.first_mode].first_use, graph.modes[place.end_mode - 1].end_use):
            ring = rings[graph.uses[use] - first]
            if ring.cursor_since < 0 and ring.gate < first:
                gates += 1
                ring.cursor_since, window.entries[-gates] = 0, ring.gate
    return activities, gates


@step
def find_critical(graph: Graph, window: Window, activities: int, gates: int, rng: RandomState) -> tuple[int, int]:
    """The length of the longest path through the window, and an activity on one such path, chosen at random."""
    early, late = graph.early.nodes, graph.late.nodes
    longest, critical, ties = -1, 0, 0
    for index in range(-gates, activities):
        entry = window.entries[index]
        if index < 0:
            after = late[entry].neighbour
            length, entry = early[entry].reach + late[after].reach, graph.places[after].owner
        else:
            length = early[entry].reach + late[entry].reach - late[entry].duration
        if length >= longest:
            ties = ties + 1 if length == longest else 1
            if ties == 1 or below(rng, ties) == 0:
                longest, critical = length, entry
    return longest, critical


@step
def _next_critical(graph: Graph, window: Window, side: Side, activity: int, rng: RandomState) -> tuple[int, int]:
    """An activity in the window that this one waits for, or the origin; and the resource that joins them."""
    nodes, node = side.nodes, side.nodes[activity]
    wait = node.reach - node.duration
    found, joint, ties = graph.origin, graph.origin, 0
    if graph.plain:  # the usual case, with no branch that could be mispredicted
        by_link = (nodes[node.link].reach == wait) & is_inside(graph, window, node.link)
        by_resource = (nodes[node.neighbour].reach == wait) & is_inside(graph, window, node.neighbour)
        if by_link != by_resource:
            resource = graph.places[activity].resource
            return node.neighbour if by_resource else node.link, resource if by_resource else graph.origin
    if nodes[node.link].reach == wait and is_inside(graph, window, node.link):
        found, ties = node.link, 1
    if not graph.plain:
        for index in range(side.spans[activity].rest, side.spans[activity].end):
            other = side.arcs[index].other
            if nodes[other].reach + gap(side, activity, index) == wait and is_inside(graph, window, other):
                ties += 1
                if ties == 1 or below(rng, ties) == 0:
                    found = other
    hold = activity
    while hold >= 0:
        other = nodes[hold].neighbour
        if nodes[other].reach == wait and is_inside(graph, window, other):
            ties += 1
            if ties == 1 or below(rng, ties) == 0:
                found, joint = other if graph.plain else graph.places[other].owner, graph.places[hold].resource
        hold = -1 if graph.plain else graph.places[hold].next_hold
    return found, joint


@step
def trace(graph: Graph, window: Window, critical: int, path: Records, rng: RandomState) -> tuple[int, int]:
    """Write a critical path outwards from the middle of `path`, and return its first and last index."""
    first = last = len(path) // 2
    path[first].activity = critical
    while True:
        activity, joint = _next_critical(graph, window, graph.early, path[first].activity, rng)
        if activity == graph.origin:
            break
        first -= 1
        path[first].activity, path[first].joint = activity, joint
    activity = critical
    while True:
        activity, path[last].joint = _next_critical(graph, window, graph.late, activity, rng)
        if activity == graph.origin:
            return first, last
        last += 1
        path[last].activity = activity
