"""One run of the tabu search: always take the best move that is allowed, and remember the best schedule passed."""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import kernel, step
from majorant.engines.randomness import RandomState, below
from majorant.engines.tabu.graph import Graph, Integers, Records
from majorant.engines.tabu.memory import SLOTS, forbid_mode, forbid_shift_back, is_tabu
from majorant.engines.tabu.paths import update_reaches
from majorant.engines.tabu.reassignments import list_reassignments, reassign
from majorant.engines.tabu.shifts import MOVE, SHIFT, Moves, list_shifts, looks_cyclic, shift
from majorant.engines.tabu.window import RING, STOP, Window, find_critical, is_inside, open_window, trace

_TABU = 1 << 62  # added to a move's value, with a random number, so that such moves come last and in any order
_SPENT = (1 << 63) - 1


class Limits(NamedTuple):
    low: int  # the window
    high: int
    iterations: int
    patience: int  # iterations without a better schedule
    bound: int  # a finish that is good enough
    tenure: int  # a reversed pair stays so for one to two times this many iterations
    mode_tenure: int


class Scratch(NamedTuple):
    path: Records
    moves: Moves
    memory: Integers
    rings: Records
    entries: Integers
    lifted: Integers
    spare: Integers


def new_scratch(graph: Graph) -> Scratch:
    most_moves = 4 * len(graph.order) + len(graph.modes)
    return Scratch(
        path=np.empty(2 * len(graph.order) + 1, STOP),
        moves=Moves(np.empty(most_moves, np.int64), np.empty(most_moves, MOVE)),
        memory=np.empty(SLOTS, np.int32),
        rings=np.empty(graph.origin - graph.first_resource, RING),
        entries=np.empty(graph.origin, np.uint32),
        lifted=np.empty(graph.origin, np.uint32),
        spare=np.empty(most_moves, np.uint32),
    )


@step
def _least(values: Integers, count: int, spare: Integers, rng: RandomState) -> int:
    """The index of one of the least values, or -1 if all are spent."""
    least, ties = _SPENT, 0
    for index in range(count):
        least = min(least, values[index])
    if least == _SPENT:
        return -1
    for index in range(count):
        spare[ties] = index
        ties += values[index] == least
    chosen: int = spare[below(rng, ties)]
    return chosen


@step
def _expiry(now: int, tenure: int, rng: RandomState) -> int:
    return now + tenure + below(rng, tenure + 1)


@step
def _make_best_move(
    graph: Graph, window: Window, limits: Limits, scratch: Scratch, count: int, record: int, now: int, rng: RandomState
) -> tuple[int, int]:
    """Return the first and last position that changed, or -1 if no move can be made."""
    path, values, lifted, spare = scratch.path, scratch.moves.values, scratch.lifted, scratch.spare
    while True:
        index = _least(values, count, spare, rng)
        if index < 0:
            return -1, -1
        move, value = scratch.moves.details[index], values[index]
        source, target, values[index] = move.source, move.target, _SPENT
        if record <= value < _TABU and is_tabu(scratch.memory, path, source, target, move.mode, now):
            values[index] = _TABU + below(rng, 1 << 30)
            continue
        activity = path[source].activity
        place = graph.places[activity]
        position, mode = place.position, place.mode
        if move.mode == SHIFT:
            reached = graph.places[path[target].activity].position
            if looks_cyclic(graph, path, source, target) or not shift(graph, path, source, target, lifted, spare):
                continue
            forbid_shift_back(scratch.memory, path, source, target, _expiry(now, limits.tenure, rng))
            return min(position, reached), max(position, reached)
        done, reached = reassign(graph, window, activity, move.mode, target, spare)
        if done:
            forbid_mode(scratch.memory, activity, mode, _expiry(now, limits.mode_tenure, rng))
            return min(position, reached), max(position, reached)


@kernel
def walk(
    graph: Graph, limits: Limits, scratch: Scratch, order: Integers, modes: Integers, rng: RandomState, halt: Integers
) -> int:
    """Search from the arranged graph until a limit or until `halt` is set, and return the iterations.

    The latest of the best schedules is left in `order` and `modes`.
    """
    low, high, has_choices = limits.low, limits.high, len(graph.modes) > len(order)
    window = Window(low, high, scratch.rings, scratch.entries)
    activities, gates = open_window(graph, window)
    for slot in range(SLOTS):
        scratch.memory[slot] = 0
    record, found, now = _SPENT, 0, 0
    while True:
        length, critical = find_critical(graph, window, activities, gates, rng)
        if length <= record:
            record, found = length, now if length < record else found
            for position in range(low, high):
                order[position] = graph.order[position]
            for position in range(low, high if has_choices else low):
                modes[order[position]] = graph.places[order[position]].mode
        if record <= limits.bound or now >= limits.iterations or now - found >= limits.patience or halt[0]:
            return now
        if not is_inside(graph, window, critical):
            return now
        now += 1
        first, last = trace(graph, window, critical, scratch.path, rng)
        count = list_shifts(graph, scratch.path, first, last, scratch.moves)
        if has_choices:
            count = list_reassignments(graph, window, scratch.path, first, last, now, scratch.moves, count)
        first, last = _make_best_move(graph, window, limits, scratch, count, record, now, rng)
        if first < 0:
            return now
        update_reaches(graph, graph.early, first, high - first, 1)
        update_reaches(graph, graph.late, last, last - low + 1, -1)
