"""How much of a pool is in use over time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from majorant.model.capacities import Levels, open_spans
from majorant.model.plan import Span
from majorant.model.timeline import Timeline
from majorant.problem.instance import LONG_AGO, NOBODY, Supply


class Usage:
    """A step function: `amounts[i]` is in use from `times[i]` to the next time. It begins with the fixed work."""

    def __init__(self, supply: Supply) -> None:
        self.capacity = supply.capacity
        self.times = [LONG_AGO]
        self.amounts = [0]
        self.ended_by: dict[int, int] = {}  # an activity that lets go at that time
        self._last_start = LONG_AGO
        for until, amount in supply.busy:
            self.add(supply.holders.get(until, NOBODY), LONG_AGO, until, amount)

    def add(self, node: int, start: int, finish: int, amount: int) -> None:
        for step in range(self._split(start), self._split(finish)):
            self.amounts[step] += amount
        self.ended_by[finish] = node
        self._last_start = start

    def recent_end(self, steps: int) -> int:
        """A time at which something lets go, at least so many steps before the start that was added last."""
        step = bisect_right(self.times, self._last_start) - 1 - steps
        while step > 0 and self.times[step] not in self.ended_by:
            step -= 1
        return self.times[max(step, 0)]

    def blocked_until(self, start: int, finish: int, amount: int) -> int | None:
        """If there is a shortage between two times, a later time before which it is no use trying again."""
        times, amounts, most = self.times, self.amounts, self.capacity - amount
        step, last = bisect_right(times, start) - 1, len(times) - 1
        while step < last and times[step] < finish:
            if amounts[step] > most:
                # A long shortage is told in parts, so that the caller may skip it.
                pause = step + 32
                while amounts[step] > most and (step < pause or times[step] not in self.ended_by):
                    step += 1
                return times[step]
            step += 1
        return None

    def blocked_from(self, start: int, finish: int, amount: int) -> int | None:
        """If there is a shortage between two times, when the first one begins."""
        steps = range(bisect_right(self.times, start) - 1, bisect_left(self.times, finish))
        return next((self.times[step] for step in steps if self.amounts[step] > self.capacity - amount), None)

    def at(self, time: int) -> int:
        return self.amounts[bisect_right(self.times, time) - 1]

    def most(self, start: int, finish: int) -> int:
        return max(self.amounts[bisect_right(self.times, start) - 1 : bisect_left(self.times, finish)], default=0)

    def above(self, start: int, finish: int, most: int) -> Iterator[Span]:
        """The steps between two times in which more than so much is in use."""
        times = self.times
        for step in range(bisect_right(times, start) - 1, bisect_left(times, finish)):
            if self.amounts[step] > most:
                yield max(times[step], start), min(times[step + 1], finish) if step + 1 < len(times) else finish

    def staircase(self, since: int) -> list[tuple[int, int]]:
        """(until, amount) pairs that together cover all use from `since` on, within the capacity."""
        stairs, level = [], 0
        for step in range(len(self.times) - 2, bisect_right(self.times, since) - 2, -1):
            if (amount := min(self.amounts[step], self.capacity)) > level:
                stairs.append((self.times[step + 1], amount - level))
                level = amount
        return stairs

    def _split(self, time: int) -> int:
        step = bisect_right(self.times, time) - 1
        if self.times[step] == time:
            return step
        self.times.insert(step + 1, time)
        self.amounts.insert(step + 1, self.amounts[step])
        return step + 1


class WorkingUsage:
    """Of a resource whose capacity varies. Work counts against that only while its own calendar is open.

    Whenever all of it is there, its `Usage` is the stricter, so work at such times need not be counted here.
    """

    def __init__(self, levels: Levels, supply: Supply) -> None:
        self.levels, self.usage = levels, Usage(Supply(supply.capacity))
        for start, finish, amount in supply.reserved:
            self.usage.add(supply.holders.get(finish, NOBODY), start, finish, amount)

    def add(self, node: int, start: int, finish: int, amount: int, calendar: Timeline | None) -> None:
        if self.levels.least(start, finish) < self.levels.most:
            for since, until in open_spans(calendar, start, finish):
                self.usage.add(node if until == finish else NOBODY, since, until, amount)

    def shortage(self, start: int, finish: int, amount: int, calendar: Timeline | None) -> Span | None:
        """The first span in which such work would not have its amount."""
        least = self.levels.least(start, finish)
        if least == self.levels.most or (least >= amount and self.usage.most(start, finish) + amount <= least):
            return None
        for since, until, level in self.levels.while_open(calendar, start, finish):
            for span in self.usage.above(since, until, level - amount) if level < self.levels.most else ():
                return span
        return None
