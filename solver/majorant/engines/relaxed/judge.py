"""What a schedule of the relaxation really costs."""

import numpy as np

from majorant.engines.lists.breeding import Networks, Parameters, breed
from majorant.engines.lists.grid import NO_GRID
from majorant.engines.lists.passes import FORWARD, GO, lay_out, new_workspace
from majorant.engines.lists.population import new_population
from majorant.engines.lists.working_time import END_OF_TIME, Integers
from majorant.engines.randomness import seeded
from majorant.problem.instance import Cost, Solution


class Judge:
    """For one thread."""

    def __init__(self, networks: Networks) -> None:
        self._networks = networks
        self._workspace = new_workspace(networks[FORWARD], NO_GRID, seeded(0), np.full(1, GO))
        self._best = new_population(1, len(networks[FORWARD].goals))
        self._first_modes = networks[FORWARD].activities["first_mode"][:-1]

    def solution(self, starts: Integers, modes: Integers) -> Solution:
        """The activities in order of these starts, under every rule. `modes` count from each activity's first."""
        best = self._best
        best.costs[:] = END_OF_TIME
        lay_out(self._networks[FORWARD], self._workspace, starts, self._first_modes + modes)
        breed(self._networks, best, self._workspace, Parameters(self._workspace.latest_starts), 0)
        chosen = best.modes[0] - self._first_modes
        return Solution(best.starts[0].tolist(), chosen.tolist(), Cost(*best.costs[0].tolist()))
