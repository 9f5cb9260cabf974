"""Lower bounds on each part of the cost. Each holds for every valid schedule, whatever its other parts are."""

from collections.abc import Callable

from majorant.engines.bounds.cliques import clique_loads
from majorant.engines.bounds.loads import Load, pool_loads, resource_loads
from majorant.engines.bounds.paths import longest_paths
from majorant.engines.bounds.preemptive import Relaxation
from majorant.engines.effort import never
from majorant.engines.instance import Cost, Instance
from majorant.engines.timing import Timing

__all__ = ["lower_bound", "quick_bound"]


def quick_bound(instance: Instance) -> Cost:
    """From the critical path, each resource's load and each pool of alternative machines. Near-linear."""
    return _bound(instance, resource_loads(instance) + pool_loads(instance), never)


def lower_bound(instance: Instance, is_over: Callable[[], bool] = never) -> Cost:
    """The quick bound, and that of cliques: sets of activities no two of which can overlap. Weaker if cut short."""
    loads = [load for find in (resource_loads, pool_loads, clique_loads) if not is_over() for load in find(instance)]
    return _bound(instance, loads, is_over)


def _bound(instance: Instance, loads: list[Load], is_over: Callable[[], bool]) -> Cost:
    timing = Timing(instance)
    return Relaxation(timing, is_over).cost(longest_paths(timing), loads)
