"""Ask for a schedule that ends before the best one, until there is none."""

from collections.abc import Callable
from functools import partial
from math import inf

from majorant.engines.instance import Instance
from majorant.engines.network import Network
from majorant.engines.pairs.branching import EXHAUSTED, FOUND, GAVE_UP
from majorant.engines.pairs.shop import LARGEST_CONTOUR
from majorant.engines.pairs.tree import Tree
from majorant.engines.progress import Progress
from majorant.engines.timing import Timing

ENGINE = "pairs"
SHORT_RUNS = 6  # which teach the weights, before a run that is long enough to prove
GROWTH = 10  # of each later run


def prove(instance: Instance, progress: Progress, is_over: Callable[[], bool], nodes: float = inf) -> bool:
    """False if the instance turns out to need another solver."""
    network = Network(instance)
    if any(len(members) > LARGEST_CONTOUR for members in network.contours.values()):
        return False

    def has_news(finish: int) -> bool:
        progress.report()
        return progress.best.cost.finish < finish or is_over()

    tree, best, runs = Tree(network), progress.best, 0
    progress.prove_finish(instance.floor)
    while tree.nodes < nodes and not progress.is_proved and not is_over():
        runs = runs + 1 if progress.best.cost == best.cost else 1
        best = progress.best
        length = min((200 + tree.pairs // 2) * GROWTH ** max(0, runs - SHORT_RUNS), nodes - tree.nodes)
        outcome = tree.run(best.cost.finish - 1, best.starts, length, partial(has_news, best.cost.finish))
        if outcome == GAVE_UP:
            return False
        if outcome == EXHAUSTED:
            progress.prove_finish(best.cost.finish)
        if outcome == FOUND:
            progress.offer(Timing(instance).solution(tree.starts, best.modes), ENGINE)
    return True
