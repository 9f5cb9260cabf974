"""How the generator keeps the rules of `rules.py`: ties, stock and maximum lags."""

from majorant.engines.jit import step
from majorant.engines.lists.candidate import Candidate, vacate
from majorant.engines.lists.costs import lag_excess
from majorant.engines.lists.network import Network
from majorant.engines.lists.profiles import Profile, enough_from
from majorant.engines.lists.rules import FLOW, MAX_LAG, TIE
from majorant.engines.lists.working_time import ALWAYS_OPEN, END_OF_TIME, shift
from majorant.problem.instance import NOBODY

_MOST_RETREATS = 6  # for the maximum lags into one activity


@step
def is_allowed(network: Network, candidate: Candidate, activity: int, mode: int) -> bool:
    """By its ties."""
    for index in range(network.activities[activity]["first_rule"], network.activities[activity + 1]["first_rule"]):
        rule = network.rules[index]
        if rule["kind"] == TIE:
            wanted, own = (
                network.tables[rule["first"] + candidate.modes[rule["other"]]],
                network.tables[rule["second"] + mode],
            )
            if wanted != own and wanted != NOBODY and own != NOBODY:
                return False
    return True


@step
def stock_bounds(network: Network, profile: Profile, activity: int, start: int) -> tuple[int, int]:
    """The least start and the least end of the work at which it finds its materials, and room for them."""
    end = -END_OF_TIME
    for index in range(network.activities[activity]["first_rule"], network.activities[activity + 1]["first_rule"]):
        rule = network.rules[index]
        if rule["kind"] == FLOW:
            if rule["first"] < 0:
                start = max(start, enough_from(profile, rule["other"], -rule["first"]))
            elif rule["first"] + rule["second"] < 0:
                end = max(end, enough_from(profile, rule["other"], -rule["first"] - rule["second"]))
    return start, end


@step
def _is_supplied(network: Network, profile: Profile, activity: int) -> bool:
    """Whether what it takes is there at some time."""
    for index in range(network.activities[activity]["first_rule"], network.activities[activity + 1]["first_rule"]):
        rule = network.rules[index]
        if rule["kind"] == FLOW:
            needed = -min(rule["first"], rule["first"] + rule["second"])
            if needed > 0 and profile.slots[profile.tracks[rule["other"]]["last"]]["free"] < needed:
                return False
    return True


@step
def put_supplied_first(network: Network, profile: Profile, candidate: Candidate, position: int, stop: int) -> None:
    """Brings to this position the first activity that is supplied and follows none of those that it passes."""
    order, found = candidate.order, position
    while found < stop:
        activity = order[found]
        is_ready = _is_supplied(network, profile, activity)
        for arc in range(network.activities[activity]["first_arc"], network.activities[activity + 1]["first_arc"]):
            is_ready = is_ready and (found == position or candidate.waits[network.arcs[arc]["source"], 2] >= 0)
        if is_ready:
            break
        candidate.waits[activity, 2] = -1  # passed over
        found += 1
    for passed in order[position:found]:
        candidate.waits[passed, 2] = 0
    if position < found < stop:
        for place in range(found, position, -1):
            order[place], order[place - 1] = order[place - 1], order[place]


@step
def retreat(network: Network, profile: Profile, candidate: Candidate, position: int, limit: int) -> int:
    """The position to go on from: the next, or that of a source which must wait, no further back than `limit`."""
    activity, back = candidate.order[position], position + 1
    if candidate.waits[activity, 2] >= _MOST_RETREATS:
        return back
    for index in range(network.activities[activity]["first_rule"], network.activities[activity + 1]["first_rule"]):
        rule = network.rules[index]
        if (
            rule["kind"] == MAX_LAG
            and rule["other"] != NOBODY
            and lag_excess(network, profile.cursors, candidate, activity, index)
        ):
            place = position
            while place >= limit and candidate.order[place] != rule["other"]:
                place -= 1
            if place >= limit:
                time = (candidate.finishes if rule["second"] else candidate.starts)[activity]
                if rule["calendar"] == ALWAYS_OPEN:
                    time -= rule["lag"]
                else:
                    time = shift(network.calendars, profile.cursors, rule["calendar"], time, -rule["lag"], False)
                waits = candidate.waits[rule["other"]]
                waits[rule["first"]], back = max(waits[rule["first"]], time), min(back, place)
    candidate.waits[activity, 2] += back <= position
    for place in range(position, back - 1, -1):
        vacate(network, profile, candidate.order[place], candidate.modes[candidate.order[place]])
    return back
