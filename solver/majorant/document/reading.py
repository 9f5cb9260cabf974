"""Reading a whole plan."""

from base64 import b64decode
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from zoneinfo import ZoneInfo, available_timezones

from msgspec.structs import replace

from majorant import limits
from majorant.document.activities import ActivityReader
from majorant.document.calendars import read_calendar, read_shifts, with_closures
from majorant.document.entries import entries_of, id_or_none, own_calendars, refuse_past
from majorant.document.fields import (
    ACTIVITY,
    CALENDAR,
    CONTOUR,
    LOCATION,
    MATERIAL,
    ORDER,
    PLAN,
    REPLANNING,
    RESOURCE,
    SOURCE,
    TEMPLATE,
    WARNING,
)
from majorant.document.history import read_history
from majorant.document.materials import read_material
from majorant.document.orders import OrderSteps, read_order, read_template
from majorant.document.records import read_plain
from majorant.document.resources import read_contour, read_location, read_resource
from majorant.document.two_way_arcs import contours_of_pairs
from majorant.document.values import (
    Faults,
    Fields,
    read_list,
    read_one_or_more,
    read_text,
)
from majorant.errors import InputError, Problem, did_you_mean, shown
from majorant.model.cycles import find_cycles
from majorant.model.plan import Activity, Facts, Link, Plan, Replanning, Resource, Source
from majorant.model.times import BadValue, TimeScale, read_moment
from majorant.model.validation import impossible_work

YEARS = range(1900, 3000)


def read_without_updates(document: object, places: Mapping[int, str]) -> tuple[Plan, Sequence[object]]:
    """The plan, and the updates in it that are still to be applied."""
    faults = Faults()
    fields = Fields(faults, "the plan", document, PLAN.names)
    plan = _read_calendars(fields, _read_settings(fields))
    scale = TimeScale(plan)
    plan = replace(plan, replanning=_read_replanning(fields, scale), shifts=read_shifts(fields))
    if fields.has("history"):
        plan = replace(plan, facts=Facts(history=read_history(fields, scale)))
    resources = {
        id: read_resource(entry, plan, scale)
        for id, entry in entries_of(fields, "resources", "resource", RESOURCE.names, limits.RESOURCES)
    }
    plan = _read_activities(fields, _read_rules(fields, plan, resources), resources, places)
    updates = fields.get("updates", read_list, ())
    if faults.problems:
        # Whoever mends these should not then meet a second round of them.
        raise InputError(*faults.problems, *find_cycles(plan), *impossible_work(plan, plan.activities.values()))
    return plan, updates


def _read_rules(fields: Fields, plan: Plan, resources: dict[str, Resource]) -> Plan:
    """The lists that activities and orders refer to."""
    scale = TimeScale(plan)
    locations = entries_of(fields, "locations", "location", LOCATION.names, limits.RESOURCES)
    materials = entries_of(fields, "materials", "material", MATERIAL.names, limits.RESOURCES)
    plan = replace(
        plan,
        locations={id: read_location(entry, plan) for id, entry in locations},
        materials={id: read_material(entry, scale) for id, entry in materials},
        finish_by=fields.get("finish_by", scale.read_time, None),
        source=_read_source(fields) if fields.has("source") else None,
    )
    templates = entries_of(fields, "templates", "template", TEMPLATE.names, limits.ACTIVITIES)
    return replace(plan, templates={id: read_template(entry, id, plan, resources) for id, entry in templates})


def _read_source(plan: Fields) -> Source:
    def read_base64(value: object) -> bytes:
        try:
            return b64decode(read_text(value), validate=True)
        except ValueError:
            raise BadValue('is not Base64. Remove "source", or import the file again.') from None

    fields = plan.within("its source", plan.values["source"], SOURCE.names)
    return Source(fields.require("format", read_text, ""), fields.require("data", read_base64, b""))


def _read_settings(fields: Fields) -> Plan:
    timezone = fields.get("timezone", _read_timezone, "UTC")
    plan = Plan(
        activities={},
        **read_plain(fields, PLAN.readers()),
        start=fields.get("start", lambda value: _read_start(value, timezone), None),
        timezone=timezone,
        lists_resources=fields.has("resources"),
        warnings=tuple(_read_warning(fields, value) for value in fields.get("warnings", read_list, ())),
    )
    if fields.has("start") and plan.start is None:
        return replace(plan, start=_read_start("2000-01-01", timezone))  # so that its other dates are still checked
    if plan.clock == "wall" and plan.start is None:
        fields.fault("value", 'the clock "wall" needs dates. Give the plan a "start".')
    return plan


def _read_calendars(fields: Fields, plan: Plan) -> Plan:
    entries = dict(entries_of(fields, "calendars", "calendar", CALENDAR.names, limits.CALENDARS))
    calendars = {id: read_calendar(entry, plan.start is not None) for id, entry in entries.items()}
    plan = replace(plan, calendars=calendars, calendar=fields.reference("calendar", "calendar", calendars))
    scale = TimeScale(plan)
    return replace(plan, calendars={id: with_closures(calendars[id], entry, scale) for id, entry in entries.items()})


def _read_activities(fields: Fields, plan: Plan, resources: dict[str, Resource], places: Mapping[int, str]) -> Plan:
    if not fields.has("orders"):
        fields.require("activities", lambda value: value, None)
    entries = dict(entries_of(fields, "activities", "activity", ACTIVITY.names, limits.ACTIVITIES, places))
    links = sum(len(after) for entry in entries.values() if isinstance(after := entry.values.get("after"), list))
    refuse_past(links, limits.LINKS, "links")
    scale, calendars, steps = TimeScale(plan), own_calendars(entries), []
    orders = dict(entries_of(fields, "orders", "order", ORDER.names, limits.ACTIVITIES))
    plan = replace(plan, orders={id: read_order(entry, id, scale) for id, entry in orders.items()})
    for id, entry in orders.items():
        steps.append(order := OrderSteps(entry, id, plan, len(calendars)))
        order.refuse_clashes(calendars)
        calendars |= order.calendars
    contours: dict[str, list[str]] = defaultdict(list)  # by activity
    for _, entry in entries_of(fields, "contours", "contour", CONTOUR.names, limits.RESOURCES):
        contour, members = read_contour(entry, resources, calendars)
        for member in members:
            contours[member].append(contour)
    reader = ActivityReader(plan, calendars, resources)
    activities = {id: reader.read(entry, id, contours.get(id, ())) for id, entry in entries.items()}
    for each in (activity for order in steps for activity in order.activities(reader, scale)):
        held = reader.uses.with_contours(each.uses, contours[each.id]) if each.id in contours else each.uses
        activities[each.id] = replace(each, uses=held)
    reader.check_contour_links()
    warnings = _join_two_way_arcs(activities, entries, resources, reader)
    refuse_past(len(resources), limits.RESOURCES, "resources")
    return replace(plan, activities=activities, resources=resources, warnings=(*plan.warnings, *warnings))


def _join_two_way_arcs(
    activities: dict[str, Activity],
    entries: Mapping[str, Fields],
    resources: dict[str, Resource],
    reader: ActivityReader,
) -> list[Problem]:
    """Turn the links of activities that list each other by plain id into contours."""
    arcs = dict.fromkeys(
        (id, predecessor)
        for id, entry in entries.items()
        for value in read_one_or_more(entry.values.get("after"))
        if (predecessor := id_or_none(value)) and predecessor != id
    )
    pairs = [(id, other) for id, other in arcs if (other, id) in arcs]
    if not pairs:
        return []
    contours, warnings = contours_of_pairs(pairs, resources)
    partners, memberships = defaultdict(set), defaultdict(list)
    for id, other in pairs:
        partners[id].add(Link(other))
    for contour, members in contours.items():
        resources[contour] = Resource(contour, is_contour=True)
        for member in members:
            memberships[member].append(contour)
    for id, two_way in partners.items():
        activity = activities[id]
        after = tuple(link for link in activity.after if link not in two_way)
        activities[id] = replace(activity, after=after, uses=reader.uses.with_contours(activity.uses, memberships[id]))
    return warnings


def _read_timezone(value: object) -> str:
    name = read_text(value).strip()
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        hint = did_you_mean(name, sorted(available_timezones())) or ' Write a name such as "Asia/Almaty".'
        raise BadValue(f"is {shown(name)}, which is not a known time zone.{hint}") from None
    return name


def _read_start(value: object, timezone: str) -> datetime:
    start = read_moment(value, ZoneInfo(timezone))
    if start.year not in YEARS:
        raise BadValue(f"is {shown(value)}. Write a date from {YEARS[0]} to {YEARS[-1]}.", "limit")
    return start


def _read_replanning(plan: Fields, scale: TimeScale) -> Replanning:
    fields = plan.within("replanning", plan.get("replanning", lambda value: value, {}), REPLANNING.names)
    replanning = Replanning(**read_plain(fields, REPLANNING.readers(scale)))
    if not replanning.assumed_downtime:
        fields.fault("value", '"assumed_downtime" is 0. Write how long a breakdown usually lasts.')
    return replanning


def _read_warning(plan: Fields, value: object) -> Problem:
    fields = plan.within("a warning", value, WARNING.names)
    activities = (fields.read("activities", id, read_text, "") for id in fields.get("activities", read_list, ()))
    return Problem(fields.require("code", read_text, ""), fields.require("message", read_text, ""), tuple(activities))
