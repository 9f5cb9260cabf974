"""The planner's changes to scope, logic and pins."""

from collections.abc import Iterable

from msgspec.structs import replace

from majorant.document.activities import ActivityReader, read_link_type
from majorant.document.updates.amendment import Amendment
from majorant.document.updates.bridging import bridge_over
from majorant.document.updates.shapes import added_activity
from majorant.document.values import Fields, read_id, read_ids
from majorant.errors import shown
from majorant.model.junctions import spelled_out
from majorant.model.plan import Activity, Link


def pinned(plan: Amendment, update: Fields) -> None:
    if activity := plan.activity(update):
        plan.pins[activity.id] = update.require("start", plan.scale.read_time, 0)


def unpinned(plan: Amendment, update: Fields) -> None:
    if activity := plan.activity(update):
        plan.pins.pop(activity.id, None)


def added(plan: Amendment, update: Fields) -> None:
    fields = added_activity(update)
    id = read_id(fields.values["id"])
    update.activities = fields.activities = (id,)
    if id in plan.activities:
        update.fault("duplicate_id", f"{shown(id)} is already in the plan. Give the new activity another id.")
        return
    reader = _reader(plan)
    plan.activities[id] = reader.read(fields, id)
    reader.check_contour_links()
    for successor in (*update.get("before", read_ids, []), *fields.get("before", read_ids, [])):
        if update.knows(successor, "activity", plan.activities):
            _set_links(plan, successor, [*plan.activities[successor].after, Link(id)])
    plan.touched[id] = update
    plan.relinked = plan.grew = True


def removed(plan: Amendment, update: Fields) -> None:
    if (activity := plan.activity(update)) is None:
        return
    for by_activity in (plan.activities, plan.reports, plan.pins, plan.touched):
        by_activity.pop(activity.id, None)
    bridge_over(plan, activity)
    plan.warnings = [warning for warning in plan.warnings if warning.activities != (activity.id,)]
    _keep_idle_resources(plan, activity)
    plan.recount_now()
    plan.grew = True


def linked(plan: Amendment, update: Fields) -> None:
    """A link of the same type between the same two is replaced."""
    predecessor, successor = plan.activity(update, "from"), plan.activity(update, "to")
    if predecessor and successor:
        link = _reader(plan).read_link(update, predecessor.id, update.get("link", read_link_type, "FS"))
        links = spelled_out(successor.after, plan.junctions)
        same = [old for old in links if _joins(old, predecessor) and old.type == link.type]
        _set_links(plan, successor.id, [*(link if old in same else old for old in links), link])
        plan.relinked = plan.grew = True


def unlinked(plan: Amendment, update: Fields) -> None:
    predecessor, successor = plan.activity(update, "from"), plan.activity(update, "to")
    if not (predecessor and successor):
        return
    link_type = update.get("link", read_link_type, None)
    links = spelled_out(successor.after, plan.junctions)
    kept = [link for link in links if not (_joins(link, predecessor) and link_type in (None, link.type))]
    if len(kept) == len(links):
        which = f"{link_type} link" if link_type else "link"
        update.fault("unknown_link", f"there is no {which} from {shown(predecessor.id)} to {shown(successor.id)}.")
    _set_links(plan, successor.id, kept)


def _joins(link: Link, predecessor: Activity) -> bool:
    return link.predecessor == predecessor.id and link.is_direct


def _set_links(plan: Amendment, id: str, links: Iterable[Link]) -> None:
    plan.activities[id] = replace(plan.activities[id], after=tuple(dict.fromkeys(links)))


def _reader(plan: Amendment) -> ActivityReader:
    calendars = {id: activity.calendar for id, activity in plan.activities.items()}
    return ActivityReader(plan.original, calendars, plan.resources)


def _keep_idle_resources(plan: Amendment, gone: Activity) -> None:
    """A resource that exists only by being used lives on as an empty contour, for its links and breakdowns."""
    if plan.original.lists_resources:
        return
    idle = {option.resource for use in gone.uses for option in use.options}
    idle -= {
        option.resource for activity in plan.activities.values() for use in activity.uses for option in use.options
    }
    for id in idle:
        plan.resources[id] = replace(plan.resources[id], is_contour=True)
