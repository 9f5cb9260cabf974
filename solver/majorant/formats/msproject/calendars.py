"""MS Project's calendars: a base, days of the week, other weeks for some periods, and exceptions that may recur."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, timedelta

from majorant.formats.record import Record
from majorant.formats.source import check_count
from majorant.formats.work_calendar import DAY, OFFICE_DAY, OFFICE_WEEK, Hours, WorkCalendar, hours_of
from majorant.formats.xml_stream import Element, descend, record

MOST_DAYS = 2_000_000  # looked at for exceptions, in all calendars together
DAILY, YEARLY, YEARLY_BY_POSITION, MONTHLY, MONTHLY_BY_POSITION, WEEKLY, BY_DAY_COUNT, BY_WEEKDAY_COUNT = range(1, 9)
# Where exceptions overlap, the higher rank holds. One that falls on a single day has the highest.
RANKS = {
    WEEKLY: 1,
    MONTHLY: 2,
    MONTHLY_BY_POSITION: 2,
    YEARLY: 3,
    YEARLY_BY_POSITION: 3,
    BY_DAY_COUNT: 4,
    BY_WEEKDAY_COUNT: 4,
}
HIGHEST_RANK = 5
# MonthItem is any day, a weekday, a day of the weekend, and then Sunday to Saturday.
MONTH_ITEMS = [range(7), range(5), (5, 6), *([(day - 1) % 7] for day in range(7))]


def read_calendars(elements: list[Element], hours_per_day: float) -> dict[str, WorkCalendar]:
    """By UID, each with what it takes from its base."""
    periods = (period for element in elements for period in element.iter("{*}TimePeriod"))
    check_count(sum(_dates(record(period))[1] for period in periods), "days of calendar exceptions", MOST_DAYS)
    inherited = 0
    rows = {row["UID"]: (row, element) for element in elements for row in [record(element)]}
    calendars: dict[str, WorkCalendar] = {}
    for uid in sorted(rows, key=lambda uid: rows[uid][0]["BaseCalendarUID"] in rows):
        row, element = rows[uid]
        base = calendars.get(row["BaseCalendarUID"])
        calendars[uid] = _calendar(element, row["Name"], base, hours_per_day)
        inherited += len(base.exceptions) if base and calendars[uid] is not base else 0
        check_count(inherited, "days of calendar exceptions", MOST_DAYS)
    return calendars


def _calendar(element: Element, name: str, base: WorkCalendar | None, hours_per_day: float) -> WorkCalendar:
    own_days, own_exceptions = _weekdays(element), dict(_exceptions(element))
    if base and not own_days and not own_exceptions:
        return base
    week = tuple(own_days.get(day, hours) for day, hours in enumerate(base.week if base else OFFICE_WEEK))
    return WorkCalendar(name, week, (base.exceptions if base else {}) | own_exceptions, hours_per_day)


def _exceptions(calendar: Element) -> Iterator[tuple[date, Hours]]:
    """The weakest first."""
    for other_week in descend(calendar, "WorkWeeks", "WorkWeek"):
        days = _weekdays(other_week)
        yield from ((day, days[day.weekday()]) for day in _period(other_week) if day.weekday() in days)
    exceptions = [_exception(element) for element in descend(calendar, "Exceptions", "Exception")]
    for _, dates, hours in sorted(exceptions, key=lambda each: each[0]):
        yield from ((day, hours) for day in dates)
    # Files list their exceptions in both forms; the older is read only where it is alone.
    for element in () if exceptions else descend(calendar, "WeekDays", "WeekDay"):
        if record(element)["DayType"] == "0":
            hours = _hours(element)
            yield from ((day, hours) for day in _period(element))


def _exception(element: Element) -> tuple[int, list[date], Hours]:
    """Its rank, its days and their hours."""
    rule, period = record(element), _period(element)
    days = [day for day in period if _recurs_on(day, period[0], rule)]
    rank = RANKS.get(int(rule.number("Type", DAILY)), HIGHEST_RANK) if len(days) > 1 else HIGHEST_RANK
    return rank, days, _hours(element)


def _period(element: Element) -> list[date]:
    periods = map(_dates, map(record, descend(element, "TimePeriod")))
    return [first + timedelta(days) for first, length in periods for days in range(length)]


def _dates(period: Record) -> tuple[date, int]:
    """The first day, and how many there are."""
    if not (first := period.moment("FromDate")):
        return date.min, 0
    return first.date(), max(0, ((period.moment("ToDate") or first).date() - first.date()).days + 1)


def _weekdays(element: Element) -> dict[int, Hours]:
    """Monday is 0 here, where the file has Sunday as 1."""
    days = ((int(record(day).number("DayType")), day) for day in descend(element, "WeekDays", "WeekDay"))
    return {(number - 2) % 7: _hours(day) for number, day in days if 1 <= number <= 7}


def _hours(day: Element) -> Hours:
    if record(day)["DayWorking"] and not record(day).flag("DayWorking"):
        return ()
    times = [row for row in map(record, descend(day, "WorkingTimes", "WorkingTime")) if row["FromTime"]]
    if not times:
        return OFFICE_DAY if record(day).flag("DayWorking") else ()
    return hours_of((_second(row, "FromTime"), _second(row, "ToTime")) for row in times)


def _second(row: Record, name: str) -> int:
    second = row.second_of_day(name)
    return 0 if second >= DAY - 60 else second  # some programs end the day at 23:59


def _recurs_on(day: date, first: date, rule: Record) -> bool:
    kind, every = rule.number("Type", DAILY), max(1, int(rule.number("Period", 1)))
    if kind in (DAILY, BY_DAY_COUNT):
        return (day - first).days % every == 0
    if kind == BY_WEEKDAY_COUNT:
        return day.weekday() < 5
    if kind == WEEKLY:
        weeks = day.toordinal() // 7 - first.toordinal() // 7  # from Sunday to Saturday
        return weeks % every == 0 and bool(int(rule.number("DaysOfWeek")) >> day.isoweekday() % 7 & 1)
    if kind in (YEARLY, YEARLY_BY_POSITION):
        in_month = day.month == rule.number("Month") + 1
    elif kind in (MONTHLY, MONTHLY_BY_POSITION):
        in_month = ((day.year - first.year) * 12 + day.month - first.month) % every == 0
    else:
        return True
    return in_month and day.day == _day_of_month(day, rule, by_position=kind not in (YEARLY, MONTHLY))


def _day_of_month(day: date, rule: Record, *, by_position: bool) -> int:
    first_weekday, length = monthrange(day.year, day.month)
    if not by_position:
        return min(int(rule.number("MonthDay")), length)
    weekdays = MONTH_ITEMS[int(rule.number("MonthItem")) % len(MONTH_ITEMS)]
    days = [number + 1 for number in range(length) if (first_weekday + number) % 7 in weekdays]
    position = int(rule.number("MonthPosition"))
    return days[position] if 0 <= position < 4 else days[-1]
