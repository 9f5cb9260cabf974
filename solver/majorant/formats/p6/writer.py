"""The XER file that a plan came as, with the plan's edits, reports and schedule put in."""

from collections import defaultdict
from datetime import datetime

from majorant.document import read_plan
from majorant.formats.p6.activities import MILESTONES, seconds
from majorant.formats.p6.editing import NEW, XerFile
from majorant.formats.p6.edits import Edits
from majorant.formats.p6.marks import unmark
from majorant.formats.p6.placing import Placed, keep_in_place
from majorant.formats.p6.xer import original_file, xer_reader
from majorant.formats.project_source import project_source
from majorant.formats.record import Record
from majorant.formats.text import decode
from majorant.formats.wall_clock import WallClock
from majorant.model.parts import expected_finish, parts_of
from majorant.model.plan import SECOND, Plan
from majorant.model.schedule import Schedule, ScheduledActivity, Time

STATUS = {"planned": "TK_NotStart", "started": "TK_Active", "finished": "TK_Complete"}
REMAINING = ("remain_work_qty", "remain_equip_qty", "remain_qty", "remain_cost")
PLANNED = ("target_work_qty", "target_equip_qty", "target_qty", "target_cost")


def write_xer(plan: Plan, schedule: Schedule) -> bytes:
    return _Writer(plan, schedule).file_with_schedule()


class _Writer:
    def __init__(self, plan: Plan, schedule: Schedule) -> None:
        self.plan, self.schedule, self.clock = plan, schedule, WallClock(plan)
        data, encoding = original_file(plan)
        text = decode(data, encoding).content
        self.reader = xer_reader(text)
        self.old = read_plan(project_source(self.reader.project(), self.reader.notes, plan.timezone).document)
        self.file = XerFile(data, text, encoding)
        self.projects = {row["proj_id"]: row for row in self.file.tables["PROJECT"]}
        self.critical_path = set(schedule.critical_path)

    def file_with_schedule(self) -> bytes:
        unmark(self.file.tables)
        edits = Edits(self.file, self.reader, self.old, self.plan)
        edits.apply(self.schedule)
        self._move_data_dates({row["proj_id"] for row in edits.rows.values()})
        tasks = {each.id: self._placed(each, edits) for each in self.schedule.activities}
        assignments = defaultdict(list)
        for row in self.file.tables["TASKRSRC"]:
            assignments[row["task_id"]].append(row)
        finishes: dict[str, datetime] = {}
        for task in tasks.values():
            own = assignments[task.row["task_id"]]
            self._put_duration(task, own)
            self._put_progress(task, own)
            self._put_dates(task, own)
            finishes[task.row["proj_id"]] = max(task.finish, finishes.get(task.row["proj_id"], task.finish))
        for key in finishes.keys() & self.projects.keys():
            self.file.update(self.projects[key], scd_end_date=finishes[key])
        keep_in_place(self.file, self.reader, self.plan, self.schedule, tasks)
        return self.file.to_bytes()

    def _moment(self, time: Time) -> datetime:
        return self.clock.moment(self.clock.scale.read_time(time))

    def _move_data_dates(self, keys: set[str]) -> None:
        now = self._moment(self.schedule.now)
        if now > WallClock(self.old).moment(self.old.facts.now):
            for project in map(self.projects.__getitem__, keys & self.projects.keys()):
                self.file.set(project, last_recalc_date=max(now, project.moment("last_recalc_date") or now))

    def _placed(self, scheduled: ScheduledActivity, edits: Edits) -> Placed:
        row, calendar = edits.rows[scheduled.id], edits.calendars[scheduled.id]
        project = self.projects.get(row["proj_id"], self.reader.main)
        now = max(filter(None, map(project.moment, ("plan_start_date", "last_recalc_date"))))
        begins, ends = start, finish = self._moment(scheduled.start), self._moment(scheduled.finish)
        activity, report = self.plan.activities[scheduled.id], self.plan.facts.reports.get(scheduled.id)
        if scheduled.state == "finished":
            begins = finish
        elif scheduled.parts:
            begins, ends = max(now, self._moment(scheduled.parts[-1].start)), self._moment(scheduled.parts[-1].finish)
        elif scheduled.state == "started" and report:
            # A link to its finish may keep it open after its work is done, and does so in P6 too.
            resumes = report.progress and report.progress.resumes
            begins = max(now, start, self.clock.moment(resumes) if resumes else now)
            ends = min(finish, self.clock.moment(expected_finish(self.plan, activity, report)))
        remaining = max(0, calendar.worked(begins, ends))
        begins = calendar.start_after(begins) if remaining else min(begins, finish)
        return Placed(scheduled, row, calendar, now, start, finish, begins, remaining)

    def _put_duration(self, task: Placed, assignments: list[Record]) -> None:
        """Remaining units and costs follow the remaining duration. Actual ones are for the planner to enter."""
        row, old = task.row, self.reader.tasks.get(task.row["task_id"])
        was = 0 if not old or old.finished else old.remaining if old.started else old.duration
        if old and seconds(was / 3600) == seconds(task.remaining / 3600):
            return
        is_planned = task.scheduled.state == "planned"
        self.file.set(row, remain_drtn_hr_cnt=task.remaining / 3600)
        if is_planned or not old:
            self.file.set(row, target_drtn_hr_cnt=task.calendar.worked(task.start, task.finish) / 3600)
        if task.start < task.finish and row["task_type"] in MILESTONES:
            self.file.set(row, task_type="TT_Task")
        elif task.start == task.finish and not old:
            is_start = self.plan.activities[task.scheduled.id].milestone == "start"
            self.file.set(row, task_type="TT_Mile" if is_start else "TT_FinMile")
        columns = REMAINING + PLANNED if is_planned else REMAINING
        for each in (each for each in (row, *assignments) if was and each.line != NEW):
            self.file.set(each, **{name: each.number(name) * task.remaining / was for name in columns if each[name]})

    def _put_progress(self, task: Placed, assignments: list[Record]) -> None:
        row, state, old = task.row, task.scheduled.state, self.reader.tasks.get(task.row["task_id"])
        started, finished = task.start if state != "planned" else None, task.finish if state == "finished" else None
        was_started, was_finished = (old.started, old.finished) if old else (None, None)
        if finished != was_finished or (started != was_started and (was_started or not was_finished)):
            actuals = {"act_start_date": started, "act_end_date": finished}
            self.file.set(row, status_code=STATUS[state], **actuals)
            if state != "started" or was_finished:
                self.file.update(row, phys_complete_pct=100 if finished else 0)
            for assignment in assignments:
                self.file.update(assignment, **actuals)
        activity, report = self.plan.activities[task.scheduled.id], self.plan.facts.reports.get(task.scheduled.id)
        if state == "started" and report and report != self.old.facts.reports.get(activity.id):
            last = parts_of(activity, report)[-1]
            if last.pause:
                resumes = last.pause.resumes if last.is_waiting else last.start
                self.file.set(row, suspend_date=self.clock.moment(last.pause.at))
                self.file.set(row, resume_date=None if resumes is None else self.clock.moment(resumes))

    def _put_dates(self, task: Placed, assignments: list[Record]) -> None:
        """What P6 works out itself, so that the file is right before it is scheduled there."""
        row, scheduled = task.row, task.scheduled
        if scheduled.state == "finished":
            blank = dict.fromkeys(["restart_date", "reend_date", "rem_late_start_date", "rem_late_end_date"])
            for each in (row, *assignments):
                self.file.update(each, **blank, total_float_hr_cnt=None, free_float_hr_cnt=None)
            return
        slack = self.clock.scale.read_lag(scheduled.total_float or 0) // SECOND
        late_finish = task.calendar.finish_after(task.finish, slack)
        late_start = task.calendar.start_after(task.begins, slack) if task.remaining else late_finish
        dates = {"restart_date": task.begins, "reend_date": task.finish}
        dates |= {"rem_late_start_date": late_start, "rem_late_end_date": late_finish}
        if scheduled.state == "planned":
            dates |= {"target_start_date": task.start, "target_end_date": task.finish}
        has_moved = (row.moment("early_start_date"), row.moment("early_end_date")) != (task.begins, task.finish)
        for assignment in (each for each in assignments if has_moved or each.line == NEW):
            self.file.update(assignment, **dates | _own_dates(assignment, task))
        if row["expect_end_date"] and has_moved:  # P6 would fit the duration to the old one
            self.file.set(row, expect_end_date=task.finish)
        self.file.set(row, early_start_date=task.begins, early_end_date=task.finish)
        self.file.update(row, **dates, late_start_date=late_start, late_end_date=late_finish)
        self.file.update(row, total_float_hr_cnt=slack / 3600, free_float_hr_cnt=None)
        self.file.update(row, driving_path_flag="Y" if scheduled.id in self.critical_path else "N")


def _own_dates(assignment: Record, task: Placed) -> dict[str, datetime]:
    """An assignment may begin after its activity does, and end before it."""
    lag, rate = seconds(assignment.number("relag_drtn_hr_cnt")), assignment.number("remain_qty_per_hr")
    work = seconds(min(assignment.number("remain_qty") / rate, task.remaining / 3600)) if rate > 0 else 0
    if not lag and work in (0, task.remaining):
        return {}
    start = min(task.calendar.start_after(task.begins, lag), task.finish)
    finish = min(task.calendar.finish_after(start, work), task.finish) if work else task.finish
    planned = {"target_start_date": start, "target_end_date": finish} if task.scheduled.state == "planned" else {}
    return {"restart_date": start, "reend_date": finish} | planned
