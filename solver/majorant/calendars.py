"""When work is possible: calendars and breakdowns, combined and laid out in real time."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import lru_cache, reduce
from typing import NamedTuple
from zoneinfo import ZoneInfo

from majorant import limits
from majorant.facts import outages
from majorant.plan import DAY, HOUR, Activity, Calendar, Micros, Plan, Span
from majorant.spans import merged, outside, overlap
from majorant.timeline import Timeline
from majorant.times import YEAR

WEEK = 7 * DAY
_MICROSECOND = timedelta(microseconds=1)


class OrdinaryWeek(NamedTuple):
    """What some calendars share in a week without exceptions, closures or clock changes."""

    open_time: Micros
    longest_stretch: Micros | None  # None: never closed


def calendars_of(plan: Plan, activity: Activity, resources: Iterable[str]) -> tuple[Calendar, ...]:
    ids = {activity.calendar or plan.calendar}
    if activity.resource_calendars:
        ids.update(plan.resources[resource].calendar for resource in resources)
    return tuple(plan.calendars[id] for id in sorted(filter(None, ids)))


def timeline_of(plan: Plan, calendar: str | None) -> Timeline:
    """Of one calendar; None is always open."""
    return combined_timeline(plan, (plan.calendars[calendar],) if calendar else ())


def resource_timeline(plan: Plan, resource: str) -> Timeline:
    """Of the resource's own calendar and its breakdowns."""
    calendar = plan.resources[resource].calendar
    return combined_timeline(plan, (plan.calendars[calendar],) if calendar else (), outages(plan, resource))


def combined_timeline(plan: Plan, calendars: tuple[Calendar, ...], down: Iterable[Span] = ()) -> Timeline:
    return _timeline(calendars, tuple(merged(down)), plan.start, plan.timezone)


def ever_closes(calendar: Calendar) -> bool:
    return bool(calendar.exceptions or calendar.closed) or ordinary_week((calendar,)).longest_stretch is not None


@lru_cache(maxsize=1024)
def ordinary_week(calendars: tuple[Calendar, ...]) -> OrdinaryWeek:
    shared = [(0, 3 * WEEK)]
    for week in (calendar.week for calendar in calendars if calendar.week is not None):
        shifts = ((day * DAY + start, day * DAY + end) for day in range(-1, 21) for start, end in week[day % 7])
        shared = overlap(shared, merged(shifts))
    open_time = sum(end - start for start, end in overlap(shared, [(WEEK, 2 * WEEK)]))
    return OrdinaryWeek(
        open_time, None if open_time == WEEK else max((end - start for start, end in shared), default=0)
    )


@lru_cache(maxsize=1024)
def _timeline(calendars: tuple[Calendar, ...], down: tuple[Span, ...], start: datetime | None, zone: str) -> Timeline:
    def lay_out(low: Micros, high: Micros) -> list[Span]:
        each = (_open_spans(calendar, start, zone, low, high) for calendar in calendars)
        return reduce(overlap, each, outside(down, low, high))

    return Timeline(lay_out, 2 * (limits.HORIZON_YEARS * YEAR if start else limits.HORIZON_HOURS * HOUR))


@lru_cache(maxsize=256)
def _open_spans(calendar: Calendar, start: datetime | None, zone: str, low: Micros, high: Micros) -> list[Span]:
    not_closed = outside(calendar.closed, low, high)
    if start is None or (calendar.week is None and not calendar.exceptions):
        return not_closed
    local = ZoneInfo(zone)
    week = calendar.week or (((0, DAY),),) * 7
    exceptions = dict(calendar.exceptions)
    first = (start + _MICROSECOND * low).date() - timedelta(days=3)
    shifts = []
    for offset in range((high - low) // DAY + 6):
        day = first + timedelta(days=offset)
        # Sums on a local datetime move its clock face, so a shift keeps its clock times over a clock change.
        midnight = datetime(day.year, day.month, day.day, tzinfo=local)
        for shift in exceptions.get(day, week[day.weekday()]):
            begins, ends = ((midnight + _MICROSECOND * edge - start) // _MICROSECOND for edge in shift)
            shifts.append((begins, ends))
    return overlap(merged(shifts), not_closed)
