"""Whether a well-formed plan can be scheduled at all."""

from collections.abc import Iterable, Iterator
from itertools import islice

from majorant import limits
from majorant.errors import InputError, Problem
from majorant.model.choices import needs_of, why_impossible
from majorant.model.cycles import find_cycles
from majorant.model.facts import state_of
from majorant.model.lag_cycles import contradictory_lags
from majorant.model.materials import impossible_materials
from majorant.model.plan import HOUR, Activity, Plan
from majorant.model.ties import impossible_ties


def validate(plan: Plan) -> None:
    """Raise `InputError` with every cycle, impossible activity and passed limit."""
    problems = [*impossible_logic(plan), *impossible_work(plan, plan.activities.values()), *past_limits(plan)]
    if problems:
        raise InputError(*problems)


def impossible_logic(plan: Plan) -> list[Problem]:
    """What no order of the work can keep."""
    is_tied = any(use.same_as for activity in plan.activities.values() for use in activity.uses)
    ties = impossible_ties(plan) if is_tied else ()
    return find_cycles(plan) or [*contradictory_lags(plan), *impossible_materials(plan), *ties]


def impossible_work(plan: Plan, activities: Iterable[Activity]) -> list[Problem]:
    """Work that has begun is a fact, so only planned work can be impossible."""
    return list(islice(_impossible_work(plan, activities), limits.PROBLEMS_LISTED))


def past_limits(plan: Plan) -> Iterator[Problem]:
    links, work = 0, sum(abs(link.lag) for shared in plan.junctions.values() for link in shared)
    for activity in plan.activities.values():
        work += activity.duration
        for link in activity.after:
            links += len(plan.junctions[link.predecessor]) if link.junction else 1
            work += abs(link.lag) + abs(link.max_lag or 0)
        for use in activity.uses:
            for option in use.options:
                work += option.duration or 0
    for count, most, things in (
        (len(plan.activities), limits.ACTIVITIES, "activities"),
        (links, limits.LINKS, "links"),
        (len(plan.resources), limits.RESOURCES, "resources"),
        (work // HOUR, limits.HORIZON_HOURS, "hours of work and lags"),
        (_changeovers(plan), limits.CHANGEOVERS, "pairs of families over its tables of changeovers"),
    ):
        if count > most:
            yield too_many(count, most, things)


def _changeovers(plan: Plan) -> int:
    tables = {repr(each.changeover) for each in plan.resources.values() if each.changeover}
    return len(tables) and len(tables) * len({each.family for each in plan.activities.values()}) ** 2


def too_many(count: int, most: int, things: str) -> Problem:
    return Problem("limit", f"The plan has {count:,} {things}, and the limit is {most:,}. Split it.")


def _impossible_work(plan: Plan, activities: Iterable[Activity]) -> Iterator[Problem]:
    possible = set()
    is_simple = not plan.calendars and not any(each.capacities for each in plan.resources.values())
    for activity in activities:
        if is_simple and len(activity.uses) == 1 and activity.uses[0].amount == 1:
            continue
        needs = needs_of(plan, activity)
        if needs in possible or state_of(plan.facts.reports.get(activity.id)) != "planned":
            continue
        if problem := why_impossible(plan, activity):
            yield problem
        else:
            possible.add(needs)
