"""From an MS Project XML file to a plan."""

import re
from datetime import datetime, timedelta

from majorant.formats.imported import Crew, CrewCalendars, Project, Task, Tie, unused_name
from majorant.formats.msproject import marks
from majorant.formats.msproject.calendars import read_calendars
from majorant.formats.msproject.constraints import Constraints
from majorant.formats.msproject.elements import Entry, read_contents
from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.outline import Outline, RowLink
from majorant.formats.project_source import project_source
from majorant.formats.record import Record
from majorant.formats.source import Source, check_count, refusal
from majorant.formats.work_calendar import ALWAYS, OFFICE_WEEK, WorkCalendar

LINK_TYPES = {"0": "FF", "1": "FS", "2": "SF", "3": "SS", "": "FS"}
ELAPSED = frozenset(str(code + estimated) for code in (4, 6, 8, 10, 12, 20) for estimated in (0, 32))
PERCENT = frozenset(["19", "20", "51", "52"])
NO_END = datetime(2049, 12, 31)  # MS Project writes "NA" as its last day: this one, or since 2013 one in 2149
NUMBER = r"(\d{1,9}(?:\.\d+)?)"
DURATION = re.compile(rf"P(?:0Y)?(?:0M)?(?:{NUMBER}D)?(?:T(?:{NUMBER}H)?(?:{NUMBER}M)?(?:{NUMBER}S)?)?")


def read_msproject(text: str, options: ReadOptions) -> Source:
    xml, embedded, was_edited = marks.split_plan(text)
    if embedded is not None:
        return Source(embedded)
    reader = _Reader(xml)
    if was_edited:
        message = "The file was changed after its export, so only what MS Project's own fields say was read."
        reader.notes.add("export_edited", message)
    return project_source(reader.project(), reader.notes, options.timezone)


class _Reader:
    def __init__(self, text: str) -> None:
        self.file = read_contents(text)
        self.notes = Notes()
        self.calendars = read_calendars(self.file.calendars, self.file.project.number("MinutesPerDay", 480) / 60)
        standard = WorkCalendar("Standard", OFFICE_WEEK, {})
        self.calendar = self._working(self.file.project["CalendarUID"] or "1") or standard
        self.entries = [entry for entry in self.file.tasks if self._is_scheduled(entry.record)]
        if not self.entries:
            raise refusal("This XML has no tasks. In MS Project, save the project itself as XML.")
        self.rows = {entry.record["UID"]: row for row, entry in enumerate(self.entries)}
        self.outline = Outline(
            [int(entry.record.number("OutlineLevel", 1)) for entry in self.entries],
            [entry.record["Name"] or entry.record["UID"] for entry in self.entries],
        )
        self.ids: set[str] = set()

    def project(self) -> Project:
        project = self.file.project
        leaves = (row for row in range(len(self.entries)) if not self.outline.is_summary(row))
        tasks = {row: self._task(row) for row in leaves}
        check_count(len(tasks))
        crews = self._staff(tasks)
        constraints = Constraints(project, self.notes)
        for row, task in tasks.items():
            entry, summaries = self.entries[row], (self.entries[above].record for above in self.outline.ancestors(row))
            constraints.apply(task, entry.record, self._mark(entry, marks.HOLD_FIELD), summaries)
        self._link(tasks)
        stored_starts = (task.stored_start for task in tasks.values() if task.stored_start)
        if not (start := project.moment("StartDate") or min(stored_starts, default=None)):
            raise project.fault("StartDate", "the project's start")
        if project["ScheduleFromStart"] and not project.flag("ScheduleFromStart"):
            self.notes.add(
                "not_modelled", "The project is scheduled back from its finish. Here it runs from its start."
            )
        for task in tasks.values():
            self._compare_with_stored(task, start)
        self._note_the_rest()
        name = project["Title"] or project["Name"].removesuffix(".xml")
        return Project(name, start, self._data_date(list(tasks.values())), self.calendar, [*tasks.values()], crews)

    def _working(self, uid: str) -> WorkCalendar | None:
        calendar = self.calendars.get(uid)
        if calendar and not any(calendar.week):
            self.notes.add("calendar_empty", "The calendars {} have no working hours, and are ignored.", calendar.name)
            return None
        return calendar

    def _is_scheduled(self, row: Record) -> bool:
        is_project = row["UID"] == "0" and (row.flag("Summary") or row["OutlineLevel"] in ("", "0"))
        if row.flag("IsNull") or is_project or not (row["Name"] or row["Duration"] or row["Start"]):
            return False
        if row["Active"] and not row.flag("Active"):
            self.notes.add("inactive_left_out", "Inactive tasks were left out, with their links: {}.", row["UID"])
            return False
        return True

    def _mark(self, entry: Entry, alias: str) -> str:
        if not (field := self.file.aliases.get(alias)):
            return ""
        return next((row["Value"] for row in entry.nested.get("ExtendedAttribute", ()) if row["FieldID"] == field), "")

    def _task(self, row: int) -> Task:
        record = self.entries[row].record
        if not record["UID"] or self.rows[record["UID"]] != row:
            raise record.fault("UID", "a number that no other task has")
        name = self._mark(self.entries[row], marks.ID_FIELD) or record["UID"]
        self.ids.add(name := f"{name} ({record['UID']})" if name in self.ids else name)
        calendar = ALWAYS if record["DurationFormat"] in ELAPSED else self._working(record["CalendarUID"])
        task = Task(name, f"line {record.line}", record["Name"], 0, calendar or self.calendar, self.outline.groups[row])
        task.stored_start, task.stored_finish = record.moment("Start"), record.moment("Finish")
        if record["Duration"]:
            task.duration = _seconds(record, "Duration")
        elif task.stored_start and task.stored_finish:
            task.duration = max(0, task.calendar.worked(task.stored_start, task.stored_finish))
        task.baseline = _baseline(self.entries[row])
        done = min(max(record.number("PercentComplete"), 0), 100) / 100
        task.started = record.moment("ActualStart") or (task.stored_start if done else None)
        task.finished = record.moment("ActualFinish") or (task.stored_finish if done == 1 else None)
        if task.started and not task.finished:
            task.resumes = record.moment("Resume")
            stated = _seconds(record, "RemainingDuration") if record["RemainingDuration"] else None
            task.remaining = round(task.duration * (1 - done)) if stated is None else stated
            task.resumes = task.resumes or task.calendar.finish_after(task.started, task.duration - task.remaining)
        if record.number("LevelingDelay"):
            self.notes.about(name, "levelled_anew", "MS Project's levelling delays on {} give way to our sequence.")
        if record.flag("IsSubproject") or record.flag("ExternalTask"):
            self.notes.about(name, "other_project", "{} stand for work in other files, and are read as single tasks.")
        return task

    def _link(self, tasks: dict[int, Task]) -> None:
        links: list[RowLink] = []
        lags: list[tuple[int, WorkCalendar]] = []
        for row, entry in enumerate(self.entries):
            added = self._mark(entry, marks.ORDER_FIELD).split()
            for link in entry.nested.get("PredecessorLink", ()):
                source = self.rows.get(link["PredecessorUID"])
                if source is None:
                    message = "Links to {} from inactive tasks, or from outside the file, were left out."
                    self.notes.add("link_outside", message, entry.record["UID"])
                elif link["Type"] not in LINK_TYPES:
                    raise link.fault("Type", "0, 1, 2 or 3")
                elif link["PredecessorUID"] not in added:
                    lags.append(self._lag(link, self.entries[source].record, entry.record))
                    kind = LINK_TYPES[link["Type"]]
                    links.append(RowLink(source, row, kind, lags[-1][0] < 0, len(links)))
                    if kind[0] == "S" and self.outline.is_summary(source):
                        message = "Links from the start of the summaries {} now run from the task that starts first."
                        self.notes.add("summary_link", message, link["PredecessorUID"])

        def stored_start(row: int) -> float:
            return ((tasks[row].stored_start or datetime.max) - datetime.min).total_seconds()

        for each in self.outline.between_leaves(links, stored_start):
            tasks[each.successor].ties.append(Tie(tasks[each.predecessor], each.type, *lags[each.detail]))

    def _lag(self, link: Record, predecessor: Record, successor: Record) -> tuple[int, WorkCalendar]:
        """A lag runs on the successor's own calendar, or else the project's."""
        amount = link.number("LinkLag")
        if not amount:
            return 0, self.calendar
        seconds = amount / 100 * _seconds(predecessor, "Duration") if link["LagFormat"] in PERCENT else amount * 6
        calendar = ALWAYS if link["LagFormat"] in ELAPSED else self._working(successor["CalendarUID"])
        return round(seconds), calendar or self.calendar

    def _staff(self, tasks: dict[int, Task]) -> list[Crew]:
        resources = {entry.record["UID"]: entry for entry in self.file.resources if not entry.record.flag("IsNull")}
        crews: dict[str, Crew] = {}
        names: set[str] = set()
        for assignment, _ in self.file.assignments:
            uid, row = assignment["ResourceUID"], self.rows.get(assignment["TaskUID"])
            if uid not in resources or row is None or (uid == "0" and not resources[uid].record["Name"]):
                continue
            resource = resources[uid].record
            if resource["Type"] in ("0", "2") or resource.flag("IsCostResource") or resource.flag("IsBudget"):
                message = "Materials and costs do not limit the schedule, and were left out: {}."
                self.notes.add("material_left_out", message, resource["Name"] or uid)
            elif row not in tasks:
                message = "Resources assigned to the summary tasks {} are not levelled there."
                self.notes.add("assignment_left_out", message, assignment["TaskUID"])
            else:
                if uid not in crews:
                    names.add(name := unused_name(resource["Name"] or f"resource {uid}", names))
                    crews[uid] = Crew(name, None, _availability(resources[uid]), self._working(resource["CalendarUID"]))
                tasks[row].crews.append((crews[uid], assignment.number("Units", 1)))
                if assignment.number("Delay") or assignment.number("WorkContour"):
                    message = "Delays, splits and work contours in {} are not kept: resources work evenly throughout."
                    self.notes.about(tasks[row].id, "not_modelled", message)
        calendars = CrewCalendars(self.notes)
        for row, task in tasks.items():
            record = self.entries[row].record
            has_own = record["CalendarUID"] in self.calendars
            if task.calendar is not ALWAYS and not (has_own and record.flag("IgnoreResourceCalendar")):
                calendars.adopt(task, within_own=has_own)
        return list(crews.values())

    def _compare_with_stored(self, task: Task, project_start: datetime) -> None:
        start, finish = task.stored_start, task.stored_finish
        if not start or not finish or task.started or task.pin:
            return
        # A constraint or a link can put a task before the project's start.
        if start < project_start and (task.ties or task.not_before or task.finish_not_before):
            task.earliest = start
        is_on_one_calendar = not task.follows_crews or all(
            crew.calendar in (None, task.calendar) for crew, _ in task.crews
        )
        if task.duration and is_on_one_calendar and task.calendar.worked(start, finish) > task.duration + 60:
            message = "{} span more than their durations, as split tasks do. Here they run without a break."
            self.notes.about(task.id, "not_modelled", message)

    def _data_date(self, tasks: list[Task]) -> datetime | None:
        """MS Project keeps a status date for ever, so it counts only in a project with progress.

        Without one, the latest actual stands in, but no later than where the file has work still to do.
        """
        status = self.file.project.moment("StatusDate")
        actuals = [moment for task in tasks for moment in (task.started, task.finished) if moment]
        if not actuals:
            if status:
                self.notes.add("status_date_unused", f"The status date, {status:%Y-%m-%d}, is ignored: no work began.")
            return None
        if not status:
            to_do = (task.resumes or task.stored_start for task in tasks if not task.finished)
            return min([max(actuals), *filter(None, to_do)])
        for task in tasks:
            if not (task.started or task.finished) and task.stored_start and task.stored_start < status:
                message = f"{{}} had not started by the status date, {status:%Y-%m-%d %H:%M}, and move after it."
                self.notes.about(task.id, "moved_to_data_date", message)
        return status

    def _note_the_rest(self) -> None:
        ours = {self.file.aliases.get(alias) for alias in (marks.ID_FIELD, marks.ORDER_FIELD, marks.HOLD_FIELD)}
        custom = (row["FieldID"] for entry in self.entries for row in entry.nested.get("ExtendedAttribute", ()))
        baselines = (row for entry in self.entries for row in entry.nested.get("Baseline", ()))
        present = {
            "costs": any(entry.record.number("Cost") for entry in self.entries),
            "baselines after the first": any(row.number("Number") for row in baselines),
            "notes": any(entry.record["Notes"] for entry in self.entries),
            "custom fields": not ours.issuperset(custom),
        }
        if parts := [part for part, is_present in present.items() if is_present]:
            self.notes.add("not_modelled", f"Not imported: {', '.join(parts)}.")


def _baseline(task: Entry) -> tuple[datetime, datetime] | None:
    for row in task.nested.get("Baseline", ()):
        if not row.number("Number") and (start := row.moment("Start")) and (finish := row.moment("Finish")):
            return start, finish
    return None


def _availability(resource: Entry) -> list[tuple[datetime, float]]:
    """Outside its periods a resource has nothing. A period ends with the last minute that is in it."""
    periods = [
        (row.moment("AvailableFrom") or datetime.min, row.moment("AvailableTo"), row.number("AvailableUnits", 1))
        for row in resource.nested.get("AvailabilityPeriods", ())
    ]
    changes = {datetime.min: 0 if periods else resource.record.number("MaxUnits", 1)}
    for since, until, units in sorted(periods, key=lambda period: period[0]):
        changes[since] = units
        if until and until < NO_END:
            changes[until + timedelta(minutes=until.minute % 5 == 4)] = 0
    return sorted(changes.items())


def _seconds(record: Record, name: str) -> int:
    if not (found := DURATION.fullmatch(record[name] or "P")):
        raise record.fault(name, "a duration such as PT8H0M0S")
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups())
    return round(((days * 24 + hours) * 60 + minutes) * 60 + seconds)
