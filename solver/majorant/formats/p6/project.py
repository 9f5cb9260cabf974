"""From an XER file's tables to a plan."""

from collections import Counter
from datetime import datetime

from majorant.formats.imported import Project, Task, Tie, project_source
from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.outline import DEEPEST, group_path
from majorant.formats.p6.calendars import DEFAULT_WEEK, read_calendars
from majorant.formats.p6.resources import staff
from majorant.formats.p6.tables import read_tables
from majorant.formats.record import Record
from majorant.formats.source import Source, refusal
from majorant.formats.work_calendar import ALWAYS, WorkCalendar

LINK_TYPES = ("FS", "SS", "FF", "SF")
MILESTONES = ("TT_Mile", "TT_FinMile")
NOT_MODELLED = {
    "TASKACTV": "activity codes",
    "UDFVALUE": "user-defined fields",
    "PROJCOST": "expenses",
    "ACCOUNT": "cost accounts",
    "WBSBUDG": "budgets",
    "TASKFIN": "past period actuals",
    "TASKPROC": "steps",
    "TASKMEMO": "notebooks",
    "TASKNOTE": "notes",
    "DOCUMENT": "documents",
    "PROJRISK": "risks",
    "RISK": "risks",
    "PROJISSU": "issues",
    "ROLES": "roles",
    "RSRCCURVDATA": "resource curves",
    "SHIFT": "resource shifts",
}


def read_xer(text: str, options: ReadOptions) -> Source:
    reader = _Reader(text)
    return project_source(reader.project(), reader.notes, options.timezone)


class _Reader:
    def __init__(self, text: str) -> None:
        self.tables = read_tables(text)
        if not self.tables["TASK"] or not self.tables["PROJECT"]:
            raise refusal("The XER file has no project with activities. In P6, export a project, not only resources.")
        self.notes = Notes()
        self.calendars = read_calendars(self.tables["CALENDAR"], self.notes)
        self.projects = {row["proj_id"]: row for row in self.tables["PROJECT"]}
        self.main = next((row for row in self.projects.values() if row.flag("export_flag")), self.tables["PROJECT"][0])
        defaults = (row["clndr_id"] for row in self.tables["CALENDAR"] if row.flag("default_flag"))
        self.calendar = (
            self.calendars.get(self.main["clndr_id"])
            or self.calendars.get(next(defaults, ""))
            or WorkCalendar("Standard", DEFAULT_WEEK, {})
        )
        self.groups = self._groups()
        self.rows = {row["task_id"]: row for row in self.tables["TASK"]}

    def project(self) -> Project:
        in_use = {key: self._project_of(row) for row in self.rows.values() for key in [row["proj_id"]]}
        openings = {key: self._opening(project) for key, project in in_use.items()}
        data_dates = {key: project.moment("last_recalc_date") for key, project in in_use.items()}
        start = min(openings.values())
        tasks = self._tasks()
        for key, task in tasks.items():
            project = self.rows[key]["proj_id"]
            task.reported = data_dates[project]
            if openings[project] > start and not (task.started or task.finished):
                task.start_from(openings[project])
        self._link(tasks)
        crews = staff(tasks, self.tables, self.calendars, start, self.notes)
        self._note_the_rest(list(in_use.values()))
        name = next((row["wbs_name"] for row in self.tables["PROJWBS"] if self._is_root_of_main(row)), None)
        data_date = min(filter(None, data_dates.values()), default=None)
        return Project(name or self.main["proj_short_name"], start, data_date, self.calendar, [*tasks.values()], crews)

    def _project_of(self, row: Record) -> Record:
        return self.projects.get(row["proj_id"], self.main)

    def _is_root_of_main(self, node: Record) -> bool:
        return node.flag("proj_node_flag") and node["proj_id"] == self.main["proj_id"]

    def _opening(self, project: Record) -> datetime:
        """Work waits for the project's start and for its data date, either of which may be the later."""
        moments = [moment for name in ("plan_start_date", "last_recalc_date") if (moment := project.moment(name))]
        if not moments:
            raise project.fault("plan_start_date", "the project's start")
        return max(moments)

    def _groups(self) -> dict[str, str | None]:
        nodes = {row["wbs_id"]: row for row in self.tables["PROJWBS"]}
        groups = {}
        for key, row in nodes.items():
            path = [row]
            while not path[-1].flag("proj_node_flag") and path[-1]["parent_wbs_id"] in nodes and len(path) < DEEPEST:
                path.append(nodes[path[-1]["parent_wbs_id"]])
            shown = (node for node in reversed(path) if len(self.projects) > 1 or not node.flag("proj_node_flag"))
            groups[key] = group_path(node["wbs_name"] or node["wbs_short_name"] for node in shown)
        return groups

    def _tasks(self) -> dict[str, Task]:
        if len(self.rows) < len(self.tables["TASK"]):
            repeated = next(row for row in self.tables["TASK"] if self.rows[row["task_id"]] is not row)
            raise repeated.fault("task_id", "a number that no other activity has")
        codes = Counter(row["task_code"] for row in self.rows.values())
        tasks = {}
        taken: set[str] = set()
        for key, row in self.rows.items():
            name = row["task_code"] or key
            if codes[name] > 1:
                name = f"{self._project_of(row)['proj_short_name']}/{name}"
            taken.add(name := f"{name} ({key})" if name in taken else name)
            if row["task_type"] in ("TT_LOE", "TT_WBS"):
                message = "Level-of-effort and WBS summary activities only span other work, and were left out: {}."
                self.notes.add("spanning_left_out", message, name)
            else:
                tasks[key] = self._task(name, row)
        return tasks

    def _task(self, name: str, row: Record) -> Task:
        calendar = self.calendars.get(row["clndr_id"])
        if calendar is None:
            self.notes.about(name, "calendar_missing", "The file lacks the calendar of {}. The project's is used.")
            calendar = self.calendars.get(self._project_of(row)["clndr_id"], self.calendar)
        planned = row.number("target_drtn_hr_cnt")
        is_milestone = row["task_type"] in MILESTONES
        remaining = 0 if is_milestone else _seconds(row.number("remain_drtn_hr_cnt", planned))
        task = Task(name, f"line {row.line}", row["task_name"], remaining, calendar, self.groups.get(row["wbs_id"]))
        task.is_start_milestone = row["task_type"] == "TT_Mile"
        task.stored_start, task.stored_finish = row.moment("early_start_date"), row.moment("early_end_date")
        task.started, task.finished = row.moment("act_start_date"), row.moment("act_end_date")
        if is_milestone:
            task.started = task.finished = task.finished or task.started
        elif task.started or task.finished:
            task.duration, task.remaining = _seconds(planned) or remaining, remaining
            # Under retained logic, work that began out of sequence waits for its predecessors until then.
            task.resumes = row.moment("restart_date") or row.moment("resume_date")
        if not (task.started or task.finished):
            for suffix in ("", "2"):
                self._constrain(task, row[f"cstr_type{suffix}"], row.moment(f"cstr_date{suffix}"))
            if external := row.moment("external_early_start_date"):
                task.start_from(external)
        elif not task.finished:
            for suffix in ("", "2"):
                if row[f"cstr_type{suffix}"] in ("CS_MEO", "CS_MEOB", "CS_MANDFIN"):
                    self._constrain(task, "CS_MEOB", row.moment(f"cstr_date{suffix}"))
        if row["expect_end_date"] and not task.finished:
            message = "The expected finishes of {} are not kept: their remaining durations stand."
            self.notes.about(name, "not_modelled", message)
        return task

    def _constrain(self, task: Task, kind: str, moment: datetime | None) -> None:
        if kind == "CS_ALAP":
            task.as_late_as_possible = True
        if not moment or kind in ("", "CS_ALAP"):
            return
        task.overrides_links |= kind in ("CS_MANDSTART", "CS_MANDFIN")
        match kind:
            case "CS_MSO" | "CS_MANDSTART":
                task.pin = moment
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
                self.notes.about(task.id, "not_modelled", "The constraints of {} are of an unknown kind, and left out.")

    def _link(self, tasks: dict[str, Task]) -> None:
        rules = {row["proj_id"]: row["sched_calendar_on_relationship_lag"] for row in self.tables["SCHEDOPTIONS"]}
        for row in self.tables["TASKPRED"]:
            predecessor, successor = tasks.get(row["pred_task_id"]), tasks.get(row["task_id"])
            if predecessor and successor:
                kind = row["pred_type"].removeprefix("PR_")[:2]
                if kind not in LINK_TYPES:
                    raise row.fault("pred_type", "PR_FS, PR_SS, PR_FF or PR_SF")
                tie = Tie(predecessor, kind, _seconds(row.number("lag_hr_cnt")), None)
                if tie.lag:
                    project = self._project_of(self.rows[row["task_id"]])
                    tie.calendar = self._lag_calendar(rules.get(project["proj_id"], ""), tie, successor, project)
                successor.ties.append(tie)
            elif (present := predecessor or successor) and not {
                row["pred_task_id"],
                row["task_id"],
            } <= self.rows.keys():
                self.notes.about(
                    present.id, "link_outside", "Links between {} and work outside the file were left out."
                )

    def _lag_calendar(self, rule: str, tie: Tie, successor: Task, project: Record) -> WorkCalendar:
        rule = rule.lower()
        if "successor" in rule:
            return successor.calendar
        if "24" in rule:
            return ALWAYS
        return self.calendars.get(project["clndr_id"], self.calendar) if "proj" in rule else tie.predecessor.calendar

    def _note_the_rest(self, projects: list[Record]) -> None:
        for project in projects:
            if len(projects) > 1:
                message = "The file holds several projects, which are scheduled as one: {}."
                self.notes.add("several_projects", message, project["proj_short_name"])
            if project["plan_end_date"]:
                message = 'The "must finish by" date of {} is not kept: floats count from the earliest finish.'
                self.notes.add("not_modelled", message, project["proj_short_name"])
        parts = [part for table, part in NOT_MODELLED.items() if table in self.tables]
        parts += ["prices and costs"] * bool(self.tables["TASKRSRC"])
        if parts:
            self.notes.add("not_modelled", f"Not imported: {', '.join(dict.fromkeys(parts))}.")


def _seconds(hours: float) -> int:
    """P6 counts whole minutes, and writes them as rounded hours."""
    return round(hours * 60) * 60
