"""From planners' fractional units, such as 50% of a crew, to whole amounts and capacities."""

from collections import defaultdict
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

    def assign(self, activity: str, resource: str, units: float) -> None:
        if units > 0:
            demands = self._demands[resource]
            demands[activity] = demands.get(activity, 0) + units

    def settle(self, resource: str, available: float | None) -> int:
        """Adds the resource to `uses`, and gives its capacity. Where `available` is unknown, the largest demand is."""
        demands = {activity: _percent(units) for activity, units in self._demands.pop(resource, {}).items()}
        capacity = _percent(available) if available and available > 0 else max([WHOLE, *demands.values()])
        if not available and capacity > WHOLE:
            message = "The file gives no capacity for {}, so each has as much as its most demanding activity needs."
            self._notes.add("capacity_assumed", message, resource)
        step = gcd(WHOLE, capacity, *(amount for amount in demands.values() if amount < capacity))
        if step < WHOLE:
            message = "Parts of {} are assigned, so amounts and capacities count the smallest common part, down to 1%."
            self._notes.add("fractional_units", message, resource)
        for activity, demand in demands.items():
            if demand > capacity:
                message = "More of a resource is assigned than there is, so these take all of it: {}."
                self._notes.about(activity, "over_allocated", message)
            amount = min(demand, capacity) // step
            self.uses[activity].append(resource if amount == 1 else {"resource": resource, "amount": amount})
        return capacity // step


def _percent(units: float) -> int:
    """Rounded down, so that three thirds still fit in a whole."""
    return max(1, int(min(units * WHOLE + 1e-6, limits.CAPACITY)))
