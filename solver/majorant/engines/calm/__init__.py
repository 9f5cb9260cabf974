"""Crews hate churn: of the solutions as good as a given one, find one near to the published orders."""

from majorant.engines.calm import by_hand
from majorant.engines.calm.distance import Published
from majorant.engines.effort import Effort
from majorant.engines.instance import Instance, Solution

__all__ = ["nearest", "warm_up"]


def nearest(instance: Instance, better: Solution, published: Solution, effort: Effort) -> Solution:
    """Costs no more than `better`, and is no further than it from `published`. Compiling is not on the clock."""
    if published.cost <= better.cost:
        return published
    home = Published(instance, published)
    if home.distance(better) <= home.least_change:
        return better
    if len(instance.modes) <= by_hand.MOST_ACTIVITIES:
        return by_hand.nearest(home, better, effort)
    from majorant.engines.calm import search

    return search.nearest(home, better, effort)


def warm_up() -> None:
    """Compile the kernels, or load them from disk."""
    from majorant.engines.calm import search

    search.warm_up()
