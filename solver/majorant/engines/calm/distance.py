"""How far a solution is from the published one, in the changes that crews would have to be told of."""

from bisect import bisect_left
from collections import defaultdict

from majorant.problem.instance import Cost, Instance, Solution

PRICE = 0.04  # of a change: the share of an average activity's duration by which it must bring the finish forward


class PublishedOrders:
    def __init__(self, instance: Instance, solution: Solution) -> None:
        self.instance, self.solution = instance, solution
        # A better solution takes a change, unless it can come from sharing out a larger resource differently.
        self.least_change = int(all(supply.capacity == 1 for supply in instance.supplies))
        self._contours = [self._contours_held(activity, mode) for activity, mode in enumerate(solution.modes)]
        durations = [modes[mode].duration for modes, mode in zip(instance.modes, solution.modes, strict=True)]
        self.price = PRICE * max(1.0, sum(durations) / len(durations))

    def priced_cost(self, other: Solution, better: Solution) -> tuple[Cost, float]:
        """What is minimised: any slip and lateness beyond `better`'s, then the finish plus the changes' price."""
        return max(other.cost.misses, better.cost.misses), other.cost.finish + self.price * self.distance(other)

    def distance(self, other: Solution) -> int:
        """The activities that changed mode, and on each resource of capacity 1, the fewest to lift out of its order."""
        starts, modes = self.solution.starts, self.solution.modes
        longest_runs: dict[int, list[int]] = defaultdict(list)  # the least end of a rising run of each length
        changes = 0
        for activity in sorted(range(len(starts)), key=other.starts.__getitem__):
            contours = self._contours[activity]
            if other.modes[activity] != modes[activity]:
                changes += 1
                contours = contours & self._contours_held(activity, other.modes[activity])
            for resource in contours:
                ends = longest_runs[resource]
                length = bisect_left(ends, starts[activity])
                changes += length < len(ends)
                ends[length : length + 1] = [starts[activity]]
        return changes

    def _contours_held(self, activity: int, index: int) -> set[int]:
        mode, supplies = self.instance.modes[activity][index], self.instance.supplies
        return {resource for resource, _ in mode.uses if mode.duration and supplies[resource].capacity == 1}
