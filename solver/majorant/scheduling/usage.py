"""How much of a resource with a capacity is in use over time."""

from bisect import bisect_right

from majorant.plan import Micros

LONG_AGO: Micros = -(1 << 62)


class Usage:
    """A step function: `amounts[i]` is in use from `times[i]` to the next time."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.times = [LONG_AGO]
        self.amounts = [0]
        self.ended_by: dict[Micros, int] = {}  # a node that lets go at that time

    def add(self, node: int, start: Micros, finish: Micros, amount: int) -> None:
        for step in range(self._split(start), self._split(finish)):
            self.amounts[step] += amount
        self.ended_by[finish] = node

    def blocked_until(self, start: Micros, finish: Micros, amount: int) -> Micros | None:
        """When the first shortage between two times ends, if there is one."""
        times, amounts, most = self.times, self.amounts, self.capacity - amount
        step, last = bisect_right(times, start) - 1, len(times) - 1
        while step < last and times[step] < finish:
            if amounts[step] > most:
                while amounts[step] > most:
                    step += 1
                return times[step]
            step += 1
        return None

    def staircase(self, since: Micros) -> list[tuple[Micros, int]]:
        """(until, amount) pairs that together cover all use from `since` on, within the capacity."""
        stairs, level = [], 0
        for step in range(len(self.times) - 2, bisect_right(self.times, since) - 2, -1):
            if (amount := min(self.amounts[step], self.capacity)) > level:
                stairs.append((self.times[step + 1], amount - level))
                level = amount
        return stairs

    def _split(self, time: Micros) -> int:
        step = bisect_right(self.times, time) - 1
        if self.times[step] == time:
            return step
        self.times.insert(step + 1, time)
        self.amounts.insert(step + 1, self.amounts[step])
        return step + 1
