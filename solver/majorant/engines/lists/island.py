"""One thread's share of the search: a population, and what to do with it as the budget is spent."""

import numpy as np

from majorant.engines.lists.breeding import Parameters, breed
from majorant.engines.lists.candidate import ANY_MODE
from majorant.engines.lists.passes import FORWARD, GO, lay_out, new_workspace
from majorant.engines.lists.population import Population, new_population
from majorant.engines.lists.shared_data import SharedData
from majorant.engines.lists.sweeper import USEFUL_EFFORT, Sweeper, SweepPart, window_for
from majorant.engines.lists.working_time import Integers
from majorant.engines.randomness import seeded
from majorant.problem.instance import Cost, Solution

_LARGEST_POPULATION = 300
_SCHEDULES_PER_MEMBER_AND_ACTIVITY = 6
_CROSSING = 0.75
_SPACING, _NOISE = 0.8, 15  # for each activity, in average durations
_SWEEP_SHARE = 0.2  # of the budget that is left
_POLISH_SHARE = 0.1  # of a sweep's effort, and as much again for each sweep in a row that has failed
_MOST_STRETCH = 0.4  # of its float, by which an activity is put off so that others enter the window first

# Shares of the budget spent.
_GROW_AT = 0.02  # until then the start is improved alone, and the speed is measured
_LATE_SWEEPS_AT = 0.5
_MINGLE_AT = 0.8
_LAST_POLISH_AT = 0.95


class Island:
    """A short plan is left to a population. A long one has a single schedule, swept and polished by turns."""

    def __init__(self, shared: SharedData, seed: int, stream: int) -> None:
        self.shared, self.count = shared, len(shared.starts)
        rng = seeded(seed, stream)
        self.workspace = new_workspace(shared.networks[FORWARD], shared.grid, rng, shared.signal)
        self.population = new_population(1, self.count)
        self.sweeper = Sweeper(shared, rng) if window_for(shared) else None
        self.made = 0.0  # schedules
        self._polish_until = 0.0
        self._effort = self._sweep_began = 0.0
        self._failures = 0

    @property
    def best_member(self) -> int:
        return int(np.lexsort(self.population.costs.T[::-1])[0])

    @property
    def cost(self) -> Cost:
        return Cost(*self.population.costs[self.best_member].tolist())

    def solution(self) -> Solution:
        modes = self.population.modes[self.best_member] - self.shared.networks[FORWARD].activities["first_mode"][:-1]
        return Solution(self.population.starts[self.best_member].tolist(), modes.tolist(), self.cost)

    def learn_from(self, leader: "Island", spent: float) -> None:
        """Take over a better island's best schedule. A population first gets most of its time to go its own way."""
        if leader.cost < self.cost and (len(self.population.costs) == 1 or spent > _MINGLE_AT):
            member, best_member = self.best_member, leader.best_member
            for own, theirs in zip(self.population, leader.population, strict=True):
                own[member] = theirs[best_member]

    def advance(self, quota: int, spent: float, budget: float) -> None:
        """Make about `quota` schedules, when the share `spent` of a budget of so many has gone."""
        until = self.made + quota
        if not self.made:
            self._offer(self.shared.starts, self.shared.modes)
            self._offer(self.shared.urgency, ANY_MODE)
        if self.sweeper:
            self._sweep_and_polish(self.sweeper, until, spent, budget * (1 - spent))
        elif not self._is_at_bound:
            if spent >= _GROW_AT and len(self.population.costs) == 1:
                self._grow(min(_LARGEST_POPULATION, int(budget / _SCHEDULES_PER_MEMBER_AND_ACTIVITY / self.count)))
            self._breed(quota, _SPACING * self.count * self.shared.duration * (1 - spent))

    @property
    def _is_at_bound(self) -> bool:
        return self.cost <= Cost(finish=self.shared.lower_bound)

    def _sweep_and_polish(self, sweeper: Sweeper, until: float, spent: float, left: float) -> None:
        while self.made < until and self.shared.signal[0] == GO and not self._is_at_bound:
            if sweeper.is_under_way:
                self._sweep(sweeper, until - self.made)
            elif self.made < self._polish_until:
                self._breed(1 + int(min(until, self._polish_until) - self.made))
            elif not spent or not left or spent > _LAST_POLISH_AT:
                self._breed(1 + int(until - self.made))
            else:
                self._begin_sweep(sweeper, spent, left)

    def _begin_sweep(self, sweeper: Sweeper, spent: float, left: float) -> None:
        """Sweeps start small, to have something to show soon, and late ones leave the start of the plan alone.

        Where sweeps keep failing, up to half become patches of a window or two, which upset the rest less.
        """
        random, count = sweeper.random.random, self.count
        starts, modes, floats = self.population.starts[0], self.population.modes[0], self.population.floats[0]
        self._effort = min(max(USEFUL_EFFORT, min(4 * self._effort, _SWEEP_SHARE * left)), 0.8 * left)
        first = int((count - sweeper.window) * min(1.0, 4 * max(0.0, spent - _LATE_SWEEPS_AT)) * random())
        positions, effort = range(first, count), self._effort
        if random() < self._failures / (2 * self._failures + 4):
            first = int((count - sweeper.window) * random())
            positions = range(first, first + 1 + int(sweeper.window * random()))
            effort *= len(positions) / count
        keys = starts + (_MOST_STRETCH * random() * (len(positions) == count) * floats).astype(np.int64)
        sweeper.begin(keys, modes, starts + floats, [SweepPart(positions, effort)])
        self._sweep_began = self.made

    def _sweep(self, sweeper: Sweeper, quota: float) -> None:
        self.made += sweeper.carry_on(quota)
        if not sweeper.is_under_way:
            before = self.cost
            sweeper.adjust_targets(before)
            self._offer(sweeper.candidate.starts, sweeper.candidate.modes)
            self._failures = 0 if self.cost < before else self._failures + 1
            polish_share = min(1.0, _POLISH_SHARE * (1 + self._failures))
            self._polish_until = self.made + polish_share * (self.made - self._sweep_began)

    def _offer(self, keys: Integers, modes: Integers | int) -> None:
        """Schedule the activities in order of their keys, and keep the result if it is good enough."""
        lay_out(self.shared.networks[FORWARD], self.workspace, keys, modes)
        self._breed(0)

    def _grow(self, size: int) -> None:
        if size > 1:
            vacancies = new_population(size - 1, self.count)
            self.population = Population(*map(np.concatenate, zip(self.population, vacancies, strict=True)))

    def _breed(self, quota: int, spacing: float = 0.0) -> None:
        shared = self.shared
        parameters = Parameters(shared.urgency, int(_NOISE * shared.duration), spacing, shared.lower_bound, _CROSSING)
        self.made += breed(shared.networks, self.population, self.workspace, parameters, quota)
