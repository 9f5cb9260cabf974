"""A plan and its schedule as MS Project XML."""

from collections.abc import Iterator
from datetime import datetime
from itertools import count

from majorant.document import write_plan
from majorant.formats.imported import unused_name
from majorant.formats.msproject import marks
from majorant.formats.msproject.calendar_elements import availability, calendar_element, fitted
from majorant.formats.msproject.constraints import AS_SOON, MUST_START, START_FROM
from majorant.formats.msproject.markup import Fields, duration, element
from majorant.formats.msproject.placing import LAG_STEP, Placed, placed_tasks
from majorant.formats.wall_clock import WallClock
from majorant.formats.work_calendar import ALWAYS, WorkCalendar
from majorant.model.plan import MINUTE, Plan
from majorant.model.schedule import Schedule

HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
NAMESPACE = "http://schemas.microsoft.com/project"
LINK_TYPES = {"FF": 0, "FS": 1, "SF": 2, "SS": 3}
FORMATS = {"minutes": 3, "hours": 5, "days": 7}  # the next number is the same unit, elapsed
CUSTOM_FIELDS = {
    marks.ID_FIELD: (188744014, "Text28"),
    marks.ORDER_FIELD: (188744015, "Text29"),
    marks.HOLD_FIELD: (188744016, "Text30"),
}
FIXED_DURATION = WORK_RESOURCE = 1
NOBODY = -65535  # as a resource's UID
LARGEST_UID = 999_999


def write_msproject(plan: Plan, schedule: Schedule) -> bytes:
    project = _Writer(plan, schedule).project().replace("<Project>", f'<Project xmlns="{NAMESPACE}">', 1)
    return marks.with_plan(HEAD + project, write_plan(plan)).encode()


class _Writer:
    def __init__(self, plan: Plan, schedule: Schedule) -> None:
        self.plan = plan
        self.clock = WallClock(plan)
        self.now = self.clock.moment(self.clock.scale.read_time(schedule.now))
        self.tasks = placed_tasks(plan, schedule, self.clock)
        self.keeps_ids = all(_is_uid(id) for id in self.tasks)
        self.uids = {id: int(id) if self.keeps_ids else number for number, id in enumerate(self.tasks, 1)}
        self.resource_uids = {id: number for number, id in enumerate(plan.resources, 1)}
        self.calendar_uids: dict[WorkCalendar, int] = {}
        self.format = FORMATS[plan.unit]

    def project(self) -> str:
        plan, start = self.plan, self.clock.moment(0)
        default = self._calendar_uid(self.clock.calendar(plan.calendar))
        tasks = list(self._task_elements())
        bases = [self._calendar_uid(self.clock.calendar(resource.calendar)) for resource in plan.resources.values()]
        minutes = self.clock.scale.day_of(None) // MINUTE
        has_begun = any(task.scheduled.state != "planned" for task in self.tasks.values())
        definitions = [
            element("ExtendedAttribute", {"FieldID": id, "FieldName": name, "Alias": alias})
            for alias, (id, name) in CUSTOM_FIELDS.items()
        ]
        fields: Fields = {
            "SaveVersion": 14,
            "Name": plan.name,
            "Title": plan.name,
            "ScheduleFromStart": True,
            "StartDate": start,
            "FinishDate": max((task.finish for task in self.tasks.values()), default=start),
            "CurrencyCode": "USD",  # the schema demands one, though the file has no costs
            "CalendarUID": default,
            "MinutesPerDay": minutes,
            "MinutesPerWeek": 5 * minutes,
            "DaysPerMonth": 20,
            "DurationFormat": self.format,
            "HonorConstraints": False,
            "StatusDate": self.now if has_begun else None,
            "NewTasksAreManual": False,
            "ExtendedAttributes": definitions,
            "Calendars": list(self._calendar_elements(bases)),
            "Tasks": tasks,
            "Resources": list(self._resource_elements()),
            "Assignments": list(self._assignment_elements()),
        }
        return element("Project", fields)

    def _calendar_uid(self, calendar: WorkCalendar) -> int:
        return self.calendar_uids.setdefault(fitted(calendar), len(self.calendar_uids) + 1)

    def _calendar_elements(self, bases: list[int]) -> Iterator[str]:
        names: set[str] = set()
        for calendar, uid in self.calendar_uids.items():
            names.add(name := unused_name(calendar.name, names))
            yield calendar_element(uid, name, calendar)
        for (id, number), base in zip(self.resource_uids.items(), bases, strict=True):
            uid = len(self.calendar_uids) + number
            yield element("Calendar", {"UID": uid, "Name": id, "IsBaseCalendar": False, "BaseCalendarUID": base})

    def _resource_elements(self) -> Iterator[str]:
        for id, uid in self.resource_uids.items():
            resource = self.plan.resources[id]
            fields: Fields = {"UID": uid, "ID": uid, "Name": id, "Type": WORK_RESOURCE, "MaxUnits": resource.capacity}
            fields |= {"CalendarUID": len(self.calendar_uids) + uid, "Notes": resource.name}
            yield element("Resource", fields | {"AvailabilityPeriods": availability(resource, self.clock) or None})

    def _task_elements(self) -> Iterator[str]:
        """Groups become summary tasks, and each one's work stands together under it."""
        paths = {
            id: tuple(task.activity.group.split(" / ")) if task.activity.group else ()
            for id, task in self.tasks.items()
        }
        first_seen: dict[tuple[str, ...], int] = {}
        members: dict[tuple[str, ...], list[Placed]] = {}
        keys = {}
        for position, (id, path) in enumerate(paths.items()):
            above = [path[:depth] for depth in range(1, len(path) + 1)]
            keys[id] = (*(first_seen.setdefault(group, position) for group in above), position)
            for group in above:
                members.setdefault(group, []).append(self.tasks[id])
        rows, summary_uids = count(1), count(max(self.uids.values(), default=0) + 1)
        for id in sorted(self.tasks, key=keys.__getitem__):
            path = paths[id]
            for depth in range(1, len(path) + 1):
                if inside := members.pop(path[:depth], None):
                    yield self._summary(next(summary_uids), next(rows), path[:depth], inside)
            yield self._task(self.tasks[id], next(rows), len(path) + 1)

    def _summary(self, uid: int, row: int, path: tuple[str, ...], tasks: list[Placed]) -> str:
        start, finish = min(task.start for task in tasks), max(task.finish for task in tasks)
        length = duration(max(0, fitted(self.clock.calendar(self.plan.calendar)).worked(start, finish)))
        fields: Fields = {"UID": uid, "ID": row, "Name": path[-1], "OutlineLevel": len(path)}
        fields |= {"Start": start, "Finish": finish, "Duration": length, "Summary": True, "Manual": False}
        return element("Task", fields)

    def _task(self, task: Placed, row: int, level: int) -> str:
        activity, state = task.activity, task.scheduled.state
        length, done = self._progress(task)
        kind, constraint, hold = self._constraint(task)
        custom = {
            marks.ID_FIELD: None if self.keeps_ids else activity.id,
            marks.ORDER_FIELD: " ".join(str(self.uids[id]) for id, arrow in task.arrows.items() if arrow.is_sequence),
            marks.HOLD_FIELD: hold,
        }
        attributes = [
            element("ExtendedAttribute", {"FieldID": CUSTOM_FIELDS[alias][0], "Value": value})
            for alias, value in custom.items()
            if value
        ]
        stop = {"planned": None, "started": min(max(self.now, task.start), task.finish), "finished": task.finish}[state]
        fields: Fields = {
            "UID": self.uids[activity.id],
            "ID": row,
            "Name": activity.name or activity.id,
            "Type": FIXED_DURATION,
            "OutlineLevel": level,
            "Start": task.start,
            "Finish": task.finish,
            "Duration": duration(length),
            "DurationFormat": self.format,
            "Stop": stop,
            "Resume": stop,
            "EffortDriven": False,
            "Milestone": not length,
            "Summary": False,
            "Critical": task.scheduled.critical,
            "EarlyStart": task.start,
            "EarlyFinish": task.finish,
            "PercentComplete": 100 if state == "finished" else min(99, 100 * done // max(length, 1)),
            "ActualStart": task.start if stop else None,
            "ActualFinish": task.finish if state == "finished" else None,
            "ActualDuration": duration(done),
            "RemainingDuration": duration(length - done),
            "ConstraintType": kind,
            "CalendarUID": self._calendar_uid(task.calendar),
            "ConstraintDate": constraint,
            "Deadline": None if activity.due is None else self.clock.moment(activity.due),
            # Its calendar is already what it shares with them. MS Project would let each work in its own hours.
            "IgnoreResourceCalendar": True,
            "*": [*self._links(task), *attributes, *self._baseline(task)],
            "Active": True,
            "Manual": False,
        }
        return element("Task", fields)

    def _progress(self, task: Placed) -> tuple[int, int]:
        """Its seconds of work, and those that are done. A pause for a breakdown counts, so that the dates agree."""
        length = max(0, task.calendar.worked(task.start, task.finish))
        so_far = min(length, max(0, task.calendar.worked(task.start, self.now)))
        return length, {"planned": 0, "started": so_far, "finished": length}[task.scheduled.state]

    def _constraint(self, task: Placed) -> tuple[int, datetime | None, str | None]:
        own = None if task.activity.not_before is None else self.clock.moment(task.activity.not_before)
        is_planned = task.scheduled.state == "planned"
        if is_planned and task.activity.id in self.plan.facts.pins:
            return MUST_START, task.start, None
        if is_planned and not task.is_driven and own != task.start:
            return START_FROM, task.start, f"{task.start.isoformat()} {own.isoformat() if own else ''}".strip()
        return START_FROM if own else AS_SOON, own, None

    def _baseline(self, task: Placed) -> Iterator[str]:
        if task.activity.baseline:
            start, finish = map(self.clock.moment, task.activity.baseline)
            yield element("Baseline", {"Number": 0, "Start": start, "Finish": finish})

    def _links(self, task: Placed) -> Iterator[str]:
        for id, arrow in task.arrows.items():
            fields: Fields = {"PredecessorUID": self.uids[id], "Type": LINK_TYPES[arrow.type], "CrossProject": False}
            lag_format = self.format + (arrow.elapsed and task.calendar is not ALWAYS)
            yield element("PredecessorLink", fields | {"LinkLag": arrow.lag // LAG_STEP, "LagFormat": lag_format})

    def _assignment_elements(self) -> Iterator[str]:
        uids = count(1)
        for id, task in self.tasks.items():
            length, done = self._progress(task)
            amounts = {option.resource: use.amount for use in task.activity.uses for option in use.options}
            state = task.scheduled.state
            assigned = {self.resource_uids[resource]: amounts.get(resource, 1) for resource in task.scheduled.uses}
            # MS Project takes a task's progress from its assignments, and would drop it where there are none.
            for resource_uid, units in (assigned if assigned or state == "planned" else {NOBODY: 1}).items():
                fields: Fields = {
                    "UID": next(uids),
                    "TaskUID": self.uids[id],
                    "ResourceUID": resource_uid,
                    "ActualFinish": task.finish if state == "finished" else None,
                    "ActualStart": task.start if state != "planned" else None,
                    "ActualWork": duration(done * units),
                    "Finish": task.finish,
                    "RemainingWork": duration((length - done) * units),
                    "Start": task.start,
                    "Units": units,
                    "Work": duration(length * units),
                }
                yield element("Assignment", fields)


def _is_uid(id: str) -> bool:
    return id.isascii() and id.isdecimal() and id[0] != "0" and int(id) <= LARGEST_UID
