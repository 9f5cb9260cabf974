"""A walk over orders that weighs the changes against the cost above the target.

While it meets the target it undoes changes, and the excess gets cheaper until some undoing pays for it. While it
does not, it changes waits on the critical chain, and the excess gets dearer.
"""

from typing import NamedTuple

import numpy as np

from majorant.engines.calm.undoing import imitate, put_back
from majorant.engines.chance import below, uniform
from majorant.engines.jit import kernel, step
from majorant.engines.lists.critical import pick_culprit, pick_wait
from majorant.engines.lists.generator import FINISH, LATENESS, SLIP, Draft, assess, generate, is_cheaper
from majorant.engines.lists.network import Network, Records
from majorant.engines.lists.orders import copy, move, sort_by_keys
from majorant.engines.lists.passes import GO, Desk
from majorant.engines.lists.profiles import clear
from majorant.engines.lists.tally import Tally, count_changes
from majorant.engines.lists.working_time import Integers

_DRIFT = 1.005  # the price's factor at each step
_LEAST_PRICE, _MOST_PRICE = 1e-3, 1e4

STANDING = np.dtype(
    [
        ("is_new", bool),  # `current` has not been timed yet
        ("distance", np.int64),
        ("excess", np.float64),  # in average durations
        ("price", np.float64),  # of the excess, in changes
        ("astray", np.int64),  # steps since it last met the target
        ("best_distance", np.int64),
    ],
    align=True,
)


class Aim(NamedTuple):
    published: Draft
    better: Draft
    target: Integers  # a cost
    duration: float  # an activity's, on average
    least_change: int


class Walk(NamedTuple):
    current: Draft
    cost: Integers
    spots: Integers  # as `count_changes` found them in `current`
    best: Draft
    best_cost: Integers
    standing: Records  # one record
    tally: Tally


@kernel
def go(network: Network, aim: Aim, walk: Walk, desk: Desk, quota: int) -> int:
    """Try up to `quota` orders, and return how many."""
    standing, draft, tried = walk.standing[0], desk.draft, 0
    while tried < quota and desk.signal[0] == GO and standing["best_distance"] > aim.least_change:
        tried += 1
        copy(walk.current.order, draft.order)
        copy(walk.current.modes, draft.modes)
        if not standing["is_new"]:
            _change(network, aim, walk, desk)
        allowed = standing["distance"] + standing["price"] * standing["excess"]
        standing["astray"] = standing["astray"] + 1 if standing["excess"] else 0
        distance = count_changes(network, walk.tally, draft.order, draft.modes)
        if standing["is_new"] or distance <= allowed or standing["excess"]:
            clear(network, desk.profile)
            generate(network, desk.profile, draft, 0, len(draft.order), False)
            assess(network, draft, desk.cost)
            excess = _excess(network, aim, draft, desk.cost)
            if excess == 0 and distance < standing["best_distance"]:
                standing["best_distance"] = distance
                standing["price"] *= 1.5
                _keep(draft, desk.cost, walk.best, walk.best_cost)
            if standing["is_new"] or distance + standing["price"] * excess <= allowed:
                standing["is_new"], standing["excess"] = False, excess
                _keep(draft, desk.cost, walk.current, walk.cost)
                copy(draft.starts, desk.sorter.keys)
                sort_by_keys(network, walk.current.order, desk.sorter)
                standing["distance"] = count_changes(network, walk.tally, walk.current.order, draft.modes)
                copy(walk.tally.spots[: standing["distance"]], walk.spots)
        price = standing["price"] * _DRIFT if standing["excess"] else standing["price"] / _DRIFT
        standing["price"] = min(max(price, _LEAST_PRICE), _MOST_PRICE)
    return tried


@step
def _change(network: Network, aim: Aim, walk: Walk, desk: Desk) -> None:
    standing, draft, chance, count = walk.standing[0], desk.draft, desk.chance, len(desk.draft.order)
    model, spot = aim.published, walk.spots[below(chance, standing["distance"])]
    kind = uniform(chance)
    if standing["distance"] == 0 or (standing["excess"] and below(chance, 4)):
        culprit = pick_culprit(network, walk.current, walk.cost, aim.target, chance)
        rival, spot = pick_wait(network, walk.current, desk.profile.cursors, culprit, chance)
        model = aim.better
        if kind < 0.8:
            _end_wait(network, desk, rival, spot)
            return
    elif kind < 0.5:
        put_back(network, aim.published, draft, desk.sorter, spot, chance)
        return
    before, after = _reach(desk), _reach(desk)
    imitate(model, draft, desk.sorter, max(0, spot - before), min(count, spot + after))


@step
def _reach(desk: Desk) -> int:
    """A number of positions, each doubling a little less likely than the last."""
    reach = 4
    while reach < len(desk.draft.order) and below(desk.chance, 3):
        reach *= 2
    return 1 + below(desk.chance, reach)


@step
def _end_wait(network: Network, desk: Desk, rival: int, waiting: int) -> None:
    """Put one of the two on the far side of the other, or in another mode."""
    draft, chance = desk.draft, desk.chance
    origin, destination = (rival, waiting) if below(chance, 2) else (waiting, rival)
    activity = draft.order[origin]
    first_mode = network.activities[activity]["first_mode"]
    mode = first_mode + below(chance, network.activities[activity + 1]["first_mode"] - first_mode)
    if mode != draft.modes[activity] and below(chance, 2):
        destination = origin
    if below(chance, 3) == 0:
        destination = min(max(destination + below(chance, 17) - 8, 0), len(draft.order) - 1)
    draft.modes[activity] = mode
    move(network, draft.order, desk.sorter, origin, destination)


@step
def _excess(network: Network, aim: Aim, draft: Draft, cost: Integers) -> float:
    """Counts every activity that ends too late, so that mending one of several critical chains shows."""
    if not is_cheaper(aim.target, cost):
        return 0.0
    beyond = 0.0
    for activity, finish in enumerate(draft.finishes):
        beyond += max(0, finish + network.goals[activity]["tail"] - aim.target[FINISH])
    excess: float = np.sqrt(beyond / aim.duration)
    for part in (SLIP, LATENESS, FINISH):
        excess += max(0, cost[part] - aim.target[part]) / aim.duration
    return excess


@step
def _keep(draft: Draft, cost: Integers, kept: Draft, kept_cost: Integers) -> None:
    copy(cost, kept_cost)
    copy(draft.order, kept.order)
    copy(draft.modes, kept.modes)
    copy(draft.starts, kept.starts)
    copy(draft.finishes, kept.finishes)
