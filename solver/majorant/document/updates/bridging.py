"""When an activity is removed, its predecessors stay ahead of its successors."""

from itertools import count

from msgspec.structs import replace

from majorant.document.updates.amendment import Amendment
from majorant.model.choices import choices_of, duration_with
from majorant.model.cycles import members_by_contour
from majorant.model.junctions import spelled_out
from majorant.model.plan import Activity, Link

JUNCTION_FROM = 4  # predecessors, and as many successors: with fewer, linking each pair costs little more


def bridge_over(plan: Amendment, gone: Activity) -> None:
    """Replace every link from an activity that has been taken out of the plan."""
    contours, incoming = members_by_contour([gone]), spelled_out(gone.after, plan.junctions)

    def is_from_it(link: Link) -> bool:
        return link.predecessor in contours if link.whole_contour else link.is_direct and link.predecessor == gone.id

    def bridges(out: Link) -> tuple[Link, ...]:
        return tuple(dict.fromkeys(_bridge(into, gone, out) for into in incoming))

    def relinked(links: tuple[Link, ...], replacing: dict[Link, tuple[Link, ...]]) -> tuple[Link, ...]:
        kept = [link for link in links if link.whole_contour or not is_from_it(link)]
        return tuple(dict.fromkeys([*kept, *(new for link in links if is_from_it(link) for new in replacing[link])]))

    for id, links in plan.junctions.items():
        plan.junctions[id] = relinked(links, {out: bridges(out) for out in filter(is_from_it, links)})
    successors = [activity for activity in plan.activities.values() if any(map(is_from_it, activity.after))]
    replacing = {
        out: bridges(out) for out in {link: None for each in successors for link in each.after if is_from_it(link)}
    }
    if min(len(incoming), len(successors)) >= JUNCTION_FROM:
        free_ids = (id for id in map(str, count(1)) if id not in plan.junctions)
        for out, shared in replacing.items():
            plan.junctions[id := next(free_ids)] = shared
            replacing[out] = (Link(id, "FF" if out.type[1] == "F" else "FS", junction=True),)
    for successor in successors:
        plan.activities[successor.id] = replace(successor, after=relinked(successor.after, replacing))


def untie(plan: Amendment, gone: Activity) -> None:
    """Work that was to take the same resource as a removed activity stays tied to the rest of that work."""
    leader = next((use.same_as for use in gone.uses if use.same_as), None)
    for id, activity in plan.activities.items():
        if any(use.same_as == gone.id for use in activity.uses):
            other = None if leader == id else leader
            uses = (replace(use, same_as=other) if use.same_as == gone.id else use for use in activity.uses)
            plan.activities[id], leader = replace(activity, uses=tuple(uses)), leader or id


def _bridge(into: Link, gone: Activity, out: Link) -> Link:
    """The lag after the predecessor stays (its concrete still cures), and the removed activity's own time goes.

    Where the two links together allowed an overlap, the new one allows it too, so that less work never ends later.
    """
    durations = [duration_with(gone, choice) for choice in choices_of(gone)] or [gone.duration]
    through = {"SF": min(durations), "FS": -max(durations)}.get(into.type[1] + out.type[0], 0)
    return replace(into, type=into.type[0] + out.type[1], lag=into.lag + min(0, through + out.lag), max_lag=None)
