"""Forward and backward passes of the generator over a whole plan (Li and Willis; Valls, Ballestín and Quintanilla).

A backward pass packs a schedule against its finish, and so shows what is urgent. The forward pass that follows
takes the activities in that order, and often finishes sooner.
"""

from typing import NamedTuple

import numpy as np

from majorant.engines.jit import kernel, step
from majorant.engines.lists.candidate import Candidate, new_candidate
from majorant.engines.lists.generator import generate
from majorant.engines.lists.grid import Grid, generate_on_grid
from majorant.engines.lists.network import Network
from majorant.engines.lists.orders import Sorter, new_sorter, sort_by_keys
from majorant.engines.lists.profiles import Profile, clear, new_profile
from majorant.engines.lists.working_time import Integers
from majorant.engines.randomness import RandomState
from majorant.model.timeline import FOREVER
from majorant.problem.instance import Cost

FORWARD, BACKWARD = 0, 1
GO, PAUSE, STOP = range(3)
_PLACED_BETWEEN_CHECKS = 2048


class Workspace(NamedTuple):
    """All that one thread writes to while it makes a schedule."""

    candidate: Candidate
    profile: Profile
    grid: Grid
    sorter: Sorter
    cost: Integers
    latest_starts: Integers  # from the last backward pass
    rng: RandomState
    signal: Integers  # shared; set by the caller's thread: `PAUSE` after this schedule, or `STOP` within it


def new_workspace(network: Network, grid: Grid, rng: RandomState, signal: Integers) -> Workspace:
    count = len(network.goals)
    own_grid = grid._replace(free=grid.free.copy())
    cost, latest_starts = np.zeros(len(Cost._fields), np.int64), np.zeros(count, np.int64)
    return Workspace(
        new_candidate(count), new_profile(network), own_grid, new_sorter(count), cost, latest_starts, rng, signal
    )


@step
def make_pass(network: Network, workspace: Workspace, direction: int) -> bool:
    """Schedule the whole candidate. False if it was stopped on the way."""
    count = len(workspace.candidate.order)
    if len(workspace.grid.free):
        generate_on_grid(network, workspace.grid, workspace.profile.cursors, workspace.candidate, direction == FORWARD)
        return True
    clear(network, workspace.profile)
    for first in range(0, count, _PLACED_BETWEEN_CHECKS):
        if workspace.signal[0] == STOP:
            return False
        stop = min(first + _PLACED_BETWEEN_CHECKS, count)
        generate(network, workspace.profile, workspace.candidate, first, stop, True, False)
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


def lay_out(network: Network, workspace: Workspace, keys: Integers, modes: Integers | int) -> None:
    """Make the workspace's candidate ready for a forward pass in order of `keys`."""
    workspace.candidate.order[:], workspace.candidate.modes[:], workspace.candidate.floors[:] = (
        np.arange(len(keys)),
        modes,
        0,
    )
    workspace.sorter.keys[:] = keys
    arrange(network, workspace.candidate.order, workspace.sorter)


@kernel
def arrange(network: Network, order: Integers, sorter: Sorter) -> None:
    sort_by_keys(network, order, sorter)
