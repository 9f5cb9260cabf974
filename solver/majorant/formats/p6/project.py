"""From P6's tables to a project."""

from collections import Counter
from datetime import datetime

from majorant.formats.imported import Crew, Project, Task
from majorant.formats.notes import Notes
from majorant.formats.outline import DEEPEST, group_path
from majorant.formats.p6.activities import describe, wait_for_opening
from majorant.formats.p6.baselines import set_baselines
from majorant.formats.p6.calendars import DEFAULT_WEEK
from majorant.formats.p6.links import LagRule, link
from majorant.formats.p6.marks import unmark
from majorant.formats.p6.resources import staff
from majorant.formats.p6.tables import Tables
from majorant.formats.record import Record
from majorant.formats.work_calendar import WorkCalendar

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


class ProjectReader:
    """The tables must have a project and an activity."""

    def __init__(self, tables: Tables, calendars: dict[str, WorkCalendar], notes: Notes) -> None:
        unmark(tables)
        self.tables, self.calendars, self.notes = tables, calendars, notes
        with_work = {row["proj_id"] for row in tables["TASK"]}
        baselines = {row["proj_id"] for row in tables["PROJECT"] if row["orig_proj_id"]}
        self.baselines = baselines if with_work - baselines else set()  # a baseline alone is read as a project
        self.projects = {row["proj_id"]: row for row in tables["PROJECT"] if row["proj_id"] not in self.baselines}
        candidates = [row for row in self.projects.values() if row["proj_id"] in with_work] or tables["PROJECT"]
        self.main = next((row for row in candidates if row.flag("export_flag")), candidates[0])
        defaults = (row["clndr_id"] for row in tables["CALENDAR"] if row.flag("default_flag"))
        self.calendar = (
            calendars.get(self.main["clndr_id"])
            or calendars.get(next(defaults, ""))
            or WorkCalendar("Standard", DEFAULT_WEEK, {})
        )
        self.rows: dict[str, Record] = {}
        for row in (row for row in tables["TASK"] if row["proj_id"] not in self.baselines):
            if (first := self.rows.setdefault(row["task_id"], row)) is not row:
                raise first.fault("task_id", "a number that no other activity has")
        self.options = {row["proj_id"]: row for row in tables["SCHEDOPTIONS"]}
        self.tasks: dict[str, Task] = {}  # by `task_id`
        self.crews: dict[str, Crew] = {}  # by `rsrc_id`

    def project(self) -> Project:
        in_use = {key: self.project_of(row) for row in self.rows.values() for key in [row["proj_id"]]}
        openings = {key: self._opening(project) for key, project in in_use.items()}
        data_dates = {key: project.moment("last_recalc_date") for key, project in in_use.items()}
        deadlines = {key: project.moment("plan_end_date") for key, project in in_use.items()}
        start, groups = min(openings.values()), self._groups()
        finish_by = max(filter(None, deadlines.values())) if all(deadlines.values()) else None
        for key, name in self._names().items():
            row = self.rows[key]
            project = row["proj_id"]
            task = Task(name, f"line {row.line}", row["task_name"], 0, self._calendar_of(name, row))
            task.group, task.reported = groups.get(row["wbs_id"]), data_dates[project]
            describe(task, row, self.notes)
            if openings[project] > start and not (task.started or task.finished):
                task.start_from(openings[project])
            self.tasks[key] = task
        link(self.tasks, self.rows, self.tables["TASKPRED"], self.lag_rule, self.notes)
        for key, task in self.tasks.items():
            wait_for_opening(task, openings[self.rows[key]["proj_id"]])
        retains_logic = any(map(self.retains_logic, in_use.values()))
        if retains_logic:
            self._override_where_chosen({key for key, project in in_use.items() if not self.retains_logic(project)})
        self._set_deadlines({key: date for key, date in deadlines.items() if date and date != finish_by})
        set_baselines(self.tasks, self.tables, in_use, self.notes)
        self.crews = staff(self.tasks, self.tables, self.calendars, start, self.notes)
        self._note_the_rest(list(in_use.values()))
        title = next((row["wbs_name"] for row in self.tables["PROJWBS"] if self._is_root_of_main(row)), None)
        return Project(
            title or self.main["proj_name"] or self.main["proj_short_name"],
            start,
            min(filter(None, data_dates.values()), default=None),
            self.calendar,
            [*self.tasks.values()],
            [*self.crews.values()],
            finish_by=finish_by,
            retains_logic=retains_logic,
        )

    def project_of(self, activity: Record) -> Record:
        return self.projects.get(activity["proj_id"], self.main)

    def lag_rule(self, successor: Record) -> LagRule:
        project = self.project_of(successor)
        options = self.options.get(project["proj_id"])
        name = options["sched_calendar_on_relationship_lag"] if options else ""
        return LagRule(name.lower(), self.calendars.get(project["clndr_id"], self.calendar))

    def retains_logic(self, project: Record) -> bool:
        """That is P6's default. Its third choice, Actual Dates, also has remaining work wait for its predecessors."""
        options = self.options.get(project["proj_id"])
        return not (options and options.flag("sched_progress_override"))

    def _is_root_of_main(self, node: Record) -> bool:
        return node.flag("proj_node_flag") and node["proj_id"] == self.main["proj_id"]

    def _opening(self, project: Record) -> datetime:
        """Work waits for the project's start and for its data date, either of which may be the later."""
        moments = [moment for name in ("plan_start_date", "last_recalc_date") if (moment := project.moment(name))]
        if not moments:
            raise project.fault("plan_start_date", "the project's start")
        return max(moments)

    def _groups(self) -> dict[str, str | None]:
        """By `wbs_id`. P6's XML has no node for the project itself, which is shown only where there are several."""
        nodes = {row["wbs_id"]: row for row in self.tables["PROJWBS"]}
        groups = {}
        for key, row in nodes.items():
            path = [row]
            while not path[-1].flag("proj_node_flag") and path[-1]["parent_wbs_id"] in nodes and len(path) < DEEPEST:
                path.append(nodes[path[-1]["parent_wbs_id"]])
            names = [node["wbs_name"] or node["wbs_short_name"] for node in reversed(path)]
            top = names.pop(0) if path[-1].flag("proj_node_flag") else self.project_of(row)["proj_name"]
            groups[key] = group_path([top, *names] if top and len(self.projects) > 1 else names)
        return groups

    def _names(self) -> dict[str, str]:
        """By `task_id`, the ids of the activities that are work."""
        codes = Counter(row["task_code"] for row in self.rows.values())
        names = {}
        taken: set[str] = set()
        for key, row in self.rows.items():
            name = row["task_code"] or key
            if codes[name] > 1:
                name = f"{self.project_of(row)['proj_short_name']}/{name}"
            taken.add(name := f"{name} ({key})" if name in taken else name)
            if row["task_type"] in ("TT_LOE", "TT_WBS"):
                message = "Level-of-effort and WBS summary activities only span other work, and were left out: {}."
                self.notes.add("spanning_left_out", message, name)
            else:
                names[key] = name
        return names

    def _calendar_of(self, name: str, row: Record) -> WorkCalendar:
        if calendar := self.calendars.get(row["clndr_id"]):
            return calendar
        self.notes.about(name, "calendar_missing", "The file lacks the calendar of {}. The project's is used.")
        return self.calendars.get(self.project_of(row)["clndr_id"], self.calendar)

    def _override_where_chosen(self, projects: set[str]) -> None:
        """A plan has one rule for work out of sequence, so these projects lose the links that progress has broken."""
        for key, task in self.tasks.items() if projects else ():
            if self.rows[key]["proj_id"] in projects:
                message = (
                    "The other projects retain logic. In {}, progress overrides only the links that it broke so far."
                )
                self.notes.add("not_modelled", message, self.project_of(self.rows[key])["proj_short_name"])
                if task.started or task.finished:
                    task.ties = [tie for tie in task.ties if tie.predecessor.finished]

    def _set_deadlines(self, deadlines: dict[str, datetime]) -> None:
        """A plan has one `finish_by`, so any other project's "must finish by" is the due date of its last work."""
        if not deadlines:
            return
        project_of = {task: self.rows[key]["proj_id"] for key, task in self.tasks.items()}
        followed = {
            tie.predecessor
            for task, project in project_of.items()
            for tie in task.ties
            if tie.type[0] == "F" and tie.lag >= 0 and not task.started and project_of[tie.predecessor] == project
        }
        for task, project in project_of.items():
            if project in deadlines and task not in followed and not task.finished:
                task.finish_by(deadlines[project])

    def _note_the_rest(self, projects: list[Record]) -> None:
        for project in projects:
            if len(projects) > 1:
                message = "The file holds several projects, which are scheduled as one: {}."
                self.notes.add("several_projects", message, project["proj_short_name"])
        parts = [part for table, part in NOT_MODELLED.items() if table in self.tables]
        parts += ["prices and costs"] * bool(self.tables["TASKRSRC"])
        if parts:
            self.notes.add("not_modelled", f"Not imported: {', '.join(dict.fromkeys(parts))}.")
