"""How late each activity may be, through the links and the chosen orders."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from majorant.problem.compiling import CompiledPlan
from majorant.problem.instance import LONG_AGO, NOBODY
from majorant.problem.timetable import Timetable

MOST_PASSES = 50
UNBOUNDED = -LONG_AGO


def find_floats(
    compiled: CompiledPlan, table: Timetable, by_start: Sequence[int], sequences: Mapping[str, Sequence[int]]
) -> dict[int, int]:
    """Of the unfinished activities that have any, in their own working time.

    `by_start` has the running work and then the rest in order of start, and `sequences` has that by resource.
    """
    latest_start, latest_finish = _latest_times(compiled, table, by_start, sequences)
    count, own_calendars, running = compiled.layout.count, compiled.layout.own_calendars, compiled.running
    floats = {}
    for node in by_start:
        early, late = table.start[node], latest_start[node]
        if node in running:
            early, late = table.finish[node], latest_finish[node]
        if late > early and node < count:
            calendar = table.mode[node].calendar or own_calendars[node]
            floats[node] = calendar.worked(late) - calendar.worked(early) if calendar else late - early
    return floats


def critical_path(compiled: CompiledPlan, table: Timetable) -> list[int]:
    """From whatever ends the plan, back through what each activity waits for, as far as finished work."""
    finish, tails, done = table.cost.finish, table.instance.tails, compiled.finished.by_node
    last = [node for node in compiled.open if table.finish[node] + tails[node] == finish]
    node = max(last, key=lambda node: (table.start[node], node), default=NOBODY)
    path: dict[int, None] = {}
    while node != NOBODY and node not in path and node not in done:
        path[node] = None
        node = table.reason[node][1]
    return [node for node in reversed(path) if node < compiled.layout.count]


def _latest_times(
    compiled: CompiledPlan, table: Timetable, by_start: Sequence[int], sequences: Mapping[str, Sequence[int]]
) -> tuple[list[int], list[int]]:
    """Work that has begun waits for nothing, so its latest times are unbounded as far as its predecessors know."""
    instance, end, running = table.instance, table.cost.finish, compiled.running
    out_of, tails, supplies, trips = (
        instance.graph.out_of,
        instance.tails,
        instance.supplies,
        _trips(compiled, sequences),
    )
    takers: dict[int, list[int]] = defaultdict(list)  # by activity: those that its share of a pool passes to
    for resource in table.usage:
        for source, target in _handovers(
            compiled, table, resource, sequences.get(compiled.layout.resource_ids[resource], ())
        ):
            takers[source].append(target)
    latest_start, latest_finish = [UNBOUNDED] * len(tails), [UNBOUNDED] * len(tails)
    of_running: dict[int, int] = {}
    # In this order every arc is met at its target first, unless the target starts before its source.
    one_pass = all(table.start[arc.source] <= table.start[arc.target] for arc in instance.graph.overlapping)
    for _ in range(1 if one_pass else MOST_PASSES):
        before = None if one_pass else (latest_start.copy(), latest_finish.copy())
        next_on = [NOBODY] * len(supplies)
        for node in reversed(by_start):
            mode = table.mode[node]
            start_by = finish_by = UNBOUNDED if tails[node] < 0 else end - tails[node]  # a junction ends no plan
            for arc in out_of[node]:
                time = latest_finish[arc.target] if arc.to_finish else latest_start[arc.target]
                if arc.lag and time != UNBOUNDED:
                    time = arc.before(time)
                if not arc.from_finish:
                    start_by = time if time < start_by else start_by
                elif time < finish_by:
                    finish_by = time
            for resource, _ in mode.uses:
                if (supply := supplies[resource]).capacity > 1:
                    finish_by = min([finish_by, *map(latest_start.__getitem__, takers.get(node, ()))])
                    continue
                if (following := next_on[resource]) != NOBODY:
                    time = latest_start[following]
                    if supply.travel:
                        time -= trips.get((resource, following), 0)
                    finish_by = time if time < finish_by else finish_by
                if node not in running:
                    next_on[resource] = node
            if node in running:
                of_running[node] = finish_by
                continue
            if mode.calendar is None:
                start = start_by if start_by < finish_by - mode.duration else finish_by - mode.duration
                finish = start + mode.duration
            else:
                start, finish = _fit_before(table, node, start_by, finish_by)
            latest_start[node] = start if start > table.start[node] else table.start[node]
            latest_finish[node] = finish if finish > table.finish[node] else table.finish[node]
        if before == (latest_start, latest_finish):
            break
    for node, finish in of_running.items():
        latest_finish[node] = finish
    return latest_start, latest_finish


def _trips(compiled: CompiledPlan, sequences: Mapping[str, Sequence[int]]) -> dict[tuple[int, int], int]:
    """By resource and planned activity, the travel to it."""
    trips, locations = {}, compiled.instance.locations
    for resource, supply in enumerate(compiled.instance.supplies):
        place = supply.location
        for node in sequences.get(compiled.layout.resource_ids[resource], ()) if supply.travel else ():
            if node in locations and node not in compiled.running:
                trips[resource, node], place = supply.trip(place, locations[node]), locations[node]
    return trips


def _fit_before(table: Timetable, node: int, start_by: int, finish_by: int) -> tuple[int, int]:
    """The latest start and finish on the activity's calendar, within these limits."""
    duration, calendar = table.mode[node].duration, table.mode[node].calendar
    assert calendar is not None
    if not duration:
        start = min(start_by, finish_by)
        if calendar.opening(worked := calendar.worked(start)) != start:
            start = calendar.closing(worked)  # a start milestone cannot wait in closed time
        return start, start
    worked = calendar.last_fit(start_by, finish_by, duration, node in table.instance.uninterruptible)
    return min(calendar.opening(worked), start_by), min(calendar.opening(worked + duration), finish_by)


def _handovers(
    compiled: CompiledPlan, table: Timetable, pool: int, holders: Sequence[int]
) -> Iterator[tuple[int, int]]:
    """Each activity takes the units that have been free the longest, which leaves the others the most float."""
    units: list[tuple[int, int, int]] = []  # (free from, activity, amount)
    spare = table.instance.supplies[pool].capacity
    for node in sorted(filter(compiled.running.__contains__, holders), key=table.finish.__getitem__, reverse=True):
        amount = min(dict(table.mode[node].uses)[pool], spare)
        spare -= amount
        insort(units, (table.finish[node], node, amount))
    for until, down in compiled.shortages.get(pool, ()):
        insort(units, (until, NOBODY, amount := min(down, spare)))
        spare -= amount
    units.insert(0, (LONG_AGO, NOBODY, spare))
    for node in holders:
        if node in compiled.running:
            continue
        wanted = needed = dict(table.mode[node].uses)[pool]
        while needed and units and units[0][0] <= table.start[node]:
            free_from, source, amount = units.pop(0)
            if amount > needed:
                units.insert(0, (free_from, source, amount - needed))
            needed = needed - amount if amount < needed else 0
            if source != NOBODY and amount:
                yield source, node
        insort(units, (table.finish[node], node, wanted - needed))
