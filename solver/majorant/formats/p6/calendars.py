"""P6's calendars, whose hours are nested brackets such as `(0||2()((0||0(s|08:00|f|16:00)())))`."""

import re
from datetime import date, timedelta

from majorant.formats.notes import Notes
from majorant.formats.record import Record
from majorant.formats.work_calendar import DAY, Hours, Week, WorkCalendar, hours_of

DAY_ZERO = date(1899, 12, 30)
DEFAULT_WEEK: Week = (*[((8 * 3600, 16 * 3600),)] * 5, (), ())
MOST_BASES = 8
# In the order of the text: a section's name, a day of the week, an exception's date, or a shift.
PART = re.compile(r"\|\|([A-Za-z]+)\(|\|\|([1-7])\(\)|\(d\|(\d{1,6})[.\d]*\)|\(([sf]\|[^()]*)\)")
SHIFT_END = re.compile(r"([sf])\|(\d\d?):(\d\d)([AP]M)?", re.IGNORECASE)


def read_calendars(rows: list[Record], notes: Notes) -> dict[str, WorkCalendar]:
    """By `clndr_id`. A calendar has its base's exceptions, and its base's week if it has none of its own."""
    by_id = {row["clndr_id"]: row for row in rows}
    parsed = {key: _parse(row) for key, row in by_id.items()}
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


def _parse(row: Record) -> tuple[tuple[Hours, ...], dict[date, Hours]]:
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


def _second(hour: str, minute: str, half: str) -> int:
    hours = int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour)
    return (hours * 3600 + int(minute) * 60) % DAY
