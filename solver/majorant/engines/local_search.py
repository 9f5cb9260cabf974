"""Running the local searches that suit an instance, within one effort."""

from importlib import import_module
from math import inf
from time import monotonic

from majorant.engines import leads
from majorant.engines.effort import Effort, Outcome
from majorant.engines.selection import Role, engines_for
from majorant.engines.state import SearchState
from majorant.problem.instance import Instance, Solution

# Shares of the effort. After a trial of each, the relaxed search goes on if it won, and the list search has the rest.
TRIAL_SHARE = 0.05
RELAXED_SHARE = 0.8
# For each activity. With less, setting up two searches costs more than the better one gains.
LEAST_SECONDS_FOR_TRIALS = 4e-4
LEAST_ITERATIONS_FOR_TRIALS = 10
LEADS_SHARE = 0.1
ITERATIONS_PER_REVERSAL = 50


def local_search(instance: Instance, state: SearchState, effort: Effort) -> None:
    engines = engines_for(Role.LOCAL_SEARCH, instance)
    if state.is_over() or not engines:
        return
    seconds = min(state.seconds_left, inf if effort.time_limit is None else effort.time_limit)
    effort = effort._replace(time_limit=None if seconds == inf else seconds)
    has_leads = bool(leads.passable(instance))
    _in_step_with_links(instance, state, effort.share(1 - LEADS_SHARE) if has_leads else effort, engines)
    if has_leads and not state.is_over():
        until, trials = monotonic() + LEADS_SHARE * seconds, (effort.iterations or inf) / ITERATIONS_PER_REVERSAL
        found = leads.search(instance, state.best, trials, lambda: monotonic() >= until or effort.interrupted())
        state.offer(found, "leads")


def _in_step_with_links(instance: Instance, state: SearchState, effort: Effort, engines: list[str]) -> None:
    turns = _Turns(instance, state, effort)
    if engines[0] == "tabu":
        turns.run("tabu", state.best)
        return
    if "relaxed" in engines and _is_worth_trials(instance, state, effort):
        start = state.best
        relaxed, listed = (turns.run(engine, start, TRIAL_SHARE) for engine in ("relaxed", "lists"))
        if relaxed.cost < listed.cost:
            turns.run("relaxed", state.best, RELAXED_SHARE)
    turns.run("lists", state.best)


def _is_worth_trials(instance: Instance, state: SearchState, effort: Effort) -> bool:
    if effort.time_limit is None and effort.iterations is None:
        return False
    count = len(instance.modes)
    if effort.time_limit is not None and effort.time_limit < LEAST_SECONDS_FOR_TRIALS * count:
        return False
    if effort.iterations is not None and effort.iterations < LEAST_ITERATIONS_FOR_TRIALS * count:
        return False
    with state.off_the_clock():
        from majorant.engines.relaxed import is_faithful
    return is_faithful(instance, state.best)


class _Turns:
    """Shares an effort out between engines."""

    def __init__(self, instance: Instance, state: SearchState, effort: Effort) -> None:
        self._instance, self._state, self._effort = instance, state, effort
        self._began, self._iterations_before = monotonic(), state.iterations

    def run(self, name: str, start: Solution, share: float | None = None) -> Solution:
        """The engine's best. Without a share, it has all that is left."""
        state, effort = self._state, self._effort
        if state.is_over():
            return start
        loading_began = monotonic()
        with state.off_the_clock():
            engine = import_module(f"majorant.engines.{name}")
            engine.warm_up()
        self._began += monotonic() - loading_began
        left = effort.iterations and max(0, effort.iterations - state.iterations + self._iterations_before)
        effort = effort.share(share) if share else effort.since(self._began)._replace(iterations=left)
        effort = effort._replace(seed=effort.seed + state.iterations)
        bound = state.bound if name == "relaxed" else state.bound.finish
        outcome: Outcome = engine.search(self._instance, start, bound, effort, lambda x, _: state.offer(x, name))
        state.offer(outcome.solution, name)
        state.iterations += outcome.iterations
        return outcome.solution
