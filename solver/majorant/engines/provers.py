"""Which exact solver suits an instance, and whether it is worth a thread that the local search would have."""

from collections.abc import Callable
from functools import partial
from math import inf
from typing import NamedTuple

from majorant.engines.selection import Role, engines_for
from majorant.engines.state import SearchState
from majorant.problem.features import Feature, has_only
from majorant.problem.instance import Instance

# How many activities that hold resources are worth trying for a second. Proofs take exponential time, so more
# time adds few.
REACH_IN_A_SECOND = 100
REACH_GROWTH = 0.25
LONGEST_SECONDS = 600
MOST_ACTIVITIES = 1_000  # those that hold nothing included
LARGEST_WHOLE_OPEN_SHOP = 120

# On shops and projects beyond this part of the reach, CP-SAT finds nothing that the local search does not. It
# proves at once or not at all, and only where the bound is already close.
SURE_PART = 0.5
CLOSE_GAP = 0.15
TRIAL_SHARE = 0.15

# About a second of each solver, counted so that it is the same on every machine.
NODES_PER_SECOND = 25_000
DETERMINISTIC_TIME_PER_SECOND = 0.2


class Turn(NamedTuple):
    is_over: Callable[[], bool]
    work_seconds: float = inf


class Prover(NamedTuple):
    run: Callable[[Turn], None]
    share: float = 1.0  # of the time left


def is_within_reach(instance: Instance, seconds: float) -> bool:
    return len(instance.modes) <= MOST_ACTIVITIES and (_is_open_shop(instance) or _size(instance) <= _reach(seconds))


def load_prover(instance: Instance, state: SearchState, seconds: float) -> Prover | None:
    """For an instance within reach. Our own search is about ten times quicker than CP-SAT, where it applies."""
    if state.is_over() or not engines_for(Role.PROOF, instance):
        return None
    if _is_plain(instance):
        with state.off_the_clock():
            from majorant.engines.exact import pairs

            pairs.warm_up()
        return Prover(partial(_by_pairs, instance, state))
    is_sure = _has_site_rules(instance) or _size(instance) <= SURE_PART * _reach(seconds)
    finish = state.best.cost.finish
    if not is_sure and finish - state.bound.finish > CLOSE_GAP * finish:
        return None
    with state.off_the_clock():
        from majorant.engines.exact import cpsat  # noqa: F401
    return Prover(partial(_by_cpsat, instance, state), 1.0 if is_sure else TRIAL_SHARE)


def tighten_bound(instance: Instance, state: SearchState, share: float) -> None:
    """By edge finding, where it applies."""
    if _is_plain(instance) and len(instance.modes) <= MOST_ACTIVITIES:
        with state.off_the_clock():
            from majorant.engines.exact import pairs

            pairs.warm_up()
        pairs.raise_bound(instance, state, state.over_after(share))


def _by_pairs(instance: Instance, state: SearchState, turn: Turn) -> None:
    from majorant.engines.exact import pairs

    nodes = NODES_PER_SECOND * turn.work_seconds
    if _is_open_shop(instance) and _size(instance) > LARGEST_WHOLE_OPEN_SHOP:
        pairs.resequence(instance, state, turn.is_over, nodes)
    elif not pairs.prove(instance, state, turn.is_over, nodes):
        _by_cpsat(instance, state, turn)


def _by_cpsat(instance: Instance, state: SearchState, turn: Turn) -> None:
    with state.off_the_clock():
        from majorant.engines.exact import cpsat
    cpsat.search(instance, state, turn.is_over, work=DETERMINISTIC_TIME_PER_SECOND * turn.work_seconds)


def _is_plain(instance: Instance) -> bool:
    return "pairs" in engines_for(Role.PROOF, instance)


def _has_site_rules(instance: Instance) -> bool:
    return not has_only(instance, Feature.CHOICES | Feature.POOLS)


def _is_open_shop(instance: Instance) -> bool:
    return not instance.graph.arcs and _is_plain(instance)


def _size(instance: Instance) -> int:
    return sum(any(mode.duration and mode.uses for mode in modes) for modes in instance.modes)


def _reach(seconds: float) -> float:
    return float(REACH_IN_A_SECOND * min(seconds + 0.2, LONGEST_SECONDS) ** REACH_GROWTH)
