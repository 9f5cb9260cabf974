"""What to try next, and what to keep of each try.

A search opens with a short run from the schedule given, a dispatched schedule, a full run from the better, and a
dive at the bound. It then breeds a pool of schedules. On a plan that is too large for that within the budget, it
dispatches, dives, and patches the best schedule.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from majorant.engines.tabu.construction import DISPATCH_COST, dispatch_both_ways, dive
from majorant.engines.tabu.elite import Elite, blend
from majorant.engines.tabu.graph import Graph
from majorant.engines.tabu.walk import Limits
from majorant.engines.tabu.window_search import WindowSearch
from majorant.engines.tabu.workspace import Candidate, Result, Workspace
from majorant.problem.instance import Cost, Solution

Random = np.random.Generator

_FIRST_RUN_WORK = 2_000_000  # iterations times activities: a few milliseconds, for a quick first answer
LARGE_COUNT = 1500  # activities, from which a plan may be too large for a pool
_LARGE_BUDGET = 1000  # iterations for each of them, below which it is
_POOL_COST = 55  # iterations, by activity and by the square of the size
_LARGEST_POOL = 30
_GENERATIONS = 60  # how many times each member's share of the budget holds a run's patience
_LEAST_PATIENCE = 1000
_FILLING_SHARE = 0.3  # of the effort, after which the pool breeds however small it is
_DISPATCHING_SHARE = 0.02  # of the budget
_DIVING_SHARE = 0.4
_MOST_PASSES = 100
_PASSES_IF_LARGE = 6
_NOISE = 0.05  # on the tails by which founders are dispatched, so that they differ
_SHORTEST_TENURE, _LONGEST_TENURE = 4, 7
_MODE_TENURE = 6


class Task(NamedTuple):
    perform: Callable[[Workspace], Result]
    window: slice | None = None
    repeats_if_better: bool = False


class Strategy:
    """For one thread at a time, though its tasks run together. `budget` is in iterations on the whole graph."""

    def __init__(self, workspace: Workspace, start: Candidate, bound: int, budget: int, seed: int) -> None:
        # Of the schedules with the best finish, the first is reported, so that the moment of asking does not matter.
        # The latest is worked on, so that the search drifts across plateaus.
        self.record = self._best = start
        self._workspace, self._bound, self._budget, self._seed = workspace, bound, budget, seed
        self.goal = Cost(finish=bound)
        self._proposed = self._founders = 0
        self._elite, self._windows = Elite(), WindowSearch(workspace.count, budget)
        self._is_large = workspace.count >= LARGE_COUNT and budget < _LARGE_BUDGET * workspace.count
        opening = [self._first_dispatch] if self._is_large else [self._first_run, self._founder, self._full_run]
        self._agenda = opening + ([] if workspace.graph.has_choices else [self._dive])

    @property
    def has_met_bound(self) -> bool:
        return self._best.cost <= self.goal

    @property
    def _pool_size(self) -> int:
        """A larger budget is shared between more members and longer runs."""
        return max(2, min(_LARGEST_POOL, math.isqrt(self._budget // (_POOL_COST * self._workspace.count))))

    @property
    def _patience(self) -> int:
        return max(_LEAST_PATIENCE, self._budget // (self._pool_size * _GENERATIONS))

    def meets_bound(self, result: Result) -> bool:
        return result.found is not None and result.found.cost <= self.goal

    def propose(self, spent: float, allowance: int) -> Task:
        self._proposed += 1
        random = np.random.default_rng([self._seed % 2**64, self._proposed])
        limits = self._limits(allowance, random)
        if self._agenda:
            return self._agenda.pop(0)(limits, random)
        if self._is_large:
            return self._patch(limits, random)
        if len(self._elite.members) < 2 or (self._founders < self._pool_size and spent < _FILLING_SHARE):
            return self._founder(limits, random)
        first, second = self._elite.parents(random)
        return Task(lambda workspace: workspace.walk(*blend(first, second, random), limits, random))

    def rebudget(self, budget: int) -> None:
        """Replace the estimate once the speed is known. A large plan's iterations, in windows, say nothing of it."""
        if not self._is_large:
            self._budget = budget

    def absorb(self, task: Task, result: Result, spent: float) -> None:
        if (found := result.found) is None:
            return
        if task.window:
            found = self._windows.patch(self._workspace, self._best, result, task.window)
        elif not self._is_large:
            self._elite.add(found)
            self._elite.trim(self._pool_size, spent)
        if task.repeats_if_better and found.cost < self._best.cost:
            self._agenda.insert(0, self._dispatch_again)
        if found.cost < self.record.cost:
            self.record = found
        if found.cost <= self._best.cost:
            self._best = found

    def solution(self, floor: int) -> Solution:
        """The record. `floor` is the instance's."""
        best = self.record
        modes, cost = best.modes - self._workspace.first_modes, Cost(finish=max(best.finish, floor))
        return best.true or Solution(best.starts.tolist(), modes.tolist(), cost)

    def _limits(self, allowance: int, random: Random) -> Limits:
        tenure = _tenure(self._workspace.graph, random)
        return Limits(0, self._workspace.count, allowance, self._patience, self._bound, tenure, _MODE_TENURE)

    def _full_run(self, limits: Limits, random: Random) -> Task:
        best = self._best
        return Task(lambda workspace: workspace.walk(best.order, best.modes, limits, random))

    def _first_run(self, limits: Limits, random: Random) -> Task:
        iterations = min(limits.iterations, _FIRST_RUN_WORK // self._workspace.count, limits.patience)
        return self._full_run(limits._replace(iterations=iterations), random)

    def _first_dispatch(self, limits: Limits, random: Random) -> Task:
        return Task(
            lambda workspace: dispatch_both_ways(workspace, None, 2, 0, limits.bound, random), repeats_if_better=True
        )

    def _dispatch_again(self, limits: Limits, random: Random) -> Task:
        best = self._best
        return Task(
            lambda workspace: dispatch_both_ways(workspace, best, _PASSES_IF_LARGE, 0, limits.bound, random),
            repeats_if_better=True,
        )

    def _dive(self, limits: Limits, random: Random) -> Task:
        allowance = min(limits.iterations, int(_DIVING_SHARE * self._budget))
        return Task(lambda workspace: dive(workspace, limits.bound, allowance, random))

    def _founder(self, limits: Limits, random: Random) -> Task:
        """A member of the pool that owes nothing to the others."""
        noise, self._founders = _NOISE if self._founders else 0, self._founders + 1
        passes = max(2, min(_MOST_PASSES, int(_DISPATCHING_SHARE * self._budget / self._pool_size / DISPATCH_COST)))

        def perform(workspace: Workspace) -> Result:
            dispatched, spent = dispatch_both_ways(workspace, None, passes, noise, limits.bound, random)
            if dispatched is None:
                return Result(None, spent)
            found, iterations = workspace.walk(dispatched.order, dispatched.modes, limits, random)
            return Result(found, spent + iterations)

        return Task(perform)

    def _patch(self, limits: Limits, random: Random) -> Task:
        window, iterations = self._windows.take_window(random)
        limits = limits._replace(
            low=window.start,
            high=window.stop,
            iterations=min(limits.iterations, iterations),
            patience=iterations // 2,
        )
        return self._full_run(limits, random)._replace(window=window)


def _tenure(graph: Graph, random: Random) -> int:
    """Longer where queues are long for the number of resources: in a job shop, with more jobs than machines."""
    crowding = len(graph.order) / max(1, graph.origin - graph.first_resource) ** 2
    return max(_SHORTEST_TENURE, min(_LONGEST_TENURE, int(2 + 2 * crowding + random.random())))
