"""One of P6's activities: its duration, its progress and its constraints."""

from datetime import datetime, timedelta

from majorant.formats.imported import Task
from majorant.formats.notes import Notes
from majorant.formats.record import Record

MILESTONES = ("TT_Mile", "TT_FinMile")
# Hours. P6 ignores the planned duration of work that has begun, and real files hold centuries there.
LONGEST_PLANNED = 100_000
CONSTRAINTS = (("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2"))


def describe(task: Task, row: Record, notes: Notes) -> None:
    """Fills in a task that has its calendar, and its project's data date as `reported`."""
    kind = row["task_type"]
    task.is_start_milestone = kind == "TT_Mile"
    task.stored_start, task.stored_finish = row.moment("early_start_date"), row.moment("early_end_date")
    task.started, task.finished = (
        _actual(task, row.moment(name), notes) for name in ("act_start_date", "act_end_date")
    )
    if kind in MILESTONES:
        task.started = task.finished = task.finished or task.started
    else:
        planned = row.number("target_drtn_hr_cnt")
        task.duration = seconds(row.number("remain_drtn_hr_cnt", planned))
        if task.started or task.finished:
            task.remaining = task.duration
            task.duration = seconds(planned) if 0 < planned < LONGEST_PLANNED else task.remaining
            _suspend(task, row.moment("suspend_date"), row.moment("resume_date"))
    if task.finished:
        return
    for type_column, date_column in CONSTRAINTS:
        if constraint := row[type_column]:
            _constrain(task, constraint, row.moment(date_column), notes)
    if (external := row.moment("external_early_start_date")) and not task.started:
        task.start_from(external)
    if external := row.moment("external_late_end_date"):
        task.finish_by(external)
    if row["expect_end_date"]:
        message = "The expected finishes of {} are not kept: their remaining durations stand."
        notes.about(task.id, "not_modelled", message)


def wait_for_opening(task: Task, now: datetime) -> None:
    """What takes no more time, and has nothing left to wait for, P6 puts at the next opening after the data date."""
    is_instant = not (task.remaining if task.started else task.duration or task.is_start_milestone)
    if not is_instant or task.finished or not all(tie.predecessor.finished for tie in task.ties):
        return
    opening = task.calendar.start_after(now)
    if opening > now and task.started:
        task.resumes = max(opening, task.resumes or opening)
    elif opening > now and not task.calendar.worked(now - timedelta(minutes=1), now):
        task.start_from(opening)


def seconds(hours: float) -> int:
    """P6 counts whole minutes, and writes them as rounded hours."""
    return round(hours * 60) * 60


def _actual(task: Task, moment: datetime | None, notes: Notes) -> datetime | None:
    """P6 schedules from the data date whatever is reported after it, while a later report would move our now."""
    if not moment or not task.reported or task.calendar.worked(task.reported, moment) <= 0:
        return moment
    message = (
        "The actual dates of {} lie after the data date, and count as of the data date. "
        "In P6, correct them or move the data date."
    )
    notes.about(task.id, "actual_after_data_date", message)
    return task.reported


def _suspend(task: Task, suspended: datetime | None, resumes: datetime | None) -> None:
    now = task.reported or task.started
    if now and ((resumes and resumes > now) or (suspended and suspended <= now and not resumes)):
        task.is_set_aside, task.resumes = not suspended or suspended <= now, resumes


def _constrain(task: Task, kind: str, moment: datetime | None, notes: Notes) -> None:
    if task.started and kind not in ("CS_MEO", "CS_MEOB", "CS_MANDFIN"):
        return
    if kind == "CS_ALAP":
        task.as_late_as_possible = True
    if not moment or kind == "CS_ALAP":
        return
    task.overrides_links |= kind in ("CS_MANDSTART", "CS_MANDFIN")
    match "CS_MEOB" if task.started else kind:
        case "CS_MSO" | "CS_MANDSTART":
            task.start_on(moment)
        case "CS_MSOA":
            task.start_from(moment)
        case "CS_MSOB":
            task.start_by(moment)
        case "CS_MEO" | "CS_MANDFIN":
            task.finish_from(moment)
            task.finish_by(moment)
        case "CS_MEOA":
            task.finish_from(moment)
        case "CS_MEOB":
            task.finish_by(moment)
        case _:
            notes.about(task.id, "not_modelled", "The constraints of {} are of an unknown kind, and left out.")
