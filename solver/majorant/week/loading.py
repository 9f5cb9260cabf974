"""How much of each resource the work holds, against how much there is."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from msgspec import Struct

from majorant.errors import InputError, Problem
from majorant.model.calendars import combined_timeline
from majorant.model.capacities import Levels, varies
from majorant.model.downtime import downtimes, outages
from majorant.model.history import working_time
from majorant.model.parts import timeline_of
from majorant.model.plan import Micros, Plan
from majorant.model.schedule import Number, ScheduledActivity, Time
from majorant.model.times import YEAR, BadValue, TimeScale
from majorant.week.record import Record

MOST_FIGURES = 100_000
LONGEST_PERIOD = 10 * YEAR


class ResourceLoad(Struct, frozen=True):
    """In working time, times the amount. Each has a figure for every step."""

    resource: str
    held: tuple[Number, ...]
    offered: tuple[Number, ...]


class Load(Struct, frozen=True):
    times: tuple[Time, ...]  # where the steps begin, and lastly where they end
    resources: tuple[ResourceLoad, ...]


def resource_load(record: Record, start: object = None, end: object = None, step: object = None) -> Load:
    """By default from now to the finish, in one step."""
    plan, scale, since, until = record.plan, record.scale, record.time("from", start), record.time("to", end)
    since = record.now if since is None else since
    until = max(since, scale.read_time(record.schedule.finish)) if until is None else until
    if until < since:
        raise InputError(Problem("option", '"to" is before "from". Swap them.'))
    try:
        length = (0 if step is None else scale.read_duration(step)) or until - since or 1
    except BadValue as bad:
        raise InputError(Problem("option", f'"step" {bad}')) from None
    if (until - since) // length * max(len(plan.resources), 1) > MOST_FIGURES or until - since > LONGEST_PERIOD:
        message = f"That is over {MOST_FIGURES:,} figures, or over ten years. Take longer steps, or a shorter period."
        raise InputError(Problem("limit", message))
    edges = [*range(since, until, length), until]
    rows: list[list[ScheduledActivity]] = [[] for _ in edges]  # by step
    for id, row in record.rows.items():
        first, last = ((time - since) // length for time in record.span(id))
        for each in rows[max(first, 0) : max(last + 1, 0)]:
            each.append(row)
    taken = [held(plan, each, scale, *span) for each, span in zip(rows, pairwise(edges), strict=False)]

    def written(times: Iterable[Micros]) -> tuple[Number, ...]:
        return tuple(scale.write_duration(time, scale.day_of(None)) for time in times)

    loads = (
        ResourceLoad(id, written(x[id] for x in taken), written(offered(plan, id, edges))) for id in plan.resources
    )
    return Load(tuple(map(scale.write_time, edges)), tuple(loads))


def held(plan: Plan, rows: Iterable[ScheduledActivity], scale: TimeScale, start: Micros, end: Micros) -> Counter[str]:
    """By resource: the amount times the working time of each part, on its activity's own calendars."""
    totals: Counter[str] = Counter()
    for row in rows:
        activity = plan.activities[row.id]
        for part in row.parts or (row,):
            span = max(start, scale.read_time(part.start)), min(end, scale.read_time(part.finish))
            if part.uses and span[0] < span[1]:
                time = working_time(timeline_of(plan, activity, part.uses), *span)
                for resource, use in zip(part.uses, activity.uses, strict=False):
                    totals[resource] += use.amount * time
    return totals


def offered(plan: Plan, id: str, edges: list[Micros]) -> list[Micros]:
    """Between each two edges: its capacity over time, while it is up and its calendar, or else the plan's, is open."""
    resource = plan.resources[id]
    calendar = resource.calendar or plan.calendar
    timeline = combined_timeline(plan, [plan.calendars[calendar]] if calendar else [], outages(plan, id))
    if not (varies(plan, id) or any(each.amount for each in downtimes(plan, id))):
        return [resource.capacity * working_time(timeline, *span) for span in pairwise(edges)]
    levels = Levels(plan, id)
    return [sum(n * (b - a) for a, b, n in levels.while_open(timeline, *span)) for span in pairwise(edges)]
