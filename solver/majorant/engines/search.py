"""The search for a better schedule: which engines run, in what order, and when it stops."""

from concurrent.futures import ThreadPoolExecutor
from math import ceil, inf
from threading import Event

from majorant.engines import tardiness
from majorant.engines.effort import Effort, OnImprovement, Outcome
from majorant.engines.exact import carlier, exhaustive
from majorant.engines.local_search import local_search
from majorant.engines.provers import Prover, Turn, is_within_reach, load_prover, tighten_bound
from majorant.engines.selection import Role, engines_for
from majorant.engines.state import SearchState
from majorant.engines.threads import usable_cpus
from majorant.problem.bounds import clique_bound, quick_bound
from majorant.problem.instance import Cost, Instance, Solution

# The most that each step may take of the time left.
CARLIER_SHARE = 0.7
EXHAUSTIVE_SHARE = 0.2
BOUND_SHARE = 0.02
DISPATCH_SHARE = 0.1
FIRST_LOOK_SHARE = 0.15

FIRST_LOOK_SECONDS = 0.3
SECOND_LOOK_SECONDS = 2.0  # on one thread, before a proof is tried
# With an iteration limit, a proof gets about the time that the tabu search would take, counted in work.
SECONDS_PER_ITERATION = 2e-6
LEAST_PROOF_SECONDS = 0.5
SECONDS_PER_DISPATCHED = 1e-4  # activity
ITERATIONS_PER_DISPATCH = 3000


def search(
    instance: Instance,
    start: Solution,
    effort: Effort,
    on_improvement: OnImprovement | None = None,
    quick: Cost | None = None,
) -> Outcome:
    """The best solution found for a reduced instance, never worse than `start`.

    `quick` is a bound that the caller has already, in place of the instance's `quick_bound`.
    Loading and compiling the engines does not count against the time limit.
    """
    state, shortcuts = SearchState(start, effort, on_improvement), engines_for(Role.SHORTCUT, instance)
    state.prove(quick or quick_bound(instance))
    if not state.is_over():
        state.prove(clique_bound(instance))
    if not state.is_over() and "carlier" in shortcuts:
        carlier.search(instance, state, state.over_after(CARLIER_SHARE))
    if not state.is_over() and "exhaustive" in shortcuts:
        exhaustive.search(instance, state, state.over_after(EXHAUSTIVE_SHARE))
    if not state.is_over():
        tighten_bound(instance, state, BOUND_SHARE)
    if state.best.cost.lateness > state.bound.lateness and engines_for(Role.START, instance):
        _dispatch_for_dates(instance, state)
    if effort.iterations is None:
        _by_the_clock(instance, state)
    else:
        _by_iterations(instance, state, effort.iterations)
    return state.outcome()


def warm_up() -> None:
    """Compile or load every engine now, so that no search has to."""
    from majorant.engines import calm, lists, tabu
    from majorant.engines.exact import cpsat, pairs  # noqa: F401

    for engine in (lists, calm, tabu, pairs):  # first what a site with calendars needs
        engine.warm_up()


def _dispatch_for_dates(instance: Instance, state: SearchState) -> None:
    """As many tries as its share of the effort pays for."""
    iterations = state.effort.iterations
    count = len(tardiness.SCALES) if iterations is None else iterations // ITERATIONS_PER_DISPATCH
    if len(instance.modes) * SECONDS_PER_DISPATCHED < DISPATCH_SHARE * state.seconds_left:
        for found in tardiness.dispatched(instance, count, state.over_after(DISPATCH_SHARE)):
            state.offer(found, "tardiness")


def _by_the_clock(instance: Instance, state: SearchState) -> None:
    """A first look, which settles easy plans; an exact solver beside the local search, if it can help; the rest."""
    threads, seconds = state.effort.threads or usable_cpus(), state.seconds_left
    if is_within_reach(instance, seconds):
        local_search(instance, state, _for(state, min(FIRST_LOOK_SECONDS, FIRST_LOOK_SHARE * seconds), threads))
        prover = load_prover(instance, state, seconds)
        if prover and threads > 1:
            _side_by_side(instance, state, prover, threads)
        elif prover:
            local_search(instance, state, _for(state, min(SECOND_LOOK_SECONDS, seconds / 5), threads))
            prover.run(Turn(state.over_after(prover.share * 2 / 3)))
    local_search(instance, state, _for(state, inf, threads))


def _by_iterations(instance: Instance, state: SearchState, iterations: int) -> None:
    """The same steps one after the other, each limited by its work, so that the result owes nothing to timing."""
    seconds = max(LEAST_PROOF_SECONDS, SECONDS_PER_ITERATION * iterations)
    if iterations and is_within_reach(instance, seconds):
        local_search(instance, state, state.effort._replace(iterations=ceil(FIRST_LOOK_SHARE * iterations)))
        if prover := load_prover(instance, state, seconds):
            prover.run(Turn(state.is_over, prover.share * seconds))
    if iterations > state.iterations:
        local_search(instance, state, state.effort._replace(iterations=iterations - state.iterations))


def _side_by_side(instance: Instance, state: SearchState, prover: Prover, threads: int) -> None:
    has_ended = Event()
    effort = _for(state, prover.share * state.seconds_left, threads - 1)
    effort = effort._replace(interrupted=lambda: has_ended.is_set() or state.is_over())
    with ThreadPoolExecutor(1, "local-search") as executor:
        beside = executor.submit(local_search, instance, state, effort)
        try:
            prover.run(Turn(state.over_after(prover.share)))
        finally:
            has_ended.set()
        beside.result()


def _for(state: SearchState, seconds: float, threads: int) -> Effort:
    return Effort(seconds, None, threads, state.effort.seed, state.is_over)
