"""A rolling horizon for long plans, where a change to the whole order is costly to judge and mostly noise.

A window slides over the order. Its activities are rearranged, against a copy of the resources as all before it
have left them, so as to run ahead of their targets. Then the first few are fixed, and the window moves on.
"""

from typing import NamedTuple

from majorant.engines.chance import Chance, below, uniform
from majorant.engines.jit import kernel, step
from majorant.engines.lists.generator import ANY_MODE, Draft, generate
from majorant.engines.lists.network import Network
from majorant.engines.lists.orders import copy, move
from majorant.engines.lists.passes import GO, Desk
from majorant.engines.lists.profiles import Profile, clear, synchronise
from majorant.engines.lists.working_time import Integers

Score = tuple[float, float, float]


class Sweep(NamedTuple):
    targets: Integers  # by activity: a finish to compare with, up to a constant
    fixed: Profile
    kept: Draft  # the window as it stood before a trial, by position in it
    first: int  # the order before this position stays as it is
    window: int
    stride: int
    trials: int  # for each stride
    scale: float  # being this much further behind its target than the rest doubles an activity's weight
    heat: float
    ramp: float
    free: float
    weights: Integers


@kernel
def slide(network: Network, desk: Desk, sweep: Sweep, position: int, until: int) -> int:
    """Carry a sweep on from `position` to about `until`, or until a signal, and return where it got."""
    draft, count = desk.draft, len(desk.draft.order)
    if position == 0:
        clear(network, sweep.fixed)
        clear(network, desk.profile)
    while position < min(until, count) and desk.signal[0] == GO:
        stop = min(count, position + sweep.window)
        if position >= sweep.first:
            _rearrange(network, desk, sweep, position, stop)
        stride = min(sweep.stride, count - position)
        synchronise(sweep.fixed, desk.profile)
        generate(network, desk.profile, draft, position, position + stride, True)
        synchronise(desk.profile, sweep.fixed)
        position += stride
    return position


@step
def _rearrange(network: Network, desk: Desk, sweep: Sweep, first: int, stop: int) -> None:
    draft, window = desk.draft, desk.draft.order[first:stop]
    current, origin = (0.0, 0.0, 0.0), 0.0
    for activity in window:
        sweep.weights[activity] = 1.0
    for activity in window:
        for arc in range(network.activities[activity]["first_arc"], network.activities[activity + 1]["first_arc"]):
            sweep.weights[network.arcs[arc]["source"]] = sweep.ramp
    for trial in range(sweep.trials + 1):
        if trial:
            _change(network, desk, window, sweep.free)
        synchronise(sweep.fixed, desk.profile)
        generate(network, desk.profile, draft, first, stop, True)
        if trial == 0:
            for activity in window:
                origin += (draft.finishes[activity] - sweep.targets[activity]) / len(window)
        slip, lateness, delay = _score(network, draft, sweep, window, origin)
        allowance = sweep.heat * uniform(desk.chance) * (sweep.trials - trial) / (sweep.trials + 1)
        if trial == 0 or (slip, lateness, delay - allowance) <= current:
            current = slip, lateness, delay
            _sort_by_start(network, draft, window)
            copy(window, sweep.kept.order)
            for place, activity in enumerate(window):
                sweep.kept.modes[place] = draft.modes[activity]
        else:
            copy(sweep.kept.order[: len(window)], window)
            for place, activity in enumerate(window):
                draft.modes[activity] = sweep.kept.modes[place]
        if desk.signal[0] > 1:
            return


@step
def _score(network: Network, draft: Draft, sweep: Sweep, window: Integers, origin: float) -> Score:
    slip = lateness = delay = 0.0
    for activity in window:
        goal = network.goals[activity]
        slip += max(0, draft.starts[activity] - goal["pin"])
        lateness += max(0, draft.finishes[activity] - goal["due"])
        behind = draft.finishes[activity] - sweep.targets[activity] - origin
        x = max(0.0, 1 + behind / (4 * sweep.scale))
        delay += (x * x) * (x * x) * sweep.scale * sweep.weights[activity]
    return slip, lateness, delay


@step
def _change(network: Network, desk: Desk, window: Integers, free: float) -> None:
    """Move an activity past a rival for one of its resources, perhaps in another mode."""
    draft, chance = desk.draft, desk.chance
    for _ in range(8):
        origin = below(chance, len(window))
        activity = window[origin]
        first_mode = network.activities[activity]["first_mode"]
        mode = first_mode + below(chance, network.activities[activity + 1]["first_mode"] - first_mode)
        destination = _rival(network, draft, chance, window, origin, mode)
        if mode != draft.modes[activity] or destination != origin:
            break
    rival = window[destination]
    if mode != draft.modes[activity] and below(chance, 2):
        destination = origin
    move(network, window, desk.sorter, origin, destination)
    draft.modes[rival] = ANY_MODE
    if uniform(chance) < free:
        for neighbour in window[min(origin, destination) :]:
            draft.modes[neighbour] = ANY_MODE
    draft.modes[activity] = mode


@step
def _rival(network: Network, draft: Draft, chance: Chance, window: Integers, origin: int, mode: int) -> int:
    first_use = network.modes[mode]["first_use"]
    uses = network.modes[mode + 1]["first_use"] - first_use
    if uses == 0:
        return origin
    resource = network.uses[first_use + below(chance, uses)]["resource"]
    heading = 2 * below(chance, 2) - 1
    found, place = origin, origin + heading
    while 0 <= place < len(window):
        other = draft.modes[window[place]]
        for use in range(network.modes[other]["first_use"], network.modes[other + 1]["first_use"]):
            if network.uses[use]["resource"] == resource:
                found = place
        if found == place and below(chance, 3):
            break
        place += heading
    return found


@step
def _sort_by_start(network: Network, draft: Draft, window: Integers) -> None:
    for place in range(1, len(window)):
        activity = window[place]
        while place and draft.starts[window[place - 1]] > draft.starts[activity]:
            if _follows(network, activity, window[place - 1]):
                break
            window[place] = window[place - 1]
            place -= 1
        window[place] = activity


@step
def _follows(network: Network, activity: int, other: int) -> bool:
    for arc in range(network.activities[activity]["first_arc"], network.activities[activity + 1]["first_arc"]):
        if network.arcs[arc]["source"] == other:
            return True
    return False
