"""Crews hate churn: of the solutions as good as a given one, find one near to the published orders."""

from majorant.engines.calm import by_hand
from majorant.engines.calm.distance import Published
from majorant.engines.effort import Effort
from majorant.engines.instance import Instance, Solution

__all__ = ["nearest", "warm_up", "worthwhile"]

_FEW_CHANGES = 25  # are never haggled over
_SMALL_PRICE = 0.1  # nor are changes whose price is this share of their gain, or less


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


def worthwhile(instance: Instance, better: Solution, published: Solution, effort: Effort) -> Solution:
    """As `nearest`, but a long plan may give up some of the gain in its finish to be spared many changes.

    Slip and lateness are never worse than `better`'s. The answer may be `published` itself.
    """
    calmed, home = nearest(instance, better, published, _share_of(effort, 0.25)), Published(instance, published)
    changes = home.distance(calmed)
    gain = published.cost.finish - calmed.cost.finish
    if changes > _FEW_CHANGES and changes * home.price > _SMALL_PRICE * gain:
        from majorant.engines.calm.bargain import bargain

        warm_up()
        if offer := bargain(home, calmed, _share_of(effort, 0.55)):
            offer = nearest(instance, offer, published, _share_of(effort, 0.2))
            return min(published, offer, calmed, key=lambda each: home.burden(each, better))
    return nearest(instance, calmed, published, _share_of(effort, 0.2)) if changes > _FEW_CHANGES else calmed


def _share_of(effort: Effort, share: float) -> Effort:
    return effort._replace(
        time_limit=effort.time_limit and share * effort.time_limit,
        iterations=effort.iterations and max(1, int(share * effort.iterations)),
    )


def warm_up() -> None:
    """Compile the kernels, or load them from disk."""
    from majorant.engines import lists
    from majorant.engines.calm import search

    lists.warm_up()
    search.warm_up()
