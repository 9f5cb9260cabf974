"""Lower bounds on each part of the cost. Each holds for every valid schedule, whatever its other parts are."""

from majorant.problem.bounds.cliques import clique_loads
from majorant.problem.bounds.loads import fleet_loads, resource_loads
from majorant.problem.bounds.preemptive import Relaxation
from majorant.problem.features import Feature, has_only
from majorant.problem.instance import Cost, Instance

__all__ = ["clique_bound", "quick_bound"]

# Travel is supported by being left out, which can only lower a bound.
SUPPORTED = (
    Feature.CHOICES
    | Feature.POOLS
    | Feature.CALENDARS
    | Feature.UNINTERRUPTIBLE
    | Feature.FINISH_BOUNDS
    | Feature.TRAVEL
    | Feature.DUE_DATES
    | Feature.PINS
)


def quick_bound(instance: Instance) -> Cost:
    """From the critical path, each resource's load and each fleet of alternative machines. Near-linear."""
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
