"""How late each activity may be, through the links and the chosen orders."""

from bisect import bisect_right, insort
from collections.abc import Collection, Iterator
from itertools import pairwise

from majorant.plan import UNLIMITED, Micros
from majorant.scheduling.ties import Tie
from majorant.scheduling.timetable import NOBODY, Timetable
from majorant.scheduling.usage import LONG_AGO

MOST_PASSES = 50


def orders(table: Timetable) -> list[list[int]]:
    """By resource, its nodes in order of start."""
    on: list[list[int]] = [[] for _ in table.network.resources]
    times = list(zip(table.start, table.finish, strict=True))
    for node in sorted(range(table.network.count), key=times.__getitem__):
        for name in table.way[node].names:
            on[table.network.resource_number[name]].append(node)
    return on


def find_floats(table: Timetable, on: list[list[int]], finish: Micros) -> list[Micros]:
    """By activity, in its own working time."""
    network = table.network
    movable = {node for node in range(len(table.start)) if node not in table.actuals or table.actuals[node].running}
    latest_start, latest_finish = latest_times(table, on, finish, movable)
    floats = []
    for node in range(network.count):
        early, late = (table.finish, latest_finish) if node in table.actuals else (table.start, latest_start)
        timeline = table.way[node].timeline or network.own_timeline(node) if late[node] > early[node] else None
        floats.append(
            timeline.worked(late[node]) - timeline.worked(early[node]) if timeline else late[node] - early[node]
        )
    return floats


def critical_path(table: Timetable, finish: Micros) -> list[int]:
    """From whatever ends the plan, back through what each activity waits for, as far as finished work."""
    network = table.network
    last = [node for node in range(network.count) if table.finish[node] + network.activities[node].tail == finish]
    node = max(last, key=lambda node: (table.start[node], node), default=NOBODY)
    path: dict[int, None] = {}
    while node != NOBODY and node not in path and (node not in table.actuals or table.actuals[node].running):
        path[node] = None
        node = table.wait[node][1]
    return [node for node in reversed(path) if node < network.count]


def latest_times(
    table: Timetable, on: list[list[int]], finish: Micros, movable: Collection[int], keep_dues: bool = False
) -> tuple[list[Micros], list[Micros]]:
    network = table.network
    ties = {node: network.outgoing[node].copy() for node in movable}
    for node in table.actuals:
        for tie in network.incoming[node]:
            if tie.source in ties:
                ties[tie.source].remove(tie)
    for tie in handovers(table, on):
        if tie.source in ties:
            ties[tie.source].append(tie)
    latest_start, latest_finish = list(table.start), list(table.finish)
    for node in movable:
        latest_start[node] = latest_finish[node] = finish
    order = sorted((node for node in network.topological if node in ties), key=table.start.__getitem__)[::-1]
    # In this order every tie is met at its target first, unless the target starts before its source.
    one_pass = all(table.start[tie.source] <= table.start[tie.target] for each in network.incoming for tie in each)
    for _ in range(1 if one_pass else MOST_PASSES):
        before = list(latest_start), list(latest_finish)
        for node in order:
            activity = network.activities[node]
            start_by, finish_by = finish, finish - activity.tail
            if keep_dues and activity.due is not None:
                finish_by = min(finish_by, activity.due)
            for tie in ties[node]:
                time = latest_finish[tie.target] if tie.to_finish else latest_start[tie.target]
                if tie.lag:
                    time = tie.before(time)
                if tie.from_finish:
                    if time < finish_by:
                        finish_by = time
                elif time < start_by:
                    start_by = time
            latest_start[node], latest_finish[node] = _fit_before(table, node, start_by, finish_by)
        if before == (latest_start, latest_finish):
            break
    return latest_start, latest_finish


def _fit_before(table: Timetable, node: int, start_by: Micros, finish_by: Micros) -> tuple[Micros, Micros]:
    way, timeline = table.way[node], table.way[node].timeline
    if node in table.actuals:
        start, finish = table.start[node], finish_by
    elif timeline is None or not way.duration:
        start = min(start_by, finish_by - way.duration)
        if timeline and timeline.opening(worked := timeline.worked(start)) != start:
            start = timeline.closing(worked)  # a start milestone cannot wait in closed time
        finish = start + way.duration
    else:
        worked = min(timeline.worked(start_by), timeline.worked(finish_by) - way.duration)
        if not table.network.activities[node].interruptible:
            worked = timeline.last_unbroken(worked, way.duration)
        start, finish = min(timeline.opening(worked), start_by), min(timeline.opening(worked + way.duration), finish_by)
    early_start, early_finish = table.start[node], table.finish[node]
    return start if start > early_start else early_start, finish if finish > early_finish else early_finish


def handovers(table: Timetable, on: list[list[int]]) -> Iterator[Tie]:
    """A tie wherever a resource, or a part of one, passes from one activity to a planned one."""
    network = table.network
    for resource, nodes in enumerate(on):
        if network.capacity[resource] >= UNLIMITED:
            continue
        planned = [node for node in nodes if node not in table.actuals]
        running = [node for node in nodes if node in table.actuals and table.actuals[node].running]
        if network.capacity[resource] > 1:
            yield from _shared_handovers(table, resource, running, planned)
            continue
        travels = network.resources[resource].travel is not None
        for source, target in (*((node, first) for node in running for first in planned[:1]), *pairwise(planned)):
            yield Tie(source, target, True, False, network.travel(resource, source, target) if travels else 0, None)


def _shared_handovers(table: Timetable, resource: int, running: list[int], planned: list[int]) -> Iterator[Tie]:
    """Each activity takes the units that have been free the longest, which leaves the others the most float."""

    def amount_of(node: int) -> int:
        return dict(table.way[node].uses)[resource]

    units: list[tuple[Micros, int, int]] = []  # (free from, node, amount)
    spare = table.network.capacity[resource]
    for node in sorted(running, key=table.finish.__getitem__, reverse=True):
        amount = min(amount_of(node), spare)
        spare -= amount
        insort(units, (table.finish[node], node, amount))
    units.insert(0, (LONG_AGO, NOBODY, spare))
    for node in planned:
        needed = amount_of(node)
        while needed and bisect_right(units, (table.start[node] + 1,)):
            free_from, source, amount = units.pop(0)
            if amount > needed:
                units.insert(0, (free_from, source, amount - needed))
            needed -= min(amount, needed)
            if source != NOBODY and amount:
                yield Tie(source, node, True, False, 0, None)
        insort(units, (table.finish[node], node, amount_of(node) - needed))
