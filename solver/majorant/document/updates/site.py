"""The planner's changes to resources, calendars, locations and materials."""

from collections.abc import Callable, Iterator

from msgspec.structs import replace

from majorant.document.calendars import read_calendar, with_closures
from majorant.document.materials import read_material, write_material
from majorant.document.resources import read_location, read_resource
from majorant.document.updates.amendment import Amendment
from majorant.document.updates.archiving import restock
from majorant.document.values import Fields
from majorant.document.writing import Document, write_calendar, write_location, write_resource
from majorant.errors import listed, shown
from majorant.model.choices import offered_to
from majorant.model.facts import state_of
from majorant.model.plan import Activity, Option, Use
from majorant.model.times import TimeScale


def written(plan: Amendment, kind: str, id: str) -> Document:
    if kind == "resource":
        return write_resource(plan.resources[id], plan.scale)
    if kind == "location":
        return write_location(plan.locations[id], plan.scale)
    if kind == "material":
        return write_material(plan.materials[id], plan.scale)
    return write_calendar(plan.calendars[id], plan.scale)


def put(plan: Amendment, kind: str, id: str, fields: Fields) -> None:
    """Adds or replaces one."""
    plan.resources_changed = plan.grew = True
    if kind == "resource":
        had = plan.resources[id].skills if id in plan.resources else ()
        plan.resources[id], plan.lists_resources = read_resource(fields, plan.plan(), plan.scale), True
        if had != plan.resources[id].skills:
            _offer_by_skill(plan, id, fields)
    elif kind == "location":
        plan.locations[id] = read_location(fields, plan.plan())
    elif kind == "material":
        plan.materials[id], plan.relinked = read_material(fields, plan.scale), True
        restock(plan)
    else:
        calendar = plan.calendars[id] = read_calendar(fields, plan.original.start is not None)
        plan.scale = TimeScale(plan.plan())
        plan.calendars[id] = with_closures(calendar, fields, plan.scale)


def remove(plan: Amendment, kind: str, id: str, update: Fields) -> None:
    if kind == "resource":
        _remove_resource(plan, id, update)
    elif kind == "location":
        del plan.locations[id]  # the work that is there stays, with no limit
    elif users := list(_calendar_users(plan, id) if kind == "calendar" else _material_users(plan, id)):
        update.fault("in_use", f"the {kind} {shown(id)} is used by {listed(users)}. Change those first.")
    else:
        del (plan.calendars if kind == "calendar" else plan.materials)[id]


def _remove_resource(plan: Amendment, id: str, update: Fields) -> None:
    """Work that has not begun loses it as a choice. It stays in the plan as long as reported work names it."""

    def without(use: Use) -> Use:
        return replace(use, options=tuple(option for option in use.options if option.resource != id))

    linked = [a.id for a in _all_work(plan) if any(x.whole_contour and x.predecessor == id for x in a.after)]
    if needed := linked or _change_uses(plan, without):
        way_out = 'Change or remove that work first, or report the resource "down".'
        update.fault("in_use", f"{shown(id)} is needed by {listed(needed)}. {way_out}")
        return
    plan.next_up = {activity: resource for activity, resource in plan.next_up.items() if resource != id}
    plan.resources[id] = replace(plan.resources[id], skills=())
    _freeze_skills_of_begun_work(plan)
    if not any(id in offered_to(each) for each in plan.activities.values()):
        del plan.resources[id]
        plan.switches.pop(id, None)
    plan.resources_changed = plan.relinked = True


def _offer_by_skill(plan: Amendment, id: str, fields: Fields) -> None:
    """After a resource has gained or lost skills."""

    def by_skill(use: Use) -> Use:
        own = {option.resource: option for option in use.options}
        having = (name for name, each in plan.resources.items() if use.skill in each.skills)
        return replace(use, options=tuple(own.get(name, Option(name)) for name in having)) if use.skill else use

    if needed := _change_uses(plan, by_skill):
        fields.fault("unknown_skill", f"{listed(needed)} would be left with too few resources that have their skill.")
    _freeze_skills_of_begun_work(plan)
    plan.relinked = True
    for activity in _all_work(plan):
        rated = {rate.machine for rate in activity.rate}
        if id not in rated and any(
            use.skill and use.options[0].resource in rated and Option(id) in use.options for use in activity.uses
        ):
            fields.fault("value", f"{shown(activity.id)} has a rate for each machine, and none for {shown(id)}.")


def _freeze_skills_of_begun_work(plan: Amendment) -> None:
    """Work that has begun keeps the choices that it had, so they no longer follow from a skill."""
    for id in plan.reports:
        activity = plan.activities[id]
        if state_of(plan.reports[id]) != "planned" and any(use.skill for use in activity.uses):
            plan.activities[id] = replace(activity, uses=tuple(replace(use, skill=None) for use in activity.uses))


def _change_uses(plan: Amendment, change: Callable[[Use], Use]) -> list[str]:
    """Of planned work and of templates. Returns those that would have too few choices left, which stay as they are."""
    short = []

    def changed(activity: Activity) -> Activity:
        uses = tuple(map(change, activity.uses))
        if uses == activity.uses:
            return activity
        if any(len(use.options) < (uses.count(use) if use.is_team else 1) for use in uses):
            short.append(activity.id)
            return activity
        offered = {None, *(option.resource for use in uses for option in use.options)}
        return replace(activity, uses=uses, rate=tuple(rate for rate in activity.rate if rate.machine in offered))

    for id, activity in plan.activities.items():
        if state_of(plan.reports.get(id)) == "planned":
            plan.activities[id] = changed(activity)
    for id, template in plan.templates.items():
        plan.templates[id] = replace(template, activities=tuple(map(changed, template.activities)))
    return short


def _all_work(plan: Amendment) -> list[Activity]:
    return [*plan.activities.values(), *(step for each in plan.templates.values() for step in each.activities)]


def _calendar_users(plan: Amendment, id: str) -> Iterator[str]:
    if plan.original.calendar == id or any(link.calendar == id for links in plan.junctions.values() for link in links):
        yield "the plan"
    yield from (r.id for r in plan.resources.values() if id in (r.calendar, *(x.calendar for x in r.capacities)))
    yield from (each.id for each in plan.locations.values() if each.calendar == id)
    yield from (a.id for a in _all_work(plan) if id in (a.calendar, *(link.calendar for link in a.after)))


def _material_users(plan: Amendment, id: str) -> Iterator[str]:
    return (each.id for each in _all_work(plan) if id in dict((*each.consumes, *each.produces)))
