"""Each resource: its published sequence, its capacity, and travel between its jobs."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import pairwise

from majorant.errors import Problem
from majorant.plan import Micros, Resource
from majorant.verification.timetable import Timetable


def check_resources(table: Timetable) -> Iterator[Problem]:
    holders = defaultdict[str, list[int]](list)
    for row in sorted(range(len(table.rows)), key=table.starts.__getitem__):
        for name in table.rows[row].uses:
            holders[name].append(row)
    sequences = table.schedule.sequences
    for name in sorted(holders.keys() | sequences.keys()):
        if not _is_sequence_of(table, sequences.get(name, []), holders[name]):
            yield Problem("sequence", f'The sequence of "{name}" is not the activities that hold it, by start.')
        if (resource := table.plan.resources.get(name)) is None:
            continue
        if resource.capacity > 1:
            yield from _check_shared(table, resource, holders[name])
        else:
            yield from _check_one_at_a_time(table, resource, holders[name])


def _is_sequence_of(table: Timetable, sequence: list[str], holders: list[int]) -> bool:
    expected = [table.rows[row].id for row in holders]
    if sequence == expected:
        return True
    # Those that start together may come in any order.
    starts = (table.starts[table.row_of[activity]] for activity in sequence)
    return sorted(sequence) == sorted(expected) and all(first <= second for first, second in pairwise(starts))


def _check_one_at_a_time(table: Timetable, resource: Resource, holders: list[int]) -> Iterator[Problem]:
    rows, starts, finishes = table.rows, table.starts, table.finishes
    latest = holders[:1]  # of those so far, the last to finish: several only where reported work ended together
    for row in holders[1:]:
        last = latest[-1]
        if finishes[last] > starts[row]:
            if "planned" in (rows[row].state, rows[last].state) and finishes[row] > starts[row]:
                yield table.fault("capacity", row, f'overlaps "{rows[last].id}" on "{resource.id}"', rows[last].id)
        elif resource.travel and rows[row].state == "planned":
            places = (table.activities[each].location for each in latest)
            travel = min(_travel(resource, place, table.activities[row].location) for place in places)
            if finishes[last] + travel > starts[row]:
                trip = f'{table.in_units(travel)} for "{resource.id}" to come from "{rows[last].id}"'
                yield table.fault("travel", row, f"does not leave {trip}", rows[last].id)
        if finishes[row] > finishes[last]:
            latest = [row]
        elif finishes[row] == finishes[last]:
            latest.append(row)


def _travel(resource: Resource, origin: str | None, destination: str | None) -> Micros:
    if origin is None or destination is None or resource.travel is None:
        return 0
    there = resource.travel.get(origin, {}).get(destination)
    return resource.travel.get(destination, {}).get(origin, 0) if there is None else there


def _check_shared(table: Timetable, resource: Resource, holders: list[int]) -> Iterator[Problem]:
    """Reported work may overload a resource, but nothing planned may be part of an overload."""
    running: list[tuple[Micros, int, bool]] = []
    load = planned = 0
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
        if load > resource.capacity and planned:
            yield table.fault("capacity", row, f'takes "{resource.id}" to {load}, past its {resource.capacity}')
