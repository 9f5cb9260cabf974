"""Uses that take the same resource as a use of another activity, by `same_as`."""

from collections.abc import Iterator
from typing import NamedTuple

from majorant.errors import Problem, listed, shown
from majorant.model.facts import state_of
from majorant.model.plan import Activity, Plan, Use


class TiedUse(NamedTuple):
    activity: str
    place: int  # among its uses


def ties_of(plan: Plan) -> list[tuple[TiedUse, TiedUse]]:
    """Each use that has a `same_as`, with the use that it names: the one with which it has most options in common."""
    return [
        (TiedUse(activity.id, place), TiedUse(other.id, found))
        for activity in plan.activities.values()
        for place, use in enumerate(activity.uses)
        if (other := plan.activities.get(use.same_as or "")) and (found := _counterpart(use, other)) is not None
    ]


def joined(ties: list[tuple[TiedUse, TiedUse]]) -> list[list[TiedUse]]:
    """The sets of uses that these ties bind to one resource."""
    group_of: dict[TiedUse, list[TiedUse]] = {}
    for pair in ties:
        small, large = sorted((group_of.setdefault(each, [each]) for each in pair), key=len)
        if small is not large:
            large += small
            group_of.update(dict.fromkeys(small, large))
    return list({id(group): group for group in group_of.values()}.values())


def impossible_ties(plan: Plan) -> Iterator[Problem]:
    planned = {id for id in plan.activities if state_of(plan.facts.reports.get(id)) == "planned"}
    for id, activity in plan.activities.items():
        for use in (use for use in activity.uses if use.same_as and id in planned):
            other = plan.activities.get(use.same_as or "")
            if other and other.id in planned and _counterpart(use, other) is None:
                cause = f"{shown(id)} is to take the same as {shown(other.id)}, but they have no choice in common"
                yield Problem("same_as", f'{cause}. Offer both the same resources, and no "count".', (id, other.id))
    for group in joined([pair for pair in ties_of(plan) if all(each.activity in planned for each in pair)]):
        ids = [each.activity for each in group]
        offers = [_names(plan.activities[id].uses[place]) for id, place in group]
        if len(set(ids)) < len(ids) or not set.intersection(*offers):
            message = f'{listed(sorted(set(ids)))} are tied by "same_as", but no one resource will do for them all.'
            yield Problem("same_as", message, tuple(sorted(set(ids))))


def _names(use: Use) -> set[str]:
    return {option.resource for option in use.options}


def _counterpart(use: Use, other: Activity) -> int | None:
    singles = [place for place, each in enumerate(other.uses) if other.uses.count(each) == 1]
    shared = {place: len(_names(use) & _names(other.uses[place])) for place in singles}
    best = max(shared, key=shared.__getitem__, default=None)
    return best if best is not None and shared[best] else None
