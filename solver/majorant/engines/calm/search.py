"""The compiled search: one walker comes back from the better solution, another sets out from the published one."""

from functools import cache, partial

import numpy as np

from majorant.engines.calm.distance import Published
from majorant.engines.calm.walk import STANDING, Aim, Walk, go
from majorant.engines.chance import Chance, seeded
from majorant.engines.effort import Effort
from majorant.engines.instance import Cost, Instance, Mode, Solution, Supply
from majorant.engines.lists.generator import Draft, new_draft
from majorant.engines.lists.grid import NO_GRID
from majorant.engines.lists.network import Network, build_network
from majorant.engines.lists.orders import new_sorter
from majorant.engines.lists.passes import GO, arrange, new_desk
from majorant.engines.lists.rounds import Rounds
from majorant.engines.lists.tally import new_tally
from majorant.engines.lists.working_time import Integers

# By whether a walker is outbound: the first price of the excess, and the steps that it may spend short of the target.
_FIRST_PRICE = {False: 300.0, True: 0.5}
_MOST_ASTRAY = {False: 300, True: 3000}
_STRIDE = 100  # steps between looks at whether a walker has strayed
_PATIENCE, _PATIENCE_PER_CHANGE = 3000, 600  # steps without getting nearer, after which the search ends


def nearest(home: Published, better: Solution, effort: Effort) -> Solution:
    warm_up()
    with Rounds(effort) as rounds:
        walkers = rounds.prepare(partial(_walkers, home, better, effort.seed, max(2, rounds.islands), rounds.signal))
        if not walkers:
            return better
        leader = walkers[0]
        first = distance = leader.distance
        gained_at = 0
        while distance > home.least_change and not rounds.is_over:
            patience = _PATIENCE + _PATIENCE_PER_CHANGE * distance
            if rounds.iterations - gained_at > patience:
                break
            due = sorted(walkers, key=lambda walker: walker.steps)[: rounds.islands]  # on one thread they take turns
            rounds.play([partial(walker.advance, min(rounds.quota, patience // 8)) for walker in due])
            rounds.iterations = sum(walker.steps for walker in walkers)
            leader = min(walkers, key=lambda walker: walker.distance)
            if leader.distance < distance:
                distance, gained_at = leader.distance, rounds.iterations
            for walker in walkers:
                walker.learn_from(leader)
        return leader.solution() if distance < first else better


@cache
def warm_up() -> None:
    instance = Instance([(Mode(1, 0, ((0, 1),)),)] * 2, [], [Supply()], [0, 1])
    home = Published(instance, Solution([0, 1], [0, 0], Cost(0, 0, 3)))
    _walkers(home, Solution([1, 0], [0, 0], Cost(0, 0, 2)), 0, 1, np.full(1, GO))[0].advance(1)


def _walkers(home: Published, better: Solution, seed: int, count: int, signal: Integers) -> list["_Walker"]:
    network = build_network(home.instance)
    drafts = _draft(network, home.solution), _draft(network, better)
    duration = max(1.0, float(network.modes["duration"][:-1].mean()))
    aim = Aim(*drafts, np.array(better.cost, np.int64), duration, home.least_change)
    distance = home.distance(better)
    return [_Walker(network, aim, distance, seeded(seed, index), signal, index % 2 == 1) for index in range(count)]


def _draft(network: Network, solution: Solution) -> Draft:
    draft, sorter = new_draft(len(solution.starts)), new_sorter(len(solution.starts))
    draft.starts[:] = sorter.keys[:] = solution.starts
    draft.modes[:] = network.activities["first_mode"][:-1] + solution.modes
    arrange(network, draft.order, sorter)
    return draft


class _Walker:
    def __init__(
        self, network: Network, aim: Aim, distance: int, chance: Chance, signal: Integers, is_outbound: bool
    ) -> None:
        self.network, self.aim, self.is_outbound = network, aim, is_outbound
        self.desk = new_desk(network, NO_GRID, chance, signal)
        count, most_changes = len(network.goals), len(network.goals) + len(network.uses)
        self.walk = Walk(
            current=new_draft(count),
            cost=aim.target.copy(),
            spots=np.zeros(most_changes, np.int64),
            best=Draft(*map(np.copy, aim.better)),
            best_cost=aim.target.copy(),
            standing=np.zeros(1, STANDING),
            tally=new_tally(network, aim.published.starts, aim.published.modes),
        )
        self.standing = self.walk.standing[0]
        self.standing["best_distance"] = distance
        self.steps = 0
        self._set_out()

    @property
    def distance(self) -> int:
        return int(self.standing["best_distance"])

    def solution(self) -> Solution:
        modes = self.walk.best.modes - self.network.activities["first_mode"][:-1]
        return Solution(self.walk.best.starts.tolist(), modes.tolist(), Cost(*self.walk.best_cost.tolist()))

    def advance(self, quota: int) -> None:
        until = self.steps + quota
        while self.steps < until and (
            steps := go(self.network, self.aim, self.walk, self.desk, min(_STRIDE, until - self.steps))
        ):
            self.steps += steps
            if self.standing["astray"] > _MOST_ASTRAY[self.is_outbound]:
                self._set_out()

    def learn_from(self, leader: "_Walker") -> None:
        if leader.distance < self.distance:
            for own, theirs in zip(self.walk.best, leader.walk.best, strict=True):
                own[:] = theirs
            self.walk.best_cost[:], self.standing["best_distance"] = leader.walk.best_cost, leader.distance
            if not self.is_outbound:
                self._set_out()

    def _set_out(self) -> None:
        origin = self.aim.published if self.is_outbound else self.walk.best
        self.walk.current.order[:], self.walk.current.modes[:] = origin.order, origin.modes
        self.standing["is_new"], self.standing["astray"] = True, 0
        self.standing["price"] = _FIRST_PRICE[self.is_outbound]
