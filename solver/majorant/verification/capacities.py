"""Capacities that vary, and listed locations."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush

from majorant.errors import Problem
from majorant.model.plan import UNLIMITED, Micros, Plan, Resource, Span
from majorant.verification.choices import can_take_no_time
from majorant.verification.downtime import amount_down, switch_times
from majorant.verification.readback import Readback


def is_varying(plan: Plan, resource: Resource) -> bool:
    is_announced = any(each.is_announced and each.amount for each in plan.facts.switches.get(resource.id, ()))
    return resource.capacity < UNLIMITED and (is_announced or bool(resource.capacities))


def capacity_at(table: Readback, resource: Resource, time: Micros) -> int:
    there = resource.capacity
    for each in resource.capacities:
        calendar = table.calendars.named(each.calendar) if each.calendar else None
        is_within = (each.since is None or each.since <= time) and (each.until is None or time < each.until)
        if is_within and (calendar is None or calendar.is_open(time, time + 1)):
            there = each.capacity
    return there - amount_down(table.plan, resource.id, time)


def check_varying(table: Readback, resource: Resource, holders: list[int]) -> Iterator[Problem]:
    """Whenever planned work is working, all that is working then must fit in the capacity."""
    excused = table.warned_of("capacity_short")
    changes: dict[Micros, list[tuple[int, int]]] = defaultdict(list)  # (row, amount)
    dated = switch_times(table.plan, resource.id).union(*((each.since, each.until) for each in resource.capacities))
    calendars = [table.calendars.named(each.calendar) for each in resource.capacities if each.calendar]
    for row in (row for row in holders if table.ids[row] not in excused):
        amount = table.amounts[row][resource.id] if row in table.amounts else 1
        for since, until in _working(table, row):
            changes[since].append((row, amount))
            changes[until].append((row, -amount))
            shifts = (time for each in calendars if each for span in each.open_within(since, until) for time in span)
            for time in (*shifts, *(time for time in dated if time is not None and since < time < until)):
                changes.setdefault(time, [])
    held: dict[int, int] = {}
    for time in sorted(changes):
        for row, amount in changes[time]:
            if not held.setdefault(row, 0) + amount:
                del held[row]
            else:
                held[row] += amount
        planned = [row for row in held if table.rows[row].state == "planned"]
        if planned and sum(held.values()) > (there := capacity_at(table, resource, time)):
            load = f'takes "{resource.id}" to {sum(held.values())} at {table.show(time)}, past its {max(there, 0)}'
            yield table.fault("capacity", planned[-1], load)


def _working(table: Readback, row: int) -> list[Span]:
    since, until = max(table.starts[row], table.plan.facts.now), table.finishes[row]
    calendar = table.calendars.of_work(table.activities[row], table.rows[row].uses)
    return [] if until <= since else list(calendar.open_within(since, until)) if calendar else [(since, until)]


def at_places(table: Readback) -> dict[str, list[int]]:
    """By listed location, the rows that take time there, in order of start."""
    found, places = defaultdict(list), table.plan.locations
    for row in sorted(table.todo, key=table.starts.__getitem__) if places else ():
        activity = table.activities[row]
        is_work = table.rows[row].uses or not can_take_no_time(activity.uses, activity.duration)
        if activity.location and activity.location in places and is_work and table.starts[row] < table.finishes[row]:
            found[activity.location].append(row)
    return found


def check_locations(table: Readback) -> Iterator[Problem]:
    for place, rows in at_places(table).items():
        there: list[tuple[Micros, int]] = []
        for row in rows:
            while there and there[0][0] <= table.starts[row]:
                heappop(there)
            heappush(there, (table.finishes[row], row))
            is_crowded = len(there) > table.plan.locations[place].capacity
            if is_crowded and any(table.rows[each].state == "planned" for _, each in there):
                yield table.fault("location", row, f'makes {len(there)} activities at once at "{place}"')
