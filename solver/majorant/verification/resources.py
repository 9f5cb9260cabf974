"""Each resource: its published sequence, its capacity, and travel and changeovers between its jobs."""

from collections.abc import Callable, Iterator
from functools import partial
from heapq import heappop, heappush
from itertools import compress, repeat
from operator import ge

from majorant.errors import Problem
from majorant.model.plan import UNLIMITED, Micros, Resource
from majorant.verification.capacities import check_varying, is_varying
from majorant.verification.downtime import amount_down
from majorant.verification.readback import Readback


def check_resources(table: Readback) -> Iterator[Problem]:
    sequences, past, by_start = table.schedule.sequences, table.past.holders, table.starts.__getitem__
    for name in sorted(table.holders.keys() | sequences.keys() | past.keys()):
        holders, finished = table.holders.get(name, []), past.get(name, [])
        if not _is_sequence_of(
            table, sequences.get(name, []), sorted(finished + holders, key=by_start) if finished else holders
        ):
            yield Problem("sequence", f'The sequence of "{name}" is not the activities that hold it, by start.')
        if (resource := table.plan.resources.get(name)) is None:
            continue
        if is_varying(table.plan, resource):
            yield from check_varying(table, resource, holders)
        if finished:  # of which only the last, and any that ends after now, can be in the way of planned work
            ends = list(map(table.finishes.__getitem__, finished))
            since = min(max(ends), table.plan.facts.now + 1)
            holders = sorted([*compress(finished, map(ge, ends, repeat(since))), *holders], key=by_start)
        yield from (_check_shared if resource.capacity > 1 else _check_one_at_a_time)(table, resource, holders)


def _is_sequence_of(table: Readback, sequence: list[str], holders: list[int]) -> bool:
    if sequence == list(map(table.ids.__getitem__, holders)):
        return True
    # Those that start together may come in any order.
    rows = list(map(table.row_of.get, sequence))
    if len(rows) != len(holders) or set(rows) != set(holders):
        return False
    return list(map(table.starts.__getitem__, rows)) == list(map(table.starts.__getitem__, holders))  # type: ignore[arg-type]


def _check_one_at_a_time(table: Readback, resource: Resource, holders: list[int]) -> Iterator[Problem]:
    rows, starts, finishes = table.rows, table.starts, table.finishes
    trips = trips_of(table, resource) if resource.travel else {}
    changeovers = changeovers_of(table, resource) if resource.changeover else {}
    calendar = table.calendars.named(resource.calendar) if changeovers else None
    last = holders[0] if holders else 0  # of those so far, the last to finish
    for row in holders[1:]:
        if finishes[last] > starts[row]:
            if "planned" in (rows[row].state, rows[last].state) and finishes[row] > starts[row]:
                yield table.fault("capacity", row, f'overlaps "{rows[last].id}" on "{resource.id}"', rows[last].id)
        elif row in trips and finishes[last] + (travel := min(trips[row])) > starts[row]:
            trip = f'{table.in_units(travel)} for "{resource.id}" to come from "{rows[last].id}"'
            yield table.fault("travel", row, f"does not leave {trip}", rows[last].id)
        elif row in changeovers and (work := min(changeovers[row])):
            arrival = finishes[last] + min(trips.get(row, [0]))
            if (calendar.worked(arrival, starts[row], work) if calendar else starts[row] - arrival) < work:
                change = f'{table.in_units(work)} for "{resource.id}" to change over after "{rows[last].id}"'
                yield table.fault("changeover", row, f"does not leave {change}", rows[last].id)
        if finishes[row] >= finishes[last]:
            last = row


def trips_of(table: Readback, resource: Resource) -> dict[int, list[Micros]]:
    """By planned row, its travel from the last work that had a location: several if reported work ended together."""
    return _times_between(table, resource, "location", partial(travel_time, resource))


def changeovers_of(table: Readback, resource: Resource) -> dict[int, list[Micros]]:
    """Likewise, from the last work that had a family."""

    def changeover(done: str | None, coming: str | None) -> Micros:
        rows = resource.changeover or {}
        given = (rows.get(row, {}).get(column) for row in (done or "", "*") for column in (coming or "", "*"))
        return next((time for time in given if time is not None), 0) if done and done != coming else 0

    return _times_between(table, resource, "family", changeover)


def _times_between(
    table: Readback, resource: Resource, field: str, time: Callable[[str | None, str | None], Micros]
) -> dict[int, list[Micros]]:
    activities, finishes, times = table.activities, table.finishes, {}
    rows = [row for row in table.holders.get(resource.id, ()) if getattr(activities[row], field)]
    begun = [row for row in rows if table.rows[row].state != "planned"]
    begun += [row for row in table.past.holders.get(resource.id, ()) if getattr(activities[row], field)]
    end = max(map(finishes.__getitem__, begun), default=0)
    origins = [getattr(activities[row], field) for row in begun if finishes[row] == end] or [None]
    for row in rows:
        if table.rows[row].state == "planned":
            own = getattr(activities[row], field)
            times[row], origins = [time(origin, own) for origin in origins], [own]
    return times


def travel_time(resource: Resource, origin: str | None, destination: str | None) -> Micros:
    if origin is None or destination is None or resource.travel is None:
        return 0
    there = resource.travel.get(origin, {}).get(destination)
    return resource.travel.get(destination, {}).get(origin, 0) if there is None else there


def _check_shared(table: Readback, resource: Resource, holders: list[int]) -> Iterator[Problem]:
    """Reported work may overload a resource, but nothing planned may be part of an overload."""
    running: list[tuple[Micros, int, bool]] = []
    load = planned = 0
    has_been_down = resource.id in table.plan.facts.switches and resource.capacity < UNLIMITED
    has_been_down = has_been_down and not is_varying(table.plan, resource)
    for row in holders:
        start, finish = table.starts[row], table.finishes[row]
        while running and running[0][0] <= start:
            _, amount, is_planned = heappop(running)
            load -= amount
            planned -= is_planned
        if start == finish:
            continue
        amount = table.amounts[row][resource.id] if row in table.amounts else 1
        is_planned = table.rows[row].state == "planned"
        heappush(running, (finish, amount, is_planned))
        load += amount
        planned += is_planned
        there = resource.capacity - (amount_down(table.plan, resource.id, start) if is_planned and has_been_down else 0)
        if load > there and planned:
            yield table.fault("capacity", row, f'takes "{resource.id}" to {load}, past its {there}')
