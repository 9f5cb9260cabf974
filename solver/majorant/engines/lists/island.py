"""One thread's share of the search: a population, and what to do with it as the budget is spent."""

from random import Random

import numpy as np

from majorant.engines.chance import seeded
from majorant.engines.instance import Cost, Solution
from majorant.engines.lists.breeding import Breeding, breed
from majorant.engines.lists.generator import ANY_MODE
from majorant.engines.lists.passes import FORWARD, GO, lay_out, new_desk
from majorant.engines.lists.population import Population, new_population
from majorant.engines.lists.setting import Setting
from majorant.engines.lists.sweeper import Sweeper, window_for
from majorant.engines.lists.working_time import Integers

TUNE = dict(crossing=0.75, mutating=0.6, backward=0.4, spacing=0.8, per=6.0, noise=15.0, most=200, polish=0.1, tolerate=2.0)


class Island:
    """A short plan is left to a population. A long one has a single champion, swept and polished by turns."""

    def __init__(self, setting: Setting, seed: int, stream: int) -> None:
        self.setting, self.count = setting, len(setting.starts)
        chance = seeded(seed, stream)
        self.desk = new_desk(setting.networks[FORWARD], setting.grid, chance, setting.signal)
        self.population = new_population(1, self.count)
        self.sweeper = Sweeper(setting, chance, Random(int(chance[0]))) if window_for(setting) else None
        self.made = 0.0  # schedules
        self._polish_until = 0.0
        self._polish_share = TUNE["polish"]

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

    def advance(self, quota: int, spent: float, budget: float) -> None:
        """Make about `quota` schedules, when the share `spent` of a budget of so many has gone."""
        until = self.made + quota
        if not self.made:
            self._offer(self.setting.starts, self.setting.modes)
            self._offer(self.setting.urgency, ANY_MODE)
        if self.sweeper is None:
            if spent >= 0.02 and len(self.population.costs) == 1:
                self._grow(int(min(TUNE["most"], budget / (TUNE["per"] * self.count))))
            self._breed(quota, TUNE["spacing"] * self.count * self.setting.duration * (1 - spent))
            return
        while self.made < until and self.setting.signal[0] == GO and self.cost > (0, 0, self.setting.lower_bound):
            if self.sweeper.is_under_way:
                self._sweep(self.sweeper, until - self.made)
            elif self.made < self._polish_until:
                self._breed(1 + int(min(until, self._polish_until) - self.made))
            elif spent == 0 or spent > 0.95:
                self._breed(1 + int(until - self.made))
            else:
                population = self.population
                self.sweeper.begin(population.starts[0], population.modes[0], population.floats[0], spent, budget)

    def _sweep(self, sweeper: Sweeper, quota: float) -> None:
        """The more often sweeps fail, the more time goes to polishing."""
        self.made += sweeper.carry_on(quota)
        if not sweeper.is_under_way:
            before = self.cost
            self._offer(sweeper.draft.starts, sweeper.draft.modes)
            self._polish_share = TUNE["polish"] if self.cost < before else min(2.0, 1.2 * self._polish_share)
            self._polish_until = self.made + self._polish_share * sweeper.effort

    def _offer(self, keys: Integers, modes: Integers | int) -> None:
        """Schedule the activities in order of their keys, and keep the result if it is good enough."""
        lay_out(self.setting.networks[FORWARD], self.desk, keys, modes)
        self._breed(0)

    def _grow(self, size: int) -> None:
        if size > 1:
            vacancies = new_population(size - 1, self.count)
            self.population = Population(*map(np.concatenate, zip(self.population, vacancies, strict=True)))

    def _breed(self, quota: int, spacing: float = 0.0) -> None:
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
