"""The search for a better schedule: which engines run, in what order, and when it stops."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from math import inf
from threading import Event

from majorant.engines import carlier, exhaustive
from majorant.engines.bounds import lower_bound
from majorant.engines.effort import Effort, OnImprovement, never
from majorant.engines.instance import Instance, Outcome, Solution
from majorant.engines.progress import Progress
from majorant.engines.prospects import is_plain, is_within_reach, proof_share
from majorant.engines.threads import usable_cpus

FIRST_LOOK_SHARE = 0.15
FIRST_LOOK_SECONDS = 0.4
# With an iteration limit, a proof gets about the time that the local search had, counted in work.
SECONDS_PER_ITERATION = 2e-6
NODES_PER_SECOND = 25_000
DETERMINISTIC_TIME_PER_SECOND = 0.2  # CP-SAT's unit
LEAST_PROOF_SECONDS = 0.5


def search(instance: Instance, start: Solution, effort: Effort, on_improvement: OnImprovement | None = None) -> Outcome:
    """Never worse than `start`. Loading and compiling the engines does not count against the time limit."""
    progress = Progress(start, effort, on_improvement)
    progress.prove(lower_bound(instance, progress.is_over))
    if not progress.is_over() and carlier.is_one_contour(instance):
        carlier.search(instance, progress, progress.over_after(0.7))
    if not progress.is_over() and len(instance.modes) <= exhaustive.MOST_ACTIVITIES:
        exhaustive.search(instance, progress, progress.over_after(0.2))
    if not progress.is_over():
        (_by_the_clock if effort.iterations is None else _by_iterations)(instance, progress)
    return progress.outcome()


def warm_up() -> None:
    """Compile or load every engine now, so that no search has to."""
    from majorant.engines import cpsat, lists, pairs, tabu  # noqa: F401

    for engine in (tabu, lists, pairs):
        engine.warm_up()


def _by_the_clock(instance: Instance, progress: Progress) -> None:
    """A first look, which settles easy plans; a proof beside the local search, if one is in reach; then the rest."""
    threads = progress.effort.threads or usable_cpus()
    if is_within_reach(instance, progress.seconds_left):
        _local_search(instance, progress, threads, min(FIRST_LOOK_SECONDS, FIRST_LOOK_SHARE * progress.seconds_left))
        if not progress.is_over() and (share := proof_share(instance, progress)):
            _prove_beside_local_search(instance, progress, threads, share)
    _local_search(instance, progress, threads)


def _by_iterations(instance: Instance, progress: Progress) -> None:
    """One engine after the other, so that the result owes nothing to timing."""
    _local_search(instance, progress, progress.effort.threads)
    seconds = max(LEAST_PROOF_SECONDS, SECONDS_PER_ITERATION * progress.iterations)
    if progress.iterations and not progress.is_over() and is_within_reach(instance, seconds):
        _load_prover(instance, progress)
        _prove(instance, progress, progress.is_over, work_seconds=seconds)


def _prove_beside_local_search(instance: Instance, progress: Progress, threads: int, share: float) -> None:
    _load_prover(instance, progress)
    if threads == 1:
        _local_search(instance, progress, 1, progress.seconds_left / 4 if progress.seconds_left < inf else 1)
        _prove(instance, progress, progress.over_after(share * 2 / 3))
        return
    workers, has_ended = 1 if is_plain(instance) else threads // 2, Event()
    with ThreadPoolExecutor(1, "local-search") as executor:
        seconds = share * progress.seconds_left
        beside = executor.submit(_local_search, instance, progress, threads - workers, seconds, has_ended.is_set)
        try:
            _prove(instance, progress, progress.over_after(share), workers)
        finally:
            has_ended.set()
        beside.result()


def _load_prover(instance: Instance, progress: Progress) -> None:
    with progress.off_the_clock():
        if is_plain(instance):
            from majorant.engines import pairs

            pairs.warm_up()
        else:
            from majorant.engines import cpsat  # noqa: F401


def _prove(
    instance: Instance, progress: Progress, is_over: Callable[[], bool], workers: int = 1, work_seconds: float = inf
) -> None:
    """Our own search is about ten times quicker where it applies. CP-SAT takes anything."""
    if is_plain(instance):
        from majorant.engines import pairs

        if pairs.search(instance, progress, is_over, NODES_PER_SECOND * work_seconds):
            return
    with progress.off_the_clock():
        from majorant.engines import cpsat
    cpsat.search(instance, progress, is_over, workers, DETERMINISTIC_TIME_PER_SECOND * work_seconds)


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
