"""Why a schedule costs what it does: the chain of waits behind an activity that ends too late."""

from majorant.engines.jit import step
from majorant.engines.lists.candidate import Candidate
from majorant.engines.lists.costs import FINISH, LATENESS, SLIP, slip_of
from majorant.engines.lists.generator import link_bounds
from majorant.engines.lists.network import Network
from majorant.engines.lists.profiles import set_up
from majorant.engines.lists.working_time import END_OF_TIME, Integers
from majorant.engines.randomness import RandomState, below

NO_RIVAL = -1


@step
def pick_culprit(
    network: Network, candidate: Candidate, cursors: Integers, cost: Integers, target: Integers, rng: RandomState
) -> int:
    """The position of an activity that adds to the first part of the cost that is above its target."""
    culprit, found = len(candidate.order) - 1, 0
    for position, activity in enumerate(candidate.order):
        goal = network.goals[activity]
        if cost[SLIP] > target[SLIP]:
            is_culprit = slip_of(network, cursors, candidate, activity) > 0
        elif cost[LATENESS] > target[LATENESS]:
            is_culprit = candidate.finishes[activity] > goal["due"]
        else:
            is_culprit = candidate.finishes[activity] + goal["tail"] >= min(cost[FINISH], target[FINISH] + 1)
        if is_culprit:
            found += 1
            if below(rng, found) == 0:
                culprit = position
    return culprit


@step
def pick_wait(
    network: Network, candidate: Candidate, cursors: Integers, position: int, rng: RandomState
) -> tuple[int, int]:
    """The positions of a rival and of the activity that waits for it, somewhere on the chain behind `position`."""
    picked, found = (position, position), 0
    while position >= 0:
        activity = candidate.order[position]
        rival = _rival(network, candidate, cursors, position, link_bounds(network, cursors, candidate, activity)[0])
        has_choice = network.activities[activity + 1]["first_mode"] - network.activities[activity]["first_mode"] > 1
        if rival != NO_RIVAL or (has_choice and below(rng, 4) == 0):
            found += 1
            if below(rng, found) == 0:
                picked = position if rival == NO_RIVAL else rival, position
        position = _last_predecessor(network, candidate, position) if rival == NO_RIVAL else rival
    return picked


@step
def _rival(network: Network, candidate: Candidate, cursors: Integers, position: int, ready: int) -> int:
    """The nearest activity before this one that kept one of its resources from it after it was `ready`."""
    activity = candidate.order[position]
    mode, setting = candidate.modes[activity], network.activities[activity]["setting"]
    first_use, stop_use = network.modes[mode]["first_use"], network.modes[mode + 1]["first_use"]
    if candidate.starts[activity] <= ready:
        return NO_RIVAL
    rival, latest = NO_RIVAL, ready
    for use in range(first_use, stop_use):
        resource = network.uses[use]["resource"]
        for earlier in range(position - 1, -1, -1):
            other = candidate.order[earlier]
            if (
                holds(network, candidate.modes[other], resource)
                and candidate.finishes[other] <= candidate.starts[activity]
            ):
                origin = network.activities[other]["setting"]
                freed = set_up(network, cursors, resource, candidate.finishes[other], origin, setting)
                if freed > latest:
                    rival, latest = earlier, freed
                break
    return rival


@step
def _last_predecessor(network: Network, candidate: Candidate, position: int) -> int:
    """The position of the predecessor that lets it start last, or -1."""
    activity, source, latest = candidate.order[position], -1, -END_OF_TIME
    for index in range(network.activities[activity]["first_arc"], network.activities[activity + 1]["first_arc"]):
        arc = network.arcs[index]
        bound = (candidate.finishes if arc["from_finish"] else candidate.starts)[arc["source"]] + arc["lag"]
        if bound > latest:
            source, latest = arc["source"], bound
    while position >= 0 and candidate.order[position] != source:
        position -= 1
    return position


@step
def holds(network: Network, mode: int, resource: int) -> bool:
    found = False
    for use in range(network.modes[mode]["first_use"], network.modes[mode + 1]["first_use"]):
        found |= network.uses[use]["resource"] == resource
    return found
