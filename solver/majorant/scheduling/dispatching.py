"""A first schedule by a priority rule: whenever a contour falls free, the most urgent ready activity takes it."""

from collections import defaultdict
from collections.abc import Mapping
from heapq import heappop, heappush

from majorant.plan import Micros
from majorant.scheduling.actuals import Actual
from majorant.scheduling.network import Network, Way
from majorant.scheduling.timetable import Timetable

# Very many different queues for one contour would be quadratic, so a queue is passed over only so often.
LEAST_PATIENCE = 24
PASSES_IN_ALL = 500_000

Contours = tuple[tuple[int, ...], ...]  # for each way of an activity, the contours that it needs
_ARRIVAL, _TURN = 0, 1


def dispatch(network: Network, actuals: Mapping[int, Actual]) -> Timetable:
    """Activities that need the same contours wait in one queue, and only its head is looked at."""
    table = Timetable(network, actuals)
    deadline = _latest_starts(network)
    waiting = [sum(tie.source not in actuals for tie in ties) for ties in network.incoming]
    queues: dict[Contours, list[tuple[Micros, int]]] = defaultdict(list)
    passed_over: dict[Contours, int] = defaultdict(int)
    events: list[tuple[Micros, int, Micros, int]] = []
    needs = _contours_needed(network)
    patience = max(LEAST_PATIENCE, PASSES_IN_ALL // max(network.count, 1))

    def arrive(node: int) -> None:
        way = network.ways[node][0]
        ready, _ = table.ready(node, Way(way.duration, (), (), way.timeline), table.bounds(node))
        if way.timeline:
            ready = way.timeline.opening(way.timeline.worked(ready))
        heappush(events, (ready, _ARRIVAL, deadline[node], node))

    for node, count in enumerate(waiting):
        if not count and node not in actuals:
            arrive(node)
    while events:
        time, kind, urgency, node = heappop(events)
        contours = needs[node]
        queue = queues[contours]
        if kind == _ARRIVAL:
            heappush(queue, (urgency, node))
            if queue[0][1] == node:
                heappush(events, (time, _TURN, urgency, node))
            continue
        if not queue or queue[0][1] != node:
            continue
        free = min(max([time, *(table.free_at[contour] for contour in way)]) for way in contours)
        if free > time and passed_over[contours] < patience:
            passed_over[contours] += 1
            heappush(events, (free, _TURN, urgency, node))
            continue
        heappop(queue)
        passed_over[contours] = 0
        table.put(node, table.best_slot(node))
        if queue:
            heappush(events, (time, _TURN, *queue[0]))
        for tie in network.outgoing[node]:
            waiting[tie.target] -= 1
            if not waiting[tie.target] and tie.target not in actuals:
                arrive(tie.target)
    return table


def _contours_needed(network: Network) -> list[Contours]:
    known: dict[int, Contours] = {}
    for ways in network.ways:
        if id(ways) not in known:
            known[id(ways)] = tuple(tuple(r for r, _ in way.uses if network.capacity[r] == 1) for way in ways)
    return [known[id(ways)] for ways in network.ways]


def _latest_starts(network: Network) -> list[Micros]:
    """Roughly, by links alone and against an end far away, so that whatever leads to a pin or due date goes first."""
    far = 1 << 62
    latest = [far] * len(network.activities)
    durations = [ways[0].duration if len(ways) == 1 else min(way.duration for way in ways) for ways in network.ways]
    for node in reversed(network.topological):
        activity, duration = network.activities[node], durations[node]
        start = (far - activity.tail if activity.due is None else activity.due) - duration
        for tie in network.outgoing[node]:
            bound = latest[tie.target] + tie.to_finish * durations[tie.target] - tie.lag - tie.from_finish * duration
            start = min(start, bound)
        latest[node] = min(start, network.pins[node] - far) if node in network.pins else start
    return latest
