"""The outline of the search: islands work in rounds, and between rounds the best schedule is passed on."""

from functools import cache, partial

import numpy as np

from majorant.engines.effort import Effort, OnImprovement, Outcome
from majorant.engines.lists.island import Island
from majorant.engines.lists.passes import GO
from majorant.engines.lists.rounds import Rounds
from majorant.engines.lists.shared_data import prepare
from majorant.engines.warm_up import one_contour
from majorant.problem.instance import Cost, Instance, Solution


def search(
    instance: Instance, start: Solution, lower_bound: int, effort: Effort, on_improvement: OnImprovement | None = None
) -> Outcome:
    """Never worse than `start`. Compiling does not count against the time limit."""
    best, iterations = start, 0
    if instance.modes and start.cost > Cost(finish=lower_bound):
        warm_up()
        with Rounds(effort) as rounds:
            best = _improve(instance, start, lower_bound, effort.seed, rounds, on_improvement)
            iterations = rounds.iterations
    return Outcome(best, lower_bound, best.cost <= Cost(finish=lower_bound), "lists", iterations)


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk."""
    count = 200  # long enough to be swept
    instance = one_contour([0] * count)
    start = Solution(range(count), [0] * count, Cost(finish=count))
    Island(prepare(instance, start, 0, np.full(1, GO)), 0, 0).advance(10, 0.5, 20.0)


def _improve(
    instance: Instance, start: Solution, lower_bound: int, seed: int, rounds: Rounds, report: OnImprovement | None
) -> Solution:
    best = told = start

    def settle() -> list[Island]:
        shared = prepare(instance, start, lower_bound, rounds.signal)
        return [Island(shared, seed, stream) for stream in range(rounds.islands)]

    def tell() -> None:
        nonlocal told
        if report and best is not told:
            told = best
            report(best, lower_bound)

    islands = rounds.prepare(settle) or []
    while best.cost > Cost(finish=lower_bound) and not rounds.is_over:
        rounds.play([partial(island.advance, rounds.quota, rounds.spent, rounds.budget) for island in islands], tell)
        rounds.iterations = int(sum(island.made for island in islands))
        leader = min(islands, key=lambda island: island.cost)
        if leader.cost < best.cost:
            best = leader.solution()
        for island in islands:
            island.learn_from(leader, rounds.spent)
    tell()
    return best
