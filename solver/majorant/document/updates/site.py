"""The planner's changes to resources and calendars."""

from msgspec.structs import replace

from majorant.document.calendars import read_calendar, with_closures
from majorant.document.resources import read_resource
from majorant.document.updates.amendment import Amendment
from majorant.document.values import Fields
from majorant.document.writing import Document, write_calendar, write_resource
from majorant.errors import listed, shown
from majorant.model.facts import state_of
from majorant.model.plan import Activity
from majorant.model.times import TimeScale


def written(plan: Amendment, kind: str, id: str) -> Document:
    if kind == "resource":
        return write_resource(plan.resources[id], plan.scale)
    return write_calendar(plan.calendars[id], plan.scale)


def put(plan: Amendment, kind: str, id: str, fields: Fields) -> None:
    """Adds or replaces a resource or a calendar."""
    plan.resources_changed = plan.grew = True
    if kind == "resource":
        plan.resources[id], plan.lists_resources = read_resource(fields, plan.plan(), plan.scale), True
        return
    calendar = plan.calendars[id] = read_calendar(fields, plan.original.start is not None)
    plan.scale = TimeScale(plan.plan())
    plan.calendars[id] = with_closures(calendar, fields, plan.scale)


def remove_resource(plan: Amendment, id: str, update: Fields) -> None:
    """Work that has not begun loses it as a choice. It stays in the plan as long as reported work names it."""
    users = [each for each in plan.activities.values() if any(o.resource == id for u in each.uses for o in u.options)]
    planned = [each for each in users if state_of(plan.reports.get(each.id)) == "planned"]
    needed = [each.id for each in planned if not all(use.options for use in _without(each, id).uses)]
    linked = (
        each
        for each in plan.activities.values()
        for link in each.after
        if link.whole_contour and link.predecessor == id
    )
    if needed := needed or [each.id for each in linked]:
        way_out = 'Change or remove that work first, or report the resource "down".'
        update.fault("in_use", f"{shown(id)} is needed by {listed(needed)}. {way_out}")
        return
    plan.activities.update({each.id: _without(each, id) for each in planned})
    plan.next_up = {activity: resource for activity, resource in plan.next_up.items() if resource != id}
    if len(planned) == len(users):
        del plan.resources[id]
        plan.switches.pop(id, None)
    plan.resources_changed = plan.relinked = True


def remove_calendar(plan: Amendment, id: str, update: Fields) -> None:
    shared = any(link.calendar == id for links in plan.junctions.values() for link in links)
    users = [
        *(["the plan"] if plan.original.calendar == id or shared else []),
        *(each.id for each in plan.resources.values() if each.calendar == id),
        *(
            each.id
            for each in plan.activities.values()
            if id in (each.calendar, *(link.calendar for link in each.after))
        ),
    ]
    if users:
        update.fault("in_use", f"the calendar {shown(id)} is used by {listed(users)}. Give those another first.")
    else:
        del plan.calendars[id]


def _without(activity: Activity, resource: str) -> Activity:
    uses = (replace(use, options=tuple(o for o in use.options if o.resource != resource)) for use in activity.uses)
    return replace(activity, uses=tuple(uses))
