"""A rolling horizon for long plans, where a change to the whole order is costly to judge and mostly noise.

A window slides over the order. Its activities are rearranged, against a copy of the resources as all before it
have left them, so as to run ahead of their targets. Then the first few are fixed, and the window moves on.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from majorant.engines.chance import Chance, below, uniform
from majorant.engines.jit import kernel, step
from majorant.engines.lists.critical import holds
from majorant.engines.lists.generator import ANY_MODE, Draft, assess, generate, new_draft
from majorant.engines.lists.network import Network
from majorant.engines.lists.orders import move
from majorant.engines.lists.passes import GO, STOP, Desk
from majorant.engines.lists.profiles import Profile, clear, new_profile, synchronise
from majorant.engines.lists.tally import Tally, count_changes
from majorant.engines.lists.working_time import Integers

Score = tuple[float, float, float]

_INNER_WEIGHT = 0.2  # of an activity that has a successor in the window: what counts is how the window ends
_TRIES_FOR_A_CHANGE = 8


class Sweep(NamedTuple):
    targets: Integers  # by activity: a finish to compare with, up to a constant
    first: int  # the positions that windows may begin at; the rest of the order stays as it is
    stop: int
    window: int
    stride: int
    trials: int  # for each window
    scale: float  # being this much further behind its target than the rest about doubles an activity's weight
    heat: float  # the most delay that a change may add, in a window's first trials
    price: float  # of a change from the tally's solution, in ticks for the whole plan


class Easel(NamedTuple):
    """What a sweep needs beside the desk."""

    fixed: Profile  # holds all that is before the window
    kept: Draft  # the window as it stood before a trial, by position in it
    weights: NDArray[np.float64]
    tally: Tally


def new_easel(network: Network, window: int, tally: Tally) -> Easel:
    return Easel(new_profile(network), new_draft(window), np.zeros(len(network.goals)), tally)


@kernel
def slide(network: Network, desk: Desk, easel: Easel, sweep: Sweep, position: int, until: int) -> int:
    """Carry a sweep of the desk's draft on from `position` to about `until`, or a signal, and return where it got.

    At the end of the order, the desk holds a whole schedule and its cost.
    """
    if position == 0:
        clear(network, easel.fixed)
        clear(network, desk.profile)
    while position < until and desk.signal[0] == GO:
        if sweep.first <= position < sweep.stop:
            _rearrange(network, desk, easel, sweep, position)
        stride = min(sweep.stride, len(desk.draft.order) - position)
        synchronise(easel.fixed, desk.profile)
        generate(network, desk.profile, desk.draft, position, position + stride, True)
        synchronise(desk.profile, easel.fixed)
        position += stride
    if position == len(desk.draft.order):
        assess(network, desk.draft, desk.cost)
    return position


@step
def _rearrange(network: Network, desk: Desk, easel: Easel, sweep: Sweep, first: int) -> None:
    """Threshold accepting. Trial 0 scores the window as it is."""
    draft, window = desk.draft, desk.draft.order[first : first + sweep.window]
    for activity in window:
        easel.weights[activity] = 1.0
        for arc in range(network.activities[activity]["first_arc"], network.activities[activity + 1]["first_arc"]):
            easel.weights[network.arcs[arc]["source"]] = _INNER_WEIGHT
    current, usual, price = (0.0, 0.0, 0.0), 0.0, 0.0
    for trial in range(sweep.trials + 1):
        if trial:
            _change(network, desk, window, price == 0)
        synchronise(easel.fixed, desk.profile)
        generate(network, desk.profile, draft, first, first + len(window), True)
        if trial == 0:
            for activity in window:
                usual += (draft.finishes[activity] - sweep.targets[activity]) / len(window)
                price += sweep.price * easel.weights[activity]
        slip, lateness, delay = _score(network, draft, easel, sweep, window, usual)
        if price:
            _sort_by_start(network, draft, window)
            delay += price * count_changes(network, easel.tally, window, draft.modes)
        allowance = sweep.heat * uniform(desk.chance) * (1 - trial / sweep.trials)
        if trial == 0 or (slip, lateness, delay - allowance) <= current:
            current = slip, lateness, delay
            _sort_by_start(network, draft, window)
            for place, activity in enumerate(window):
                easel.kept.order[place], easel.kept.modes[place] = activity, draft.modes[activity]
        else:
            for place in range(len(window)):
                window[place] = easel.kept.order[place]
                draft.modes[window[place]] = easel.kept.modes[place]
        if desk.signal[0] == STOP:
            return


@step
def _score(network: Network, draft: Draft, easel: Easel, sweep: Sweep, window: Integers, usual: float) -> Score:
    """Slip, lateness, and a convex sum of delays, in which those furthest behind their targets weigh most."""
    slip = lateness = delay = 0.0
    for activity in window:
        goal = network.goals[activity]
        slip += max(0, draft.starts[activity] - goal["pin"])
        lateness += max(0, draft.finishes[activity] - goal["due"])
        behind = max(0.0, 1 + (draft.finishes[activity] - sweep.targets[activity] - usual) / (4 * sweep.scale))
        delay += (behind * behind) * (behind * behind) * sweep.scale * easel.weights[activity]
    return slip, lateness, delay


@step
def _change(network: Network, desk: Desk, window: Integers, is_bold: bool) -> None:
    """Move an activity past a rival for one of its resources, perhaps in another mode."""
    draft, chance = desk.draft, desk.chance
    for _ in range(_TRIES_FOR_A_CHANGE):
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
    if is_bold or below(chance, 4) == 0:
        draft.modes[rival] = ANY_MODE
    if is_bold and below(chance, 4) == 0:
        for neighbour in window[min(origin, destination) :]:
            draft.modes[neighbour] = ANY_MODE
    draft.modes[activity] = mode


@step
def _rival(network: Network, draft: Draft, chance: Chance, window: Integers, origin: int, mode: int) -> int:
    """The place of a near neighbour, on either side, that holds one of the mode's resources; else `origin`."""
    first_use = network.modes[mode]["first_use"]
    uses = network.modes[mode + 1]["first_use"] - first_use
    if uses == 0:
        return origin
    resource = network.uses[first_use + below(chance, uses)]["resource"]
    heading = 2 * below(chance, 2) - 1
    found, place = origin, origin + heading
    while 0 <= place < len(window):
        if holds(network, draft.modes[window[place]], resource):
            found = place
            if below(chance, 3):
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
