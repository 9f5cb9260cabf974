"""Each load as one machine that may interrupt its work, and is as many times faster as it has capacity."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush, heapreplace

from majorant.engines.bounds.loads import Load
from majorant.engines.bounds.paths import Paths, longest_span
from majorant.engines.instance import ALWAYS_OPEN, FOREVER, Cost, Openings
from majorant.engines.timing import Timing, WorkingTime

NEVER_CLOSED = WorkingTime(Openings([0], [FOREVER]))


def most_urgent_first(rows: Iterable[tuple[int, int, int]]) -> Iterator[tuple[int, int]]:
    """Jackson's preemptive schedule of (head, work, tail), as each one's (finish, tail). It ends soonest."""
    coming = sorted(rows, reverse=True)
    available: list[tuple[int, int]] = []
    now = 0
    while coming or available:
        if not available:
            now = coming[-1][0]
        while coming and coming[-1][0] <= now:
            _, work, tail = coming.pop()
            heappush(available, (-tail, work))
        urgency, work = available[0]
        if coming and now + work > coming[-1][0]:
            heapreplace(available, (urgency, now + work - coming[-1][0]))
            now = coming[-1][0]
        else:
            heappop(available)
            now += work
            yield now, -urgency


def shortest_first(rows: Iterable[tuple[int, int]]) -> Iterator[int]:
    """For (head, work), the soonest that any schedule can have finished one, two, three of them."""
    return (finish for finish, _ in most_urgent_first((head, work, 0) for head, work in rows))


class Relaxation:
    def __init__(self, timing: Timing) -> None:
        self.timing = timing
        self.axes: dict[frozenset[int], WorkingTime] = {}

    def cost(self, paths: Paths, loads: Sequence[Load]) -> Cost:
        instance, (starts, finishes, _) = self.timing.instance, paths
        alone = self.timing.cost(starts, finishes)
        # A finish past these adds to the slip, or to the lateness, that the activity would have even alone.
        pinned = {each: max(pin, starts[each]) + longest_span(instance, each) for each, pin in instance.pins.items()}
        due = {each: max(due, finishes[each]) for each, due in instance.dues.items()}
        return Cost(
            alone.pin_slip + self._overrun(starts, loads, pinned),
            alone.lateness + self._overrun(starts, loads, due),
            self._finish(paths, loads, alone.finish),
        )

    def _finish(self, paths: Paths, loads: Iterable[Load], at_least: int) -> int:
        starts, _, tails = paths
        for capacity, work in loads:
            axis = self._axis(work)
            if axis is NEVER_CLOSED:
                rows = [(starts[each] * capacity, amount, tails[each]) for each, amount in work.items()]
                ends = [tail - (-finish // capacity) for finish, tail in most_urgent_first(rows)]
            else:
                rows = [(axis.worked(starts[each]) * capacity, amount, tails[each]) for each, amount in work.items()]
                ends = [tail + axis.closing(-(-finish // capacity)) for finish, tail in most_urgent_first(rows)]
            at_least = max(at_least, max(ends))
        return at_least

    def _overrun(self, starts: Sequence[int], loads: Iterable[Load], deadlines: Mapping[int, int]) -> int:
        """The least total time past `deadlines`, added up over loads that have no such activity in common."""
        if len(deadlines) < 2:
            return 0
        overruns = []
        for capacity, work in loads:
            if len(members := [each for each in work if each in deadlines]) > 1:
                axis = self._axis(members)
                rows = [(axis.worked(starts[each]) * capacity, work[each]) for each in members]
                finishes = (axis.closing(-(-finish // capacity)) for finish in shortest_first(rows))
                # The k-th finish against the k-th deadline is the kindest pairing (Chu, 1992).
                pairs = zip(finishes, sorted(deadlines[each] for each in members), strict=True)
                overruns.append((sum(max(0, finish - deadline) for finish, deadline in pairs), members))
        total, counted = 0, set[int]()
        for overrun, members in sorted(overruns, reverse=True):
            if counted.isdisjoint(members):
                total += overrun
                counted.update(members)
        return total

    def _axis(self, activities: Iterable[int]) -> WorkingTime:
        """The time in which any of these activities can work."""
        instance = self.timing.instance
        if not instance.calendars:
            return NEVER_CLOSED
        calendars = frozenset(mode.calendar for activity in activities for mode in instance.modes[activity])
        if ALWAYS_OPEN in calendars:
            return NEVER_CLOSED
        if len(calendars) == 1:
            return self.timing.calendars[min(calendars)]
        if calendars not in self.axes:
            self.axes[calendars] = WorkingTime(_union(instance.calendars[calendar] for calendar in calendars))
        return self.axes[calendars]


def _union(calendars: Iterable[Openings]) -> Openings:
    starts: list[int] = []
    ends: list[int] = []
    for start, end in sorted(stretch for openings in calendars for stretch in zip(*openings, strict=True)):
        if not ends or start > ends[-1]:
            starts.append(start)
            ends.append(end)
        elif end > ends[-1]:
            ends[-1] = end
    return Openings(starts, ends)
