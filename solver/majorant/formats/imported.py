"""What P6 and MS Project have in common."""

from collections.abc import Container, Sequence
from datetime import datetime
from functools import reduce
from itertools import count

from msgspec import Struct, field

from majorant import limits
from majorant.formats.notes import Notes
from majorant.formats.source import shortened
from majorant.formats.work_calendar import WorkCalendar, both, either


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
