"""Puts into an XER file the edits that were made to its plan since it was read."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import zip_longest

from majorant.formats.p6.activities import CONSTRAINTS
from majorant.formats.p6.calendars import brackets_of
from majorant.formats.p6.editing import NEW, XerFile
from majorant.formats.p6.links import type_and_lag
from majorant.formats.p6.project import ProjectReader
from majorant.formats.record import Record
from majorant.formats.source import refusal, shortened
from majorant.formats.wall_clock import WallClock
from majorant.formats.work_calendar import WorkCalendar
from majorant.model.cycles import members_by_contour
from majorant.model.junctions import direct_links
from majorant.model.plan import SECOND, Activity, Plan, Work
from majorant.model.schedule import Schedule

Constraint = tuple[str, datetime | None]
LONGEST_CODE, LONGEST_NAME = 40, 120
NEW_ACTIVITY = {
    "phys_complete_pct": "0",
    "rev_fdbk_flag": "N",
    "lock_plan_flag": "N",
    "auto_compute_act_flag": "N",
    "complete_pct_type": "CP_Drtn",
    "duration_type": "DT_FixedDUR2",
    "status_code": "TK_NotStart",
    "priority_type": "PT_Normal",
    "est_wt": "1",
}
NEW_ASSIGNMENT = {"cost_qty_link_flag": "Y", "rollup_dates_flag": "Y", "rate_type": "COST_PER_QTY"}


class Edits:
    """`old` is the plan that `reader` gives, and `file` holds the same tables as `reader`."""

    def __init__(self, file: XerFile, reader: ProjectReader, old: Plan, plan: Plan) -> None:
        self._file, self._reader, self._old, self._plan = file, reader, old, plan
        self._old_clock, self._clock = WallClock(old), WallClock(plan)
        self._new_calendars: dict[object, str] = {}
        tasks = reader.tasks
        self.rows = {tasks[row["task_id"]].id: row for row in file.tables["TASK"] if row["task_id"] in tasks}
        if lost := next((task for task in tasks.values() if task.id not in self.rows), None):
            raise refusal(f"{lost.place}: task_id is not a number, so the XER file is damaged. Export it again.")
        self.calendars: dict[str, WorkCalendar] = {}  # like `rows`, by activity

    def apply(self, schedule: Schedule) -> None:
        gone = {id: self.rows.pop(id) for id in self.rows.keys() - self._plan.activities.keys()}
        for work in self._plan.facts.history.archive:
            if row := gone.pop(work.id, None):
                self._complete(row, work)
        self._remove({row["task_id"] for row in gone.values()})
        for scheduled in schedule.activities:
            activity, old = self._plan.activities[scheduled.id], self._old.activities.get(scheduled.id)
            row = self.rows[activity.id] = self.rows[activity.id] if old else self._add(activity)
            if not old or old.name != activity.name:
                self._file.set(row, task_name=self._file.text(shortened(activity.name or activity.id, LONGEST_NAME)))
            self._set_calendar(row, activity, old, scheduled.uses)
            constraints = _constraints(self._plan, activity, self._clock)
            if constraints != (_constraints(self._old, old, self._old_clock) if old else []):
                set_constraints(self._file, row, constraints)
        self._relink()
        self._reassign(schedule)

    def _complete(self, row: Record, work: Work) -> None:
        """Archived work stays in the planner's file."""
        if not row["act_end_date"]:
            start, finish = map(self._clock.moment, (work.start, work.finish))
            self._file.set(row, status_code="TK_Complete", act_start_date=start, act_end_date=finish)
            self._file.update(row, remain_drtn_hr_cnt=0, phys_complete_pct=100)

    def _remove(self, keys: set[str]) -> None:
        tables = self._file.tables
        self._file.removed = keys
        tables["TASKPRED"] = [
            row for row in tables["TASKPRED"] if keys.isdisjoint((row["task_id"], row["pred_task_id"]))
        ]
        of_activities = {row["udf_type_id"] for row in tables["UDFTYPE"] if row["table_name"] == "TASK"}
        values = tables["UDFVALUE"]
        values[:] = [row for row in values if row["udf_type_id"] not in of_activities or row["fk_id"] not in keys]

    def _add(self, activity: Activity) -> Record:
        """It goes where its group's other work is, or else at the top of the project."""
        main = self._reader.main["proj_id"]
        peers = (self.rows.get(id) for id, each in self._old.activities.items() if each.group == activity.group)
        roots = (row for row in self._file.tables["PROJWBS"] if row.flag("proj_node_flag") and row["proj_id"] == main)
        place = next(filter(None, peers), None) or next(roots, self._file.tables["TASK"][0])
        code = self._file.text(activity.id[:LONGEST_CODE])
        row = self._file.add("TASK", "task_id", proj_id=place["proj_id"], wbs_id=place["wbs_id"], task_code=code)
        self._file.set(row, task_type="TT_Task", **NEW_ACTIVITY)
        return row

    def _set_calendar(self, row: Record, activity: Activity, old: Activity | None, uses: tuple[str, ...]) -> None:
        """Hours that the file has no calendar for get a new one, since the planner's may serve other projects."""
        calendar = self.calendars[activity.id] = self._clock.calendar_of(activity, uses)
        if old and calendar.times == self._old_clock.calendar_of(old, _resources(old)).times:
            return
        if not self._new_calendars:
            self._new_calendars = {each.times: key for key, each in self._reader.calendars.items()}
        if calendar.times not in self._new_calendars:
            name = self._file.text(shortened(f"{calendar.name} (Majorant)", LONGEST_NAME))
            hours = (self._clock.scale.day_of(activity.calendar) // SECOND) / 3600
            new = self._file.add("CALENDAR", "clndr_id", default_flag="N", clndr_name=name, proj_id=row["proj_id"])
            self._file.set(new, clndr_type="CA_Project", day_hr_cnt=hours, clndr_data=brackets_of(calendar))
            self._new_calendars[calendar.times] = new["clndr_id"]
        kind = "TT_Task" if row["task_type"] == "TT_Rsrc" else row["task_type"]
        self._file.set(row, clndr_id=self._new_calendars[calendar.times], task_type=kind)

    def _relink(self) -> None:
        old, new = self._links(self._old), self._links(self._plan)
        gone, kept = old - new, []
        for row in self._file.tables["TASKPRED"]:
            key = (row["pred_task_id"], row["task_id"], *type_and_lag(row)) if gone else None
            if key and gone[key]:
                gone[key] -= 1
            else:
                kept.append(row)
        self._file.tables["TASKPRED"] = kept
        by_key = {row["task_id"]: row for row in self.rows.values()}
        for source, target, kind, lag in new - old:
            add_link(self._file, by_key[source], by_key[target], kind, lag)

    def _links(self, plan: Plan) -> Counter[tuple[str, str, str, int]]:
        rows, members = self.rows, members_by_contour(plan.activities.values())
        return Counter(
            (rows[link.predecessor]["task_id"], rows[id]["task_id"], link.type, link.lag // SECOND)
            for id, activity in plan.activities.items()
            for link in (direct_links(plan, activity, members) if id in rows else ())
            if link.predecessor in rows
        )

    def _reassign(self, schedule: Schedule) -> None:
        """Of the resources that the file has. Another one still shapes the dates, through links and constraints."""
        crews = {crew.id: key for key, crew in self._reader.crews.items()}
        kinds = {row["rsrc_id"]: row["rsrc_type"] for row in self._file.tables["RSRC"]}
        dropped: defaultdict[str, set[str]] = defaultdict(set)
        for scheduled in schedule.activities:
            activity, old = self._plan.activities[scheduled.id], self._old.activities.get(scheduled.id)
            before, now = _amounts(old) if old else {}, _amounts(activity)
            if before == now or not activity.duration:
                continue
            row, now = self.rows[activity.id], {name: now[name] for name in scheduled.uses}
            dropped[row["task_id"]].update(crews[name] for name, _ in before.items() - now.items())
            for name in (name for name in now if name in crews and now[name] != before.get(name)):
                rate = now[name] * self._reader.crews[crews[name]].unit
                units = rate * (activity.duration // SECOND) / 3600
                new = self._file.add("TASKRSRC", "taskrsrc_id", task_id=row["task_id"], proj_id=row["proj_id"])
                self._file.set(new, rsrc_id=crews[name], rsrc_type=kinds[crews[name]], **NEW_ASSIGNMENT)
                self._file.set(new, remain_qty=units, target_qty=units, remain_qty_per_hr=rate, target_qty_per_hr=rate)
        rows = self._file.tables["TASKRSRC"]
        rows[:] = [row for row in rows if row.line == NEW or row["rsrc_id"] not in dropped.get(row["task_id"], ())]


def add_link(file: XerFile, predecessor: Record, successor: Record, kind: str = "FS", lag: int = 0) -> Record:
    row = file.add("TASKPRED", "task_pred_id", task_id=successor["task_id"], pred_task_id=predecessor["task_id"])
    file.set(row, proj_id=successor["proj_id"], pred_proj_id=predecessor["proj_id"])
    file.set(row, pred_type=f"PR_{kind}", lag_hr_cnt=lag / 3600)
    return row


def set_constraints(file: XerFile, row: Record, constraints: list[Constraint]) -> None:
    """P6 has room for two."""
    for (type_column, date_column), each in zip_longest(CONSTRAINTS, constraints[:2]):
        kind, moment = each or (None, None)
        file.set(row, **{type_column: kind, date_column: moment})


def _constraints(plan: Plan, activity: Activity, clock: WallClock) -> list[Constraint]:
    def dated() -> Iterator[tuple[str, int | None]]:
        if activity.id in plan.facts.pins:
            yield "CS_MSO", plan.facts.pins[activity.id]
        elif activity.finish_not_before == activity.due and activity.not_before is None:
            yield "CS_MEO", activity.due
        else:
            yield from (("CS_MSOA", activity.not_before), ("CS_MEOB", activity.due))
            yield "CS_MEOA", activity.finish_not_before

    late: list[Constraint] = [("CS_ALAP", None)] if activity.as_late_as_possible else []
    return late + [(kind, clock.moment(time)) for kind, time in dated() if time is not None]


def _amounts(activity: Activity) -> dict[str, int]:
    return {option.resource: use.amount for use in activity.uses for option in use.options}


def _resources(activity: Activity) -> tuple[str, ...]:
    return tuple(_amounts(activity))
