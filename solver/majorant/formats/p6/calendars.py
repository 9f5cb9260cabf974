"""P6's calendars, whose hours are nested brackets such as `(0||2()((0||0(s|08:00|f|16:00)())))`."""

import re
from collections.abc import Callable
from datetime import date, timedelta

from majorant.formats.notes import Notes
from majorant.formats.record import Record, hour_of_day
from majorant.formats.work_calendar import DAY, Hours, Week, WorkCalendar, clock_time, hours_of

DAY_ZERO = date(1899, 12, 30)
DEFAULT_WEEK: Week = (*[((8 * 3600, 16 * 3600),)] * 5, (), ())
MOST_BASES = 8
# In the order of the text: a section's name, a day of the week, an exception's date, or a shift.
PART = re.compile(r"\|\|([A-Za-z]+)\(|\|\|([1-7])\(\)|\(d\|(\d{1,6})[.\d]*\)|\(([sf]\|[^()]*)\)")
SHIFT_END = re.compile(r"([sf])\|(\d\d?)[:.](\d\d)(?:[:.]\d\d)?([AP]M)?", re.IGNORECASE)

Times = tuple[Week, dict[date, Hours]]  # a calendar's own week and exceptions


def read_calendars(rows: list[Record], notes: Notes, times_of: Callable[[Record], Times]) -> dict[str, WorkCalendar]:
    """By `clndr_id`. A calendar has its base's exceptions, and its base's week if it has none of its own."""
    by_id = {row["clndr_id"]: row for row in rows}
    parsed = {key: times_of(row) for key, row in by_id.items()}
    calendars = {}
    for key, row in by_id.items():
        lineage = [key]
        while (base := by_id[lineage[-1]]["base_clndr_id"]) in by_id and len(lineage) < MOST_BASES:
            lineage.append(base)
        week = next((parsed[each][0] for each in lineage if any(parsed[each][0])), None)
        exceptions = {day: hours for each in reversed(lineage) for day, hours in parsed[each][1].items()}
        name = row["clndr_name"] or key
        if week is None:
            message = "The file has no working hours for the calendars {}. They work Monday to Friday, 08:00 to 16:00."
            notes.add("calendar_empty", message, name)
        calendars[key] = WorkCalendar(name, week or DEFAULT_WEEK, exceptions, row.number("day_hr_cnt") or None)
    return calendars


def times_in_brackets(row: Record) -> Times:
    weekdays: list[list[tuple[int, int]]] = [[] for _ in range(7)]
    exceptions: dict[date, list[tuple[int, int]]] = {}
    section = ""
    shifts: list[tuple[int, int]] = []
    for name, weekday, day, shift in PART.findall(re.sub(r"[\s\x7f]", "", row["clndr_data"])):
        if name:
            section, shifts = name, []
        elif weekday and section == "DaysOfWeek":
            shifts = weekdays[(int(weekday) - 2) % 7]  # day 1 is Sunday
        elif day:
            shifts = exceptions[DAY_ZERO + timedelta(int(day))] = []
        elif shift:
            ends = {end.lower(): _second(hour, minute, half) for end, hour, minute, half in SHIFT_END.findall(shift)}
            if len(ends) == 2:
                shifts.append((ends["s"], ends["f"]))
    return tuple(map(hours_of, weekdays)), {day: hours_of(shifts) for day, shifts in exceptions.items()}


def brackets_of(calendar: WorkCalendar) -> str:
    def shifts(hours: Hours) -> str:
        ends = (f"s|{clock_time(start)[:5]}|f|{clock_time(end % DAY)[:5]}" for start, end in hours)
        return "".join(f"(0||{number}({shift})())" for number, shift in enumerate(ends))

    week = "".join(f"(0||{day}()({shifts(calendar.week[day - 2])}))" for day in range(1, 8))
    days = enumerate(calendar.exceptions.items())
    exceptions = "".join(f"(0||{n}(d|{(day - DAY_ZERO).days})({shifts(hours)}))" for n, (day, hours) in days)
    return f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()({exceptions}))))"


def _second(hour: str, minute: str, half: str) -> int:
    return (hour_of_day(hour, half) * 3600 + int(minute) * 60) % DAY
