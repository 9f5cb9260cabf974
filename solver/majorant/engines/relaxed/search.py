"""The engine's way in."""

import time
from functools import partial

import numpy as np
from msgspec.structs import replace

from majorant.engines import lists, tabu
from majorant.engines.effort import Effort, OnImprovement, Outcome
from majorant.engines.lists.network import build_network, mirror
from majorant.engines.relaxed.aiming import AimedWorkspace
from majorant.engines.relaxed.judge import Judge
from majorant.engines.relaxed.relaxation import Relaxation
from majorant.engines.relaxed.strategy import AimingStrategy
from majorant.engines.tabu.engine import budget_of, run
from majorant.engines.tabu.graph import build_graph
from majorant.engines.tabu.strategy import LARGE_COUNT
from majorant.problem.bounds import quick_bound
from majorant.problem.following import Guide, follow
from majorant.problem.instance import Cost, Instance, Solution

ENGINE = "relaxed"
TABU_ITERATIONS = 8  # that take about as long as an iteration of the list search, which is what an effort counts
LEAST_FAITHFUL = 0.9  # of a schedule's length, that the relaxation must account for


def is_faithful(instance: Instance, solution: Solution) -> bool:
    """Whether the same orders take nearly as long in the relaxation. If not, it would lead a search astray."""
    relaxation = Relaxation(instance, solution)
    finish = _relaxed(relaxation, solution).cost.finish
    return finish >= LEAST_FAITHFUL * relaxation.time(solution.cost.finish)


def search(
    instance: Instance, start: Solution, bound: Cost, effort: Effort, on_improvement: OnImprovement | None = None
) -> Outcome:
    """Never worse than `start`."""
    began = time.monotonic()
    effort = effort._replace(iterations=effort.iterations and effort.iterations * TABU_ITERATIONS)
    relaxation, forward = Relaxation(instance, start), build_network(instance)
    networks, finish_bound = (forward, mirror(forward)), quick_bound(relaxation.instance).finish
    if len(instance.modes) >= LARGE_COUNT:
        found = _in_one_search(instance, relaxation, start, finish_bound, effort.since(began))
        true = Judge(networks).solution(np.array(found.solution.starts), np.array(found.solution.modes))
        best, iterations = min(start, true, key=lambda each: each.cost), found.iterations
    else:
        graph = build_graph(relaxation.instance)
        new_workspace = partial(AimedWorkspace, graph, networks=networks)
        workspace = new_workspace(np.zeros(1, np.uint8))
        first = workspace.adopt(start)._replace(true=start)
        budget, bounds = budget_of(graph, effort), (bound, finish_bound)
        strategy = AimingStrategy(instance, relaxation, workspace, first, bounds, budget, effort.seed)
        best, iterations = run(strategy, new_workspace, start, effort, began, on_improvement)
    return Outcome(best, bound.finish, best.cost <= bound, ENGINE, -(-iterations // TABU_ITERATIONS))


def warm_up() -> None:
    lists.warm_up()
    tabu.warm_up()


def _in_one_search(instance: Instance, relaxation: Relaxation, start: Solution, bound: int, effort: Effort) -> Outcome:
    """A large plan is searched in windows, which cannot be judged one by one. Its dates aim at the bound."""
    tails = list(relaxation.instance.tails)
    pinned = {each: pin + instance.modes[each][start.modes[each]].duration for each, pin in instance.pins.items()}
    for activity, date in (*instance.dues.items(), *pinned.items()):
        tails[activity] = max(tails[activity], bound - relaxation.time(date))
    relaxation.instance = replace(relaxation.instance, tails=tails)
    return tabu.search(relaxation.instance, _relaxed(relaxation, start), bound, effort)


def _relaxed(relaxation: Relaxation, solution: Solution) -> Solution:
    modes = [each[index] for each, index in zip(relaxation.instance.modes, solution.modes, strict=True)]
    starts = relaxation.times(solution.starts)
    table = follow(
        relaxation.instance, Guide(starts, [x + m.duration for x, m in zip(starts, modes, strict=True)], modes)
    )
    return Solution(table.start, solution.modes, table.cost)
