"""The planner's changes to scope, logic and pins."""

from collections.abc import Collection, Iterable

from msgspec.structs import replace

from majorant.document.activities import read_link_type
from majorant.document.updates import orders, site
from majorant.document.updates.amendment import Amendment
from majorant.document.updates.bridging import bridge_over, untie
from majorant.document.updates.reports import as_planned, carry_report
from majorant.document.updates.shapes import FIELDS_OF, added_thing, subject_of
from majorant.document.values import Fields, read_id, read_ids
from majorant.document.writing import write_activity
from majorant.errors import listed, shown
from majorant.model.choices import offered_to
from majorant.model.facts import last_heard, state_of
from majorant.model.junctions import spelled_out
from majorant.model.parts import is_still_to_begin
from majorant.model.plan import Activity, Link


def pinned(plan: Amendment, update: Fields) -> None:
    if activity := plan.activity(update):
        plan.pins[activity.id] = update.require("start", plan.scale.read_time, 0)


def chosen_next(plan: Amendment, update: Fields) -> None:
    """It replaces an earlier choice for the same resource."""
    if (activity := plan.activity(update)) is None:
        return
    resource, offered = update.reference("resource", "resource", plan.resources), offered_to(activity)
    if not offered or (resource and resource not in offered):
        way_out = f"It may use {listed(offered)}." if offered else "Pin it instead."
        update.fault(
            "value", f"{shown(activity.id)} does not use {shown(resource) if resource else 'any resource'}. {way_out}"
        )
    if not is_still_to_begin(activity, plan.reports.get(activity.id)):
        update.fault(
            "contradiction", f'{shown(activity.id)} has begun. To queue what is left, report it "paused" first.'
        )
    taken = _sure_of(activity, resource)
    others = {id: each for id, each in plan.next_up.items() if id != activity.id}
    plan.next_up = {id: each for id, each in others.items() if taken.isdisjoint(_sure_of(plan.activities[id], each))}
    plan.next_up[activity.id] = resource


def unpinned(plan: Amendment, update: Fields) -> None:
    if activity := plan.activity(update):
        plan.pins.pop(activity.id, None)
        plan.next_up.pop(activity.id, None)


def added(plan: Amendment, update: Fields) -> None:
    kind, fields = subject_of(update), added_thing(update)
    id = read_id(fields.values["id"])
    if kind == "activity":
        update.activities = fields.activities = (id,)
    if id in _things(plan, kind):
        update.fault("duplicate_id", f"{shown(id)} is already in the plan. Give the new {kind} another id.")
        return
    if kind == "order":
        orders.add(plan, id, fields, update)
        return
    if kind != "activity":
        site.put(plan, kind, id, fields)
        return
    known = {name.casefold(): name for name in plan.resources}
    _put_activity(plan, id, fields, update)
    for name in offered_to(plan.activities[id]):
        if name not in plan.original.resources and known.get(name.casefold(), name) != name:
            update.fault(
                "unknown_resource", f"the resource {shown(name)} is new. Did you mean {shown(known[name.casefold()])}?"
            )
    plan.added[id] = None
    for successor in (*update.get("before", read_ids, []), *fields.get("before", read_ids, [])):
        if update.knows(successor, "activity", plan.activities):
            _set_links(plan, successor, [*plan.activities[successor].after, Link(id)])


def changed(plan: Amendment, update: Fields) -> None:
    """The thing is written out, given the new fields and read again, so they mean what they do in a plan."""
    kind, news = subject_of(update), update.values["set"]
    if (id := update.reference(kind, kind, _things(plan, kind))) is None:
        return
    if kind == "order":
        orders.change(plan, id, update)
        return
    if kind != "activity":
        site.put(plan, kind, id, update.within('its "set"', {**site.written(plan, kind, id), **news}, FIELDS_OF[kind]))
        return
    update.activities, old, report = (id,), plan.activities[id], plan.reports.get(id)
    planned = replace(as_planned(old, report), after=() if "after" in news else spelled_out(old.after, plan.junctions))
    contours: dict[str, list[str]] = {id: [] for id, resource in plan.resources.items() if resource.is_contour}
    document = write_activity(planned, plan.plan(), plan.scale, contours)
    if news.get("duration") is not None and planned.rate:
        document |= {"rate": None, "setup": None}
    elif news.get("rate") is not None and not planned.rate:
        document["duration"] = None
    elif (
        "duration" in news
        and "uses" not in news
        and any(o.duration is not None for u in planned.uses for o in u.options)
    ):
        update.fault("value", f'{shown(id)} has a time of its own on each machine. Set "uses" to change those.')
    fields = update.within('its "set"', {**document, **news}, FIELDS_OF[kind])
    _put_activity(plan, id, fields, update, [] if "uses" in news else [name for name in contours if contours[name]])
    if report:
        carry_report(
            plan,
            old,
            report,
            keeps_estimate=news.keys().isdisjoint(("duration", "rate", "setup", *["quantity"] * bool(old.rate))),
        )
    offered = offered_to(plan.activities[id])
    if id in plan.next_up and not (offered and plan.next_up[id] in (None, *offered)):
        del plan.next_up[id]
    plan.keep_idle_resources(offered_to(old))


def removed(plan: Amendment, update: Fields) -> None:
    kind = subject_of(update)
    if kind == "activity":
        if activity := plan.activity(update):
            _remove_activity(plan, activity)
    elif (id := update.reference(kind, kind, _things(plan, kind))) is None:
        return
    elif kind == "order":
        _remove_order(plan, id)
    else:
        site.remove(plan, kind, id, update)


def _remove_order(plan: Amendment, id: str) -> None:
    """Its work that has begun stays, as plain activities: it still holds a machine, or is history."""
    del plan.orders[id]
    for member in reversed([each.id for each in plan.activities.values() if each.order == id]):
        if state_of(plan.reports.get(member)) == "planned":
            _remove_activity(plan, plan.activities[member])
        else:
            plan.activities[member] = replace(plan.activities[member], order=None)


def _remove_activity(plan: Amendment, activity: Activity) -> None:
    if activity.id in plan.reports and plan.original.clock == "events":
        plan.move_clock(last_heard(plan.reports[activity.id]) or 0)  # time does not go back with it
    for by_activity in (plan.activities, plan.reports, plan.pins, plan.next_up, plan.added, plan.touched):
        by_activity.pop(activity.id, None)
    bridge_over(plan, activity)
    untie(plan, activity)
    plan.warnings = [warning for warning in plan.warnings if warning.activities != (activity.id,)]
    plan.keep_idle_resources(offered_to(activity))
    plan.grew = True


def linked(plan: Amendment, update: Fields) -> None:
    """A link of the same type between the same two is replaced."""
    predecessor, successor = plan.activity(update, "from"), plan.activity(update, "to")
    if predecessor and successor:
        link = plan.reader().read_link(update, predecessor.id, update.get("link", read_link_type, "FS"))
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


def _things(plan: Amendment, kind: str) -> Collection[str]:
    things: Collection[str] = getattr(plan, "activities" if kind == "activity" else f"{kind}s")
    return things


def _put_activity(plan: Amendment, id: str, fields: Fields, update: Fields, contours: Iterable[str] = ()) -> None:
    reader = plan.reader()
    plan.activities[id] = reader.read(fields, id, contours)
    reader.check_contour_links()
    plan.touched[id] = update
    plan.relinked = plan.grew = True


def _sure_of(activity: Activity, named: str | None) -> set[str]:
    """The resources on which a choice of the next job puts it first, whatever machines it gets."""
    return {named} if named else {use.options[0].resource for use in activity.uses if len(use.options) == 1}


def _joins(link: Link, predecessor: Activity) -> bool:
    return link.predecessor == predecessor.id and link.is_direct


def _set_links(plan: Amendment, id: str, links: Iterable[Link]) -> None:
    plan.activities[id] = replace(plan.activities[id], after=tuple(dict.fromkeys(links)))
