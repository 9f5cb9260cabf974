"""Lower bounds on each part of the cost. Each holds for every valid schedule, whatever its other parts are."""

from msgspec.structs import replace

from majorant.problem.bounds.cliques import clique_loads
from majorant.problem.bounds.loads import fleet_loads, resource_loads
from majorant.problem.bounds.preemptive import Relaxation
from majorant.problem.features import Feature, has_only
from majorant.problem.instance import Cost, Instance

__all__ = ["clique_bound", "quick_bound"]

# These are supported by being left out, which can only lower a bound.
_LEFT_OUT = (
    Feature.TRAVEL
    | Feature.CHANGEOVERS
    | Feature.VARYING_CAPACITY
    | Feature.MAX_LAGS
    | Feature.MATERIALS
    | Feature.TIES
)
SUPPORTED = (
    Feature.CHOICES
    | Feature.POOLS
    | Feature.CALENDARS
    | Feature.UNINTERRUPTIBLE
    | Feature.FINISH_BOUNDS
    | _LEFT_OUT
    | Feature.DUE_DATES
    | Feature.PINS
    | Feature.PRIORITIES
)


def quick_bound(instance: Instance) -> Cost:
    """From the critical path, each resource's load and each fleet of alternative machines. Near-linear."""
    if instance.unlisted:
        modes = [(instance.unlisted[n],) if n in instance.unlisted else each for n, each in enumerate(instance.modes)]
        instance = replace(instance, modes=modes, ties=(), unlisted={})
    if not has_only(instance, SUPPORTED):
        return Cost(finish=instance.floor)
    relaxation = Relaxation(instance)
    return relaxation.cost(relaxation.longest_paths(), resource_loads(instance) + fleet_loads(instance))


def clique_bound(instance: Instance) -> Cost:
    """From sets of activities no two of which can overlap. For a reduced instance."""
    if not has_only(instance, SUPPORTED) or not (cliques := clique_loads(instance)):
        return Cost()
    relaxation = Relaxation(instance)
    return relaxation.cost(relaxation.longest_paths(), cliques)
