"""The engine's way in: from an instance to its best schedule."""

import functools
import time

import numpy as np

from majorant.engines.effort import Effort, OnImprovement, Outcome
from majorant.engines.tabu.construction import dispatch_both_ways
from majorant.engines.tabu.graph import Graph, build_graph
from majorant.engines.tabu.strategy import Strategy
from majorant.engines.tabu.thread_pool import LAP_SECONDS, NewWorkspace, ThreadPool
from majorant.engines.tabu.walk import Limits
from majorant.engines.tabu.workspace import Workspace
from majorant.engines.threads import usable_cpus
from majorant.engines.warm_up import one_contour
from majorant.problem.instance import Arc, Cost, Instance, Solution

ENGINE = "tabu"

_SETTING_UP_SECONDS = 1e-6  # for each activity and arc
_WINDING_UP_SECONDS = 2e-7  # for each activity
_LONGEST_PLANNED_SECONDS = 3600
_REPORTING_SHARE = 0.05  # of the time; reporting holds the GIL, which the threads need between tasks


def search(
    instance: Instance,
    start: Solution,
    lower_bound: int,
    effort: Effort,
    on_improvement: OnImprovement | None = None,
) -> Outcome:
    """Shorten a disjunctive instance's finish. The result is `start` itself unless it is strictly better."""
    bound = max(lower_bound, instance.floor)
    if start.cost.finish <= bound or not instance.modes or effort.interrupted():
        return Outcome(start, bound, start.cost.finish <= bound, ENGINE)
    warm_up()
    began = time.monotonic()
    if effort.time_limit is not None:
        if effort.time_limit <= _SETTING_UP_SECONDS * (len(instance.modes) + len(instance.graph.arcs)):
            return Outcome(start, bound, False, ENGINE)
        effort = effort._replace(time_limit=effort.time_limit - _WINDING_UP_SECONDS * len(instance.modes))
    graph = build_graph(instance)
    workspace = Workspace(graph, np.zeros(1, np.uint8))
    strategy = Strategy(workspace, workspace.adopt(start), bound, budget_of(graph, effort), effort.seed)
    new_workspace = functools.partial(Workspace, graph)
    solution, iterations = run(strategy, new_workspace, start, effort, began, on_improvement, instance.floor)
    return Outcome(solution, bound, solution.cost.finish <= bound, ENGINE, iterations)


def run(
    strategy: Strategy,
    new_workspace: NewWorkspace,
    start: Solution,
    effort: Effort,
    began: float,
    on_improvement: OnImprovement | None,
    floor: int = 0,
) -> tuple[Solution, int]:
    """The best solution, and the iterations that it took."""
    solution, quiet_until = start, 0.0

    def report() -> None:
        nonlocal solution
        if max(strategy.record.cost, Cost(finish=floor)) < solution.cost:
            solution = strategy.solution(floor)
            if on_improvement:
                on_improvement(solution, strategy.goal.finish)

    def report_sparingly() -> None:
        nonlocal quiet_until
        if (now := time.monotonic()) >= quiet_until:
            report()
            quiet_until = now + (time.monotonic() - now) / _REPORTING_SHARE

    pool = ThreadPool(strategy, new_workspace, effort, began)
    pool.run(effort.threads or usable_cpus(), report_sparingly)
    report()
    return solution, pool.iterations


def budget_of(graph: Graph, effort: Effort) -> int:
    """Roughly how many iterations on the whole graph the effort allows."""
    if effort.time_limit is None and effort.iterations is not None:
        return effort.iterations
    count, alternatives = len(graph.order), len(graph.modes) - len(graph.order)
    seconds_each = 1e-9 * (800 + 3 * count + 6 * alternatives) * (1 if graph.plain else 2)  # as measured on one core
    threads = effort.threads or usable_cpus()
    by_time = int(min(effort.time_limit or LAP_SECONDS, _LONGEST_PLANNED_SECONDS) * threads / seconds_each)
    return min(by_time, effort.iterations or by_time)


@functools.cache
def warm_up() -> None:
    """Compile the kernels, or load them from disk."""
    example = one_contour([0, 0], [Arc(0, 1)])
    workspace = Workspace(build_graph(example), np.zeros(1, np.uint8))
    start = workspace.adopt(Solution([0, 1], [0, 0], Cost(finish=2)))
    random = np.random.default_rng(0)
    dispatch_both_ways(workspace, None, 1, 0, 0, random)
    workspace.walk(start.order, start.modes, Limits(0, 2, 1, 1, 0, 1, 1), random)
