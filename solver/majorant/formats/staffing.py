"""From planners' fractional units, such as 50% of a crew, to whole amounts and capacities."""

from collections import defaultdict
from collections.abc import Sequence
from math import gcd

from majorant import limits
from majorant.formats.notes import Notes
from majorant.formats.source import Document

WHOLE = 100


class Staffing:
    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._demands: defaultdict[str, dict[str, float]] = defaultdict(dict)
        self.uses: defaultdict[str, list[str | Document]] = defaultdict(list)
        self.unit: dict[str, float] = {}  # by resource: the planner's units in an amount of 1

    def assign(self, activity: str, resource: str, units: float) -> None:
        if units > 0:
            demands = self._demands[resource]
            demands[activity] = demands.get(activity, 0) + units

    def settle(self, resource: str, available: float | None) -> int:
        """Adds the resource to `uses`, and gives its capacity. Where `available` is unknown, the largest demand is."""
        return self.settle_over_time(resource, [available or 0])[0]

    def settle_over_time(self, resource: str, levels: Sequence[float]) -> list[int]:
        """As `settle`, for what is available in each of several periods. The last never ends."""
        demands = {activity: _percent(units) for activity, units in self._demands.pop(resource, {}).items()}
        available = [_percent(level) if level > 0 else 0 for level in levels]
        capacity = max(available) or max([WHOLE, *demands.values()])
        needed = min(capacity, max(demands.values(), default=1))
        if not any(available):
            available = [capacity] * len(levels)
        elif available[-1] < needed:
            message = "After their last change, {} have less than some of their work needs. They keep that much."
            self._notes.add("availability_extended", message, resource)
            available[-1] = needed
        if not any(levels) and capacity > WHOLE:
            message = "The file gives no capacity for {}, so each has as much as its most demanding activity needs."
            self._notes.add("capacity_assumed", message, resource)
        step = gcd(WHOLE, *available, *(amount for amount in demands.values() if amount < capacity))
        if step < WHOLE:
            message = "Parts of {} are assigned, so amounts and capacities count the smallest common part, down to 1%."
            self._notes.add("fractional_units", message, resource)
        for activity, demand in demands.items():
            if demand > capacity:
                message = "More of a resource is assigned than there is, so these take all of it: {}."
                self._notes.about(activity, "over_allocated", message)
            amount = min(demand, capacity) // step
            self.uses[activity].append(resource if amount == 1 else {"resource": resource, "amount": amount})
        self.unit[resource] = step / WHOLE
        return [level // step for level in available]


def _percent(units: float) -> int:
    """Rounded down, so that three thirds still fit in a whole."""
    return max(1, int(min(units * WHOLE + 1e-6, limits.CAPACITY)))
