"""P6's resources, and their assignments to activities."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime

from majorant.formats.imported import Crew, CrewCalendars, Task, unused_name
from majorant.formats.notes import Notes
from majorant.formats.p6.activities import seconds
from majorant.formats.p6.tables import Tables
from majorant.formats.record import Record
from majorant.formats.work_calendar import WorkCalendar


def staff(
    tasks: Mapping[str, Task], tables: Tables, calendars: Mapping[str, WorkCalendar], now: datetime, notes: Notes
) -> dict[str, Crew]:
    """Gives each task, by `task_id`, its crews. Only resources that some task uses are kept, by `rsrc_id`."""
    resources = {row["rsrc_id"]: row for row in tables["RSRC"]}
    rates = defaultdict(list)
    for row in tables["RSRCRATE"]:
        rates[row["rsrc_id"]].append((row.moment("start_date") or now, row.number("max_qty_per_hr")))
    crews: dict[str, Crew] = {}
    names: set[str] = set()
    resource_dependent = {row["task_id"] for row in tables["TASK"] if row["task_type"] == "TT_Rsrc"}
    driving: defaultdict[Task, list[tuple[WorkCalendar, Record]]] = defaultdict(list)
    for row in (row for row in tables["TASKRSRC"] if row["task_id"] in tasks):
        task, key = tasks[row["task_id"]], row["rsrc_id"]
        if key not in resources:
            message = "Assignments of {} name a role, or a resource outside the file, and are not levelled."
            notes.about(task.id, "assignment_left_out", message)
        elif (resource := resources[key])["rsrc_type"] == "RT_Mat":
            message = "Materials and costs do not limit the schedule, and were left out: {}."
            notes.add("material_left_out", message, resource["rsrc_name"] or key)
        else:
            if key not in crews:
                names.add(name := unused_name(resource["rsrc_short_name"] or key, names))
                crews[key] = Crew(name, resource["rsrc_name"], sorted(rates[key]), calendars.get(resource["clndr_id"]))
            units = row.number("remain_qty_per_hr", row.number("target_qty_per_hr", 1))
            task.crews.append((crews[key], row.number("target_qty_per_hr", units) if task.finished else units))
            if row["task_id"] in resource_dependent:
                driving[task].append((crews[key].calendar or task.calendar, row))
            if row.number("relag_drtn_hr_cnt") or row["curv_id"]:
                message = "Assignments of {} have lags or curves, which are not kept: they hold evenly throughout."
                notes.about(task.id, "not_modelled", message)
    crew_calendars = CrewCalendars(notes)
    for task, assignments in driving.items():
        if not _follow_longest(task, assignments, notes):
            crew_calendars.adopt(task, within_own=False)
    return crews


def _follow_longest(task: Task, assignments: list[tuple[WorkCalendar, Record]], notes: Notes) -> bool:
    """Each resource works off its own units in its own hours, so the one that takes longest sets the dates.

    False if the assignments do not say, or if the activity's duration already counts the same hours.
    """
    lengths = [
        (seconds(row.number("relag_drtn_hr_cnt") + row.number("remain_qty") / max(rate, 1e-6)), calendar)
        for calendar, row in assignments
        if (rate := row.number("remain_qty_per_hr")) > 0
        and row.number("remain_qty")
        and row["rollup_dates_flag"] not in ("N", "0", "false")
    ]
    if task.finished or not task.duration or all(calendar.times == task.calendar.times for _, calendar in lengths):
        return False
    length, task.calendar = max(lengths, key=lambda each: each[0] / each[1].weekly_seconds)
    task.duration, task.remaining = (task.duration, length) if task.started else (length, 0)
    task.follows_crews = all(calendar.times == task.calendar.times for calendar, _ in assignments)
    if not task.follows_crews:
        message = "Resources on different calendars share {}, which work in the hours of the one that takes longest."
        notes.about(task.id, "calendars_joined", message)
    return True
