"""A calendar as P6 and MS Project keep it: hours on the wall clock, each day's ending by midnight."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import accumulate

from majorant import limits
from majorant.formats.source import Document

DAY = 86_400
SECOND = timedelta(seconds=1)
MOST_DAYS = limits.HORIZON_YEARS * 366
DAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

Hours = tuple[tuple[int, int], ...]  # seconds since midnight, in order and apart
Week = tuple[Hours, ...]  # Monday first

ALL_DAY: Hours = ((0, DAY),)
OFFICE_DAY: Hours = ((8 * 3600, 12 * 3600), (13 * 3600, 17 * 3600))
OFFICE_WEEK: Week = (*[OFFICE_DAY] * 5, (), ())


def merged(shifts: Iterable[tuple[int, int]]) -> Hours:
    hours: list[tuple[int, int]] = []
    for start, end in sorted(shifts):
        if hours and start <= hours[-1][1]:
            hours[-1] = (hours[-1][0], max(end, hours[-1][1]))
        elif start < end:
            hours.append((start, end))
    return tuple(hours)


def hours_of(shifts: Iterable[tuple[int, int]]) -> Hours:
    """Both programs write the day's end as 00:00."""
    wrapped = (
        ((start, end),) if start < end else ((start, DAY), (0, end)) for start, end in shifts if start != end or not end
    )
    return merged(part for parts in wrapped for part in parts)


def either(first: Hours, second: Hours) -> Hours:
    return merged(first + second)


def both(first: Hours, second: Hours) -> Hours:
    return merged((max(a, c), min(b, d)) for a, b in first for c, d in second)


def clock_time(second: int) -> str:
    return f"{second // 3600:02}:{second // 60 % 60:02}" + (f":{second % 60:02}" if second % 60 else "")


class WorkCalendar:
    def __init__(self, name: str, week: Week, exceptions: Mapping[date, Hours], hours_per_day: float | None = None):
        self.name = name
        self.week = week
        self.exceptions = {day: hours for day, hours in sorted(exceptions.items()) if hours != week[day.weekday()]}
        self.hours_per_day = hours_per_day

    @cached_property
    def times(self) -> tuple[Week, frozenset[tuple[date, Hours]]]:
        """Equal for two calendars that are open at the same times."""
        return self.week, frozenset(self.exceptions.items())

    @property
    def weekly_seconds(self) -> int:
        return sum(map(_length, self.week))

    def on(self, day: date) -> Hours:
        return self.exceptions.get(day, self.week[day.weekday()])

    def combined(self, other: "WorkCalendar", rule: Callable[[Hours, Hours], Hours], name: str) -> "WorkCalendar":
        days = {day: rule(self.on(day), other.on(day)) for day in self.exceptions.keys() | other.exceptions.keys()}
        return WorkCalendar(name, tuple(map(rule, self.week, other.week)), days, self.hours_per_day)

    def worked(self, start: datetime, finish: datetime) -> int:
        """The open seconds between two moments; negative if they are the wrong way round."""
        return self._worked_by(finish) - self._worked_by(start)

    def finish_after(self, start: datetime, work: int) -> datetime:
        """When that many seconds of work from `start` are done. Negative work counts back."""
        return self._when_worked(start, work) if work else start

    def start_after(self, moment: datetime, work: int = 0) -> datetime:
        """As `finish_after`, but at the end of a shift it is the start of the next."""
        return self._when_worked(moment, work + 1) - SECOND

    def _when_worked(self, start: datetime, work: int) -> datetime:
        goal, midnight = self._worked_by(start) + work, datetime.combine(start.date(), time())
        days = range(MOST_DAYS) if work > 0 else range(-MOST_DAYS, 1)
        found = bisect_left(days, goal, key=lambda day: self._worked_by(midnight + timedelta(day + 1)))
        midnight += timedelta(days.start + found)
        left = goal - self._worked_by(midnight)
        for opens, closes in self.on(midnight.date()):
            if left <= closes - opens:
                return midnight + timedelta(seconds=opens + max(left, 0))
            left -= closes - opens
        return midnight

    def document(self, calendar_id: str) -> Document:
        calendar: Document = {"id": calendar_id}
        if self.week != (ALL_DAY,) * 7 or self.exceptions:
            calendar["week"] = {name: _shifts(hours) for name, hours in zip(DAY_NAMES, self.week, strict=True) if hours}
        if self.exceptions:
            days = self.exceptions.items()
            calendar["exceptions"] = [{"date": day.isoformat(), "hours": _shifts(hours)} for day, hours in days]
        if self.hours_per_day and 0.01 <= self.hours_per_day <= 24:
            calendar["hours_per_day"] = self.hours_per_day
        return calendar

    @cached_property
    def _sums(self) -> tuple[list[int], list[date], list[int]]:
        """The work before each day of a plain week, and what the exceptions before each one add."""
        gains = (_length(hours) - _length(self.week[day.weekday()]) for day, hours in self.exceptions.items())
        return [*accumulate(map(_length, self.week), initial=0)], [*self.exceptions], [*accumulate(gains, initial=0)]

    def _worked_by(self, moment: datetime) -> int:
        in_week, unusual_days, gained = self._sums
        day = moment.date()
        weeks, weekday = divmod(day.toordinal() - 1, 7)
        second = moment.hour * 3600 + moment.minute * 60 + moment.second
        today = sum(min(second, end) - start for start, end in self.on(day) if start < second)
        return weeks * in_week[7] + in_week[weekday] + gained[bisect_left(unusual_days, day)] + today


ALWAYS = WorkCalendar("24 hours", (ALL_DAY,) * 7, {})


def _length(hours: Hours) -> int:
    return sum(end - start for start, end in hours)


def _shifts(hours: Hours) -> list[list[str]]:
    return [[clock_time(start), clock_time(end)] for start, end in hours]
