"""The search for a better schedule: which engines run, in what order, and when it stops."""

from concurrent.futures import ThreadPoolExecutor
from math import ceil, inf
from threading import Event

from majorant.engines import carlier, exhaustive
from majorant.engines.bounds import clique_bound, quick_bound
from majorant.engines.effort import Effort, OnImprovement
from majorant.engines.instance import Cost, Instance, Outcome, Solution
from majorant.engines.progress import Progress
from majorant.engines.provers import Prover, Turn, is_within_reach, load_prover, tighten_bound
from majorant.engines.threads import usable_cpus

# The most that each step may take of the time left.
CARLIER_SHARE = 0.7
EXHAUSTIVE_SHARE = 0.2
BOUND_SHARE = 0.02
FIRST_LOOK_SHARE = 0.15

FIRST_LOOK_SECONDS = 0.3
SECOND_LOOK_SECONDS = 2.0  # on one thread, before a proof is tried
# With an iteration limit, a proof gets about the time that the tabu search would take, counted in work.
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
        carlier.search(instance, progress, progress.over_after(CARLIER_SHARE))
    if not progress.is_over() and len(instance.modes) <= exhaustive.MOST_ACTIVITIES:
        exhaustive.search(instance, progress, progress.over_after(EXHAUSTIVE_SHARE))
    if not progress.is_over():
        tighten_bound(instance, progress, BOUND_SHARE)
    if effort.iterations is None:
        _by_the_clock(instance, progress)
    else:
        _by_iterations(instance, progress, effort.iterations)
    return progress.outcome()


def warm_up() -> None:
    """Compile or load every engine now, so that no search has to."""
    from majorant.engines import calm, cpsat, lists, pairs, tabu  # noqa: F401

    for engine in (lists, calm, tabu, pairs):  # first what a site with calendars needs
        engine.warm_up()


def _by_the_clock(instance: Instance, progress: Progress) -> None:
    """A first look, which settles easy plans; an exact solver beside the local search, if it can help; the rest."""
    threads, seconds = progress.effort.threads or usable_cpus(), progress.seconds_left
    if is_within_reach(instance, seconds):
        _local_search(instance, progress, _for(progress, min(FIRST_LOOK_SECONDS, FIRST_LOOK_SHARE * seconds), threads))
        prover = load_prover(instance, progress, seconds)
        if prover and threads > 1:
            _side_by_side(instance, progress, prover, threads)
        elif prover:
            _local_search(instance, progress, _for(progress, min(SECOND_LOOK_SECONDS, seconds / 5), threads))
            prover.run(Turn(progress.over_after(prover.share * 2 / 3)))
    _local_search(instance, progress, _for(progress, inf, threads))


def _by_iterations(instance: Instance, progress: Progress, iterations: int) -> None:
    """The same steps one after the other, each limited by its work, so that the result owes nothing to timing."""
    seconds = max(LEAST_PROOF_SECONDS, SECONDS_PER_ITERATION * iterations)
    if iterations and is_within_reach(instance, seconds):
        _local_search(instance, progress, progress.effort._replace(iterations=ceil(FIRST_LOOK_SHARE * iterations)))
        if prover := load_prover(instance, progress, seconds):
            prover.run(Turn(progress.is_over, prover.share * seconds))
    if iterations > progress.iterations:
        _local_search(instance, progress, progress.effort._replace(iterations=iterations - progress.iterations))


def _side_by_side(instance: Instance, progress: Progress, prover: Prover, threads: int) -> None:
    has_ended = Event()
    effort = _for(progress, prover.share * progress.seconds_left, threads - 1)
    effort = effort._replace(interrupted=lambda: has_ended.is_set() or progress.is_over())
    with ThreadPoolExecutor(1, "local-search") as executor:
        beside = executor.submit(_local_search, instance, progress, effort)
        try:
            prover.run(Turn(progress.over_after(prover.share)))
        finally:
            has_ended.set()
        beside.result()


def _for(progress: Progress, seconds: float, threads: int) -> Effort:
    return Effort(seconds, None, threads, progress.effort.seed, progress.is_over)


def _local_search(instance: Instance, progress: Progress, effort: Effort) -> None:
    """The tabu search where it applies, else the search over activity lists."""
    if progress.is_over():
        return
    with progress.off_the_clock():
        if instance.is_disjunctive:
            from majorant.engines.tabu import search, warm_up
        else:
            from majorant.engines.lists import search, warm_up
        warm_up()

    def offer(solution: Solution, _: int) -> None:
        progress.offer(solution, "tabu" if instance.is_disjunctive else "lists")

    seconds = min(progress.seconds_left, inf if effort.time_limit is None else effort.time_limit)
    effort = effort._replace(time_limit=None if seconds == inf else seconds, seed=effort.seed + progress.iterations)
    outcome = search(instance, progress.best, progress.bound.finish, effort, offer)
    offer(outcome.solution, outcome.lower_bound)
    progress.iterations += outcome.iterations
