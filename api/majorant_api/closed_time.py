"""When a plan and its resources do not work, laid out for a chart to shade."""

from collections.abc import Mapping

from msgspec import Struct, field

from majorant.errors import InputError
from majorant.model.calendars import calendar_timeline, closed_spans, resource_timeline
from majorant.model.plan import Micros, Plan, Span
from majorant.model.schedule import Schedule, Time
from majorant.model.timeline import Timeline
from majorant.model.times import TimeScale
from majorant_api import limits
from majorant_api.periods import REVERSED, period_in

Owner = tuple[str, str]  # its kind and id


class Closure(Struct):
    """Closed time that these calendars and resources, and with `plan` the plan itself, have in common."""

    plan: bool
    calendars: list[str]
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
    timelines: dict[Owner, Timeline | None] = {("plan", ""): calendar_timeline(plan, plan.calendar)}
    timelines |= {("calendar", id): calendar_timeline(plan, id) for id in plan.calendars}
    timelines |= {("resource", id): resource_timeline(plan, id) for id in plan.resources}
    by_timeline: dict[Timeline | None, list[Owner]] = {}
    for owner, timeline in timelines.items():
        by_timeline.setdefault(timeline, []).append(owner)
    sharing: dict[tuple[Span, ...], list[Owner]] = {}
    for timeline, owners in by_timeline.items():
        spans = closed_spans(timeline, low, high)
        if len(spans) > limits.SPANS:
            high = spans[limits.SPANS][0]
        sharing.setdefault(tuple(spans[: limits.SPANS]), []).extend(owners)
    closures = [
        Closure(("plan", "") in owners, _ids_of("calendar", owners), _ids_of("resource", owners), written)
        for spans, owners in sharing.items()
        if (written := [(scale.write_time(a), scale.write_time(min(b, high))) for a, b in spans if a < high])
    ]
    return ClosedTime(scale.write_time(low), scale.write_time(high), closures)


def _ids_of(kind: str, owners: list[Owner]) -> list[str]:
    return [id for its_kind, id in owners if its_kind == kind]


def _window(scale: TimeScale, schedule: Schedule, given: Mapping[str, str]) -> tuple[Micros, Micros]:
    low, high = period_in(given, scale)
    first = min(0, min((scale.read_time(activity.start) for activity in schedule.activities), default=0))
    low = first if low is None else low
    if high is None:
        last = max(scale.read_time(schedule.finish), scale.read_time(schedule.now))
        return low, max(low, last + (last - first) // 4)
    if high < low:
        raise InputError(REVERSED)
    return low, high
