"""Lower bounds on each part of the cost. Each holds for every valid schedule, whatever its other parts are."""

from majorant.engines.bounds.cliques import clique_loads
from majorant.engines.bounds.loads import Load, pool_loads, resource_loads
from majorant.engines.bounds.paths import longest_paths
from majorant.engines.bounds.preemptive import Relaxation
from majorant.engines.instance import Cost, Instance
from majorant.engines.timing import Timing

__all__ = ["clique_bound", "quick_bound"]


def quick_bound(instance: Instance) -> Cost:
    """From the critical path, each resource's load and each pool of alternative machines. Near-linear."""
    return _bound(instance, resource_loads(instance) + pool_loads(instance))


def clique_bound(instance: Instance) -> Cost:
    """From sets of activities no two of which can overlap."""
    cliques = clique_loads(instance)
    return _bound(instance, cliques) if cliques else Cost(0, 0, 0)


def _bound(instance: Instance, loads: list[Load]) -> Cost:
    timing = Timing(instance)
    return Relaxation(timing).cost(longest_paths(timing), loads)
