"""Our calendars, and capacities over time, as MS Project's."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise

from majorant.formats.msproject.markup import Fields, element
from majorant.formats.wall_clock import LAST_DAY, WallClock
from majorant.formats.work_calendar import DAY, Hours, WorkCalendar, clock_time, merged
from majorant.model.plan import Resource

FIRST_DAY = datetime(1984, 1, 1)  # that MS Project knows
MOST_PERIODS = 5  # of work in a day


@lru_cache(maxsize=1024)
def fitted(calendar: WorkCalendar) -> WorkCalendar:
    """In a day with more breaks than MS Project takes, the shortest count as work.

    Durations are counted on the result, so the dates stay ours.
    """
    if all(len(hours) <= MOST_PERIODS for hours in (*calendar.week, *calendar.exceptions.values())):
        return calendar
    exceptions = {day: _with_fewer_breaks(hours) for day, hours in calendar.exceptions.items()}
    return WorkCalendar(calendar.name, tuple(map(_with_fewer_breaks, calendar.week)), exceptions)


def _with_fewer_breaks(hours: Hours) -> Hours:
    breaks = sorted(((before[1], after[0]) for before, after in pairwise(hours)), key=lambda gap: gap[0] - gap[1])
    return merged([*hours, *breaks[MOST_PERIODS - 1 :]])


def calendar_element(uid: int, name: str, calendar: WorkCalendar) -> str:
    week = [_weekday(number, calendar.week[number - 2]) for number in range(1, 8)]  # 1 is Sunday
    exceptions = list(_exceptions(calendar))
    fields: Fields = {"UID": uid, "Name": name, "IsBaseCalendar": True, "BaseCalendarUID": -1}
    return element("Calendar", fields | {"WeekDays": week, "Exceptions": exceptions or None})


def availability(resource: Resource, clock: WallClock) -> list[str]:
    """Capacities that follow a calendar have no form there."""
    rules = [
        (
            FIRST_DAY if each.since is None else clock.moment(each.since),
            LAST_DAY if each.until is None else clock.moment(each.until),
            each.capacity,
        )
        for each in reversed(resource.capacities)
        if not each.calendar
    ]
    periods = []
    for since, until in pairwise(sorted({edge for rule in rules for edge in rule[:2]})):
        if units := next((capacity for first, last, capacity in rules if first <= since < last), 0):
            end = until if until == LAST_DAY else until - timedelta(minutes=1)
            fields: Fields = {"AvailableFrom": since, "AvailableTo": end, "AvailableUnits": units}
            periods.append(element("AvailabilityPeriod", fields))
    return periods if len(rules) > 1 else []


def _weekday(number: int, hours: Hours) -> str:
    fields: Fields = {"DayType": number}
    return element("WeekDay", fields | _working(hours))


def _exceptions(calendar: WorkCalendar) -> Iterator[str]:
    for day, hours in calendar.exceptions.items():
        period = element("FromDate", f"{day}T00:00:00"), element("ToDate", f"{day}T23:59:00")
        fields: Fields = {"EnteredByOccurrences": False, "TimePeriod": list(period), "Occurrences": 1}
        fields |= {"Name": str(day), "Type": 1}
        yield element("Exception", fields | _working(hours))


def _working(hours: Hours) -> Fields:
    def clock(second: int) -> str:
        return f"{clock_time(second % DAY)}:00"[:8]

    times = [element("WorkingTime", {"FromTime": clock(start), "ToTime": clock(end)}) for start, end in hours]
    return {"DayWorking": bool(hours), "WorkingTimes": times or None}
