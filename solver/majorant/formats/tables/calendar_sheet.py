"""A sheet of calendars, with a row for each set of days that have the same hours."""

import re
from datetime import date, timedelta

from majorant.document.fields import WEEKDAYS
from majorant.formats.source import Document
from majorant.formats.tables import dates
from majorant.formats.tables.cells import NOTHING
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.names import Names
from majorant.formats.tables.side_tables import SideTable

Shifts = list[list[str]]

RUSSIAN_DAYS = ("пон", "вто", "сре", "чет", "пят", "суб", "вос")
DAYS = dates.WEEKDAYS | {name: number for number, name in enumerate(RUSSIAN_DAYS)}
RUNS = {
    **dict.fromkeys(("every day", "daily", "all", "ежедневно", "каждый день", "все"), "mon-sun"),
    **dict.fromkeys(("weekdays", "будни"), "mon-fri"),
    **dict.fromkeys(("weekend", "weekends", "выходные"), "sat-sun"),
}
CLOSED = NOTHING | {"closed", "off", "holiday", "выходной", "праздник", "закрыт", "закрыто"}
CLOCK = r"(\d\d?)(?:[:.](\d\d)(?::(\d\d))?)? ?([ap]m)?"
SHIFT = re.compile(rf"{CLOCK} ?(?:[-–—]|to|до) ?{CLOCK}[ ,;]*")
RUN = re.compile(r" ?[-–—] ?| (?:to|по) ")
DATE_RUN = re.compile(r" [-–—] |[–—]| (?:to|по) ")
MOST_DAYS_IN_A_RUN = 366


def read_calendars(table: SideTable) -> list[Document]:
    names, calendars = Names(()), dict[str, Document]()
    table.fill_down("id")
    for row in (row for row in table.rows if table.has(row, "id")):
        id = names.find_or_add(table.text(row, "id"))
        calendar = calendars.setdefault(id, {"id": id})
        calendar |= table.values(row, {"hours_per_day": table.quantity})
        closure = table.values(row, {field: table.time(field) for field in ("closed_from", "closed_to")})
        if closure and table.has(row, "closed_from", "closed_to"):
            calendar.setdefault("closed", []).append(list(closure.values()))
        if any(table.text(row, field).lower() not in NOTHING for field in ("days", "hours", "from", "to")):
            _add_days(calendar, table, row)
    return list(calendars.values())


def _add_days(calendar: Document, table: SideTable, row: int) -> None:
    days = table.read(row, "days", lambda text: _days(text, table)) if table.has(row, "days") else None
    shifts = table.read(row, "hours", _shifts) or []
    if (table.text(row, "from") or table.text(row, "to")) and table.has(row, "from", "to"):
        shifts += table.read(row, "from", lambda text: _shifts(f"{text}-{table.text(row, 'to')}")) or []
    for day in days or ():
        if day in WEEKDAYS:
            if not shifts and not table.text(row, "from") and not table.has(row, "hours"):
                return
            calendar.setdefault("week", {}).setdefault(day, []).extend(shifts)
        else:
            exceptions = calendar.setdefault("exceptions", [])
            if not exceptions or exceptions[-1]["date"] != day:
                exceptions.append({"date": day, "hours": []})
            exceptions[-1]["hours"] += shifts


def _days(text: str, table: SideTable) -> list[str]:
    """Days of the week, or dates in ISO 8601."""
    text = " ".join(text.lower().split())
    if re.search(r"\d", text):
        return [day for run in text.split(";") for day in _dates(run.strip(), table)]
    days: list[str] = []
    for run in re.split(r" ?[,;] ?", RUNS.get(text, text)):
        ends = [DAYS.get(word.rstrip("."), DAYS.get(word[:3])) for word in RUN.split(run)]
        if len(ends) > 2 or (first := ends[0]) is None or (last := ends[-1]) is None:
            raise BadCell("is not days. Write Mon-Fri, or Sat, Sun, or a date.")
        days += [WEEKDAYS[(first + day) % 7] for day in range((last - first) % 7 + 1)]
    return days


def _dates(run: str, table: SideTable) -> list[str]:
    ends = [dates.from_serial(table.moment(text.upper())) for text in DATE_RUN.split(run)]
    if len(ends) > 2 or not all(map(dates.is_date, ends)):
        raise BadCell("is not a date or a run of dates. Write 2027-03-08, or 2027-03-08 to 2027-03-12.")
    first, last = (date.fromisoformat(str(end)[:10]) for end in (ends[0], ends[-1]))
    if not 0 <= (last - first).days < MOST_DAYS_IN_A_RUN:
        raise BadCell('ends before it begins, or runs past a year. For a long closure, use "Closed from".')
    return [(first + timedelta(days=day)).isoformat() for day in range((last - first).days + 1)]


def _shifts(text: str) -> Shifts:
    text = " ".join(text.lower().split())
    if text in CLOSED:
        return []
    if SHIFT.sub("", text):
        raise BadCell('is not working hours. Write 08:00-12:00, 13:00-17:00, or "closed".')
    return [[_clock(*shift[:4]), _clock(*shift[4:])] for shift in SHIFT.findall(text)]


def _clock(hour: str, minute: str, second: str, half: str) -> str:
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    return f"{hours:02}:{minute or '00'}:{second or '00'}"
