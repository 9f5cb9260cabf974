"""A rolling horizon for long plans, where a change to the whole order is costly to judge and mostly noise.

A window slides over the order. Its activities are rearranged, against a copy of the resources as all before it
have left them, so as to run ahead of their targets. Then the first few are fixed, and the window moves on.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from majorant.engines.jit import kernel, step
from majorant.engines.lists.candidate import ANY_MODE, Candidate, new_candidate
from majorant.engines.lists.change_counter import ChangeCounter, count_changes
from majorant.engines.lists.costs import assess, count_shortages, slip_of
from majorant.engines.lists.critical import holds
from majorant.engines.lists.generator import generate
from majorant.engines.lists.network import Network
from majorant.engines.lists.orders import move
from majorant.engines.lists.passes import GO, STOP, Workspace
from majorant.engines.lists.profiles import Profile, clear, new_profile, synchronise
from majorant.engines.lists.working_time import Integers
from majorant.engines.randomness import RandomState, below, uniform

Score = tuple[float, float, float]

_INNER_WEIGHT = 0.2  # of an activity that has a successor in the window: what counts is how the window ends
_TRIES_FOR_A_CHANGE = 8
_SHORTAGE = 1e15  # as slip: more than any that there can be


class Sweep(NamedTuple):
    targets: Integers  # by activity: a finish to compare with, up to a constant
    first: int  # the positions that windows may begin at; the rest of the order stays as it is
    stop: int
    window: int
    stride: int
    trials: int  # for each window
    scale: float  # being this much further behind its target than the rest about doubles an activity's weight
    heat: float  # the most delay that a change may add, in a window's first trials
    price: float  # of a change from the counter's solution, in ticks for the whole plan


class SweepBuffers(NamedTuple):
    """What a sweep needs beside the workspace."""

    fixed: Profile  # holds all that is before the window
    kept: Candidate  # the window as it stood before a trial, by position in it
    weights: NDArray[np.float64]
    counter: ChangeCounter


def new_buffers(network: Network, window: int, counter: ChangeCounter) -> SweepBuffers:
    return SweepBuffers(new_profile(network), new_candidate(window), np.zeros(len(network.goals)), counter)


@kernel
def slide(
    network: Network, workspace: Workspace, buffers: SweepBuffers, sweep: Sweep, position: int, until: int
) -> int:
    """Sweep the workspace's candidate from `position` to about `until`, or a signal, and return where it got.

    At the end of the order, the workspace holds a whole schedule and its cost.
    """
    if position == 0:
        clear(network, buffers.fixed)
        clear(network, workspace.profile)
    while position < until and workspace.signal[0] == GO:
        if sweep.first <= position < sweep.stop:
            _rearrange(network, workspace, buffers, sweep, position)
        stride = min(sweep.stride, len(workspace.candidate.order) - position)
        synchronise(buffers.fixed, workspace.profile)
        generate(network, workspace.profile, workspace.candidate, position, position + stride, True, False)
        synchronise(workspace.profile, buffers.fixed)
        position += stride
    if position == len(workspace.candidate.order):
        assess(network, workspace.profile, workspace.candidate, workspace.cost)
    return position


@step
def _rearrange(network: Network, workspace: Workspace, buffers: SweepBuffers, sweep: Sweep, first: int) -> None:
    """Threshold accepting. Trial 0 scores the window as it is."""
    candidate, window = workspace.candidate, workspace.candidate.order[first : first + sweep.window]
    for activity in window:
        buffers.weights[activity] = 1.0
        for arc in range(network.activities[activity]["first_arc"], network.activities[activity + 1]["first_arc"]):
            buffers.weights[network.arcs[arc]["source"]] = _INNER_WEIGHT
    current, usual, price = (0.0, 0.0, 0.0), 0.0, 0.0
    for trial in range(sweep.trials + 1):
        if trial:
            _change(network, workspace, window, price == 0)
        synchronise(buffers.fixed, workspace.profile)
        generate(network, workspace.profile, candidate, first, first + len(window), True, True)
        if trial == 0:
            for activity in window:
                usual += (candidate.finishes[activity] - sweep.targets[activity]) / len(window)
                price += sweep.price * buffers.weights[activity]
        slip, lateness, delay = _score(network, workspace, buffers, sweep, window, usual)
        if price:
            _sort_by_start(network, candidate, window)
            delay += price * count_changes(network, buffers.counter, window, candidate.modes)
        allowance = sweep.heat * uniform(workspace.rng) * (1 - trial / sweep.trials)
        if trial == 0 or (slip, lateness, delay - allowance) <= current:
            current = slip, lateness, delay
            _sort_by_start(network, candidate, window)
            for place, activity in enumerate(window):
                buffers.kept.order[place], buffers.kept.modes[place] = activity, candidate.modes[activity]
        else:
            for place in range(len(window)):
                window[place] = buffers.kept.order[place]
                candidate.modes[window[place]] = buffers.kept.modes[place]
        if workspace.signal[0] == STOP:
            return


@step
def _score(
    network: Network, workspace: Workspace, buffers: SweepBuffers, sweep: Sweep, window: Integers, usual: float
) -> Score:
    """Slip, lateness, and a convex sum of delays, in which those furthest behind their targets weigh most."""
    candidate, lateness, delay = workspace.candidate, 0.0, 0.0
    slip = _SHORTAGE * count_shortages(network, workspace.profile)
    for activity in window:
        goal = network.goals[activity]
        slip += slip_of(network, workspace.profile.cursors, candidate, activity)
        lateness += max(0, candidate.finishes[activity] - goal["due"]) * float(goal["weight"])
        behind = max(0.0, 1 + (candidate.finishes[activity] - sweep.targets[activity] - usual) / (4 * sweep.scale))
        delay += (behind * behind) * (behind * behind) * sweep.scale * buffers.weights[activity]
    return slip, lateness, delay


@step
def _change(network: Network, workspace: Workspace, window: Integers, is_bold: bool) -> None:
    """Move an activity past a rival for one of its resources, perhaps in another mode."""
    candidate, rng = workspace.candidate, workspace.rng
    for _ in range(_TRIES_FOR_A_CHANGE):
        origin = below(rng, len(window))
        activity = window[origin]
        first_mode = network.activities[activity]["first_mode"]
        mode = first_mode + below(rng, network.activities[activity + 1]["first_mode"] - first_mode)
        destination = _rival(network, candidate, rng, window, origin, mode)
        if mode != candidate.modes[activity] or destination != origin:
            break
    rival = window[destination]
    if mode != candidate.modes[activity] and below(rng, 2):
        destination = origin
    move(network, window, workspace.sorter, origin, destination)
    if is_bold or below(rng, 4) == 0:
        candidate.modes[rival] = ANY_MODE
    if is_bold and below(rng, 4) == 0:
        for neighbour in window[min(origin, destination) :]:
            candidate.modes[neighbour] = ANY_MODE
    candidate.modes[activity] = mode


@step
def _rival(network: Network, candidate: Candidate, rng: RandomState, window: Integers, origin: int, mode: int) -> int:
    """The place of a near neighbour, on either side, that holds one of the mode's resources; else `origin`."""
    first_use = network.modes[mode]["first_use"]
    uses = network.modes[mode + 1]["first_use"] - first_use
    if uses == 0:
        return origin
    resource = network.uses[first_use + below(rng, uses)]["resource"]
    heading = 2 * below(rng, 2) - 1
    found, place = origin, origin + heading
    while 0 <= place < len(window):
        if holds(network, candidate.modes[window[place]], resource):
            found = place
            if below(rng, 3):
                break
        place += heading
    return found


@step
def _sort_by_start(network: Network, candidate: Candidate, window: Integers) -> None:
    for place in range(1, len(window)):
        activity = window[place]
        while place and candidate.starts[window[place - 1]] > candidate.starts[activity]:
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
