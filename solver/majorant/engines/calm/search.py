"""The compiled search: one walker comes back from the better solution, another sets out from the published one."""

from functools import cache, partial

import numpy as np

from majorant.engines.calm.distance import PublishedOrders
from majorant.engines.calm.walk import WALK_STATE, Target, Walk, go
from majorant.engines.effort import Effort
from majorant.engines.lists.candidate import Candidate, new_candidate
from majorant.engines.lists.change_counter import new_counter
from majorant.engines.lists.grid import NO_GRID
from majorant.engines.lists.network import Network, build_network
from majorant.engines.lists.orders import new_sorter
from majorant.engines.lists.passes import GO, arrange, new_workspace
from majorant.engines.lists.rounds import Rounds
from majorant.engines.lists.working_time import Integers
from majorant.engines.randomness import RandomState, seeded
from majorant.engines.warm_up import one_contour
from majorant.problem.instance import Cost, Solution

# By whether a walker is outbound: the first price of the excess, and the steps that it may spend short of the target.
_FIRST_PRICE = {False: 300.0, True: 0.5}
_MOST_STEPS_OFF_TARGET = {False: 300, True: 3000}
_STRIDE = 100  # steps between looks at whether a walker has strayed
_PATIENCE, _PATIENCE_PER_CHANGE = 3000, 600  # steps without getting nearer, after which the search ends


def nearest(published_orders: PublishedOrders, better: Solution, effort: Effort) -> Solution:
    warm_up()
    with Rounds(effort) as rounds:
        walkers = rounds.prepare(
            partial(_walkers, published_orders, better, effort.seed, max(2, rounds.islands), rounds.signal)
        )
        if not walkers:
            return better
        leader = walkers[0]
        first = distance = leader.distance
        gained_at = 0
        while distance > published_orders.least_change and not rounds.is_over:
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
    instance = one_contour([0, 1])
    published_orders = PublishedOrders(instance, Solution([0, 1], [0, 0], Cost(finish=3)))
    _walkers(published_orders, Solution([1, 0], [0, 0], Cost(finish=2)), 0, 1, np.full(1, GO))[0].advance(1)


def _walkers(
    published_orders: PublishedOrders, better: Solution, seed: int, count: int, signal: Integers
) -> list["_Walker"]:
    network = build_network(published_orders.instance)
    drafts = _candidate(network, published_orders.solution), _candidate(network, better)
    duration = max(1.0, float(network.modes["duration"][:-1].mean()))
    aim = Target(*drafts, np.array(better.cost, np.int64), duration, published_orders.least_change)
    distance = published_orders.distance(better)
    return [_Walker(network, aim, distance, seeded(seed, index), signal, index % 2 == 1) for index in range(count)]


def _candidate(network: Network, solution: Solution) -> Candidate:
    candidate, sorter = new_candidate(len(solution.starts)), new_sorter(len(solution.starts))
    candidate.starts[:] = sorter.keys[:] = solution.starts
    candidate.modes[:] = network.activities["first_mode"][:-1] + solution.modes
    arrange(network, candidate.order, sorter)
    return candidate


class _Walker:
    def __init__(
        self, network: Network, aim: Target, distance: int, rng: RandomState, signal: Integers, is_outbound: bool
    ) -> None:
        self.network, self.aim, self.is_outbound = network, aim, is_outbound
        self.workspace = new_workspace(network, NO_GRID, rng, signal)
        count, most_changes = len(network.goals), len(network.goals) + len(network.uses)
        self.walk = Walk(
            current=new_candidate(count),
            cost=aim.target.copy(),
            spots=np.zeros(most_changes, np.int64),
            best=Candidate(*map(np.copy, aim.better)),
            best_cost=aim.target.copy(),
            state=np.zeros(1, WALK_STATE),
            counter=new_counter(network, aim.published.starts, aim.published.modes),
        )
        self.state = self.walk.state[0]
        self.state["best_distance"] = distance
        self.steps = 0
        self._set_out()

    @property
    def distance(self) -> int:
        return int(self.state["best_distance"])

    def solution(self) -> Solution:
        modes = self.walk.best.modes - self.network.activities["first_mode"][:-1]
        return Solution(self.walk.best.starts.tolist(), modes.tolist(), Cost(*self.walk.best_cost.tolist()))

    def advance(self, quota: int) -> None:
        until = self.steps + quota
        while self.steps < until and (
            steps := go(self.network, self.aim, self.walk, self.workspace, min(_STRIDE, until - self.steps))
        ):
            self.steps += steps
            if self.state["steps_off_target"] > _MOST_STEPS_OFF_TARGET[self.is_outbound]:
                self._set_out()

    def learn_from(self, leader: "_Walker") -> None:
        if leader.distance < self.distance:
            for own, theirs in zip(self.walk.best, leader.walk.best, strict=True):
                own[:] = theirs
            self.walk.best_cost[:], self.state["best_distance"] = leader.walk.best_cost, leader.distance
            if not self.is_outbound:
                self._set_out()

    def _set_out(self) -> None:
        origin = self.aim.published if self.is_outbound else self.walk.best
        self.walk.current.order[:], self.walk.current.modes[:] = origin.order, origin.modes
        self.state["is_new"], self.state["steps_off_target"] = True, 0
        self.state["price"] = _FIRST_PRICE[self.is_outbound]
