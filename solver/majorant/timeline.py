"""Arithmetic in working time, over open stretches that are laid out only as far as they are needed."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from majorant.errors import InputError, Problem
from majorant.plan import DAY, Micros, Span

FIRST_REACH = 64 * DAY


class _Table(NamedTuple):
    low: Micros
    high: Micros
    starts: list[Micros]
    ends: list[Micros]
    worked: list[Micros]  # at each start, and lastly at `high`; counted from time 0


class Timeline:
    """`worked` turns a time into working time; `opening` and `closing` turn it back.

    A whole closed period has one working time: `closing` gives the period's beginning and `opening` its end.
    """

    def __init__(self, lay_out: Callable[[Micros, Micros], Sequence[Span]], reach: Micros) -> None:
        self._lay_out = lay_out
        self._reach = reach
        self._table = self._tabulate(-FIRST_REACH // 4, FIRST_REACH)

    def worked(self, time: Micros) -> Micros:
        low, high, starts, ends, worked = self._table
        while not low <= time < high:
            low, high, starts, ends, worked = self._grow(later=time >= high)
        i = bisect_right(starts, time) - 1
        if i < 0:
            return worked[0]
        return worked[i] + time - starts[i] if time < ends[i] else worked[i + 1]

    def opening(self, working_time: Micros) -> Micros:
        _, _, starts, _, worked = self._table
        while not worked[0] <= working_time < worked[-1]:
            _, _, starts, _, worked = self._grow(later=working_time >= worked[-1])
        i = bisect_right(worked, working_time) - 1
        return starts[i] + working_time - worked[i]

    def closing(self, working_time: Micros) -> Micros:
        _, _, starts, _, worked = self._table
        while not worked[0] < working_time <= worked[-1]:
            _, _, starts, _, worked = self._grow(later=working_time > worked[-1])
        i = bisect_left(worked, working_time) - 1
        return starts[i] + working_time - worked[i]

    def next_unbroken(self, working_time: Micros, duration: Micros) -> Micros:
        """The first working time from this one on at which `duration` fits in one open stretch."""
        while (finish := self.closing(working_time + duration)) - self.opening(working_time) > duration:
            table = self._table
            working_time = table.worked[bisect_left(table.starts, finish) - 1]
        return working_time

    def last_unbroken(self, working_time: Micros, duration: Micros) -> Micros:
        """The last working time up to this one at which `duration` fits in one open stretch."""
        while self.closing(working_time + duration) - (start := self.opening(working_time)) > duration:
            table = self._table
            working_time = table.worked[bisect_right(table.starts, start)] - duration
        return working_time

    def stretches(self, low: Micros, high: Micros) -> list[Span]:
        """The open time between two times."""
        self.worked(low)
        self.worked(high)
        _, _, starts, ends, _ = self._table
        within = range(bisect_right(ends, low), bisect_left(starts, high)) if low < high else ()
        return [(max(starts[i], low), min(ends[i], high)) for i in within]

    def _grow(self, later: bool) -> _Table:
        low, high = self._table.low, self._table.high
        if (high if later else -low) > self._reach:
            raise InputError(Problem("limit", "The work does not fit in the horizon. Shorten it, or open more time."))
        table = self._table = self._tabulate(low, 2 * high) if later else self._tabulate(2 * low, high)
        return table

    def _tabulate(self, low: Micros, high: Micros) -> _Table:
        spans = self._lay_out(low, high)
        before_zero = sum(min(end, 0) - start for start, end in spans if start < 0)
        worked = list(accumulate((end - start for start, end in spans), initial=-before_zero))
        return _Table(low, high, [start for start, _ in spans], [end for _, end in spans], worked)
