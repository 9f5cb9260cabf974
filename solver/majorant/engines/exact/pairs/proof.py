"""Proofs that no schedule ends by a given time."""

from collections.abc import Callable
from functools import partial
from math import ceil, inf

from majorant.engines.exact.pairs.branching import EXHAUSTED, FOUND, GAVE_UP
from majorant.engines.exact.pairs.shop import LARGEST_CONTOUR
from majorant.engines.exact.pairs.tree import Tree
from majorant.engines.state import SearchState
from majorant.problem.distances import DistanceGraph
from majorant.problem.instance import Instance
from majorant.problem.timetable import solution_of

ENGINE = "pairs"
SHORT_RUNS = 6  # which teach the weights, before a run that is long enough to prove
GROWTH = 10  # of each later run
QUICK_NODES = 40


def prove(instance: Instance, state: SearchState, is_over: Callable[[], bool], nodes: float = inf) -> bool:
    """Ask for a better schedule until there is none. False if the instance turns out to need another solver."""
    network = DistanceGraph(instance)
    if not _fits(network):
        return False

    def has_news(finish: int) -> bool:
        state.report()
        return state.best.cost.finish < finish or is_over()

    tree, best, runs = Tree(network), state.best, 0
    state.prove_finish(instance.floor)
    while tree.nodes < nodes and not state.is_proved and not is_over():
        runs = runs + 1 if state.best.cost == best.cost else 1
        best = state.best
        length = ceil(min((200 + tree.pairs // 2) * GROWTH ** max(0, runs - SHORT_RUNS), nodes - tree.nodes))
        outcome = tree.run(best.cost.finish - 1, best.starts, length, partial(has_news, best.cost.finish))
        if outcome == GAVE_UP:
            return False
        if outcome == EXHAUSTED:
            state.prove_finish(best.cost.finish)
        if outcome == FOUND:
            state.offer(solution_of(instance, tree.starts, best.modes), ENGINE)
    return True


def raise_bound(instance: Instance, state: SearchState, is_over: Callable[[], bool]) -> None:
    """Rule out the finishes that take only a few nodes, in steps that double and then halve."""
    network = DistanceGraph(instance)
    if not _fits(network):
        return
    tree, stride, is_rising = Tree(network), 1, True
    while stride and not state.is_proved and not is_over():
        finish = min(state.bound.finish + stride, state.best.cost.finish)
        if tree.run(finish - 1, state.best.starts, QUICK_NODES, is_over) == EXHAUSTED:
            state.prove_finish(finish)
        else:
            is_rising = False
        stride = 2 * stride if is_rising else stride // 2


def _fits(network: DistanceGraph) -> bool:
    return all(len(members) <= LARGEST_CONTOUR for members in network.contours.values())
