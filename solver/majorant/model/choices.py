"""The ways in which an activity can be done, and why there may be none."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import product
from operator import attrgetter

from msgspec.structs import replace

from majorant import limits
from majorant.errors import Problem, listed, shown
from majorant.model.calendars import WEEK, calendars_of, ordinary_week
from majorant.model.plan import Activity, Micros, Option, Plan, Use
from majorant.model.times import YEAR, TimeScale

Choice = tuple[Option, ...]  # one option for each of the activity's uses


def choices_of(activity: Activity) -> Iterator[Choice]:
    """Two uses never take the same resource."""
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
)
needs_of: Callable[[Activity], Hashable] = attrgetter(*(f for f in Activity.__struct_fields__ if f not in _NOT_NEEDS))


def offered_to(activity: Activity) -> list[str]:
    """Every resource that it needs or may choose."""
    return [option.resource for use in activity.uses for option in use.options]


def take_resources(activity: Activity, reported: Sequence[str]) -> tuple[str, ...]:
    """The resource that each use runs on, or nothing where there is no choice. Earlier names count for more."""
    if all(len(use.options) == 1 for use in activity.uses):
        return ()
    weights = {resource: 2 ** (len(reported) - position) for position, resource in reversed(list(enumerate(reported)))}
    choices = ([option.resource for option in choice] for choice in choices_of(activity))
    return tuple(max(choices, key=lambda names: sum(weights.get(name, 0) for name in names), default=()))


def choice_taken(activity: Activity, ran_on: tuple[str, ...]) -> Choice:
    """Of work that has begun, from what `take_resources` gave."""
    choices = list(choices_of(activity))
    return next((c for c in choices if tuple(option.resource for option in c) == ran_on), choices[0] if choices else ())


def with_duration(activity: Activity, duration: Micros, own: Callable[[Option], Micros | None]) -> Activity:
    """With another duration, and with what `own` gives as each machine's."""
    uses = tuple(Use(tuple(Option(o.resource, own(o)) for o in use.options), use.amount) for use in activity.uses)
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


def why_impossible(plan: Plan, activity: Activity) -> Problem | None:
    """None if some choice is possible."""
    obstacles = []
    for choice in choices_of(activity):
        if (found := obstacle(plan, activity, choice)) is None:
            return None
        obstacles.append(found)
    clash = "asks for the same resource twice. Name it once, with an amount."
    return obstacles[0] if obstacles else _problem("over_capacity", activity, clash)


def _problem(code: str, activity: Activity, rest: str) -> Problem:
    return Problem(code, f"{shown(activity.id)} {rest}", (activity.id,))
