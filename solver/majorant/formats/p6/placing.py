"""The links and constraints under which P6's own scheduling gives our dates, and keeps our sequence."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime

from msgspec import Struct

from majorant.formats.p6 import marks
from majorant.formats.p6.activities import CONSTRAINTS
from majorant.formats.p6.editing import XerFile
from majorant.formats.p6.edits import Constraint, add_link, set_constraints
from majorant.formats.p6.links import type_and_lag
from majorant.formats.p6.project import ProjectReader
from majorant.formats.record import Record
from majorant.formats.sequence_links import sequence_links
from majorant.formats.work_calendar import WorkCalendar
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule, ScheduledActivity

LONGEST_MARK = 255
# What is left of a constraint beside a hold: the part that limits how late the work may be.
UPPER_LIMITS = {"CS_MSO": "CS_MSOB", "CS_MSOB": "CS_MSOB", "CS_MEO": "CS_MEOB", "CS_MEOB": "CS_MEOB"}
UPPER_LIMITS |= {"CS_MANDSTART": "CS_MSOB", "CS_MANDFIN": "CS_MEOB"}


class Placed(Struct, eq=False):
    scheduled: ScheduledActivity
    row: Record
    calendar: WorkCalendar
    now: datetime  # when its project's remaining work may begin
    start: datetime
    finish: datetime
    begins: datetime  # what is left of it
    remaining: int  # seconds

    def is_at(self, bound: datetime, of_finish: bool = False) -> bool:
        """Whether that bound alone would put it where it is. Only a finish milestone may stand in closed time."""
        moment = self.finish if of_finish else self.begins
        return bound == moment if self.row["task_type"] == "TT_FinMile" else self.calendar.worked(bound, moment) <= 0


def keep_in_place(
    file: XerFile, reader: ProjectReader, plan: Plan, schedule: Schedule, tasks: Mapping[str, Placed]
) -> None:
    marked = {marks.ORDER_FIELD: _link_neighbours(file, plan, schedule, tasks), marks.HOLD_FIELD: {}}
    driven, driving = _tight_links(file, reader, tasks)
    linked_by_finish = {link["task_id"] for link in file.tables["TASKPRED"] if link["pred_type"][4:5] == "F"}
    for task in tasks.values():
        if task.scheduled.state == "finished":
            continue
        if _is_late(task):
            stays = task in driving or not task.scheduled.uses
        else:
            stays = task in driven or task.is_at(task.now) or _is_at_own_date(task)
        if not stays:
            marked[marks.HOLD_FIELD][task] = _hold(file, task, task.row["task_id"] in linked_by_finish)
    for label, values in marked.items() if any(marked.values()) else ():
        field = _field(file, label)
        for task, value in values.items():
            file.add(
                "UDFVALUE", udf_type_id=field, fk_id=task.row["task_id"], proj_id=task.row["proj_id"], udf_text=value
            )


def _link_neighbours(file: XerFile, plan: Plan, schedule: Schedule, tasks: Mapping[str, Placed]) -> dict[Placed, str]:
    """Adds the links, and gives each successor's mark."""
    ids = {row["task_id"]: f"\t{row['task_id']}" for row in file.tables["TASK"]}  # no id has a tab
    ids |= {task.row["task_id"]: id for id, task in tasks.items()}
    predecessors: dict[str, set[str]] = {id: set() for id in ids.values()}
    followed = set()
    for link in file.tables["TASKPRED"]:
        if (source := ids.get(link["pred_task_id"])) and (target := ids.get(link["task_id"])):
            predecessors[target].add(source)
            followed.add((source, target, link["pred_type"][:5]))
    spans = {id: (task.begins, task.finish) for id, task in tasks.items()}
    names: defaultdict[Placed, list[str]] = defaultdict(list)
    for first, second in sequence_links(plan, schedule, spans, predecessors):
        before, task = tasks[first], tasks[second]
        if before.scheduled.state == "finished" or task.scheduled.state != "planned":
            continue
        name = marks.order_name(before.row)
        if (first, second, "PR_FS") not in followed and len(marks.BETWEEN.join([*names[task], name])) <= LONGEST_MARK:
            add_link(file, before.row, task.row)
            names[task].append(name)
    return {task: marks.BETWEEN.join(each) for task, each in names.items() if each}


def _tight_links(file: XerFile, reader: ProjectReader, tasks: Mapping[str, Placed]) -> tuple[set[Placed], set[Placed]]:
    """The activities that a link gives their start, and those that could be no later without moving a successor."""
    by_key = {task.row["task_id"]: task for task in tasks.values()}
    driven, driving = set(), set()
    for link in file.tables["TASKPRED"]:
        before, task = by_key.get(link["pred_task_id"]), by_key.get(link["task_id"])
        if not before or not task:
            continue
        if task.scheduled.state != "planned" and not reader.retains_logic(reader.project_of(task.row)):
            continue
        kind, lag = type_and_lag(link)
        calendar = reader.lag_rule(task.row).calendar(before.calendar, task.calendar)
        since = before.finish if kind[0] == "F" else before.start
        if calendar.worked(since, task.finish if kind[1] == "F" else task.begins) <= lag:
            driving.add(before)
        # A predecessor that is as late as possible follows its successor, and does not lead it.
        if not _is_late(before) and task.is_at(calendar.finish_after(since, lag), of_finish=kind[1] == "F"):
            driven.add(task)
    return driven, driving


def _own_constraints(task: Placed) -> list[Constraint]:
    return [(task.row[kind], task.row.moment(date)) for kind, date in CONSTRAINTS if task.row[kind]]


def _is_late(task: Placed) -> bool:
    return task.scheduled.state == "planned" and any(task.row[kind] == "CS_ALAP" for kind, _ in CONSTRAINTS)


def _is_at_own_date(task: Placed) -> bool:
    if task.scheduled.state != "planned":
        return bool((resumes := task.row.moment("resume_date")) and task.is_at(resumes))
    bounds = [*_own_constraints(task), ("CS_MSOA", task.row.moment("external_early_start_date"))]
    return any(
        task.is_at(moment, of_finish=kind in ("CS_MEO", "CS_MEOA", "CS_MANDFIN"))
        for kind, moment in bounds
        if moment and kind not in ("CS_MSOB", "CS_MEOB")
    )


def _hold(file: XerFile, task: Placed, is_linked_by_finish: bool) -> str:
    """Constrains planned work, at the end that its links bind, and suspends work that has begun. Gives the mark."""
    row, is_planned = task.row, task.scheduled.state == "planned"
    by_finish = (
        is_planned and row["task_type"] != "TT_Mile" and (is_linked_by_finish or row["task_type"] == "TT_FinMile")
    )
    hold = ("CS_MEOA", task.finish) if by_finish else ("CS_MSOA", task.begins)
    mark = marks.BETWEEN.join([f"{hold[1]:%Y-%m-%d %H:%M}", *(row[column] for column in marks.HELD)])
    if is_planned:
        limits = [(UPPER_LIMITS[kind], moment) for kind, moment in _own_constraints(task) if kind in UPPER_LIMITS]
        set_constraints(file, row, [hold, *limits])
    else:
        is_suspended = row["suspend_date"] and (row.moment("resume_date") or datetime.max) > task.now
        file.set(row, suspend_date=row["suspend_date"] if is_suspended else task.now, resume_date=task.begins)
    return mark


def _field(file: XerFile, label: str) -> str:
    """The number of our user-defined field, which is added if the file has not got it."""
    row = next((row for row in file.tables["UDFTYPE"] if row["udf_type_label"] == label), None)
    if not row:
        row = file.add("UDFTYPE", "udf_type_id", table_name="TASK")
        file.set(row, udf_type_name=f"user_field_{row['udf_type_id']}", udf_type_label=label)
        file.set(row, logical_data_type="FT_TEXT", super_flag="N")
    return row["udf_type_id"]
