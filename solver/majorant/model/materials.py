"""Materials that can never suffice, or never fit, in whatever order the work is done."""

from collections import defaultdict
from collections.abc import Iterator

from majorant import limits
from majorant.errors import Problem, listed, shown
from majorant.model.cycles import members_by_contour
from majorant.model.facts import state_of
from majorant.model.junctions import direct_links
from majorant.model.plan import ONE, Amount, Material, Plan


def in_words(amount: Amount) -> str:
    return f"{amount / ONE:,.15g}"


def impossible_materials(plan: Plan) -> Iterator[Problem]:
    """Once work has begun, a shortage is news from the site, so the schedule warns of it and nothing is refused."""
    if not plan.materials:
        return
    taken: dict[str, dict[str, Amount]] = defaultdict(dict)  # by material, then activity
    given: dict[str, dict[str, Amount]] = defaultdict(dict)
    for activity in plan.activities.values():
        for flows, moved in ((activity.consumes, taken), (activity.produces, given)):
            for id, amount in flows:
                moved[id][activity.id] = amount
    reports = plan.facts.reports.values()
    has_begun = plan.facts.history.archive or any(state_of(report) != "planned" for report in reports)
    for id, material in plan.materials.items():
        supply = material.stock + sum(amount for _, amount in material.deliveries)
        if supply + sum(taken[id].values()) + sum(given[id].values()) > limits.ALL_MATERIAL * ONE:
            yield Problem("limit", f"Over {limits.ALL_MATERIAL:,} of {shown(id)} is moved. Count it in a larger unit.")
        elif not has_begun and (problem := _why_impossible(plan, material, supply, taken[id], given[id])):
            yield problem


def _why_impossible(
    plan: Plan, material: Material, supply: Amount, taken: dict[str, Amount], given: dict[str, Amount]
) -> Problem | None:
    name, needed, there = shown(material.id), sum(taken.values()), supply + sum(given.values())
    if needed > there:
        cause = f"{listed(list(taken))} consume {in_words(needed)} of {name}, but there is only ever {in_words(there)}"
        return Problem("material_short", f"{cause}. Add stock or a delivery.", tuple(taken))
    if material.limit is not None and there - needed > material.limit:
        left, limit = in_words(there - needed), in_words(material.limit)
        cause = f"{left} of {name} would be left at the end, past its limit of {limit}"
        return Problem("material_overflow", f"{cause}. Raise the limit, or add work that consumes it.", tuple(given))
    if needed > supply and (stuck := _never_supplied(plan, supply, taken, given)):
        cause = f"{listed(stuck)} can never have enough {name}, since what would produce it waits for them"
        return Problem("material_short", f"{cause}. Add stock or a delivery, or remove a link.", tuple(stuck))
    return None


def _never_supplied(plan: Plan, supply: Amount, taken: dict[str, Amount], given: dict[str, Amount]) -> list[str]:
    """The consumers that could not start even if no other took anything."""
    members, followers, waiting = members_by_contour(plan.activities.values()), defaultdict(list), {}
    for id, activity in plan.activities.items():
        links = [link for link in direct_links(plan, activity, members) if link.type[1] == "S" and link.lag >= 0]
        waiting[id] = len(links)
        for link in links:
            followers[link.predecessor].append(id)
    ready, short = [id for id, count in waiting.items() if not count], list[str]()
    while ready:
        for id in ready:
            if taken.get(id, 0) > supply + (0 if plan.activities[id].duration else given.get(id, 0)):
                short.append(id)
                continue
            supply += given.get(id, 0)
            for follower in followers[id]:
                waiting[follower] -= 1
                ready += [follower] * (not waiting[follower])
        ready, short = [id for id in short if taken[id] <= supply], [id for id in short if taken[id] > supply]
    return short
