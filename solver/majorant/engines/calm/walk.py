"""A walk over orders that weighs the changes against the cost above the target.

While it meets the target it undoes changes, and the excess gets cheaper until some undoing pays for it. While it
does not, it changes waits on the critical chain, and the excess gets dearer.
"""

from typing import NamedTuple

import numpy as np

from majorant.engines.calm.undoing import imitate, put_back
from majorant.engines.jit import kernel, step
from majorant.engines.lists.candidate import Candidate
from majorant.engines.lists.change_counter import ChangeCounter, count_changes
from majorant.engines.lists.costs import FINISH, LATENESS, SHORTAGES, SLIP, assess, is_cheaper
from majorant.engines.lists.critical import pick_culprit, pick_wait
from majorant.engines.lists.generator import generate
from majorant.engines.lists.network import Network, Records
from majorant.engines.lists.orders import copy, move, sort_by_keys
from majorant.engines.lists.passes import GO, Workspace
from majorant.engines.lists.profiles import clear
from majorant.engines.lists.working_time import Integers
from majorant.engines.randomness import below, uniform

_DRIFT = 1.005  # the price's factor at each step
_LEAST_PRICE, _MOST_PRICE = 1e-3, 1e4

WALK_STATE = np.dtype(
    [
        ("is_new", bool),  # `current` has not been timed yet
        ("distance", np.int64),
        ("excess", np.float64),  # in average durations
        ("price", np.float64),  # of the excess, in changes
        ("steps_off_target", np.int64),  # steps since it last met the target
        ("best_distance", np.int64),
    ],
    align=True,
)


class Target(NamedTuple):
    published: Candidate
    better: Candidate
    target: Integers  # a cost
    duration: float  # an activity's, on average
    least_change: int


class Walk(NamedTuple):
    current: Candidate
    cost: Integers
    spots: Integers  # as `count_changes` found them in `current`
    best: Candidate
    best_cost: Integers
    state: Records  # one record
    counter: ChangeCounter


@kernel
def go(network: Network, aim: Target, walk: Walk, workspace: Workspace, quota: int) -> int:
    """Try up to `quota` orders, and return how many."""
    state, candidate, tried = walk.state[0], workspace.candidate, 0
    while tried < quota and workspace.signal[0] == GO and state["best_distance"] > aim.least_change:
        tried += 1
        copy(walk.current.order, candidate.order)
        copy(walk.current.modes, candidate.modes)
        if not state["is_new"]:
            _change(network, aim, walk, workspace)
        allowed = state["distance"] + state["price"] * state["excess"]
        state["steps_off_target"] = state["steps_off_target"] + 1 if state["excess"] else 0
        distance = count_changes(network, walk.counter, candidate.order, candidate.modes)
        if state["is_new"] or distance <= allowed or state["excess"]:
            clear(network, workspace.profile)
            generate(network, workspace.profile, candidate, 0, len(candidate.order), False, False)
            assess(network, workspace.profile, candidate, workspace.cost)
            if len(network.rules):  # which may have changed the order and the modes
                distance = count_changes(network, walk.counter, candidate.order, candidate.modes)
            excess = _excess(network, aim, candidate, workspace.cost)
            if excess == 0 and distance < state["best_distance"]:
                state["best_distance"] = distance
                state["price"] *= 1.5
                _keep(candidate, workspace.cost, walk.best, walk.best_cost)
            if state["is_new"] or distance + state["price"] * excess <= allowed:
                state["is_new"], state["excess"] = False, excess
                _keep(candidate, workspace.cost, walk.current, walk.cost)
                copy(candidate.starts, workspace.sorter.keys)
                sort_by_keys(network, walk.current.order, workspace.sorter)
                state["distance"] = count_changes(network, walk.counter, walk.current.order, candidate.modes)
                copy(walk.counter.spots[: state["distance"]], walk.spots)
        price = state["price"] * _DRIFT if state["excess"] else state["price"] / _DRIFT
        state["price"] = min(max(price, _LEAST_PRICE), _MOST_PRICE)
    return tried


@step
def _change(network: Network, aim: Target, walk: Walk, workspace: Workspace) -> None:
    state, candidate, rng, count = walk.state[0], workspace.candidate, workspace.rng, len(workspace.candidate.order)
    model, spot = aim.published, walk.spots[below(rng, state["distance"])]
    kind = uniform(rng)
    if state["distance"] == 0 or (state["excess"] and below(rng, 4)):
        culprit = pick_culprit(network, walk.current, workspace.profile.cursors, walk.cost, aim.target, rng)
        rival, spot = pick_wait(network, walk.current, workspace.profile.cursors, culprit, rng)
        model = aim.better
        if kind < 0.8:
            _end_wait(network, workspace, rival, spot)
            return
    elif kind < 0.5:
        put_back(network, aim.published, candidate, workspace.sorter, spot, rng)
        return
    before, after = _reach(workspace), _reach(workspace)
    imitate(model, candidate, workspace.sorter, max(0, spot - before), min(count, spot + after))


@step
def _reach(workspace: Workspace) -> int:
    """A number of positions, each doubling a little less likely than the last."""
    reach = 4
    while reach < len(workspace.candidate.order) and below(workspace.rng, 3):
        reach *= 2
    return 1 + below(workspace.rng, reach)


@step
def _end_wait(network: Network, workspace: Workspace, rival: int, waiting: int) -> None:
    """Put one of the two on the far side of the other, or in another mode."""
    candidate, rng = workspace.candidate, workspace.rng
    origin, destination = (rival, waiting) if below(rng, 2) else (waiting, rival)
    activity = candidate.order[origin]
    first_mode = network.activities[activity]["first_mode"]
    mode = first_mode + below(rng, network.activities[activity + 1]["first_mode"] - first_mode)
    if mode != candidate.modes[activity] and below(rng, 2):
        destination = origin
    if below(rng, 3) == 0:
        destination = min(max(destination + below(rng, 17) - 8, 0), len(candidate.order) - 1)
    candidate.modes[activity] = mode
    move(network, candidate.order, workspace.sorter, origin, destination)


@step
def _excess(network: Network, aim: Target, candidate: Candidate, cost: Integers) -> float:
    """Counts every activity that ends too late, so that mending one of several critical chains shows."""
    if not is_cheaper(aim.target, cost):
        return 0.0
    beyond = 0.0
    for activity, finish in enumerate(candidate.finishes):
        beyond += max(0, finish + network.goals[activity]["tail"] - aim.target[FINISH])
    excess: float = np.sqrt(beyond / aim.duration)
    excess += max(0, cost[SHORTAGES] - aim.target[SHORTAGES])
    for part in (SLIP, LATENESS, FINISH):
        excess += max(0, cost[part] - aim.target[part]) / aim.duration
    return excess


@step
def _keep(candidate: Candidate, cost: Integers, kept: Candidate, kept_cost: Integers) -> None:
    copy(cost, kept_cost)
    copy(candidate.order, kept.order)
    copy(candidate.modes, kept.modes)
    copy(candidate.starts, kept.starts)
    copy(candidate.finishes, kept.finishes)
