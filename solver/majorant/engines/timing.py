"""The rules of `instance.py` in plain Python: when an activity can run, and what a schedule costs."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from operator import sub

from majorant.engines.instance import ALWAYS_OPEN, NOWHERE, Arc, Cost, Instance, Mode, Openings, Solution, Supply


class WorkingTime:
    """Converts between time and one calendar's open time. All time before 0 counts as open."""

    def __init__(self, openings: Openings) -> None:
        self.starts, self.ends = openings
        self.before = [0, *accumulate(map(sub, self.ends, self.starts))]  # the open time before each stretch

    def worked(self, time: int) -> int:
        stretch = bisect_right(self.starts, time) - 1
        if stretch < 0:
            return min(time, 0)
        return self.before[stretch] + min(time, self.ends[stretch]) - self.starts[stretch]

    def opening(self, worked: int) -> int:
        stretch = bisect_right(self.before, worked, hi=len(self.starts)) - 1
        return worked if stretch < 0 else self.starts[stretch] + worked - self.before[stretch]

    def closing(self, worked: int) -> int:
        stretch = bisect_left(self.before, worked, hi=len(self.starts)) - 1
        return worked if stretch < 0 else self.starts[stretch] + worked - self.before[stretch]

    def first_fit(self, time: int, duration: int) -> int:
        """The first start from `time` on at which `duration` fits in one open stretch."""
        stretch = bisect_right(self.ends, time)
        while max(time, self.starts[stretch]) + duration > self.ends[stretch]:
            stretch += 1
        return max(time, self.starts[stretch])


class Timing:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.calendars = [WorkingTime(openings) for openings in instance.calendars]

    @cached_property
    def arcs_into(self) -> list[list[Arc]]:
        arcs: list[list[Arc]] = [[] for _ in self.instance.modes]
        for arc in self.instance.arcs:
            arcs[arc.target].append(arc)
        return arcs

    def link_bounds(self, activity: int, starts: Sequence[int], finishes: Sequence[int]) -> tuple[int, int]:
        """The least start and the least finish that an activity's links allow."""
        start = finish = 0
        for source, _, from_finish, to_finish, lag, calendar in self.arcs_into[activity]:
            bound = finishes[source] if from_finish else starts[source]
            if calendar == ALWAYS_OPEN:
                bound += lag
            elif lag:
                time = self.calendars[calendar]
                bound = (time.opening if lag < 0 and not to_finish else time.closing)(time.worked(bound) + lag)
            if to_finish:
                finish = max(finish, bound)
            elif bound > start:
                start = bound
        return start, finish

    def earliest(self, activity: int, mode: Mode, least_start: int, least_finish: int) -> tuple[int, int]:
        """The first start and finish within those bounds, the mode's release and its calendar."""
        duration = mode.duration
        if mode.calendar == ALWAYS_OPEN:
            start = max(least_start, mode.release, least_finish - duration)
            return start, start + duration
        time = self.calendars[mode.calendar]
        worked = time.worked(max(least_start, mode.release))
        if least_finish:
            worked = max(worked, time.worked(least_finish) - duration)
        start = time.opening(worked)
        if not duration:
            return start, start
        if activity in self.instance.uninterruptible:
            start = time.first_fit(start, duration)
            return start, max(start + duration, least_finish)
        return start, max(time.closing(worked + duration), least_finish)

    def earliest_of(self, activity: int, modes: Sequence[Mode], least_start: int, least_finish: int) -> tuple[int, int]:
        """The first start in any of these modes, and the first finish."""
        if len(modes) == 1:
            return self.earliest(activity, modes[0], least_start, least_finish)
        starts, finishes = zip(
            *[self.earliest(activity, mode, least_start, least_finish) for mode in modes], strict=True
        )
        return min(starts), min(finishes)

    def cost(self, starts: Sequence[int], finishes: Sequence[int]) -> Cost:
        instance = self.instance
        ends = (finish + tail for finish, tail in zip(finishes, instance.tails, strict=True))
        return Cost(
            sum(max(0, starts[activity] - pin) for activity, pin in instance.pins.items()),
            sum(max(0, finishes[activity] - due) for activity, due in instance.dues.items()),
            max(instance.floor, max(ends, default=instance.floor)),
        )

    def finishes(self, starts: Sequence[int], modes: Sequence[int]) -> list[int]:
        """The finishes that go with valid starts."""
        finishes: list[int] = []
        for activity, (start, mode) in enumerate(zip(starts, modes, strict=True)):
            _, least_finish = self.link_bounds(activity, starts, finishes)
            finishes.append(self.earliest(activity, self.instance.modes[activity][mode], start, least_finish)[1])
        return finishes

    def solution(self, starts: Sequence[int], modes: Sequence[int]) -> Solution:
        return Solution(starts, modes, self.cost(starts, self.finishes(starts, modes)))


def travel_time(supply: Supply, origin: int, destination: int) -> int:
    if supply.travel is None or NOWHERE in (origin, destination):
        return 0
    return supply.travel[origin][destination]
