"""What a candidate costs."""

from majorant.engines.jit import step
from majorant.engines.lists.candidate import Candidate
from majorant.engines.lists.network import Network
from majorant.engines.lists.profiles import Profile
from majorant.engines.lists.rules import MAX_LAG
from majorant.engines.lists.working_time import ALWAYS_OPEN, Integers, worked
from majorant.model.timeline import FOREVER
from majorant.problem.instance import NOBODY, Cost
from majorant.problem.reduction import NEVER

SHORTAGES, SLIP, LATENESS, FINISH = map(Cost._fields.index, ("shortages", "pin_slip", "lateness", "finish"))


@step
def assess(network: Network, profile: Profile, candidate: Candidate, cost: Integers) -> None:
    """Write the cost of the candidate that was last generated. The sums stop at `FOREVER` rather than overflow."""
    shortages, slip, lateness, finish = count_shortages(network, profile), 0, 0, network.floor
    for activity in range(len(candidate.order)):
        goal = network.goals[activity]
        slip = min(slip + slip_of(network, profile.cursors, candidate, activity), FOREVER)
        late = max(0, candidate.finishes[activity] - goal["due"])
        lateness = min(
            lateness + (late * goal["weight"] if late * float(goal["weight"]) < FOREVER else FOREVER), FOREVER
        )
        finish = max(finish, candidate.finishes[activity] + goal["tail"])
        shortages += candidate.starts[activity] >= NEVER
    cost[SHORTAGES], cost[SLIP], cost[LATENESS], cost[FINISH] = shortages, slip, lateness, finish


@step
def slip_of(network: Network, cursors: Integers, candidate: Candidate, activity: int) -> int:
    """Past its pin, and past the maximum lags into it."""
    slip: int = max(0, candidate.starts[activity] - network.goals[activity]["pin"])
    for index in range(network.activities[activity]["first_rule"], network.activities[activity + 1]["first_rule"]):
        if network.rules[index]["kind"] == MAX_LAG:
            slip = min(slip + lag_excess(network, cursors, candidate, activity, index), FOREVER)
    return slip


@step
def lag_excess(network: Network, cursors: Integers, candidate: Candidate, activity: int, index: int) -> int:
    rule = network.rules[index]
    since = 0 if rule["other"] == NOBODY else (candidate.finishes if rule["first"] else candidate.starts)[rule["other"]]
    until = (candidate.finishes if rule["second"] else candidate.starts)[activity]
    if rule["calendar"] != ALWAYS_OPEN:
        since = worked(network.calendars, cursors, rule["calendar"], since)
        until = worked(network.calendars, cursors, rule["calendar"], until)
    return max(0, int(until - since - rule["lag"]))


@step
def count_shortages(network: Network, profile: Profile) -> int:
    """The steps of a stock's level that are below 0, apart from those that only make good what was owing."""
    count = 0
    for index in range(network.first_stock, len(profile.tracks)):
        track = profile.tracks[index]
        is_owing = profile.slots[track["first"]]["free"] < 0
        for level in range(track["first"] + 1, track["last"] + 1):
            free = profile.slots[level]["free"]
            if profile.ends[level] > profile.ends[level - 1]:
                is_owing = is_owing and profile.slots[level - 1]["free"] < free < 0
                count += free < 0 and not is_owing
    return count


@step
def is_cheaper(cost: Integers, other: Integers) -> bool:
    for part in range(len(cost)):
        if cost[part] != other[part]:
            return bool(cost[part] < other[part])
    return False
