"""Taking archived work out of a plan, so that what it leaves behind still holds."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from msgspec.structs import replace

from majorant.document.updates.amendment import Amendment
from majorant.model.calendars import calendar_timeline
from majorant.model.choices import offered_to
from majorant.model.cycles import members_by_contour
from majorant.model.facts import last_heard
from majorant.model.junctions import direct_links, spelled_out
from majorant.model.plan import Activity, Link, Micros, Plan, Use, Work


def take_out(plan: Amendment) -> None:
    """Removes the activities that are in the archive, and the orders that have no others."""
    gone = {work.id: work for work in plan.history.archive if work.id in plan.activities}
    if gone:
        before, members = plan.plan(), members_by_contour(plan.activities[id] for id in gone)
        left = {id: _freed(before, each, gone, members) for id, each in plan.activities.items() if id not in gone}
        ended = {plan.activities[id].order for id in gone} - {each.order for each in left.values()}
        plan.orders = {id: each for id, each in plan.orders.items() if id not in ended}
        old, plan.activities, plan.junctions = plan.activities, left, {}
        plan.keep_idle_resources({resource for id in gone for resource in offered_to(old[id])})
        if plan.original.clock == "events":  # time does not go back with them
            plan.move_clock(max((last_heard(plan.reports[id]) or 0 for id in gone if id in plan.reports), default=0))
        for id in gone:
            for by_activity in (plan.reports, plan.pins, plan.next_up, plan.added, plan.touched):
                by_activity.pop(id, None)
        plan.warnings = [each for each in plan.warnings if not (each.activities and _all_in(each.activities, gone))]
    restock(plan)


def restock(plan: Amendment) -> None:
    """Counts into each material's stock what archived work has made of it and taken."""
    net: Counter[str] = Counter()
    for work in plan.history.archive if plan.materials else ():
        for id, amount in (*work.produces, *((id, -amount) for id, amount in work.consumes)):
            net[id] += amount
    for id, each in plan.materials.items():
        plan.materials[id] = replace(each, stock=each.stock - each.archived + net[id], archived=net[id])


def _all_in(ids: Sequence[str], known: Collection[str]) -> bool:
    return all(id in known for id in ids)


def _freed(plan: Plan, activity: Activity, gone: Mapping[str, Work], members: Mapping[str, list[str]]) -> Activity:
    """A lag from archived work becomes an earliest start or finish, and a tie to it the resource that it took."""
    links = spelled_out(activity.after, plan.junctions)
    freed = replace(
        activity,
        after=tuple(link for link in links if not (link.is_direct and link.predecessor in gone)),
        uses=tuple(_untied(use, gone) for use in activity.uses),
    )
    for link in direct_links(plan, activity, members):
        if link.predecessor in gone and link.lag > 0:
            field, bound = "not_before" if link.type[1] == "S" else "finish_not_before", _bound(plan, link, gone)
            own = getattr(freed, field)
            freed = replace(freed, **{field: bound if own is None else max(bound, own)})
    return activity if freed == activity else freed


def _bound(plan: Plan, link: Link, gone: Mapping[str, Work]) -> Micros:
    work, calendar = gone[link.predecessor], link.calendar or plan.activities[link.predecessor].calendar
    since, timeline = work.finish if link.type[0] == "F" else work.start, calendar_timeline(plan, calendar)
    return timeline.closing(timeline.worked(since) + link.lag) if timeline and not link.elapsed else since + link.lag


def _untied(use: Use, gone: Mapping[str, Work]) -> Use:
    if (work := gone.get(use.same_as or "")) is None:
        return use
    taken = tuple(option for option in use.options if option.resource in work.uses)
    return replace(use, options=taken, same_as=None, skill=None) if taken else replace(use, same_as=None)
