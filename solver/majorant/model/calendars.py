"""When work is possible: calendars and breakdowns, combined and laid out in real time."""

from bisect import bisect_left
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache, reduce
from typing import NamedTuple
from weakref import WeakValueDictionary
from zoneinfo import ZoneInfo

from majorant import limits
from majorant.model.downtime import outages
from majorant.model.plan import DAY, Activity, Calendar, Micros, Plan, Span
from majorant.model.spans import merged, outside, overlap
from majorant.model.timeline import FOREVER, Timeline, total_length
from majorant.model.times import YEAR

WEEK = 7 * DAY
WEEKS_IN_A_PAGE = 4
_MARGIN = 3 * DAY  # covers any zone's offset, and a shift that began the day before
_MICROSECOND = timedelta(microseconds=1)
# Equal timelines are one object, which lives as long as some compiled plan uses it.
_IN_USE: WeakValueDictionary[object, Timeline] = WeakValueDictionary()


class OrdinaryWeek(NamedTuple):
    """What some calendars share in a week without exceptions, closures or clock changes."""

    open_time: Micros
    longest_stretch: Micros | None  # None: never closed


def calendars_of(plan: Plan, activity: Activity, resources: Iterable[str]) -> tuple[Calendar, ...]:
    ids = {activity.calendar or plan.calendar}
    if activity.resource_calendars:
        ids.update(plan.resources[resource].calendar for resource in resources)
    if place := plan.locations.get(activity.location or ""):
        ids.add(place.calendar)
    return tuple(plan.calendars[id] for id in sorted(filter(None, ids)))


def combined_timeline(plan: Plan, calendars: Iterable[Calendar], down: Iterable[Span] = ()) -> Timeline | None:
    """Open when all the calendars are and nothing is down. None stands for always open."""
    key = (tuple(filter(ever_closes, calendars)), tuple(merged(down)), plan.start, plan.timezone)
    if not key[0] and not key[1]:
        return None
    return _IN_USE.get(key) or _IN_USE.setdefault(key, _timeline(*key))


def calendar_timeline(plan: Plan, id: str | None) -> Timeline | None:
    """No id is the plan's calendar."""
    id = id or plan.calendar
    return combined_timeline(plan, (plan.calendars[id],)) if id else None


def resource_timeline(plan: Plan, id: str) -> Timeline | None:
    """Of the resource's own calendar and its breakdowns."""
    calendar = plan.resources[id].calendar
    return combined_timeline(plan, (plan.calendars[calendar],) if calendar else (), outages(plan, id))


def closed_spans(timeline: Timeline | None, low: Micros, high: Micros) -> list[Span]:
    return outside(timeline.stretches(low, high), low, high) if timeline else []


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


def _timeline(calendars: tuple[Calendar, ...], down: tuple[Span, ...], start: datetime | None, zone: str) -> Timeline:
    if start is None or not any(calendar.week or calendar.exceptions for calendar in calendars):
        closed = [*down, *(span for calendar in calendars for span in calendar.closed)]
        return Timeline.of(outside(closed, -2 * FOREVER, 2 * FOREVER))

    def lay_out(low: Micros, high: Micros) -> list[Span]:
        each = (_open_spans(calendar, start, zone, low, high) for calendar in calendars)
        return reduce(overlap, each, up) if (up := outside(down, low, high)) else []

    def open_time(low: Micros, high: Micros) -> Micros:
        """Whole ordinary weeks have the same open time wherever they begin, so they need not be laid out."""
        if outside(down, low, high) == [(low, high)] and all(
            _is_ordinary(c, start, zone, low, high) for c in calendars
        ):
            return WEEKS_IN_A_PAGE * ordinary_week(calendars).open_time
        return total_length(lay_out(low, high))

    return Timeline(lay_out, open_time, WEEKS_IN_A_PAGE * WEEK, 2 * limits.HORIZON_YEARS * YEAR)


def _is_ordinary(calendar: Calendar, start: datetime, zone: str, low: Micros, high: Micros) -> bool:
    """Whether no closure, exception or clock change comes near this time."""
    if calendar.exceptions:
        first, last = _date_at(start, low - _MARGIN), _date_at(start, high + _MARGIN)
        next_one = bisect_left(calendar.exceptions, (first,))
        if next_one < len(calendar.exceptions) and calendar.exceptions[next_one][0] <= last:
            return False
    return not overlap(calendar.closed, [(low, high)]) and _keeps_its_offset(start, zone, low, high)


@lru_cache(maxsize=8192)
def _keeps_its_offset(start: datetime, zone: str, low: Micros, high: Micros) -> bool:
    local, times = ZoneInfo(zone), range(low - _MARGIN, high + 2 * _MARGIN, _MARGIN)
    return len({(start + _MICROSECOND * time).astimezone(local).utcoffset() for time in times}) == 1


def _date_at(start: datetime, time: Micros) -> date:
    return (start + _MICROSECOND * time).date()


@lru_cache(maxsize=1024)
def _open_spans(calendar: Calendar, start: datetime, zone: str, low: Micros, high: Micros) -> list[Span]:
    """Called for one page at a time, so that the cache's entries are all small."""
    not_closed = outside(calendar.closed, low, high)
    if calendar.week is None and not calendar.exceptions:
        return not_closed
    local = ZoneInfo(zone)
    week = calendar.week or (((0, DAY),),) * 7
    exceptions = dict(calendar.exceptions)
    first = _date_at(start, low - _MARGIN)
    shifts = []
    for offset in range((high - low + 2 * _MARGIN) // DAY):
        day = first + timedelta(days=offset)
        # Sums on a local datetime move its clock face, so a shift keeps its clock times over a clock change.
        midnight = datetime(day.year, day.month, day.day, tzinfo=local)
        for shift in exceptions.get(day, week[day.weekday()]):
            begins, ends = ((midnight + _MICROSECOND * edge - start) // _MICROSECOND for edge in shift)
            shifts.append((begins, ends))
    return overlap(merged(shifts), not_closed)
