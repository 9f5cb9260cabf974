"""What P6 and MS Project have in common, and how it becomes a plan's document."""

from collections.abc import Container, Iterator, Sequence
from datetime import datetime, timedelta
from functools import reduce
from itertools import count

from msgspec import Struct, field

from majorant import limits
from majorant.formats.notes import Notes
from majorant.formats.source import Document, Source, check_count, shortened
from majorant.formats.staffing import Staffing
from majorant.formats.work_calendar import ALWAYS, WorkCalendar, both, either


class Crew(Struct, eq=False):
    """A resource that works, as against a material or a cost."""

    id: str
    name: str | None
    availability: Sequence[tuple[datetime, float]]  # the units from each moment on, in order; none if unknown
    calendar: WorkCalendar | None
    unit: float = 1  # the planner's units in an amount of 1, once the plan is made


class Tie(Struct):
    predecessor: "Task"
    type: str
    lag: int  # seconds, as every length here
    calendar: WorkCalendar | None  # None is the predecessor's


class Task(Struct, eq=False):
    id: str
    place: str
    name: str | None
    duration: int
    calendar: WorkCalendar
    group: str | None = None
    ties: list[Tie] = field(default_factory=list)
    crews: list[tuple[Crew, float]] = field(default_factory=list)
    follows_crews: bool = False
    is_start_milestone: bool = False
    as_late_as_possible: bool = False
    not_before: datetime | None = None
    finish_not_before: datetime | None = None
    due: datetime | None = None
    pin: datetime | None = None
    overrides_links: bool = False  # its program keeps it on its date whatever comes before it
    earliest: datetime | None = None  # where its program lets it start before the project does
    stored_start: datetime | None = None  # as its program worked them out
    stored_finish: datetime | None = None
    started: datetime | None = None
    finished: datetime | None = None
    remaining: int = 0
    reported: datetime | None = None  # when `remaining` was true
    resumes: datetime | None = None
    is_set_aside: bool = False
    baseline: tuple[datetime, datetime] | None = None

    def start_from(self, moment: datetime) -> None:
        self.not_before = max(moment, self.not_before or moment)

    def finish_from(self, moment: datetime) -> None:
        self.finish_not_before = max(moment, self.finish_not_before or moment)

    def finish_by(self, moment: datetime) -> None:
        self.due = min(moment, self.due or moment)

    def start_on(self, moment: datetime) -> None:
        """The due date leaves it, and what leads to it, no total float beyond that day."""
        self.pin = moment
        self.start_by(moment)

    def start_by(self, moment: datetime) -> None:
        self.finish_by(self.calendar.finish_after(moment, self.duration))


class Project(Struct):
    name: str | None
    start: datetime  # of work that nothing else holds back
    data_date: datetime | None
    calendar: WorkCalendar
    tasks: Sequence[Task]
    crews: Sequence[Crew]
    finish_by: datetime | None = None
    retains_logic: bool = False


def unused_name(name: str, taken: Container[str]) -> str:
    """An id from a name that may be long or repeated."""
    name = shortened(" ".join(name.split()), limits.ID_LENGTH - 20)
    return name if name not in taken else next(new for n in count(2) if (new := f"{name} ({n})") not in taken)


class CrewCalendars:
    """Puts a task on the calendars of its resources, as both programs do."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._unions: dict[frozenset[object], WorkCalendar] = {}

    def adopt(self, task: Task, *, within_own: bool) -> None:
        calendars = {crew.calendar.times: crew.calendar for crew, _ in task.crews if crew.calendar}
        if not calendars or not task.duration:
            return
        shared, *others = calendars.values()
        if others:
            # Their resources work each in its own hours, and the duration counts every hour in which any does.
            message = "Resources on different calendars share {}, which work whenever any of their resources does."
            self._notes.about(task.id, "calendars_joined", message)
            key = frozenset(calendars)
            if key not in self._unions and len(self._unions) < limits.CALENDARS // 2:
                self._unions[key] = reduce(lambda a, b: a.combined(b, either, f"{a.name} or {b.name}"), others, shared)
            if not within_own:
                task.calendar = self._unions.get(key, task.calendar)
        elif within_own and not any(map(both, task.calendar.week, shared.week)):
            message = "The calendars of {} share no hours with those of their resources, which were ignored."
            self._notes.about(task.id, "calendars_apart", message)
        else:
            task.follows_crews = True
            if not within_own and shared.times != task.calendar.times:
                task.calendar = shared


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
