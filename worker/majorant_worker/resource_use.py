"""Each machine's state and load, for the metrics."""

from collections.abc import Iterable, Mapping
from itertools import islice

from majorant.model.downtime import downtimes
from majorant.model.plan import DAY, Micros, Plan
from majorant.model.schedule import Schedule, ScheduledActivity
from majorant.model.times import TimeScale
from majorant.week.loading import held, offered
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
    taken, (there,) = held(plan, rows, scale, now, now + DAY)[resource], offered(plan, resource, [now, now + DAY])
    down = sum(each.amount or capacity for each in downtimes(plan, resource) if each.start <= now < each.end)
    is_working = any(row.state == "started" and not row.paused and resource in row.uses for row in rows)
    state: ResourceState = "down" if down and down >= capacity else "working" if is_working else "idle"
    return ResourceUse(state, round(taken / there, 4) if there else 0.0)
