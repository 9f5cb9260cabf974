"""When a plan and its resources do not work, laid out for a chart to shade."""

from collections.abc import Mapping

from msgspec import Struct, field

from majorant.calendars import resource_timeline, timeline_of
from majorant.errors import InputError, Problem
from majorant.plan import Micros, Plan, Span
from majorant.schedule import Schedule, Time
from majorant.spans import outside
from majorant.timeline import Timeline
from majorant.times import BadValue, TimeScale
from majorant_api import limits


class Closure(Struct):
    """Closed time that these resources, and with `plan` the plan's own calendar, have in common."""

    plan: bool
    resources: list[str]
    spans: list[tuple[Time, Time]]


class ClosedTime(Struct):
    """`to` is sooner than asked where the spans would pass their limit."""

    start: Time = field(name="from")
    end: Time = field(name="to")
    closed: list[Closure]


def closed_time(plan: Plan, schedule: Schedule, window: Mapping[str, str]) -> ClosedTime:
    scale = TimeScale(plan)
    low, high = _window(scale, schedule, window)
    owners: dict[Timeline, list[str | None]] = {timeline_of(plan, plan.calendar): [None]}
    for resource in plan.resources:
        owners.setdefault(resource_timeline(plan, resource), []).append(resource)
    sharing: dict[tuple[Span, ...], list[str | None]] = {}
    for timeline, names in owners.items():
        spans = outside(timeline.stretches(low, high), low, high)
        if len(spans) > limits.SPANS:
            high = spans[limits.SPANS][0]
        sharing.setdefault(tuple(spans[: limits.SPANS]), []).extend(names)
    closures = [
        Closure(None in names, [name for name in names if name is not None], written)
        for spans, names in sharing.items()
        if (written := [(scale.write_time(a), scale.write_time(min(b, high))) for a, b in spans if a < high])
    ]
    return ClosedTime(scale.write_time(low), scale.write_time(high), closures)


def _window(scale: TimeScale, schedule: Schedule, given: Mapping[str, str]) -> tuple[Micros, Micros]:
    def read(name: str, value: object) -> Micros:
        try:
            return scale.read_time(value)
        except BadValue as bad:
            raise InputError(Problem("option", f"?{name}= {bad}")) from None

    first = min(0, min((read("from", activity.start) for activity in schedule.activities), default=0))
    low = read("from", given["from"]) if "from" in given else first
    if "to" not in given:
        last = max(read("to", schedule.finish), read("to", schedule.now))
        return low, max(low, last + (last - first) // 4)
    if (high := read("to", given["to"])) < low:
        raise InputError(Problem("option", "?to= is before ?from=. Swap them."))
    return low, high
