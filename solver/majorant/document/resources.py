"""Reading a plan's `resources` and `contours`."""

from collections.abc import Collection

from majorant.document.fields import RESOURCE
from majorant.document.records import read_plain
from majorant.document.values import Fields, read_id, read_list, read_object
from majorant.errors import shown
from majorant.model.plan import Micros, Plan, Resource
from majorant.model.times import TimeScale


def read_resource(fields: Fields, plan: Plan, scale: TimeScale) -> Resource:
    resource = Resource(
        id=fields.require("id", read_id, ""),
        **read_plain(fields, RESOURCE.readers(scale)),
        calendar=fields.reference("calendar", "calendar", plan.calendars),
        travel=_read_travel(fields, scale) or None,
    )
    if resource.travel and resource.capacity > 1:
        way_out = 'List each machine as a resource of its own, and let activities use "one_of" them.'
        fields.fault("value", f"travel needs one order of work, so a capacity of 1, not {resource.capacity}. {way_out}")
    return resource


def read_contour(fields: Fields, resources: dict[str, Resource], activities: Collection[str]) -> tuple[str, list[str]]:
    """Its id and members. A contour that is not yet among `resources` is added to them."""
    id = fields.require("id", read_id, "")
    resource = resources.setdefault(id, Resource(id, is_contour=True))
    if resource.capacity > 1:
        fields.fault("duplicate_id", f"the resource {shown(id)} has a capacity above 1. Give the contour another id.")
    members = (fields.read("activities", value, read_id, None) for value in fields.require("activities", read_list, ()))
    return id, [member for member in members if member is not None and fields.knows(member, "activity", activities)]


def _read_travel(fields: Fields, scale: TimeScale) -> dict[str, dict[str, Micros]]:
    return {
        fields.read("travel", origin, read_id, ""): {
            fields.read("travel", destination, read_id, ""): fields.read(
                f"travel from {origin} to {destination}", time, scale.read_duration, 0
            )
            for destination, time in fields.read(f"travel from {origin}", times, read_object, {}).items()
        }
        for origin, times in fields.get("travel", read_object, {}).items()
    }
