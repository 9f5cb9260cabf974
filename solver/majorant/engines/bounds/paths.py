"""Heads and tails that hold whichever modes and orders are chosen."""

from typing import NamedTuple

from majorant.engines.instance import ALWAYS_OPEN, FOREVER, Instance
from majorant.engines.timing import Timing


class Paths(NamedTuple):
    starts: list[int]  # the earliest
    finishes: list[int]
    tails: list[int]  # the least elapsed time from each finish to the plan's


def longest_paths(timing: Timing) -> Paths:
    starts: list[int] = []
    finishes: list[int] = []
    for activity, modes in enumerate(timing.instance.modes):
        start, finish = timing.earliest_of(activity, modes, *timing.link_bounds(activity, starts, finishes))
        starts.append(start)
        finishes.append(finish)
    return Paths(starts, finishes, least_tails(timing))


def least_tails(timing: Timing) -> list[int]:
    """Closed time only lengthens durations and positive lags, so it is left out."""
    instance = timing.instance
    after_finish = list(instance.tails)
    after_start = [-FOREVER] * len(after_finish)
    for activity in reversed(range(len(after_finish))):
        if after_start[activity] > after_finish[activity]:
            after_finish[activity] = max(
                after_finish[activity], after_start[activity] - longest_span(instance, activity)
            )
        from_finish_on = after_finish[activity]
        from_start_on = max(after_start[activity], min(instance.modes[activity]).duration + from_finish_on)
        for source, _, from_finish, to_finish, lag, calendar in timing.arcs_into[activity]:
            if lag < 0 and calendar != ALWAYS_OPEN:
                continue  # it may reach back over any amount of closed time
            after = after_finish if from_finish else after_start
            tail = lag + (from_finish_on if to_finish else from_start_on)
            if tail > after[source]:
                after[source] = tail
    return after_finish


def longest_span(instance: Instance, activity: int) -> int:
    """The most time that can pass between an activity's start and its finish."""
    return max(mode.duration if mode.calendar == ALWAYS_OPEN else FOREVER for mode in instance.modes[activity])
