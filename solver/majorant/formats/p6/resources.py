"""P6's resources, and their assignments to activities."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime

from majorant.formats.imported import Crew, CrewCalendars, Task, unused_name
from majorant.formats.notes import Notes
from majorant.formats.p6.tables import Tables
from majorant.formats.record import Record
from majorant.formats.work_calendar import WorkCalendar


def staff(
    tasks: Mapping[str, Task], tables: Tables, calendars: Mapping[str, WorkCalendar], now: datetime, notes: Notes
) -> list[Crew]:
    """Gives each task, by `task_id`, its crews. Only resources that some task uses are kept."""
    resources = {row["rsrc_id"]: row for row in tables["RSRC"]}
    rates = defaultdict(list)
    for row in tables["RSRCRATE"]:
        rates[row["rsrc_id"]].append((row.moment("start_date") or now, row.number("max_qty_per_hr")))
    crews: dict[str, Crew] = {}
    names: set[str] = set()
    assignments = defaultdict(list)
    for row in (row for row in tables["TASKRSRC"] if row["task_id"] in tasks):
        task, key = tasks[row["task_id"]], row["rsrc_id"]
        assignments[row["task_id"]].append(row)
        if key not in resources:
            message = "Assignments of {} name a role, or a resource outside the file, and are not levelled."
            notes.about(task.id, "assignment_left_out", message)
        elif (resource := resources[key])["rsrc_type"] == "RT_Mat":
            message = "Materials and costs do not limit the schedule, and were left out: {}."
            notes.add("material_left_out", message, resource["rsrc_name"] or key)
        else:
            if key not in crews:
                names.add(name := unused_name(resource["rsrc_short_name"] or key, names))
                available = _available(name, rates[key], now, notes)
                crews[key] = Crew(name, resource["rsrc_name"], available, calendars.get(resource["clndr_id"]))
            units = row.number("remain_qty_per_hr", row.number("target_qty_per_hr", 1))
            task.crews.append((crews[key], row.number("target_qty_per_hr", units) if task.finished else units))
            if row.number("relag_drtn_hr_cnt") or row["curv_id"]:
                message = "Assignments of {} have lags or curves, which are not kept: they hold evenly throughout."
                notes.about(task.id, "not_modelled", message)
    crew_calendars = CrewCalendars(notes)
    resource_dependent = {row["task_id"] for row in tables["TASK"] if row["task_type"] == "TT_Rsrc"}
    for key, rows in assignments.items():
        if key in resource_dependent:
            crew_calendars.adopt(tasks[key], within_own=False)
        else:
            _keep_scheduled_duration(tasks[key], rows, notes)
    return list(crews.values())


def _available(name: str, rates: list[tuple[datetime, float]], now: datetime, notes: Notes) -> float | None:
    standing = max((rate for rate in rates if rate[0] <= now), default=min(rates, default=(now, 0)))
    if any(since > now and units != standing[1] for since, units in rates):
        message = "The availability of {} changes over time. That at the data date holds throughout."
        notes.add("availability_fixed", message, name)
    return standing[1] or None


def _keep_scheduled_duration(task: Task, assignments: list[Record], notes: Notes) -> None:
    """An assignment that runs past its activity's end raises the stated duration, but not the scheduled dates.

    Such a file says two things. A duration that the planner typed is told apart by all assignments following it.
    """
    if len(assignments) < 2 or task.started or not (task.stored_start and task.stored_finish):
        return
    scheduled = task.calendar.worked(task.stored_start, task.stored_finish)
    if not 0 < scheduled < task.duration:
        return
    spans = [
        (row.number("relag_drtn_hr_cnt"), row.number("remain_qty") / rate)
        for row in assignments
        if (rate := row.number("remain_qty_per_hr")) > 0
    ]
    fits = any(abs(length * 3600 - scheduled) < 60 for _, length in spans)
    if fits and any(abs((lag + length) * 3600 - task.duration) < 60 for lag, length in spans):
        notes.about(
            task.id,
            "duration_as_scheduled",
            "Some assignments of {} run past the finish that P6 scheduled, and the stated durations include that. "
            "The shorter, scheduled durations were kept. For the longer ones, schedule in P6 (F9) and export again.",
        )
        task.duration = scheduled
