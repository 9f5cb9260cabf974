"""Lower bounds on each part of the cost. Each holds for every valid schedule, whatever its other parts are."""

from majorant.engines.bounds.cliques import clique_loads
from majorant.engines.bounds.loads import Load, pool_loads, resource_loads
from majorant.engines.bounds.paths import longest_paths, longest_span
from majorant.engines.bounds.preemptive import Relaxation
from majorant.engines.instance import Cost, Instance
from majorant.engines.timing import Timing

__all__ = ["lower_bound", "quick_bound"]


def quick_bound(instance: Instance) -> Cost:
    """From the critical path, each resource's load and each pool of alternative machines. Near-linear."""
    return _bound(instance, resource_loads(instance) + pool_loads(instance))


def lower_bound(instance: Instance) -> Cost:
    """The quick bound, and that of cliques: sets of activities no two of which can overlap."""
    return _bound(instance, resource_loads(instance) + pool_loads(instance) + clique_loads(instance))


def _bound(instance: Instance, loads: list[Load]) -> Cost:
    timing = Timing(instance)
    paths = longest_paths(timing)
    alone = timing.cost(paths.starts, paths.finishes)
    relaxation = Relaxation(timing, paths)
    # A finish past these adds to the slip, or to the lateness, that the activity would have even alone.
    pinned = {each: max(pin, paths.starts[each]) + longest_span(instance, each) for each, pin in instance.pins.items()}
    due = {each: max(due, paths.finishes[each]) for each, due in instance.dues.items()}
    return Cost(
        alone.pin_slip + relaxation.overrun(loads, pinned),
        alone.lateness + relaxation.overrun(loads, due),
        relaxation.finish(loads, alone.finish),
    )
