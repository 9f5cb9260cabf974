"""Maximum lags that contradict the other links, whatever the resources do."""

from collections import defaultdict
from collections.abc import Iterator

from majorant.errors import Problem, shown
from majorant.model.calendars import ever_closes
from majorant.model.choices import offered_to
from majorant.model.cycles import STEPS_NAMED, members_by_contour
from majorant.model.junctions import direct_links
from majorant.model.plan import Activity, Link, Micros, Plan
from majorant.model.times import TimeScale

_End = tuple[str, str]  # an activity, and "S" or "F"
_Distance = tuple[_End, _End, Micros]  # the second is at least so much later than the first


def contradictory_lags(plan: Plan) -> list[Problem]:
    """A cycle of least distances that adds up to more than nothing, in elapsed time or in one calendar's.

    Work that has reports is left out: what the site says is never refused, and the lag is then missed.
    """
    if all(link.max_lag is None for activity in plan.activities.values() for link in activity.after):
        return []
    import networkx  # slow to import, and most plans have no maximum lags

    members = members_by_contour(plan.activities.values())
    planned = {id: each for id, each in plan.activities.items() if id not in plan.facts.reports}
    links = {id: [x for x in direct_links(plan, a, members) if x.predecessor in planned] for id, a in planned.items()}
    for clock in dict.fromkeys(_clock_of(plan, x) for own in links.values() for x in own if x.max_lag is not None):
        distances: list[_Distance] = []
        for id, activity in planned.items():
            distances += (each for link in links[id] for each in _of_link(plan, link, id, clock))
            distances += _of_work(plan, activity, clock)
        graph = networkx.DiGraph([distance[:2] for distance in distances])
        tangle_of = {end: n for n, ends in enumerate(networkx.strongly_connected_components(graph)) for end in ends}
        tangles = defaultdict(list)
        for distance in distances:
            if tangle_of[distance[0]] == tangle_of[distance[1]]:
                tangles[tangle_of[distance[0]]].append(distance)
        if cycle := next(filter(None, map(_rising_cycle, tangles.values())), None):
            return [_problem(plan, [source for source, _, _ in cycle], sum(least for _, _, least in cycle))]
    return []


def _rising_cycle(distances: list[_Distance]) -> list[_Distance]:
    """By Bellman and Ford's passes. networkx's own search for such a cycle fails on some graphs that have one."""
    time: dict[_End, Micros] = defaultdict(int)
    held_by: dict[_End, _Distance] = {}
    while True:
        raised = None
        for distance in distances:
            source, target, least = distance
            if time[source] + least > time[target]:
                time[target], held_by[target], raised = time[source] + least, distance, target
        if raised is None:
            return []
        passed: dict[_End, None] = {}
        while raised in held_by and raised not in passed:
            passed[raised], raised = None, held_by[raised][0]
        if raised in passed:
            return [held_by[end] for end in list(passed)[list(passed).index(raised) :]][::-1]


def _closing(plan: Plan, calendar: str | None) -> str | None:
    return calendar if calendar and ever_closes(plan.calendars[calendar]) else None


def _clock_of(plan: Plan, link: Link) -> str | None:
    """None for elapsed time."""
    calendar = link.calendar or plan.activities[link.predecessor].calendar or plan.calendar
    return None if link.elapsed else _closing(plan, calendar)


def _of_link(plan: Plan, link: Link, successor: str, clock: str | None) -> Iterator[_Distance]:
    source, target, own = (link.predecessor, link.type[0]), (successor, link.type[1]), _clock_of(plan, link)
    if own == clock or (link.lag >= 0 and clock is None):
        yield source, target, link.lag
    elif link.lag >= 0:
        yield source, target, 0
    if link.max_lag is not None and (own == clock or (own is None and link.max_lag >= 0)):
        yield target, source, -link.max_lag


def _of_work(plan: Plan, activity: Activity, clock: str | None) -> Iterator[_Distance]:
    durations = [o.duration for use in activity.uses for o in use.options if o.duration is not None]
    if not any(all(o.duration is not None for o in use.options) for use in activity.uses):
        durations.append(activity.duration)
    own, place = _closing(plan, activity.calendar or plan.calendar), plan.locations.get(activity.location or "")
    others = [plan.resources[id].calendar for id in offered_to(activity)] + [place.calendar if place else None]
    start, finish = (activity.id, "S"), (activity.id, "F")
    yield start, finish, min(durations) if clock in (None, own) else 0
    if all(_closing(plan, each) in (None, clock) for each in (own, *others)):
        yield finish, start, -max(durations)


def _problem(plan: Plan, cycle: list[_End], excess: Micros) -> Problem:
    ids = list(dict.fromkeys(id for id, _ in cycle))
    first = ids.index(next(id for id in plan.activities if id in ids))
    ids = ids[first:] + ids[:first]
    steps = [*map(shown, ids[:STEPS_NAMED]), *([f"{len(ids) - STEPS_NAMED:,} more"] if len(ids) > STEPS_NAMED else [])]
    message = (
        f"The lags contradict each other by {TimeScale(plan).in_words(excess)}, on the cycle "
        f'{" → ".join([*steps, steps[0]])}. Raise a "max_lag" on it, or shorten the work or a lag between.'
    )
    return Problem("max_lag_cycle", message, tuple(ids))
