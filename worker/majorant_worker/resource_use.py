"""Each machine's state and load, for the metrics."""

from collections.abc import Iterable, Mapping
from itertools import islice

from majorant.model.downtime import downtimes
from majorant.model.plan import DAY, Micros, Plan
from majorant.model.schedule import Schedule, ScheduledActivity
from majorant.model.times import TimeScale
from majorant_store.records import ResourceState, ResourceUse

MOST_RESOURCES = 200  # of a plan: each is four series in Prometheus


def resource_use(plan: Plan, schedule: Schedule, scale: TimeScale) -> dict[str, ResourceUse]:
    now = scale.read_time(schedule.now)
    rows = {row.id: row for row in schedule.activities if row.state != "finished"} if plan.resources else {}
    return {
        id: _use_of(plan, id, _starting_before(now + DAY, schedule.sequences.get(id, ()), rows, scale), now, scale)
        for id in islice(plan.resources, MOST_RESOURCES)
    }


def _starting_before(
    end: Micros, sequence: Iterable[str], rows: Mapping[str, ScheduledActivity], scale: TimeScale
) -> list[ScheduledActivity]:
    """A sequence is in order of start, so most of a long plan is never looked at."""
    found = []
    for row in filter(None, map(rows.get, dict.fromkeys(sequence))):
        if scale.read_time(row.start) >= end:
            break
        found.append(row)
    return found


def _use_of(plan: Plan, resource: str, rows: list[ScheduledActivity], now: Micros, scale: TimeScale) -> ResourceUse:
    capacity = plan.resources[resource].capacity
    taken = sum(_amount(plan, row.id, resource) * _time_in_the_day(row, resource, now, scale) for row in rows)
    down = sum(each.amount or capacity for each in downtimes(plan, resource) if each.start <= now < each.end)
    is_working = any(row.state == "started" and not row.paused and resource in row.uses for row in rows)
    state: ResourceState = "down" if down and down >= capacity else "working" if is_working else "idle"
    return ResourceUse(state, round(taken / (DAY * max(capacity, 1)), 4))


def _time_in_the_day(row: ScheduledActivity, resource: str, now: Micros, scale: TimeScale) -> Micros:
    spans = [(part.start, part.finish) for part in row.parts or [row] if resource in part.uses]
    return sum(max(min(scale.read_time(end), now + DAY) - max(scale.read_time(start), now), 0) for start, end in spans)


def _amount(plan: Plan, activity: str, resource: str) -> int:
    uses = plan.activities[activity].uses if activity in plan.activities else ()
    return next((use.amount for use in uses if any(option.resource == resource for option in use.options)), 1)
