"""Moves within a critical block: a run of the critical path on one resource.

These are the moves to and from a block's ends (N7 of Zhang, Li, Guan and Rao), each valued by the longest path
through the activities that it shifts (Balas and Vazacopoulos). Running maxima make each value a constant cost.
"""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import step
from majorant.engines.tabu.graph import Graph, Integers, Records, Side
from majorant.engines.tabu.orders import carry, hold_on, lift, position_of, settle
from majorant.engines.tabu.paths import linked_reach

SHIFT = -1
MOVE = np.dtype(
    [
        ("source", "i4"),  # the index on the path of the activity that moves
        ("target", "i4"),  # for a shift, the index that it passes last; else the hold that it comes after
        ("mode", "i8"),  # the mode that it changes to, or `SHIFT`
    ]
)


class Moves(NamedTuple):
    values: Integers
    details: Records


@step
def add_move(moves: Moves, count: int, value: int, source: int, target: int, mode: int) -> int:
    move = moves.details[count]
    moves.values[count], move.source, move.target, move.mode = value, source, target, mode
    return count + 1


@step
def _shares(graph: Graph, side: Side, hold: int, resource: int) -> bool:
    """Whether a hold's neighbour is on `resource` too, so that passing it there means passing it here."""
    other = graph.places[side.nodes[hold].neighbour].owner
    return other < len(graph.order) and hold_on(graph, other, resource) >= 0


@step
def _reach_off(graph: Graph, side: Side, activity: int, resource: int) -> tuple[int, int]:
    """What an activity waits for wherever it is on `resource`, and the activity that matters most."""
    reach, cause = linked_reach(graph, side, activity)
    hold = -1 if graph.plain else activity
    while hold >= 0:
        other = side.nodes[hold].neighbour
        if side.nodes[other].reach > reach and not _shares(graph, side, hold, resource):
            reach, cause = side.nodes[other].reach, graph.places[other].owner
        hold = graph.places[hold].next_hold
    return reach, cause


@step
def _neighbour_reach(graph: Graph, side: Side, activity: int, resource: int) -> int:
    hold = activity if graph.plain else hold_on(graph, activity, resource)
    reach: int = side.nodes[side.nodes[hold].neighbour].reach
    return reach


@step
def _list_at_end(
    graph: Graph, path: Records, end: int, other_end: int, ends_path: bool, moves: Moves, count: int
) -> int:
    """List the moves of the activity at one end into its block, and of each of the others to that end."""
    direction, near, far = (1, graph.early, graph.late) if end < other_end else (-1, graph.late, graph.early)
    resource, leader = path[min(end, other_end)].joint, path[end].activity
    entrance = _neighbour_reach(graph, near, leader, resource)
    # Where the path ends, only an activity that could begin sooner than the leader is worth putting first.
    to_beat = near.nodes[leader].reach - near.nodes[leader].duration if ends_path else np.iinfo(np.int64).max
    if entrance >= to_beat:
        return count
    leader_in, leader_out = _reach_off(graph, near, leader, resource)[0], _reach_off(graph, far, leader, resource)[0]
    leader_duration = near.nodes[leader].duration
    may_yield = near.nodes[path[end + direction].activity].margin < to_beat

    # The activities that the leader has passed: when they finish, and the longest path that leaves them.
    passed_finish, passed_longest = entrance, 0
    # Those that another would pass: their work, their finish by their own heads, and the longest paths that leave
    # them, from their start and from their own heads.
    work, own_finish = leader_duration, leader_in + leader_duration
    from_start, own_longest = work + leader_out, own_finish + leader_out
    for offset in range(1, abs(other_end - end) + 1):
        index = end + offset * direction
        activity = path[index].activity
        head, tail = _reach_off(graph, near, activity, resource)[0], _reach_off(graph, far, activity, resource)[0]
        duration, beyond = near.nodes[activity].duration, _neighbour_reach(graph, far, activity, resource)

        passed_finish = max(passed_finish, head) + duration
        passed_longest = max(passed_longest, passed_finish + tail)
        if may_yield:
            through_leader = max(passed_finish, leader_in) + leader_duration + max(beyond, leader_out)
            count = add_move(moves, count, max(passed_longest, through_leader), end, index, SHIFT)
        if offset > 1 and near.nodes[activity].margin < to_beat:
            finish = max(entrance, head) + duration
            value = max(finish + max(tail, from_start, work + beyond), own_longest, own_finish + beyond)
            count = add_move(moves, count, value, index, end, SHIFT)

        work, own_finish = work + duration, max(own_finish, head) + duration
        from_start, own_longest = max(from_start, work + tail), max(own_longest, own_finish + tail)
    return count


@step
def list_shifts(graph: Graph, path: Records, first: int, last: int, moves: Moves) -> int:
    count, front = 0, first
    while front < last:
        back = front + 1
        if path[front].joint != graph.origin:
            while path[back].joint == path[front].joint:
                back += 1
            listed = count
            count = _list_at_end(graph, path, front, back, front == first, moves, count)
            if back > front + 1 or count == listed:
                count = _list_at_end(graph, path, back, front, back == last, moves, count)
        front = back
    return count


@step
def looks_cyclic(graph: Graph, path: Records, source: int, target: int) -> bool:
    """Whether heads and tails leave room for a path from the moving activity to the last that it passes."""
    direction, behind, ahead = (1, graph.early, graph.late) if source < target else (-1, graph.late, graph.early)
    follower = _reach_off(graph, ahead, path[source].activity, path[min(source, target)].joint)[1]
    passed = path[target].activity
    if follower == passed:
        return True
    if follower == graph.origin or (position_of(graph, passed) - position_of(graph, follower)) * direction < 0:
        return False
    ends_in_time: bool = behind.nodes[follower].reach <= behind.nodes[passed].reach - behind.nodes[passed].duration
    return ends_in_time and ahead.nodes[passed].reach <= ahead.nodes[follower].reach - ahead.nodes[follower].duration


@step
def shift(graph: Graph, path: Records, source: int, target: int, lifted: Integers, spare: Integers) -> bool:
    """Move an activity within its block, unless that would close a cycle."""
    activity, resource = path[source].activity, path[min(source, target)].joint
    ahead = graph.late if source < target else graph.early
    count, hold = 0, activity
    while hold >= 0:
        if graph.plain or _shares(graph, ahead, hold, resource):
            lift(graph, hold)
            lifted[count] = hold
            count += 1
        hold = graph.places[hold].next_hold
    done = carry(graph, activity, path[target].activity, spare)
    for index in range(count):
        settle(graph, lifted[index], graph.early.nodes[lifted[index]].neighbour)
    return done
