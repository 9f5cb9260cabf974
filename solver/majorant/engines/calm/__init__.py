"""Calming: of the solutions as good as a given one, find one near to the published orders."""

from majorant.engines.calm import small_plans
from majorant.engines.calm.distance import PublishedOrders
from majorant.engines.effort import Effort
from majorant.engines.selection import Role, engines_for
from majorant.problem.instance import Instance, Solution

__all__ = ["nearest", "warm_up", "worthwhile"]

_FEW_CHANGES = 25  # are made whatever their price
_SMALL_PRICE = 0.1  # and so are changes whose price is this share of their gain, or less


def nearest(instance: Instance, better: Solution, published: Solution, effort: Effort) -> Solution:
    """Costs no more than `better`, and is no further than it from `published`. Compiling is not on the clock."""
    if published.cost <= better.cost:
        return published
    published_orders = PublishedOrders(instance, published)
    engines = engines_for(Role.CALMING, instance)
    if not engines or published_orders.distance(better) <= published_orders.least_change:
        return better
    if engines[0] == "small plans":
        return small_plans.nearest(published_orders, better, effort)
    from majorant.engines.calm import search

    return search.nearest(published_orders, better, effort)


def worthwhile(instance: Instance, better: Solution, published: Solution, effort: Effort) -> Solution:
    """As `nearest`, but a long plan may give up some of the gain in its finish to be spared many changes.

    Slip and lateness are never worse than `better`'s. The answer may be `published` itself.
    """
    calmed, published_orders = (
        nearest(instance, better, published, effort.share(0.25)),
        PublishedOrders(instance, published),
    )
    changes = published_orders.distance(calmed)
    gain = published.cost.finish - calmed.cost.finish
    if (
        changes > _FEW_CHANGES
        and changes * published_orders.price > _SMALL_PRICE * gain
        and "lists" in engines_for(Role.CALMING, instance)
    ):
        from majorant.engines.calm.priced_sweep import best_priced_sweep

        warm_up()
        if offer := best_priced_sweep(published_orders, calmed, effort.share(0.55)):
            offer = nearest(instance, offer, published, effort.share(0.2))
            return min(published, offer, calmed, key=lambda each: published_orders.priced_cost(each, better))
    return nearest(instance, calmed, published, effort.share(0.2)) if changes > _FEW_CHANGES else calmed


def warm_up() -> None:
    """Compile the kernels, or load them from disk."""
    from majorant.engines import lists
    from majorant.engines.calm import search

    lists.warm_up()
    search.warm_up()
