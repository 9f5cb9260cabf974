"""An exact search for small plans of links and contours: is there a schedule that ends before the best one?"""

from collections.abc import Callable
from functools import cache
from math import inf

import numpy as np

from majorant.engines.effort import Effort, never
from majorant.engines.instance import Cost, Instance, Mode, Solution, Supply
from majorant.engines.network import Network
from majorant.engines.pairs.branching import EXHAUSTED, FOUND, GAVE_UP, PAUSED, explore, new_trail
from majorant.engines.pairs.shop import HEADS, LARGEST_CONTOUR, State, build, new_agenda
from majorant.engines.progress import Progress
from majorant.engines.timing import Timing

ENGINE = "pairs"
SHORT_RUNS = 6  # from the root, which teach the weights before a run that is long enough to prove
GROWTH = 10  # of each later run
PAIRS_BETWEEN_LOOKS = 50_000  # nodes times pairs: a few milliseconds


def search(instance: Instance, progress: Progress, is_over: Callable[[], bool], nodes: float = inf) -> bool:
    """For a disjunctive instance without choices. False if it turns out to need another solver."""
    network = Network(instance)
    if any(len(members) > LARGEST_CONTOUR for members in network.contours.values()):
        return False
    shop, root = build(network)
    agenda, trail = new_agenda(shop), new_trail(shop, root)
    pairs = len(trail.choices)
    best, runs = progress.best, 0
    while not progress.is_proved:
        runs = runs + 1 if progress.best.cost == best.cost else 1
        best = progress.best
        state, guide = State(root.times.copy(), root.ahead.copy()), np.array(best.starts, np.int64)
        trail.depth[0], agenda.is_stale[:] = 0, True
        if (root.times.sum(axis=0) + shop.durations).max() >= best.cost.finish or instance.floor >= best.cost.finish:
            progress.prove_finish(best.cost.finish)
            break
        left, outcome = (200 + pairs // 2) * GROWTH ** max(0, runs - SHORT_RUNS), PAUSED
        while outcome == PAUSED and left > 0 and progress.best.cost == best.cost:
            if nodes <= 0 or is_over():
                return True
            some = min(left, 1 + PAIRS_BETWEEN_LOOKS // (pairs + 100))
            outcome = explore(shop, state, agenda, trail, guide, best.cost.finish - 1, some)
            left, nodes = left - some, nodes - some
            progress.report()
        if outcome == GAVE_UP:
            return False
        if outcome == EXHAUSTED:
            progress.prove_finish(best.cost.finish)
        if outcome == FOUND:
            progress.offer(Timing(instance).solution(state.times[HEADS].tolist(), best.modes), ENGINE)
    return True


@cache
def warm_up() -> None:
    """Compile the kernel, or load it from disk."""
    instance = Instance([(Mode(1, 0, ((0, 1),)),)] * 2, [], [Supply()], [0, 0])
    search(instance, Progress(Solution([0, 1], [0, 0], Cost(0, 0, 2)), Effort(None)), never)
