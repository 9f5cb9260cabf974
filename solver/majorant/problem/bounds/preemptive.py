"""Each load as one machine that may interrupt its work, and is as many times faster as it has capacity."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from heapq import heappop, heappush
from itertools import repeat, starmap
from math import gcd
from operator import add, itemgetter, mul, sub

from majorant.model.timeline import Timeline
from majorant.model.times import YEAR
from majorant.problem.bounds.loads import Load
from majorant.problem.bounds.paths import Paths, longest_paths, longest_span
from majorant.problem.features import shared_calendar
from majorant.problem.instance import LONG_AGO, Cost, Instance

_NEVER = 1 << 200
YEARS_COVERED = 10  # from now, over which the calendars of one load are joined


def most_urgent_first(rows: Iterable[tuple[int, int, int]]) -> list[tuple[int, int]]:
    """Jackson's preemptive schedule of (head, work, tail), as each one's (finish, tail). It ends soonest."""
    ends: list[tuple[int, int]] = []
    waiting: list[tuple[int, int]] = []  # a heap of (-tail, work left)
    now = LONG_AGO
    for head, work, tail in [*sorted(rows, key=itemgetter(0)), (_NEVER, 0, 0)]:
        while waiting:
            urgency, left = waiting[0]
            if now + left > head:
                waiting[0] = urgency, now + left - head
                break
            heappop(waiting)
            now += left
            ends.append((now, -urgency))
        now = head
        heappush(waiting, (-tail, work))
    return ends


def shortest_first(rows: Iterable[tuple[int, int]]) -> Iterator[int]:
    """For (head, work), the soonest that any schedule can have finished one, two, three of them."""
    return (finish for finish, _ in most_urgent_first((head, work, 0) for head, work in rows))


class Relaxation:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._in_working_time = shared_calendar(instance) is not None

    def longest_paths(self) -> Paths:
        return longest_paths(self._instance, self._in_working_time)

    def cost(self, paths: Paths, loads: Sequence[Load]) -> Cost:
        """The least cost of a schedule in which these loads are done and nothing is sooner than its path."""
        instance, (starts, finishes, _) = self._instance, paths
        alone = instance.least_cost(starts, finishes)
        # A finish past these adds to the slip, or to the lateness, that the activity would have even alone.
        pinned = {each: max(pin, starts[each]) + longest_span(instance, each) for each, pin in instance.pins.items()}
        due = {each: max(due, finishes[each]) for each, due in instance.dues.items()}
        return Cost(
            0,
            alone.pin_slip + self._overrun(starts, loads, pinned, {}),
            alone.lateness + self._overrun(starts, loads, due, instance.weights),
            max([alone.finish, *(self._finish(paths, load) for load in loads)]),
        )

    def _finish(self, paths: Paths, load: Load) -> int:
        members = load.members
        machine = _Machine(self._instance, load, map(paths.starts.__getitem__, members))
        ends = most_urgent_first(zip(machine.heads, load.work, map(paths.tails.__getitem__, members), strict=True))
        if load.capacity > 1:
            ends = [(machine.rounded(finish), tail) for finish, tail in ends]
        if machine.calendar is None or self._in_working_time:
            return machine.real_time(max(starmap(add, ends)))
        return max([machine.calendar.closing(finish) + tail for finish, tail in ends])

    def _overrun(
        self, starts: Sequence[int], loads: Iterable[Load], deadlines: Mapping[int, int], weights: Mapping[int, int]
    ) -> int:
        """The least total time past `deadlines`, added up over loads that have no such activity in common."""
        if len(deadlines) < 2:
            return 0
        overruns = []
        for capacity, groups in loads:
            load = Load(capacity, [([each], work) for nodes, work in groups for each in nodes if each in deadlines])
            if len(members := load.members) > 1:
                machine = _Machine(self._instance, load, map(starts.__getitem__, members))
                ends = shortest_first(zip(machine.heads, load.work, strict=True))
                finishes = (machine.real_time(machine.rounded(finish)) for finish in ends)
                # The k-th finish against the k-th deadline is the kindest pairing (Chu, 1992).
                pairs = zip(finishes, sorted(deadlines[each] for each in members), strict=True)
                weight = min(weights.get(each, 1) for each in members)
                overruns.append((weight * sum(max(0, finish - deadline) for finish, deadline in pairs), members))
        total, counted = 0, set[int]()
        for overrun, members in sorted(overruns, reverse=True):
            if counted.isdisjoint(members):
                total += overrun
                counted.update(members)
        return total


class _Machine:
    """A load's own time: the working time in which any of its activities can work, times its capacity."""

    def __init__(self, instance: Instance, load: Load, starts: Iterable[int]) -> None:
        modes = [mode for nodes, _ in load.groups for mode in instance.modes[nodes[0]]]
        self.calendar = _covering(frozenset([mode.calendar for mode in modes]), instance.now // YEAR)
        self.heads = list(map(self.calendar.worked, starts) if self.calendar else starts)
        self._capacity, self._origin, self._step = load.capacity, self.heads[0], 1
        if load.capacity > 1:
            self._step = gcd(*[mode.duration for mode in modes], *map(sub, self.heads, repeat(self._origin)))
            self.heads = list(map(mul, self.heads, repeat(load.capacity)))

    def rounded(self, time: int) -> int:
        """As working time. Some best schedule keeps to the step that all heads and durations share."""
        return self._origin - (self._origin * self._capacity - time) // (self._capacity * self._step) * self._step

    def real_time(self, worked: int) -> int:
        return self.calendar.closing(worked) if self.calendar else worked


@lru_cache(maxsize=32)
def _covering(calendars: frozenset[Timeline | None], year: int) -> Timeline | None:
    known = list(filter(None, calendars))
    if len(known) < len(calendars):
        return None
    return known[0] if len(known) == 1 else Timeline.covering(known, (year + YEARS_COVERED) * YEAR)
