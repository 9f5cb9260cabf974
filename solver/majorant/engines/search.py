"""The search for a better schedule: which engines run, in what order, and when it stops."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from math import inf
from threading import Event

from majorant.engines import carlier, exhaustive
from majorant.engines.bounds import clique_bound, quick_bound
from majorant.engines.effort import Effort, OnImprovement, never
from majorant.engines.instance import Cost, Instance, Outcome, Solution
from majorant.engines.progress import Progress
from majorant.engines.provers import Prover, Turn, is_within_reach, load_prover, tighten_bound
from majorant.engines.threads import usable_cpus

FIRST_LOOK_SHARE = 0.15
FIRST_LOOK_SECONDS = 0.3
SECOND_LOOK_SECONDS = 2.0  # on one thread, before a proof is tried
# With an iteration limit, a proof gets about the time that the local search had, counted in work.
SECONDS_PER_ITERATION = 2e-6
LEAST_PROOF_SECONDS = 0.5


def search(
    instance: Instance,
    start: Solution,
    effort: Effort,
    on_improvement: OnImprovement | None = None,
    quick: Cost | None = None,
) -> Outcome:
    """Never worse than `start`. `quick` is the instance's `quick_bound`, if the caller has it already.

    Loading and compiling the engines does not count against the time limit.
    """
    progress = Progress(start, effort, on_improvement)
    progress.prove(quick or quick_bound(instance))
    if not progress.is_over():
        progress.prove(clique_bound(instance))
    if not progress.is_over() and carlier.is_one_contour(instance):
        carlier.search(instance, progress, progress.over_after(0.7))
    if not progress.is_over() and len(instance.modes) <= exhaustive.MOST_ACTIVITIES:
        exhaustive.search(instance, progress, progress.over_after(0.2))
    if not progress.is_over():
        tighten_bound(instance, progress, 0.02)
    if not progress.is_over():
        (_by_the_clock if effort.iterations is None else _by_iterations)(instance, progress)
    return progress.outcome()


def warm_up() -> None:
    """Compile or load every engine now, so that no search has to."""
    from majorant.engines import calm, cpsat, lists, pairs, tabu  # noqa: F401

    for engine in (tabu, lists, pairs, calm):
        engine.warm_up()


def _by_the_clock(instance: Instance, progress: Progress) -> None:
    """A first look, which settles easy plans; an exact solver beside the local search, if it can help; the rest."""
    threads, seconds = progress.effort.threads or usable_cpus(), progress.seconds_left
    if is_within_reach(instance, seconds):
        _local_search(instance, progress, threads, min(FIRST_LOOK_SECONDS, FIRST_LOOK_SHARE * seconds))
        if not progress.is_over() and (prover := load_prover(instance, progress, seconds)):
            if threads == 1:
                _take_turns(instance, progress, prover)
            else:
                _side_by_side(instance, progress, prover, threads)
    _local_search(instance, progress, threads)


def _by_iterations(instance: Instance, progress: Progress) -> None:
    """One engine after the other, so that the result owes nothing to timing."""
    _local_search(instance, progress, progress.effort.threads)
    seconds = max(LEAST_PROOF_SECONDS, SECONDS_PER_ITERATION * progress.iterations)
    may_go_on = progress.iterations and not progress.is_over() and is_within_reach(instance, seconds)
    if may_go_on and (prover := load_prover(instance, progress, seconds)):
        prover.run(Turn(progress.is_over, work_seconds=prover.share * seconds))


def _take_turns(instance: Instance, progress: Progress, prover: Prover) -> None:
    _local_search(instance, progress, 1, min(progress.seconds_left / 5, SECOND_LOOK_SECONDS))
    prover.run(Turn(progress.over_after(prover.share * 2 / 3)))


def _side_by_side(instance: Instance, progress: Progress, prover: Prover, threads: int) -> None:
    has_ended, seconds = Event(), prover.share * progress.seconds_left
    with ThreadPoolExecutor(1, "local-search") as executor:
        beside = executor.submit(_local_search, instance, progress, threads - 1, seconds, has_ended.is_set)
        try:
            prover.run(Turn(progress.over_after(prover.share)))
        finally:
            has_ended.set()
        beside.result()


def _local_search(
    instance: Instance, progress: Progress, threads: int | None, seconds: float = inf, stop: Callable[[], bool] = never
) -> None:
    """The tabu search where it applies, else the search over activity lists."""
    if progress.is_over():
        return
    with progress.off_the_clock():
        if instance.is_disjunctive:
            from majorant.engines.tabu import search, warm_up
        else:
            from majorant.engines.lists import search, warm_up
        warm_up()
    name = "tabu" if instance.is_disjunctive else "lists"
    effort, seconds = progress.effort, min(seconds, progress.seconds_left)
    effort = effort._replace(time_limit=None if seconds == inf else seconds, threads=threads)
    if effort.iterations is None:
        effort = effort._replace(
            seed=effort.seed + progress.iterations, interrupted=lambda: stop() or progress.is_over()
        )
    outcome = search(
        instance, progress.best, progress.bound.finish, effort, lambda better, _: progress.offer(better, name)
    )
    progress.offer(outcome.solution, name)
    progress.iterations += outcome.iterations
