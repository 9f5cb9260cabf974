"""The dates that P6 compares a project with."""

from collections.abc import Mapping
from datetime import datetime

from majorant.formats.imported import Task
from majorant.formats.notes import Notes
from majorant.formats.p6.tables import Tables
from majorant.formats.record import Record


def set_baselines(tasks: Mapping[str, Task], tables: Tables, projects: Mapping[str, Record], notes: Notes) -> None:
    """`tasks` are by `task_id`, and `projects` by `proj_id`. A baseline's activities are matched by Activity ID."""
    assigned = {key: project["sum_base_proj_id"] for key, project in projects.items()}
    wanted = {baseline for key, baseline in assigned.items() if baseline not in ("", key)}
    in_baselines = {(row["proj_id"], row["task_code"]): row for row in tables["TASK"] if row["proj_id"] in wanted}
    for row in (row for row in tables["TASK"] if row["task_id"] in tasks and row["proj_id"] in projects):
        task = tasks[row["task_id"]]
        if (baseline := assigned[row["proj_id"]]) not in wanted:
            task.baseline = _planned_dates(row)
        elif twin := in_baselines.get((baseline, row["task_code"])):
            task.baseline = _dates_in_baseline(twin)
    missing = wanted - {baseline for baseline, _ in in_baselines}
    for key in (key for key, baseline in assigned.items() if baseline in missing):
        message = "The baseline of {} is not in the file. P6 exports baselines in its XML, and not in XER."
        notes.add("baseline_missing", message, projects[key]["proj_short_name"])


def _dates_in_baseline(row: Record) -> tuple[datetime, datetime] | None:
    """An activity's dates in a baseline project."""
    start = row.moment("act_start_date") or row.moment("early_start_date") or row.moment("target_start_date")
    finish = row.moment("act_end_date") or row.moment("early_end_date") or row.moment("target_end_date")
    return (start, finish) if start and finish else None


def _planned_dates(row: Record) -> tuple[datetime, datetime] | None:
    """P6 shows these as the baseline of a project that has been given none."""
    start, finish = row.moment("target_start_date"), row.moment("target_end_date")
    return (start, finish) if start and finish else None
