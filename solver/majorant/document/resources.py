"""Reading a plan's `resources`, `contours` and `locations`."""

from collections.abc import Callable, Collection
from functools import partial

from majorant.document.fields import CAPACITY_PERIOD, LOCATION, RESOURCE
from majorant.document.kinds import read_capacity
from majorant.document.records import read_plain
from majorant.document.values import Fields, read_count, read_id, read_ids, read_list, read_object
from majorant.errors import shown
from majorant.model.plan import Capacity, Location, Micros, Plan, Resource
from majorant.model.times import TimeScale


def read_resource(fields: Fields, plan: Plan, scale: TimeScale) -> Resource:
    calendar = fields.reference("calendar", "calendar", plan.calendars)
    periods = [_read_period(fields, value, plan, scale) for value in fields.get("capacities", read_list, ())]
    periods.insert(0, Capacity(fields.get("capacity", read_capacity if periods else read_count, 1)))
    resource = Resource(
        id=fields.require("id", read_id, ""),
        **read_plain(fields, RESOURCE.readers(scale)),
        capacity=max(1, *(each.capacity for each in periods)),
        capacities=tuple(periods) if len(periods) > 1 else (),
        calendar=calendar,
        skills=tuple(dict.fromkeys(fields.get("skills", read_ids, ()))),
        travel=_read_times(fields, "travel", scale.read_duration),
        changeover=_read_times(fields, "changeover", partial(scale.read_duration, day=scale.day_of(calendar))),
    )
    for name in ("travel", "changeover"):
        if getattr(resource, name) and resource.capacity > 1:
            cause = f"{name} needs one order of work, so a capacity of 1, not {resource.capacity}"
            way_out = 'List each machine as a resource of its own, and let activities use "one_of" them.'
            fields.fault("value", f"{cause}. {way_out}")
    for family, times in (resource.changeover or {}).items():
        if family != "*" and times.get(family):
            fields.fault("value", f"{shown(family)} needs no changeover to itself. Count that in each job's duration.")
    return resource


def read_location(fields: Fields, plan: Plan) -> Location:
    calendar = fields.reference("calendar", "calendar", plan.calendars)
    return Location(fields.require("id", read_id, ""), calendar=calendar, **read_plain(fields, LOCATION.readers()))


def read_contour(fields: Fields, resources: dict[str, Resource], activities: Collection[str]) -> tuple[str, list[str]]:
    """Its id and members. A contour that is not yet among `resources` is added to them."""
    id = fields.require("id", read_id, "")
    resource = resources.setdefault(id, Resource(id, is_contour=True))
    if resource.capacity > 1:
        fields.fault("duplicate_id", f"the resource {shown(id)} has a capacity above 1. Give the contour another id.")
    members = (fields.read("activities", value, read_id, None) for value in fields.require("activities", read_list, ()))
    return id, [member for member in members if member is not None and fields.knows(member, "activity", activities)]


def _read_period(resource: Fields, value: object, plan: Plan, scale: TimeScale) -> Capacity:
    fields = resource.within("one of its capacities", value, CAPACITY_PERIOD.names)
    since, until = (fields.get(name, scale.read_time, None) for name in ("from", "to"))
    if since is not None and until is not None and until < since:
        fields.fault("value", '"to" is before "from". Correct one.')
    if isinstance(value, dict) and not any(map(fields.has, ("from", "to", "calendar"))):
        fields.fault("missing_field", 'it does not say when. Add "from" and "to", or a "calendar".')
    calendar = fields.reference("calendar", "calendar", plan.calendars)
    return Capacity(fields.require("capacity", read_capacity, 1), since, until, calendar)


def _read_times(fields: Fields, name: str, read: Callable[[object], Micros]) -> dict[str, dict[str, Micros]] | None:
    """A table of times from one thing to another."""
    return {
        fields.read(name, origin, read_id, ""): {
            fields.read(name, target, read_id, ""): fields.read(f"{name} from {origin} to {target}", time, read, 0)
            for target, time in fields.read(f"{name} from {origin}", times, read_object, {}).items()
        }
        for origin, times in fields.get(name, read_object, {}).items()
    } or None
