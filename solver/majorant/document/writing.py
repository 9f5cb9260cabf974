"""Writing a plan in its public form, which reads back as the same plan."""

from collections.abc import Mapping, Sequence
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
from majorant.document.writing_facts import write_facts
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
    Replanning,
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
    listed = [write_resource(resource, scale) for resource in plan.resources.values() if not resource.is_contour]
    activities = [write_activity(activity, plan, scale, contours) for activity in plan.activities.values()]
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
        calendars=[write_calendar(calendar, scale) for calendar in plan.calendars.values()] or None,
        resources=listed if plan.lists_resources else None,
        activities=activities,
        contours=[CONTOUR.write(None, scale, id=id, activities=members) for id, members in contours.items()] or None,
        replanning=_replanning(plan.replanning, scale),
        updates=write_facts(plan) or None,
        warnings=warnings or None,
    )


def write_activity(activity: Activity, plan: Plan, scale: TimeScale, contours: Mapping[str, list[str]]) -> Document:
    """Its id is added to those of `contours` that it belongs to, which are then left out of its uses."""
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


def write_resource(resource: Resource, scale: TimeScale) -> Document:
    travel = {
        origin: {destination: scale.write_exactly(time) for destination, time in times.items()}
        for origin, times in (resource.travel or {}).items()
    }
    return RESOURCE.write(resource, scale, id=resource.id, calendar=resource.calendar, travel=travel or None)


def write_calendar(calendar: Calendar, scale: TimeScale) -> Document:
    days = zip(WEEKDAYS, calendar.week or (), strict=False)
    hours = calendar.day / HOUR if calendar.day % HOUR else calendar.day // HOUR
    return CALENDAR.write(
        calendar,
        scale,
        id=calendar.id,
        week={day: _shifts(shifts) for day, shifts in days if shifts} or None,
        exceptions=[{"date": day.isoformat(), "hours": _shifts(shifts)} for day, shifts in calendar.exceptions] or None,
        closed=[list(map(scale.write_time_exactly, span)) for span in calendar.closed] or None,
        hours_per_day=None if calendar.day == usual_day(calendar.week) else hours,
    )


def _shifts(shifts: Sequence[Span]) -> list[list[str]]:
    def clock(time: Micros) -> str:
        hours, rest = divmod(time if time <= DAY else time - DAY, HOUR)
        minutes, seconds = divmod(rest, MINUTE)
        return f"{hours:02}:{minutes:02}" + (f":{seconds // SECOND:02}" if seconds else "")

    return [[clock(start), clock(end)] for start, end in shifts]


def _replanning(replanning: Replanning, scale: TimeScale) -> Document | None:
    """Its numbers are written together, so that a reader sees all three."""
    words = {
        name: None for name in ("out_of_sequence", "missing_reports") if name not in REPLANNING.write(replanning, scale)
    }
    return REPLANNING.write(replanning, scale, defaults=True, **words) if replanning != Replanning() else None
