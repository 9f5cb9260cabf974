"""The serial generator (Kelley): each activity in turn takes the first place that those before it have left."""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import step
from majorant.engines.lists.network import Network
from majorant.engines.lists.profiles import Profile, first_gap, first_room, take_gap, take_room, trip
from majorant.engines.lists.working_time import ALWAYS_OPEN, END_OF_TIME, Integers, fit, shift
from majorant.model.timeline import FOREVER
from majorant.problem.instance import Cost

ANY_MODE = -1
SLIP, LATENESS, FINISH = map(Cost._fields.index, ("pin_slip", "lateness", "finish"))


class Candidate(NamedTuple):
    """A schedule in the making. All but `order` are by activity."""

    order: Integers  # no activity comes before a predecessor
    modes: Integers  # rows of the network's modes; the generator chooses where it finds `ANY_MODE`
    floors: Integers  # least starts
    starts: Integers
    finishes: Integers


def new_candidate(count: int) -> Candidate:
    return Candidate(np.arange(count), *(np.zeros(count, np.int64) for _ in range(4)))


@step
def generate(network: Network, profile: Profile, candidate: Candidate, first: int, stop: int, fill: bool) -> None:
    """Place `order[first:stop]`. Without `fill`, each goes behind all that is on its resources of capacity 1."""
    for position in range(first, stop):
        activity = candidate.order[position]
        least_start, least_finish = link_bounds(network, profile.cursors, candidate, activity)
        low, high = candidate.modes[activity], candidate.modes[activity] + 1
        if low == ANY_MODE:
            low, high = network.activities[activity]["first_mode"], network.activities[activity + 1]["first_mode"]
        chosen, start, finish, waste = low, 0, END_OF_TIME, 0
        for mode in range(low, high):
            if least_start + network.modes[mode]["duration"] > finish:
                continue
            begins, ends = _first_place(network, profile, activity, mode, least_start, least_finish, fill)
            if ends <= finish:
                idle = _idle_before(network, profile, activity, mode, begins) if high - low > 1 else 0
                if ends < finish or idle < waste:
                    chosen, start, finish, waste = mode, begins, ends, idle
        candidate.modes[activity], candidate.starts[activity], candidate.finishes[activity] = chosen, start, finish
        _occupy(network, profile, activity, chosen, start, finish)


@step
def link_bounds(network: Network, cursors: Integers, candidate: Candidate, activity: int) -> tuple[int, int]:
    """The least start and the least finish that an activity's floor and links allow."""
    start = finish = candidate.floors[activity]
    for index in range(network.activities[activity]["first_arc"], network.activities[activity + 1]["first_arc"]):
        arc = network.arcs[index]
        bound = candidate.finishes[arc["source"]] if arc["from_finish"] else candidate.starts[arc["source"]]
        if arc["calendar"] == ALWAYS_OPEN or arc["lag"] == 0:
            bound += arc["lag"]
        else:
            to_opening = arc["lag"] < 0 and not arc["to_finish"]
            bound = shift(network.calendars, cursors, arc["calendar"], bound, arc["lag"], to_opening)
        if arc["to_finish"]:
            finish = max(finish, bound)
        else:
            start = max(start, bound)
    return start, finish


@step
def _first_place(
    network: Network, profile: Profile, activity: int, mode: int, least_start: int, least_finish: int, fill: bool
) -> tuple[int, int]:
    details = network.activities[activity]
    duration, calendar = network.modes[mode]["duration"], network.modes[mode]["calendar"]
    first_use, stop_use = network.modes[mode]["first_use"], network.modes[mode + 1]["first_use"]
    start = max(least_start, network.modes[mode]["release"])
    if least_finish > start + duration:
        if calendar == ALWAYS_OPEN:
            start = least_finish - duration
        else:
            start = max(start, shift(network.calendars, profile.cursors, calendar, least_finish, -duration, True))

    # Go round the resources until all of them agree on one start.
    use, agreed = first_use, 0
    while True:
        finish = start + duration
        if calendar != ALWAYS_OPEN:
            whole = details["uninterruptible"] == 1
            start, finish = fit(network.calendars, profile.cursors, calendar, start, duration, whole)
            finish = max(finish, least_finish)
        tried = start
        while start == tried:
            if agreed == stop_use - first_use:
                return start, finish
            resource, amount = network.uses[use]["resource"], network.uses[use]["amount"]
            if network.resources[resource]["capacity"] == 1:
                start = first_gap(network, profile, resource, details["location"], start, finish, duration, fill)
            else:
                start = first_room(profile, resource, amount, start, finish, duration)
            use = use + 1 if use + 1 < stop_use else first_use
            agreed += 1
        # A single machine's answer stands unless a calendar moves or stretches the activity.
        agreed = calendar == ALWAYS_OPEN and network.resources[resource]["capacity"] == 1


@step
def _idle_before(network: Network, profile: Profile, activity: int, mode: int, start: int) -> int:
    """Breaks a tie between modes: the machine that would wait least leaves the longer gaps to others."""
    idle = 0
    for use in range(network.modes[mode]["first_use"], network.modes[mode + 1]["first_use"]):
        resource = network.uses[use]["resource"]
        if network.resources[resource]["capacity"] == 1:
            gap = profile.slots[profile.tracks[resource]["cursor"]]
            travel = trip(network, resource, gap["before"], network.activities[activity]["location"])
            idle = max(idle, start - gap["begin"] + travel)
    return idle


@step
def _occupy(network: Network, profile: Profile, activity: int, mode: int, start: int, finish: int) -> None:
    for use in range(network.modes[mode]["first_use"], network.modes[mode + 1]["first_use"]):
        resource = network.uses[use]["resource"]
        if network.resources[resource]["capacity"] == 1:
            take_gap(network, profile, resource, network.activities[activity]["location"], start, finish)
        else:
            take_room(profile, resource, network.uses[use]["amount"], start, finish)


@step
def assess(network: Network, candidate: Candidate, cost: Integers) -> None:
    """Write the candidate's cost. The sums stop at `FOREVER` rather than overflow."""
    slip, lateness, finish = 0, 0, network.floor
    for activity in range(len(candidate.order)):
        goal = network.goals[activity]
        slip = min(slip + max(0, candidate.starts[activity] - goal["pin"]), FOREVER)
        lateness = min(lateness + max(0, candidate.finishes[activity] - goal["due"]), FOREVER)
        finish = max(finish, candidate.finishes[activity] + goal["tail"])
    cost[SLIP], cost[LATENESS], cost[FINISH] = slip, lateness, finish


@step
def is_cheaper(cost: Integers, other: Integers) -> bool:
    for part in range(len(cost)):
        if cost[part] != other[part]:
            return bool(cost[part] < other[part])
    return False
