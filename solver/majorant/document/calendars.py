"""Reading a plan's `calendars` and `shifts`."""

import re
from collections import Counter
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from majorant import limits
from majorant.document.entries import entries_of
from majorant.document.fields import EXCEPTION, SHIFT, WEEKDAYS
from majorant.document.values import Fields, read_id, read_list
from majorant.errors import shown
from majorant.model.plan import DAY, HOUR, MINUTE, SECOND, Calendar, Micros, Shift, Span
from majorant.model.spans import merged, overlap
from majorant.model.times import BadValue, TimeScale

_CLOCK = re.compile(r"\s*([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?\s*")


def read_calendar(fields: Fields, has_dates: bool) -> Calendar:
    """All but its closures, whose times may be counted in this calendar's own days."""
    for name in ("week", "exceptions"):
        if not has_dates and fields.values.get(name) not in (None, []):
            fields.fault("value", f'"{name}" needs dates. Give the plan a "start", or use "closed".')
    week = _read_week(fields) if fields.has("week") else None
    exceptions: dict[date, tuple[Span, ...]] = {}
    for number, value in enumerate(fields.get("exceptions", read_list, ()), 1):
        exception = fields.within(f"exception {number}", value, EXCEPTION.names)
        shifts = exception.get("hours", _read_shifts, ())
        if (day := exception.require("date", _read_date, None)) and exceptions.setdefault(day, shifts) != shifts:
            exception.fault("duplicate_id", f"{day} already has other hours. Keep one exception for it.")
    day_length = fields.get("hours_per_day", _read_day_length, None) or usual_day(week)
    return Calendar(fields.require("id", read_id, ""), week, tuple(sorted(exceptions.items())), (), day_length)


def with_closures(calendar: Calendar, fields: Fields, scale: TimeScale) -> Calendar:
    def read_closure(value: object) -> Span:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise BadValue(f"holds {shown(value)}. Write each closure as a pair: [[from, to], …].")
        start, end = scale.read_time(value[0]), scale.read_time(value[1])
        if end < start:
            raise BadValue(f"has a closure from {shown(value[0])} to {shown(value[1])}, which ends before it begins.")
        return start, end

    closed = [fields.read("closed", value, read_closure, (0, 0)) for value in fields.get("closed", read_list, ())]
    return replace(calendar, closed=tuple(merged(closed)))


def read_shifts(plan: Fields) -> tuple[Shift, ...]:
    shifts: list[Shift] = []
    for id, entry in entries_of(plan, "shifts", "shift", SHIFT.names, limits.SHIFTS):
        start, end = (entry.require(name, _read_clock_time, None) for name in ("from", "to"))
        if start is None or end is None:
            continue
        new = Shift(id, start % DAY, end if end > start % DAY else end + DAY)
        for other in shifts:
            if overlap([(new.start, new.end)], [(other.start + day, other.end + day) for day in (-DAY, 0, DAY)]):
                entry.fault("value", f"it overlaps the shift {shown(other.id)}. End one where the other begins.")
        shifts.append(new)
    return tuple(shifts)


def usual_day(week: tuple[tuple[Span, ...], ...] | None) -> Micros:
    """The most common working day, and the longer of two that are as common."""
    lengths = Counter(min(DAY, sum(end - start for start, end in shifts)) for shifts in week or () if shifts)
    return max(lengths, key=lambda length: (lengths[length], length), default=DAY)


def _read_week(calendar: Fields) -> tuple[tuple[Span, ...], ...]:
    problems = len(calendar.faults.problems)
    fields = calendar.within("week", calendar.values["week"], WEEKDAYS)
    week = tuple(fields.get(day, _read_shifts, ()) for day in WEEKDAYS)
    if not any(week) and problems == len(calendar.faults.problems):
        fields.fault("never_open", 'it is never open. Add a shift, or leave "week" out and list what is "closed".')
    return week


def _read_shifts(value: object) -> tuple[Span, ...]:
    shifts = []
    for shift in read_list(value):
        if not isinstance(shift, list | tuple) or len(shift) != 2:
            raise BadValue(f'holds {shown(shift)}. Write a list of shifts, such as [["06:00", "18:00"]].')
        start, end = map(_read_clock_time, shift)
        if start == DAY:
            raise BadValue('has a shift that begins at 24:00. Begin it at "00:00" on the next day.')
        shifts.append((start, end if end > start else end + DAY))
    return tuple(_in_day_pieces(merged(shifts)))


def _in_day_pieces(shifts: list[Span]) -> list[Span]:
    """Two clock times cannot say more than 24 hours, so a longer run is kept as two shifts that overlap."""
    return [
        piece
        for start, end in shifts
        for piece in ([(start, end)] if end - start <= DAY else [(start, start + DAY), (end - DAY, end)])
    ]


def _read_clock_time(value: object) -> Micros:
    match = _CLOCK.fullmatch(value) if isinstance(value, str) else None
    time = int(match[1]) * HOUR + int(match[2]) * MINUTE + int(match[3] or 0) * SECOND if match else None
    if time is None or time > DAY:
        raise BadValue(f'holds {shown(value)}. Write a clock time from "00:00" to "24:00".')
    return time


def _read_date(value: object) -> date:
    try:
        return date.fromisoformat(str(value).strip())
    except ValueError:
        raise BadValue(f'is {shown(value)}. Write a date such as "2027-03-08".') from None


def _read_day_length(value: object) -> Micros:
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float | Decimal)
        or value != value
        or not 0.01 <= value <= 24
    ):
        raise BadValue(f"is {shown(value)}. Write a number of hours above 0, and at most 24.")
    return round(Decimal(str(value)) * HOUR)
