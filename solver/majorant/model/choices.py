"""The ways in which an activity can be done, and why there may be none."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import product
from operator import attrgetter

from msgspec.structs import replace

from majorant import limits
from majorant.errors import Problem, listed, shown
from majorant.model.calendars import WEEK, calendars_of, combined_timeline, ordinary_week
from majorant.model.capacities import Levels, ever_has_room
from majorant.model.plan import Activity, Facts, Micros, Option, Plan
from majorant.model.teams import Choice, has_team, matched, team_choices
from majorant.model.times import YEAR, TimeScale


def choices_of(activity: Activity, kind_of: Callable[[str], Hashable] = bool) -> Iterator[Choice]:
    """Two uses never take the same resource. Of teams that differ only in members of one kind, one is given."""
    if has_team(activity):
        yield from team_choices(activity.uses, kind_of).choices
        return
    for choice in product(*(use.options for use in activity.uses)):
        if len(choice) < 2 or len({option.resource for option in choice}) == len(choice):
            yield choice


# Activities that are equal in this can be done in the same ways. A new field counts unless it is listed here.
_NOT_NEEDS = (
    "id",
    "name",
    "after",
    "finish_not_before",
    "due",
    "tail",
    "as_late_as_possible",
    "location",
    "group",
    "meta",
    *("priority", "family", "consumes", "produces", "quantity", "rate", "setup", "order", "kind", "baseline"),
)
_kind_fields = attrgetter("calendar", "capacity", "capacities")
_own_needs = attrgetter(*(f for f in Activity.__struct_fields__ if f not in _NOT_NEEDS))


def needs_of(plan: Plan, activity: Activity) -> Hashable:
    place = activity.location
    return _own_needs(activity), place if place in plan.locations or place in plan.facts.closures else None


def offered_to(activity: Activity) -> list[str]:
    """Every resource that it needs or may choose."""
    return [option.resource for use in activity.uses for option in use.options]


def take_resources(activity: Activity, reported: Sequence[str]) -> tuple[str, ...]:
    """The resource that each use runs on, or nothing where there is no choice. Earlier names count for more."""
    if all(len(use.options) == 1 for use in activity.uses):
        return ()
    if has_team(activity):
        return tuple(option.resource for option in matched(activity.uses, reported) or ())
    weights = {resource: 2 ** (len(reported) - position) for position, resource in reversed(list(enumerate(reported)))}
    choices = ([option.resource for option in choice] for choice in choices_of(activity))
    return tuple(max(choices, key=lambda names: sum(weights.get(name, 0) for name in names), default=()))


def choice_taken(activity: Activity, ran_on: tuple[str, ...]) -> Choice:
    """Of work that has begun, from what `take_resources` gave."""
    if has_team(activity):
        return matched(activity.uses, ran_on) or ()
    choices = list(choices_of(activity))
    return next((c for c in choices if tuple(option.resource for option in c) == ran_on), choices[0] if choices else ())


def with_duration(activity: Activity, duration: Micros, own: Callable[[Option], Micros | None]) -> Activity:
    """With another duration, and with what `own` gives as each machine's."""
    uses = tuple(replace(use, options=tuple(Option(o.resource, own(o)) for o in use.options)) for use in activity.uses)
    return replace(activity, duration=duration, uses=uses)


def duration_with(activity: Activity, choice: Choice) -> Micros:
    return max((option.duration for option in choice if option.duration is not None), default=activity.duration)


def obstacle(plan: Plan, activity: Activity, choice: Choice) -> Problem | None:
    """What makes this choice impossible, whenever it is tried."""
    duration = duration_with(activity, choice)
    held = [option.resource for option in choice] if duration else []
    for use, resource in zip(activity.uses, held, strict=False):
        if use.amount > (capacity := plan.resources[resource].capacity):
            cause = f"needs {use.amount} of {shown(resource)}, whose capacity is {capacity}"
            return _problem("over_capacity", activity, f"{cause}. Lower the amount, or raise the capacity.")
    return _calendar_obstacle(plan, activity, held, duration) or _capacity_obstacle(plan, activity, held, duration)


def _capacity_obstacle(plan: Plan, activity: Activity, held: list[str], duration: Micros) -> Problem | None:
    """By the plan alone, so that no report can make work impossible."""
    for use, resource in zip(activity.uses, held, strict=False):
        if any(each.capacity < use.amount for each in plan.resources[resource].capacities):
            calendar = combined_timeline(plan, calendars_of(plan, activity, held))
            levels = Levels(replace(plan, facts=Facts()), resource)
            if not ever_has_room(levels, use.amount, calendar, duration, not activity.interruptible):
                cause = f"needs {use.amount} of {shown(resource)}, whose capacities never give that for long enough"
                way_out = "Raise them, split the work, or give it the calendar on which there is enough."
                return _problem("over_capacity", activity, f"{cause}. {way_out}")
    return None


def _calendar_obstacle(plan: Plan, activity: Activity, held: list[str], duration: Micros) -> Problem | None:
    calendars = calendars_of(plan, activity, held)
    if not calendars or not duration:
        return None
    open_time, longest = ordinary_week(calendars)
    names = listed([calendar.id for calendar in calendars])
    if not open_time:
        cause = f"needs the calendars {names}, which are never open together in an ordinary week"
        return _problem("calendars_never_overlap", activity, f"{cause}. Give them a shift in common.")
    if not activity.interruptible and longest is not None and duration > longest:
        scale = TimeScale(plan)
        day = scale.day_of(activity.calendar)
        cause = (
            f"takes {scale.in_words(duration, day)} and cannot be interrupted, but the longest opening of {names} "
            f"is {scale.in_words(longest, day)}"
        )
        return _problem("no_opening", activity, f"{cause}. Split it, lengthen a shift, or make it interruptible.")
    if plan.start and duration // open_time * WEEK > limits.HORIZON_YEARS * YEAR:
        return _problem("limit", activity, f"would take more than {limits.HORIZON_YEARS} years on {names}. Shorten it.")
    return None


def possible_choices(plan: Plan, activity: Activity) -> Iterator[Choice]:
    return (choice for choice in _distinct_choices(plan, activity) if obstacle(plan, activity, choice) is None)


def _distinct_choices(plan: Plan, activity: Activity) -> Iterator[Choice]:
    return choices_of(activity, lambda id: _kind_fields(plan.resources[id]))


def why_impossible(plan: Plan, activity: Activity) -> Problem | None:
    """None if some choice is possible."""
    obstacles = []
    for choice in _distinct_choices(plan, activity):
        if (found := obstacle(plan, activity, choice)) is None:
            return None
        obstacles.append(found)
    clash = "asks for the same resource twice. Name it once, with an amount."
    if has_team(activity):
        clash = (
            f"needs {len(activity.uses)} different resources at once, and there are too few to choose from. Add some."
        )
    return obstacles[0] if obstacles else _problem("over_capacity", activity, clash)


def _problem(code: str, activity: Activity, rest: str) -> Problem:
    return Problem(code, f"{shown(activity.id)} {rest}", (activity.id,))
