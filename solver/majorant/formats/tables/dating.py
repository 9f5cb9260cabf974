"""Where a table's plan lies in time: its start, its working week, and times that are plain numbers."""

import re
from collections.abc import Collection
from contextlib import suppress
from zoneinfo import ZoneInfo

from majorant.errors import shown
from majorant.formats.notes import Notes
from majorant.formats.options import flag
from majorant.formats.source import Document, refusal
from majorant.formats.tables.cells import Cells
from majorant.formats.tables.dates import from_serial, is_date, is_serial
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.lists import linked_id
from majorant.formats.work_calendar import ALWAYS, DAY_NAMES
from majorant.model.plan import Plan, Unit
from majorant.model.times import BadValue, TimeScale, read_moment

TIMES = ("not_before", "finish_not_before", "due")
SHIFT = r"(\d\d?:\d\d)-(\d\d?:\d\d)"
WEEK = re.compile(rf"({'|'.join(DAY_NAMES)})-({'|'.join(DAY_NAMES)})((?:[ ,]+{SHIFT})+)")
WEEK_ID = "week"
UNITS: dict[str | None, Unit] = {"minutes": "minutes", "days": "days"}
EXAMPLE_START = flag("start", "2027-01-04T06:00")


def time_settings(
    activities: list[Document], unit: str | None, cells: Cells, notes: Notes, implied: Document
) -> Document:
    """The plan's `start` and calendar: by the options, or as `implied` by the table's own dates.

    In a plan with a start, the activities' numbers are turned into dates.
    """
    options = cells.options
    times = [(activity, field) for activity in activities for field in TIMES if field in activity]
    start = _stated_start(cells) if options.start else implied.get("start")
    if start or any(is_date(activity[field]) for activity, field in times):
        for activity, field in times:
            activity[field] = from_serial(activity[field], is_deadline=field == "due")
    elif times and not options.unit and all(is_serial(activity[field]) for activity, field in times):
        activity, field = times[0]
        raise refusal(
            f"{cells.table.title(field)} holds numbers such as {activity[field]}, which may be Excel's dates. If so, "
            f"format them as dates or give {EXAMPLE_START}; if not, give their unit with --unit.",
            "ambiguous",
        )
    if start:
        _count_from(start, times, Plan({}, unit=UNITS.get(unit, "hours"), timezone=options.timezone or "UTC"))
    start = start or _earliest(times, cells, notes)
    if options.week and not start:
        raise refusal(f"A working week needs dates. Give the plan's start with {EXAMPLE_START}.", "option")
    if options.week:
        return {"start": start, "calendar": WEEK_ID, "calendars": [{"id": WEEK_ID, "week": read_week(options.week)}]}
    if "calendar" not in implied and mixes_days_and_hours(activities):
        message = "Durations mix days and hours, and with no calendar a day is 24 hours. --start and --week set one."
        notes.add("day_is_24_hours", message)
    return implied | {"start": start}


def mixes_days_and_hours(activities: list[Document]) -> bool:
    units = {str(duration)[-1] for duration in {activity.get("duration") for activity in activities}}
    return "d" in units and not units.isdisjoint("hms")


def put_on_open_calendar(document: Document, activities: list[Document], elapsed: Collection[str]) -> None:
    """The activities with `elapsed` durations go on through closed time. The lags after them do not."""
    calendar, calendars = document.get("calendar"), document.get("calendars")
    if not elapsed or not calendar or not isinstance(calendars, list):
        return
    calendars += [] if {"id": ALWAYS.name} in calendars else [{"id": ALWAYS.name}]
    for activity in activities:
        if activity["id"] in elapsed:
            activity |= {"calendar": ALWAYS.name, "resource_calendars": False}
        for link in activity["after"]:
            if isinstance(link, dict) and link.get("lag") and linked_id(link) in elapsed and not link.get("elapsed"):
                link.setdefault("calendar", calendar)


def _stated_start(cells: Cells) -> str:
    text = str(cells.options.start).strip()
    try:
        start = cells.moment(text)
    except BadCell as bad:
        raise refusal(f"The start {shown(text)} {bad}", "option") from None
    if not is_date(start):
        raise refusal(f"The start {shown(text)} is not a date. Write it as in {EXAMPLE_START}.", "option")
    return str(start)


def _earliest(times: list[tuple[Document, str]], cells: Cells, notes: Notes) -> str | None:
    dates = [(field, str(activity[field])) for activity, field in times if is_date(activity[field])]
    if start := min((date for field, date in dates if field == "not_before"), default=None):
        notes.add("start_assumed", f"The plan starts at its earliest date, {start}. Set another with --start.")
    elif dates and not cells.problems:
        raise refusal(f"The table has dates, but no start. Give one with {EXAMPLE_START}.", "option")
    return start


def _count_from(start: str, times: list[tuple[Document, str]], settings: Plan) -> None:
    with suppress(BadValue):  # the plan's reader reports it, with its place
        moment = read_moment(start, ZoneInfo(settings.timezone))
        scale = TimeScale(Plan({}, unit=settings.unit, start=moment, timezone=settings.timezone))
        for activity, field in times:
            if not is_date(activity[field]):
                with suppress(BadValue, OverflowError):
                    activity[field] = scale.write_time(scale.read_lag(activity[field]))


def read_week(text: str) -> Document:
    if not (found := WEEK.fullmatch(text.strip().lower())):
        raise refusal(
            f'The week {shown(text)} is not days and shifts, as in "mon-fri 08:00-12:00 13:00-17:00".', "option"
        )
    first, last = DAY_NAMES.index(found[1]), DAY_NAMES.index(found[2])
    shifts = [list(shift) for shift in re.findall(SHIFT, found[3])]
    return {DAY_NAMES[(first + day) % 7]: shifts for day in range((last - first) % 7 + 1)}
