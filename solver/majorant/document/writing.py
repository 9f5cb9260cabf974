"""Writing a plan in its public form, which reads back as the same plan."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from majorant import limits
from majorant.document.calendars import usual_day
from majorant.document.fields import (
    ACTIVITY,
    BASELINE,
    CALENDAR,
    CAPACITY_PERIOD,
    CONTOUR,
    LINK,
    LOCATION,
    ORDER,
    PLAN,
    REPLANNING,
    RESOURCE,
    TEMPLATE,
    WARNING,
    WEEKDAYS,
)
from majorant.document.history import write_history
from majorant.document.materials import write_flows, write_material
from majorant.document.orders import FOR_STEPS
from majorant.document.rates import write_rates
from majorant.document.uses import contour_of, write_uses
from majorant.document.writing_facts import write_facts
from majorant.model.junctions import without_junctions
from majorant.model.plan import (
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    Activity,
    Calendar,
    Capacity,
    Link,
    Location,
    Micros,
    Order,
    Plan,
    Replanning,
    Resource,
    Span,
    Template,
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
        locations=[write_location(each, scale) for each in plan.locations.values()] or None,
        materials=[write_material(each, scale) for each in plan.materials.values()] or None,
        templates=[_template(each, plan, scale) for each in plan.templates.values()] or None,
        orders=[write_order(each, scale) for each in plan.orders.values()] or None,
        finish_by=None if plan.finish_by is None else scale.write_time_exactly(plan.finish_by),
        source=plan.source and {"format": plan.source.format, "data": b64encode(plan.source.data).decode()},
        replanning=_replanning(plan.replanning, scale),
        updates=write_facts(plan) or None,
        history=write_history(plan.facts.history, scale),
        shifts=[{"id": each.id, "from": _clock(each.start), "to": _clock(each.end)} for each in plan.shifts] or None,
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
            uses.append(use)
    return ACTIVITY.write(
        activity,
        scale,
        id=activity.id,
        duration=None if activity.rate else scale.write_exactly(activity.duration, day),
        rate=write_rates(activity, scale.read_duration(1, day)) if activity.rate else None,
        setup=scale.write_exactly(activity.setup, day) if activity.setup else None,
        after=[_link(link, activity, plan, scale) for link in activity.after] or None,
        uses=write_uses(uses, scale, day, with_times=not activity.rate) or None,
        calendar=activity.calendar,
        consumes=write_flows(activity.consumes),
        produces=write_flows(activity.produces),
        order=activity.order,
        baseline=activity.baseline
        and dict(zip(BASELINE.names, map(scale.write_time_exactly, activity.baseline), strict=True)),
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
        max_lag=None if link.max_lag is None else scale.write_exactly(link.max_lag, day),
        calendar=link.calendar,
    )


def write_resource(resource: Resource, scale: TimeScale) -> Document:
    def times(table: Mapping[str, Mapping[str, Micros]] | None, day: Micros | None) -> object:
        return table and {a: {b: scale.write_exactly(time, day) for b, time in row.items()} for a, row in table.items()}

    def period(each: Capacity) -> Document:
        since, until = (None if time is None else scale.write_time_exactly(time) for time in (each.since, each.until))
        return CAPACITY_PERIOD.write(each, scale, **{"from": since, "to": until})  # type: ignore[arg-type]

    usual = resource.capacities[0].capacity if resource.capacities else min(resource.capacity, limits.CAPACITY)
    return RESOURCE.write(
        resource,
        scale,
        id=resource.id,
        capacity=None if usual == 1 else usual,
        capacities=list(map(period, resource.capacities[1:])) or None,
        calendar=resource.calendar,
        skills=list(resource.skills) or None,
        travel=times(resource.travel, None),
        changeover=times(resource.changeover, scale.day_of(resource.calendar)),
    )


def write_location(location: Location, scale: TimeScale) -> Document:
    return LOCATION.write(location, scale, id=location.id, calendar=location.calendar)


def write_order(order: Order, scale: TimeScale) -> Document:
    """Without its template, since its activities are written too, as updates may have left them."""
    return ORDER.write(order, scale, id=order.id, **dict.fromkeys(FOR_STEPS))  # type: ignore[arg-type]


def _template(template: Template, plan: Plan, scale: TimeScale) -> Document:
    own = replace(plan, activities={step.id: step for step in template.activities})
    steps = [write_activity(step, own, scale, {}) for step in template.activities]
    return TEMPLATE.write(None, scale, id=template.id, name=template.name, activities=steps)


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
    return [[_clock(start), _clock(end)] for start, end in shifts]


def _clock(time: Micros) -> str:
    hours, rest = divmod(time if time <= DAY else time - DAY, HOUR)
    minutes, seconds = divmod(rest, MINUTE)
    return f"{hours:02}:{minutes:02}" + (f":{seconds // SECOND:02}" if seconds else "")


def _replanning(replanning: Replanning, scale: TimeScale) -> Document | None:
    """Its numbers are written together, so that a reader sees all three."""
    words = {
        name: None for name in ("out_of_sequence", "missing_reports") if name not in REPLANNING.write(replanning, scale)
    }
    return REPLANNING.write(replanning, scale, defaults=True, **words) if replanning != Replanning() else None
