"""A schedule in the making, and putting its activities on the resources and taking them off."""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import step
from majorant.engines.lists.network import Network
from majorant.engines.lists.profiles import Profile, give_gap_back, give_room_back, take_gap, take_room
from majorant.engines.lists.rules import FLOW
from majorant.engines.lists.working_time import END_OF_TIME, Integers

ANY_MODE = -1


class Candidate(NamedTuple):
    """A schedule in the making. All but `order` are by activity."""

    order: Integers  # no activity comes before a predecessor
    modes: Integers  # rows of the network's modes; the generator chooses where it finds `ANY_MODE`
    floors: Integers  # least starts
    starts: Integers
    finishes: Integers
    waits: Integers  # [activity, 0 to 2]: the least start and finish that maximum lags ask for, and its retreats


def new_candidate(count: int) -> Candidate:
    starts, finishes, modes, floors = (np.zeros(count, np.int64) for _ in range(4))
    return Candidate(np.arange(count), modes, floors, starts, finishes, np.zeros((count, 3), np.int64))


@step
def occupy(network: Network, profile: Profile, activity: int, mode: int, start: int, finish: int) -> None:
    for use in range(network.modes[mode]["first_use"], network.modes[mode + 1]["first_use"]):
        resource = network.uses[use]["resource"]
        if network.resources[resource]["capacity"] == 1:
            take_gap(network, profile, resource, network.activities[activity]["setting"], start, finish, use)
        else:
            take_room(profile, resource, network.uses[use]["amount"], start, finish, use)
    for half in range(
        2 * network.activities[activity]["first_rule"], 2 * network.activities[activity + 1]["first_rule"]
    ):
        rule = network.rules[half >> 1]
        change, time = (rule["second"], finish) if half & 1 else (rule["first"], start)
        if rule["kind"] == FLOW and change:
            take_room(profile, rule["other"], -change, time, END_OF_TIME, len(network.uses) + half)


@step
def vacate(network: Network, profile: Profile, activity: int, mode: int) -> None:
    """Undoes the last `occupy`."""
    first, stop = network.activities[activity]["first_rule"], network.activities[activity + 1]["first_rule"]
    for half in range(2 * stop - 1, 2 * first - 1, -1):
        rule = network.rules[half >> 1]
        change = rule["second"] if half & 1 else rule["first"]
        if rule["kind"] == FLOW and change:
            give_room_back(profile, rule["other"], -change, len(network.uses) + half)
    for use in range(network.modes[mode]["first_use"], network.modes[mode + 1]["first_use"]):
        resource = network.uses[use]["resource"]
        if network.resources[resource]["capacity"] == 1:
            give_gap_back(profile, resource, use)
        else:
            give_room_back(profile, resource, network.uses[use]["amount"], use)
