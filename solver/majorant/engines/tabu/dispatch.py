"""A schedule from priorities: whenever a resource is free, it starts the most urgent activity that is ready."""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import kernel, step
from majorant.engines.tabu.graph import Graph, Integers, Records
from majorant.engines.tabu.orders import take_mode
from majorant.engines.tabu.paths import linked_reach

# By node. Activities and resources wait in skew heaps, which need no room of their own.
TICKET = np.dtype(
    [
        ("key", "i8"),
        ("left", "i4"),
        ("right", "i4"),
        ("unmet", "i4"),  # an activity's links from activities that have not started
        ("queue", "i4"),  # a resource's heap of ready activities
        ("called", "i8"),  # whether a resource is among the events
        ("free", "i8"),  # when a resource's running activity finishes
        ("booked", "i8"),  # when all that is queued for it would finish
        ("work", "i8"),  # all that it has yet to start
    ]
)


class Rule(NamedTuple):
    ranks: Integers  # by activity: the lower goes first
    choose_modes: bool  # else they are given
    deadline: int  # give up once a resource's work or an activity's tail can no longer end by then
    tails: Integers  # by activity, with its own duration


class Dispatched(NamedTuple):
    order: Integers
    modes: Integers
    rivals: Integers  # by position: the activity that was next in the queue, or -1


@step
def _meld(tickets: Records, first: int, second: int) -> int:
    root = parent = -1
    while first >= 0 and second >= 0:
        if tickets[second].key < tickets[first].key:
            first, second = second, first
        if parent < 0:
            root = first
        else:
            tickets[parent].left = first
        parent, first = first, tickets[first].right
        tickets[parent].right = tickets[parent].left
    if parent < 0:
        return max(first, second)
    tickets[parent].left = max(first, second)
    return root


@step
def _push(tickets: Records, heap: int, node: int, key: int) -> int:
    tickets[node].key, tickets[node].left, tickets[node].right = key, -1, -1
    return _meld(tickets, heap, node)


@step
def _pop(tickets: Records, heap: int) -> int:
    return _meld(tickets, tickets[heap].left, tickets[heap].right)


@step
def _soonest_mode(graph: Graph, tickets: Records, activity: int, time: int) -> int:
    """The mode that would finish first, with its duration counted twice: a slow one costs others time too."""
    best, least = -1, 0
    for mode in range(graph.places[activity].first_mode, graph.places[activity].end_mode):
        start = max(time, graph.early.margins[mode])
        for use in range(graph.modes[mode].first_use, graph.modes[mode].end_use):
            start = max(start, tickets[graph.uses[use]].booked)
        cost = start + 2 * graph.modes[mode].duration
        if best < 0 or cost < least:
            best, least = mode, cost
    return best


@step
def _announce(graph: Graph, rule: Rule, tickets: Records, events: int, activity: int, time: int) -> int:
    """Fix the mode of an activity whose links are all met, and note when it is ready."""
    if rule.choose_modes:
        graph.early.nodes[activity].margin = 0
        head = max(time, linked_reach(graph, graph.early, activity)[0])
        take_mode(graph, activity, _soonest_mode(graph, tickets, activity, head))
    ready = max(time, linked_reach(graph, graph.early, activity)[0])
    mode = graph.modes[graph.places[activity].mode]
    for use in range(mode.first_use, mode.end_use):
        resource = tickets[graph.uses[use]]
        resource.booked = max(resource.booked, ready) + mode.duration
    return _push(tickets, events, activity, 2 * ready)


@step
def _call(tickets: Records, events: int, resource: int, time: int) -> int:
    """Have a resource look at its queue once it is free, after all that arrives at that time."""
    if tickets[resource].called or tickets[resource].queue < 0:
        return events
    tickets[resource].called = True
    return _push(tickets, events, resource, 2 * max(time, tickets[resource].free) + 1)


@step
def _last_free(graph: Graph, tickets: Records, activity: int) -> int:
    """Which of an activity's resources is free last. The origin if it holds none."""
    last: int = graph.places[activity].resource
    mode = graph.modes[graph.places[activity].mode]
    for use in range(mode.first_use, mode.end_use):
        if tickets[graph.uses[use]].free > tickets[last].free:
            last = graph.uses[use]
    return last


@step
def _start(graph: Graph, tickets: Records, activity: int, time: int) -> None:
    mode = graph.modes[graph.places[activity].mode]
    graph.early.nodes[activity].reach = time + mode.duration
    for use in range(mode.first_use, mode.end_use):
        resource = tickets[graph.uses[use]]
        resource.free, resource.work = time + mode.duration, resource.work - mode.duration


@step
def _most_work(graph: Graph, tickets: Records) -> int:
    most = 0
    for resource in range(graph.first_resource, graph.origin):
        most = max(most, tickets[resource].work)
    return most


@step
def _reset(graph: Graph, tickets: Records, modes: Integers) -> None:
    for resource in range(graph.first_resource, graph.origin + 1):
        ticket = tickets[resource]
        ticket.queue, ticket.called, ticket.free, ticket.booked, ticket.work = -1, False, 0, 0, 0
    for activity in range(len(modes)):
        take_mode(graph, activity, modes[activity])
        tickets[activity].unmet = graph.early.spans[activity].end - graph.early.spans[activity].first
        mode = graph.modes[modes[activity]]
        for use in range(mode.first_use, mode.end_use):
            tickets[graph.uses[use]].work += mode.duration


@kernel
def dispatch(graph: Graph, rule: Rule, tickets: Records, result: Dispatched, halt: Integers) -> int:
    """Returns how many activities it placed: all, unless it missed the deadline or was halted."""
    count, events, placed = len(graph.order), -1, 0
    _reset(graph, tickets, result.modes)
    for activity in range(count):
        if not tickets[activity].unmet:
            events = _announce(graph, rule, tickets, events, activity, 0)
    most_work = _most_work(graph, tickets)
    while events >= 0 and not halt[0]:
        node, time = events, tickets[events].key >> 1
        events, activity = _pop(tickets, events), node
        if node >= count:
            activity, tickets[node].called = tickets[node].queue, False
            if tickets[node].free > time:
                events = _call(tickets, events, node, time)
                continue
            tickets[node].queue = _pop(tickets, activity)
        if time + most_work > rule.deadline:  # the figure is stale, and only ever falls
            most_work = _most_work(graph, tickets)
        if time + max(most_work, rule.tails[activity]) > rule.deadline:
            break
        resource = _last_free(graph, tickets, activity)
        if resource != graph.origin and (node < count or tickets[resource].free > time):
            tickets[resource].queue = _push(tickets, tickets[resource].queue, activity, rule.ranks[activity])
            events = _call(tickets, events, resource, time)
        else:
            _start(graph, tickets, activity, time)
            result.order[placed], result.modes[activity] = activity, graph.places[activity].mode
            result.rivals[placed] = tickets[node].queue if node >= count else -1
            placed += 1
            for index in range(graph.late.spans[activity].first, graph.late.spans[activity].end):
                follower = graph.late.arcs[index].other
                tickets[follower].unmet -= 1
                if not tickets[follower].unmet:
                    events = _announce(graph, rule, tickets, events, follower, time)
        if node >= count:
            events = _call(tickets, events, node, time)
    return placed
