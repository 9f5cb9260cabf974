"""The search for a better schedule: which engines run, in what order, and when it stops."""

from majorant.engines.bounds import lower_bound
from majorant.engines.effort import Effort, OnImprovement
from majorant.engines.instance import Instance, Outcome, Solution
from majorant.engines.progress import Progress


def search(instance: Instance, start: Solution, effort: Effort, on_improvement: OnImprovement | None = None) -> Outcome:
    """Never worse than `start`. Loading and compiling engines does not count against the time limit."""
    progress = Progress(start, effort, on_improvement)
    progress.prove(lower_bound(instance))
    if not progress.is_over():
        from importlib import import_module

        with progress.off_the_clock():
            engine = import_module("majorant.engines.tabu" if instance.is_disjunctive else "majorant.engines.lists")
            engine.warm_up()
        left = effort._replace(time_limit=effort.time_limit and progress.seconds_left)
        outcome = engine.search(instance, start, progress.bound.finish, left, on_improvement)
        progress.offer(outcome.solution, outcome.engine)
    return progress.outcome()
