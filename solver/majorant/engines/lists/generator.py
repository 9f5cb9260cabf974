"""The serial generator (Kelley): each activity in turn takes the first place that those before it have left."""

from majorant.engines.jit import step
from majorant.engines.lists.candidate import ANY_MODE, Candidate, occupy
from majorant.engines.lists.keeping import is_allowed, put_supplied_first, retreat, stock_bounds
from majorant.engines.lists.network import Network
from majorant.engines.lists.profiles import (
    Profile,
    first_gap,
    first_room,
    set_up,
)
from majorant.engines.lists.working_time import ALWAYS_OPEN, END_OF_TIME, Integers, fit, shift

_PLACINGS_PER_ACTIVITY = 12  # that retreats may undo, in all
_LOOK_AHEAD = 200  # positions, for work that can go ahead of some that lacks material


@step
def generate(
    network: Network, profile: Profile, candidate: Candidate, first: int, stop: int, fill: bool, is_trial: bool
) -> None:
    """Place `order[first:stop]`. Without `fill`, each goes behind all that is on its resources of capacity 1.

    Work that lacks material lets later work go first. Work that breaks a maximum lag has all taken off again back to
    its source, which then waits (Franck, Neumann and Schwindt). A trial touches no other position for either.
    """
    has_rules, position, fresh = len(network.rules) > 0, first, first
    low_end, high_end = (first, stop) if is_trial else (0, len(candidate.order))
    allowance = _PLACINGS_PER_ACTIVITY * max(stop - first, _LOOK_AHEAD)
    while position < stop:
        if has_rules and position == fresh:
            put_supplied_first(network, profile, candidate, position, min(high_end, position + _LOOK_AHEAD))
            waits = candidate.waits[candidate.order[position]]
            waits[0], waits[1], waits[2], fresh = -END_OF_TIME, -END_OF_TIME, 0, fresh + 1
        _place(network, profile, candidate, candidate.order[position], fill, has_rules)
        following = position + 1
        if len(profile.journal):
            following = retreat(network, profile, candidate, position, max(low_end, position - allowance))
            allowance -= position + 1 - following
        position = following


@step
def _place(
    network: Network, profile: Profile, candidate: Candidate, activity: int, fill: bool, has_rules: bool
) -> None:
    least_start, least_finish = link_bounds(network, profile.cursors, candidate, activity)
    low, high, least_end = candidate.modes[activity], candidate.modes[activity] + 1, -END_OF_TIME
    if has_rules:
        least_start, least_end = stock_bounds(
            network, profile, activity, max(least_start, candidate.waits[activity, 0])
        )
        least_end = max(least_end, candidate.waits[activity, 1])
    if low == ANY_MODE or (has_rules and not is_allowed(network, candidate, activity, low)):
        low, high = network.activities[activity]["first_mode"], network.activities[activity + 1]["first_mode"]
    chosen, start, finish, waste = low, 0, END_OF_TIME, 0
    for mode in range(low, high):
        if least_start + network.modes[mode]["duration"] > finish:
            continue
        if (
            has_rules
            and not is_allowed(network, candidate, activity, mode)
            and (finish < END_OF_TIME or mode < high - 1)
        ):
            continue
        earliest = max(least_start, _start_to_end_by(network, profile, mode, least_end)) if has_rules else least_start
        begins, ends = _first_place(network, profile, activity, mode, earliest, least_finish, fill)
        if ends <= finish:
            idle = _idle_before(network, profile, activity, mode, begins) if high - low > 1 else 0
            if ends < finish or idle < waste:
                chosen, start, finish, waste = mode, begins, ends, idle
    candidate.modes[activity], candidate.starts[activity], candidate.finishes[activity] = chosen, start, finish
    occupy(network, profile, activity, chosen, start, finish)


@step
def _start_to_end_by(network: Network, profile: Profile, mode: int, end: int) -> int:
    """The first start from which the work itself goes on until this time."""
    duration, calendar = network.modes[mode]["duration"], network.modes[mode]["calendar"]
    if calendar == ALWAYS_OPEN or duration == 0 or end == -END_OF_TIME:
        return int(end - duration)
    return shift(network.calendars, profile.cursors, calendar, end - 1, 1 - duration, True)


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
                start = first_gap(network, profile, resource, details["setting"], start, finish, duration, fill)
            else:
                start = first_room(profile, resource, amount, start, finish, duration)
            use = use + 1 if use + 1 < stop_use else first_use
            agreed += 1
        # A single machine's answer stands unless a calendar moves or stretches the activity.
        agreed = calendar == ALWAYS_OPEN and network.resources[resource]["capacity"] == 1


@step
def _idle_before(network: Network, profile: Profile, activity: int, mode: int, start: int) -> int:
    """Breaks a tie between modes: the machine that would wait least leaves the longer gaps to others."""
    idle, setting = 0, network.activities[activity]["setting"]
    for use in range(network.modes[mode]["first_use"], network.modes[mode + 1]["first_use"]):
        resource = network.uses[use]["resource"]
        if network.resources[resource]["capacity"] == 1:
            gap = profile.slots[profile.tracks[resource]["cursor"]]
            setup = set_up(network, profile.cursors, resource, start, gap["before"], setting) - start
            idle = max(idle, start - gap["begin"] + setup)
    return idle
