"""Forward and backward passes of the generator over a whole plan (Li and Willis; Valls, Ballestín and Quintanilla).

A backward pass packs a schedule against its finish, and so shows what is urgent. The forward pass that follows
takes the activities in that order, and often finishes sooner.
"""

from typing import NamedTuple

import numpy as np

from majorant.engines.chance import Chance
from majorant.engines.instance import FOREVER
from majorant.engines.jit import kernel, step
from majorant.engines.lists.generator import Draft, generate, new_draft
from majorant.engines.lists.grid import Grid, generate_on_grid
from majorant.engines.lists.network import Network
from majorant.engines.lists.orders import Sorter, new_sorter, sort_by_keys
from majorant.engines.lists.profiles import Profile, clear, new_profile
from majorant.engines.lists.working_time import Integers

FORWARD, BACKWARD = 0, 1
GO, PAUSE, STOP = range(3)
_PLACED_BETWEEN_CHECKS = 2048


class Desk(NamedTuple):
    """All that one thread writes to while it makes a schedule."""

    draft: Draft
    profile: Profile
    grid: Grid
    sorter: Sorter
    cost: Integers
    latest_starts: Integers  # from the last backward pass
    chance: Chance
    signal: Integers  # shared; set by the caller's thread: `PAUSE` after this schedule, or `STOP` within it


def new_desk(network: Network, grid: Grid, chance: Chance, signal: Integers) -> Desk:
    count = len(network.goals)
    own_grid = grid._replace(free=grid.free.copy())
    cost, latest_starts = np.zeros(3, np.int64), np.zeros(count, np.int64)
    return Desk(
        new_draft(count), new_profile(network), own_grid, new_sorter(count), cost, latest_starts, chance, signal
    )


@step
def make_pass(network: Network, desk: Desk, direction: int) -> bool:
    """Schedule the whole draft. False if it was stopped on the way."""
    count = len(desk.draft.order)
    if len(desk.grid.free):
        generate_on_grid(network, desk.grid, desk.profile.cursors, desk.draft, direction == FORWARD)
        return True
    clear(network, desk.profile)
    for first in range(0, count, _PLACED_BETWEEN_CHECKS):
        if desk.signal[0] == STOP:
            return False
        generate(network, desk.profile, desk.draft, first, min(first + _PLACED_BETWEEN_CHECKS, count), True)
    return True


@step
def set_deadlines(
    network: Network, floors: Integers, starts: Integers, finishes: Integers, finish: int, pull: float
) -> None:
    """Floors for a backward pass from a schedule. `pull`, from 0 to 1, is how much of each delay to win back."""
    for activity in range(len(floors)):
        goal = network.goals[activity]
        deadline = finish - goal["tail"]
        wanted = goal["due"]
        if goal["pin"] < FOREVER:
            wanted = min(wanted, goal["pin"] + finishes[activity] - starts[activity])
        if wanted < deadline:
            deadline = min(deadline, wanted + int(max(0, finishes[activity] - wanted) * (1 - pull)))
        floors[activity] = -max(deadline, 0)


def lay_out(network: Network, desk: Desk, keys: Integers, modes: Integers | int) -> None:
    """Make the desk's draft ready for a forward pass in order of `keys`."""
    desk.draft.order[:], desk.draft.modes[:], desk.draft.floors[:] = np.arange(len(keys)), modes, 0
    desk.sorter.keys[:] = keys
    arrange(network, desk.draft.order, desk.sorter)


@kernel
def arrange(network: Network, order: Integers, sorter: Sorter) -> None:
    sort_by_keys(network, order, sorter)
