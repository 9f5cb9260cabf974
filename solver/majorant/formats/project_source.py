"""From a project of P6 or MS Project to a plan's document."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from majorant import limits
from majorant.formats.imported import Crew, Project, Task, Tie, unused_name
from majorant.formats.notes import Notes
from majorant.formats.source import Document, Source, check_count
from majorant.formats.staffing import Staffing
from majorant.formats.work_calendar import ALWAYS, WorkCalendar


class _CalendarIds:
    """Only the calendars in use, and one for all that are alike: each resource has its own in MS Project."""

    def __init__(self) -> None:
        self._by_object: dict[WorkCalendar, str] = {}
        self._by_content: dict[object, str] = {}
        self.documents: dict[str, Document] = {}

    def __call__(self, calendar: WorkCalendar) -> str:
        if calendar not in self._by_object:
            content = (calendar.times, calendar.hours_per_day)
            if content not in self._by_content:
                name = self._by_content[content] = unused_name(calendar.name.strip() or "calendar", self.documents)
                self.documents[name] = calendar.document(name)
                check_count(len(self.documents), "different calendars", limits.CALENDARS)
            self._by_object[calendar] = self._by_content[content]
        return self._by_object[calendar]


def project_source(project: Project, notes: Notes, timezone: str | None) -> Source:
    calendar_id = _CalendarIds()
    default = calendar_id(project.calendar)
    fixed = (
        moment for task in project.tasks for moment in (task.started, task.finished, task.pin, task.earliest) if moment
    )
    start = min([project.start, *fixed])
    staffing = Staffing(notes)
    for task in project.tasks:
        if start < project.start and not (task.started or task.finished or task.pin):
            task.start_from(task.earliest or project.start)
        for crew, units in task.crews if task.duration else ():
            staffing.assign(task.id, crew.id, units)
    resources = [_resource(crew, start, staffing, calendar_id) for crew in project.crews]
    activities = [_activity(task, staffing, calendar_id, default, notes) for task in project.tasks]
    updates = [update for task in project.tasks for update in _reports(task, notes)]
    if project.data_date:
        now = max(project.data_date, start).isoformat()
        updates = [update | {"ahead": True} if update.get("at", now) > now else update for update in updates]
        updates += [{"type": "clock", "at": now}] if project.data_date > start else []
    document = _stated(
        name=project.name,
        start=start.isoformat(),
        timezone=timezone,
        finish_by=project.finish_by and project.finish_by.isoformat(),
        calendar=default,
        calendars=list(calendar_id.documents.values()),
        resources=resources,
        replanning=project.retains_logic and {"out_of_sequence": "retain"},
        updates=updates,
        warnings=notes.warnings(),
    )
    return Source(document | {"activities": activities}, dict(enumerate(task.place for task in project.tasks)))


def _resource(crew: Crew, start: datetime, staffing: Staffing, calendar_id: _CalendarIds) -> Document:
    """Its capacity is the most that it ever has. The first availability holds before its own date too."""
    changes = [(max(since, start), units) for since, units in crew.availability]
    periods = dict([(start, changes[0][1] if changes else 0), *changes])
    levels = staffing.settle_over_time(crew.id, list(periods.values()))
    crew.unit, ends = staffing.unit[crew.id], [*list(periods)[1:], None]
    capacities = [
        _stated(**{"from": since.isoformat(), "to": until and until.isoformat()}) | {"capacity": level}
        for since, until, level in zip(periods, ends, levels, strict=True)
        if level < max(levels)
    ]
    calendar = crew.calendar and calendar_id(crew.calendar)
    return _stated(id=crew.id, name=crew.name, capacity=max(levels), capacities=capacities, calendar=calendar)


def _activity(task: Task, staffing: Staffing, calendar_id: _CalendarIds, default: str, notes: Notes) -> Document:
    ties = task.ties
    if task.overrides_links and not task.started and any(map(_is_broken, ties, [task] * len(ties))):
        message = "The fixed dates of {} break links that lead to them. The dates were kept, and those links left out."
        notes.about(task.id, "link_overridden", message)
        ties = [tie for tie in ties if not _is_broken(tie, task)]
    activity = _stated(
        id=task.id,
        name=task.name,
        after=[_link(tie, calendar_id) for tie in ties],
        uses=staffing.uses.get(task.id),
        group=task.group,
        calendar=calendar_id(task.calendar) != default and calendar_id(task.calendar),
        milestone=task.is_start_milestone and "start",
        as_late_as_possible=task.as_late_as_possible,
        not_before=task.not_before and task.not_before.isoformat(),
        finish_not_before=task.finish_not_before and task.finish_not_before.isoformat(),
        due=task.due and task.due.isoformat(),
        baseline=task.baseline and {"start": task.baseline[0].isoformat(), "finish": max(task.baseline).isoformat()},
    )
    activity["duration"] = _length(task.duration)
    if "uses" in activity and not task.follows_crews:
        activity["resource_calendars"] = False
    return activity


def _link(tie: Tie, calendar_id: _CalendarIds) -> Document:
    # Always an object: two plain ids that name each other would be read as a contour.
    link: Document = {"activity": tie.predecessor.id, "type": tie.type}
    if tie.lag:
        link["lag"] = _length(tie.lag)
        if tie.calendar is ALWAYS:
            link["elapsed"] = True
        elif tie.calendar and calendar_id(tie.calendar) != calendar_id(tie.predecessor.calendar):
            link["calendar"] = calendar_id(tie.calendar)
    return link


def _is_broken(tie: Tie, task: Task) -> bool:
    before = tie.predecessor.stored_finish if tie.type[0] == "F" else tie.predecessor.stored_start
    after = task.stored_finish if tie.type[1] == "F" else task.stored_start
    return bool(before and after and (tie.calendar or tie.predecessor.calendar).worked(before, after) < tie.lag)


def _reports(task: Task, notes: Notes) -> Iterator[Document]:
    started = task.started
    if started and task.finished and task.finished < started:
        notes.about(task.id, "actuals_reversed", "The actual finish of {} is before the start, and stands for both.")
        started = task.finished
    if started:
        yield {"type": "started", "activity": task.id, "at": started.isoformat()}
    if task.finished:
        yield {"type": "finished", "activity": task.id, "at": task.finished.isoformat()}
    elif started:
        at = max(started, task.reported or started)
        resumes = task.resumes and task.resumes - at > timedelta() and task.resumes.isoformat()
        kind = "paused" if task.is_set_aside else "progress"
        progress = _stated(type=kind, activity=task.id, at=at.isoformat(), resumes=resumes)
        yield progress | {"remaining": _length(task.remaining)}
    elif task.pin:
        yield {"type": "pinned", "activity": task.id, "start": task.pin.isoformat()}


def _length(seconds: int) -> int | str:
    return f"{seconds}s" if seconds % 3600 else seconds // 3600


def _stated(**fields: object) -> Document:
    return {name: value for name, value in fields.items() if value}
