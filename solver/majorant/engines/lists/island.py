"""One thread's share of the search: a population, and what to do with it as the budget is spent."""

from typing import NamedTuple

import numpy as np

from majorant.engines.chance import Chance, seeded
from majorant.engines.instance import Cost, Instance, Solution
from majorant.engines.lists.breeding import Breeding, Networks, breed
from majorant.engines.lists.generator import ANY_MODE
from majorant.engines.lists.grid import NO_GRID, Grid, new_grid
from majorant.engines.lists.network import build_network, mirror
from majorant.engines.lists.passes import FORWARD, arrange, new_desk
from majorant.engines.lists.population import Population, new_population
from majorant.engines.lists.working_time import Integers

TUNE = dict(crossing=0.75, mutating=0.6, backward=0.4, spacing=0.8, per=6.0, noise=15.0, most=200)


class Setting(NamedTuple):
    """What all the islands of one search share."""

    networks: Networks
    grid: Grid
    urgency: Integers
    starts: Integers  # of the solution to start from
    modes: Integers
    duration: float  # an activity's, on average
    lower_bound: int
    signal: Integers


def prepare(instance: Instance, start: Solution, lower_bound: int, signal: Integers) -> Setting:
    forward = build_network(instance)
    networks = forward, mirror(forward)
    duration = max(1.0, float(forward.modes["duration"][:-1].mean()))
    no_urgency = np.zeros(len(instance.modes), np.int64)
    starts, modes = np.array(start.starts, np.int64), forward.activities["first_mode"][:-1] + start.modes
    grid = new_grid(instance, start.cost.finish)
    setting = Setting(networks, grid, no_urgency, starts, modes, duration, lower_bound, signal)
    return setting._replace(urgency=_latest_starts(setting, start.cost.finish))


def _latest_starts(setting: Setting, finish: int) -> Integers:
    """By the links and calendars alone."""
    unlimited = []
    for network in setting.networks:
        modes = network.modes.copy()
        modes["first_use"] = 0
        unlimited.append(network._replace(modes=modes, floor=finish))
    island = Island(setting._replace(networks=(unlimited[0], unlimited[1]), grid=NO_GRID), seeded(0))
    island.offer(setting.urgency, ANY_MODE)
    return island.desk.latest_starts


class Island:
    def __init__(self, setting: Setting, chance: Chance) -> None:
        self.setting = setting
        self.count = len(setting.urgency)
        self.desk = new_desk(setting.networks[FORWARD], setting.grid, chance, setting.signal)
        self.population = new_population(1, self.count)
        self.made = 0

    @property
    def champion(self) -> int:
        return int(np.lexsort(self.population.costs.T[::-1])[0])

    @property
    def cost(self) -> Cost:
        return Cost(*self.population.costs[self.champion].tolist())

    def solution(self) -> Solution:
        modes = self.population.modes[self.champion] - self.setting.networks[FORWARD].activities["first_mode"][:-1]
        return Solution(self.population.starts[self.champion].tolist(), modes.tolist(), self.cost)

    def learn_from(self, leader: "Island", spent: float) -> None:
        """Take over a better island's champion. A population first gets most of its time to go its own way."""
        if leader.cost < self.cost and (len(self.population.costs) == 1 or spent > 0.8):
            member, champion = self.champion, leader.champion
            for own, theirs in zip(self.population, leader.population, strict=True):
                own[member] = theirs[champion]

    def offer(self, keys: Integers, modes: Integers | int) -> None:
        """Schedule the activities in order of their keys, and keep the result if it is good enough."""
        draft = self.desk.draft
        draft.order[:], draft.modes[:], draft.floors[:] = np.arange(self.count), modes, 0
        self.desk.sorter.keys[:] = keys
        arrange(self.setting.networks[FORWARD], draft.order, self.desk.sorter)
        self._breed(0, 0.0)

    def advance(self, quota: int, spent: float, budget: float) -> None:
        """Make `quota` schedules, when the share `spent` of a budget of so many has gone."""
        if not self.made:
            self.offer(self.setting.starts, self.setting.modes)
            self.offer(self.setting.urgency, ANY_MODE)
        if spent >= 0.02 and len(self.population.costs) == 1:
            self._grow(int(min(TUNE["most"], budget / (TUNE["per"] * self.count))))
        self._breed(quota, TUNE["spacing"] * self.count * self.setting.duration * (1 - spent))

    def _grow(self, size: int) -> None:
        if size > 1:
            vacancies = new_population(size - 1, self.count)
            self.population = Population(*map(np.concatenate, zip(self.population, vacancies, strict=True)))

    def _breed(self, quota: int, spacing: float) -> None:
        setting = self.setting
        breeding = Breeding(
            setting.urgency,
            int(TUNE["noise"] * setting.duration),
            spacing,
            setting.lower_bound,
            TUNE["crossing"],
            TUNE["mutating"],
            TUNE["backward"],
        )
        self.made += breed(setting.networks, self.population, self.desk, breeding, quota)
