"""A first schedule by a priority rule: whenever a contour falls free, the most urgent ready activity takes it."""

from collections import defaultdict
from heapq import heappop, heappush

from majorant.problem.following import Guide, follow
from majorant.problem.instance import LONG_AGO, Instance, Mode, shortest
from majorant.problem.timetable import Timetable

# Very many different queues for one contour would be quadratic, so a queue is passed over only so often.
LEAST_PATIENCE = 24
PASSES_IN_ALL = 500_000

Contours = tuple[tuple[int, ...], ...]  # for each mode of an activity, the contours that it needs
_ARRIVAL, _TURN = 0, 1


def by_priority_rule(instance: Instance) -> Timetable:
    table = _dispatch(instance)
    if table.usage or instance.pins or instance.stocks or instance.max_lags:
        return follow(instance, Guide(table.start, table.finish, table.mode))
    return table


def _dispatch(instance: Instance) -> Timetable:
    """Activities that need the same contours wait in one queue, and only its head is looked at."""
    table, graph = Timetable(instance), instance.graph
    deadline = _latest_starts(instance)
    waiting = {node: sum(table.start[arc.source] == LONG_AGO for arc in graph.into[node]) for node in instance.free}
    queues: dict[Contours, list[tuple[int, int]]] = defaultdict(list)
    passed_over: dict[Contours, int] = defaultdict(int)
    events: list[tuple[int, int, int, int]] = []
    needs = contours_needed(instance)
    patience = max(LEAST_PATIENCE, PASSES_IN_ALL // max(len(waiting), 1))

    def arrive(node: int) -> None:
        mode = instance.modes[node][0]
        ready, _ = table.ready(node, Mode(mode.duration, mode.release, (), mode.calendar), table.bounds(node))
        if mode.calendar:
            ready, _ = mode.calendar.first_fit(ready, 0)
        heappush(events, (ready, _ARRIVAL, deadline[node], node))

    for node, count in waiting.items():
        if not count:
            arrive(node)
    while events:
        time, kind, urgency, node = heappop(events)
        contours = needs[id(instance.modes[node])]
        queue = queues[contours]
        if kind == _ARRIVAL:
            heappush(queue, (urgency, node))
            if queue[0][1] == node:
                heappush(events, (time, _TURN, urgency, node))
            continue
        if not queue or queue[0][1] != node:
            continue
        free = min(max([time, *(table.free_at[contour] for contour in mode)]) for mode in contours)
        if free > time and passed_over[contours] < patience:
            passed_over[contours] += 1
            heappush(events, (free, _TURN, urgency, node))
            continue
        heappop(queue)
        passed_over[contours] = 0
        table.put(node, table.best_slot(node, table.bounds(node)))
        if queue:
            heappush(events, (time, _TURN, *queue[0]))
        for arc in graph.out_of[node]:
            if arc.target in waiting:
                waiting[arc.target] -= 1
                if not waiting[arc.target]:
                    arrive(arc.target)
    return table


def contours_needed(instance: Instance) -> dict[int, Contours]:
    """By the identity of an activity's modes, which like activities share."""
    supplies, distinct = instance.supplies, {id(modes): modes for modes in instance.modes}
    return {
        key: tuple(tuple(resource for resource, _ in mode.uses if supplies[resource].capacity == 1) for mode in modes)
        for key, modes in distinct.items()
    }


def _latest_starts(instance: Instance) -> list[int]:
    """Roughly, by links alone and against an end far away, so that whatever leads to a pin or due date goes first."""
    far = 1 << 62
    latest = [2 * far] * len(instance.modes)
    durations = [shortest(modes).duration for modes in instance.modes]
    for node in reversed(instance.free):
        duration = durations[node]
        start = instance.dues.get(node, far - instance.tails[node]) - duration
        for arc in instance.graph.out_of[node]:
            bound = latest[arc.target] + arc.to_finish * durations[arc.target] - arc.lag - arc.from_finish * duration
            start = min(start, bound)
        latest[node] = min(start, instance.pins[node] - far) if node in instance.pins else start
    return latest
