"""A faster generator for short plans without calendars, choices or travel: one machine word for each tick.

The word has a field for each resource, holding what is free under a guard bit. Subtracting an activity's demands,
packed in the same way, clears a guard exactly where a resource falls short.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from majorant.engines.jit import step
from majorant.engines.lists.candidate import Candidate
from majorant.engines.lists.generator import link_bounds
from majorant.engines.lists.network import Network
from majorant.engines.lists.working_time import Integers
from majorant.problem.features import Feature, has_only
from majorant.problem.instance import Instance

_WORD_BITS = 63
_MOST_ACTIVITIES = 1000
_MOST_TICKS_PER_ACTIVITY = 64


class Grid(NamedTuple):
    free: Integers  # by tick; equal to `full` between uses
    demands: Integers  # by activity
    held: Integers  # by tick from time 0: the demands of fixed work
    full: int
    guards: int


NO_GRID = Grid(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, np.int64), 0, 0)


def new_grid(instance: Instance, finish: int) -> Grid:
    """Long enough for the generator's schedules and for one that ends by `finish`. `NO_GRID` where none suits."""
    supplies = instance.supplies
    ticks = _ticks_needed(instance, finish) if _suits(instance) else 0
    if not 0 < ticks <= _MOST_TICKS_PER_ACTIVITY * len(instance.modes):
        return NO_GRID
    offsets = [0, *accumulate(supply.capacity.bit_length() + 1 for supply in supplies)]
    guards = sum(1 << (offset - 1) for offset in offsets[1:])
    full = guards + sum(supply.capacity << offset for supply, offset in zip(supplies, offsets, strict=False))
    demands = [sum(amount << offsets[resource] for resource, amount in mode.uses) for (mode,) in instance.modes]
    held = np.zeros(_busy_until(instance), np.int64)
    for supply, offset in zip(supplies, offsets, strict=False):
        amounts = np.zeros_like(held)
        for until, amount in supply.busy:
            amounts[: max(until, 0)] += amount
        held += np.minimum(amounts, supply.capacity) << offset
    return Grid(np.full(ticks, full, np.int64), np.array(demands, np.int64), held, full, guards)


def _suits(instance: Instance) -> bool:
    return (
        len(instance.modes) <= _MOST_ACTIVITIES
        and has_only(instance, Feature.POOLS | Feature.DUE_DATES | Feature.PINS | Feature.PRIORITIES)
        and sum(supply.capacity.bit_length() + 1 for supply in instance.supplies) <= _WORD_BITS
    )


def _busy_until(instance: Instance) -> int:
    return max([0, *(until for supply in instance.supplies for until, _ in supply.busy)])


def _ticks_needed(instance: Instance, finish: int) -> int:
    in_series = sum(mode.duration for (mode,) in instance.modes) + sum(max(arc.lag, 0) for arc in instance.graph.arcs)
    release = max(_busy_until(instance), *(mode.release for (mode,) in instance.modes))
    return max(finish, release + in_series + max(instance.tails)) + in_series + 1


@step
def generate_on_grid(network: Network, grid: Grid, cursors: Integers, candidate: Candidate, forward: bool) -> None:
    free, origin, reach = grid.free, 0, 0
    if forward:
        reach = len(grid.held)
        for tick in range(reach):
            free[tick] -= grid.held[tick]
    else:
        for floor in candidate.floors:
            origin = min(origin, floor)

    for activity in candidate.order:
        least_start, least_finish = link_bounds(network, cursors, candidate, activity)
        duration, demand = network.modes[activity]["duration"], grid.demands[activity]
        tick = max(least_start, network.modes[activity]["release"], least_finish - duration) - origin
        end = tick + duration
        while tick < end:
            is_short = (free[np.uint64(tick)] - demand) & grid.guards != grid.guards
            tick += 1
            end = tick + duration if is_short else end
        for tick in range(end - duration, end):
            free[np.uint64(tick)] -= demand
        reach = max(reach, end)
        candidate.modes[activity] = activity
        candidate.starts[activity], candidate.finishes[activity] = origin + end - duration, origin + end

    for tick in range(reach):
        free[tick] = grid.full
