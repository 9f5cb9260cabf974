"""Writing a plan in its public form, which reads back as the same plan."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from majorant.document.activities import contour_of
from majorant.document.calendars import usual_day
from majorant.document.fields import (
    ACTIVITY,
    CALENDAR,
    CONTOUR,
    LINK,
    PLAN,
    REPLANNING,
    RESOURCE,
    USE,
    WARNING,
    WEEKDAYS,
)
from majorant.model.junctions import without_junctions
from majorant.model.plan import (
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    Activity,
    Calendar,
    Link,
    Micros,
    Plan,
    Progress,
    Replanning,
    Report,
    Resource,
    Span,
    Use,
)
from majorant.model.times import TimeScale

Document = dict[str, Any]


def write_plan(plan: Plan) -> Document:
    """Defaults are left out. What the site has reported goes into `updates`, one for each standing fact."""
    plan, scale = without_junctions(plan), TimeScale(plan)
    contours: dict[str, list[str]] = {id: [] for id, resource in plan.resources.items() if resource.is_contour}
    listed = [_resource(resource, scale) for resource in plan.resources.values() if not resource.is_contour]
    activities = [_activity(activity, plan, scale, contours) for activity in plan.activities.values()]
    warnings = [WARNING.write(warning, scale, activities=list(warning.activities)) for warning in plan.warnings]
    return PLAN.write(
        plan,
        scale,
        defaults=False,
        **{"$schema": None},
        unit=plan.unit,
        start=scale.write_time(0) if plan.start else None,
        timezone=plan.timezone if plan.start or plan.timezone != "UTC" else None,
        calendar=plan.calendar,
        calendars=[_calendar(calendar, scale) for calendar in plan.calendars.values()] or None,
        resources=listed if plan.lists_resources else None,
        activities=activities,
        contours=[CONTOUR.write(None, scale, id=id, activities=members) for id, members in contours.items()] or None,
        replanning=REPLANNING.write(plan.replanning, scale, defaults=True) if plan.replanning != Replanning() else None,
        updates=write_facts(plan) or None,
        warnings=warnings or None,
    )


def _present(**fields: object) -> Document:
    return {name: value for name, value in fields.items() if value is not None}


def _activity(activity: Activity, plan: Plan, scale: TimeScale, contours: Mapping[str, list[str]]) -> Document:
    day = scale.day_of(activity.calendar)
    uses = []
    for use in activity.uses:
        if contours and (contour := contour_of(use, plan.resources)):
            contours[contour].append(activity.id)
        else:
            uses.append(_use(use, scale, day))
    return ACTIVITY.write(
        activity,
        scale,
        id=activity.id,
        duration=scale.write_exactly(activity.duration, day),
        after=[_link(link, activity, plan, scale) for link in activity.after] or None,
        uses=uses or None,
        calendar=activity.calendar,
    )


def _time(time: Micros | None, scale: TimeScale) -> object:
    return None if time is None else scale.write_time_exactly(time)


def _link(link: Link, successor: Activity, plan: Plan, scale: TimeScale) -> str | Document:
    predecessor = None if link.whole_contour else plan.activities[link.predecessor]
    # Two plain ids that name each other would read back as a contour, and not as the cycle that they are.
    if predecessor and link == Link(predecessor.id) and Link(successor.id) not in predecessor.after:
        return predecessor.id
    day = None if link.elapsed else scale.day_of(link.calendar or (predecessor.calendar if predecessor else None))
    return LINK.write(
        link,
        scale,
        activity=predecessor and predecessor.id,
        contour=link.predecessor if link.whole_contour else None,
        lag=scale.write_exactly(link.lag, day) if link.lag else None,
        calendar=link.calendar,
    )


def _use(use: Use, scale: TimeScale, day: Micros) -> str | Document:
    first = use.options[0]
    if len(use.options) == 1 and first.duration is None:
        return first.resource if use.amount == 1 else USE.write(use, scale, resource=first.resource, one_of=None)
    durations = {o.resource: None if o.duration is None else scale.write_exactly(o.duration, day) for o in use.options}
    is_timed = any(option.duration is not None for option in use.options)
    return USE.write(use, scale, resource=None, one_of=durations if is_timed else list(durations))


def _resource(resource: Resource, scale: TimeScale) -> Document:
    travel = {
        origin: {destination: scale.write_exactly(time) for destination, time in times.items()}
        for origin, times in (resource.travel or {}).items()
    }
    return RESOURCE.write(resource, scale, id=resource.id, calendar=resource.calendar, travel=travel or None)


def _calendar(calendar: Calendar, scale: TimeScale) -> Document:
    days = zip(WEEKDAYS, calendar.week or (), strict=False)
    hours = calendar.day / HOUR if calendar.day % HOUR else calendar.day // HOUR
    return CALENDAR.write(
        calendar,
        scale,
        id=calendar.id,
        week={day: _shifts(shifts) for day, shifts in days if shifts} or None,
        exceptions=[{"date": day.isoformat(), "hours": _shifts(shifts)} for day, shifts in calendar.exceptions] or None,
        closed=[[_time(start, scale), _time(end, scale)] for start, end in calendar.closed] or None,
        hours_per_day=None if calendar.day == usual_day(calendar.week) else hours,
    )


def _shifts(shifts: Sequence[Span]) -> list[list[str]]:
    def clock(time: Micros) -> str:
        hours, rest = divmod(time if time <= DAY else time - DAY, HOUR)
        minutes, seconds = divmod(rest, MINUTE)
        return f"{hours:02}:{minutes:02}" + (f":{seconds // SECOND:02}" if seconds else "")

    return [[clock(start), clock(end)] for start, end in shifts]


def write_facts(plan: Plan) -> list[Document]:
    """The updates that give a plan its facts."""
    return list(_facts(plan, TimeScale(plan)))


def _facts(plan: Plan, scale: TimeScale) -> Iterator[Document]:
    facts = plan.facts
    if facts.clock:
        yield {"type": "clock", "at": _time(facts.clock, scale)}
    for id, report in facts.reports.items():
        yield from _reports(plan.activities[id], report, scale)
    for id, start in facts.pins.items():
        yield {"type": "pinned", "activity": id, "start": _time(start, scale)}
    for id, switches in facts.switches.items():
        for switch in switches:
            at, until = _time(switch.at, scale), _time(switch.until, scale)
            yield _present(type="up" if switch.up else "down", resource=id, at=at, until=until)


def _reports(activity: Activity, report: Report, scale: TimeScale) -> Iterator[Document]:
    day = scale.day_of(activity.calendar)
    uses = list(report.uses) or None

    def update(type: str, at: Micros, **fields: object) -> Document:
        return _present(type=type, activity=activity.id, at=_time(at, scale), **fields)

    def progress_update(progress: Progress) -> Document:
        remaining = scale.write_exactly(progress.remaining, day)
        return update("progress", progress.at, remaining=remaining, resumes=_time(progress.resumes, scale))

    if report.started is not None:
        yield update("started", report.started, uses=uses)
    elif report.presumed_start is not None:
        yield update("started", report.presumed_start, uses=uses, presumed=True)
    if report.overtaken:
        yield progress_update(report.overtaken)
    if report.estimated is not None:
        yield update("duration", report.estimated, duration=scale.write_exactly(activity.duration, day))
    if report.progress:
        yield progress_update(report.progress)
    if report.finished is not None:
        yield update("finished", report.finished, uses=uses)
