"""Heads and tails that hold whichever modes and orders are chosen."""

from typing import NamedTuple

from majorant.model.timeline import FOREVER
from majorant.problem.instance import LONG_AGO, Instance, shortest
from majorant.problem.timetable import Timetable


class Paths(NamedTuple):
    starts: list[int]  # the earliest
    finishes: list[int]
    tails: list[int]  # the least time from each finish to the plan's


def longest_paths(instance: Instance, in_working_time: bool = False) -> Paths:
    """The tails are elapsed time, unless the instance has a shared calendar and they are asked for in that."""
    table, modes = Timetable(instance), instance.modes
    starts, finishes, slot, bounds = table.start, table.finish, table.slot, table.bounds
    for node in instance.free:
        if len(options := modes[node]) == 1:
            starts[node], finishes[node], _, _ = slot(node, options[0], bounds(node), True)
        else:
            starts[node], finishes[node] = table.earliest(node, options, bounds(node))
    return Paths(starts, finishes, _least_tails(instance, in_working_time))


def longest_span(instance: Instance, node: int, in_working_time: bool = False) -> int:
    """The most time that can pass between an activity's start and its finish."""
    return max(FOREVER if mode.calendar and not in_working_time else mode.duration for mode in instance.modes[node])


def _least_tails(instance: Instance, in_working_time: bool) -> list[int]:
    """Closed time only lengthens durations and positive lags, so it is left out."""
    into = instance.graph.into
    least_work = [0] * len(into)
    for nodes in instance.alike:
        duration = shortest(instance.modes[nodes[0]]).duration
        for node in nodes:
            least_work[node] = duration
    after_finish = list(instance.tails)
    after_start = [LONG_AGO] * len(after_finish)
    for node in reversed(instance.free):
        from_finish_on, from_start_on = after_finish[node], after_start[node]
        if from_start_on > from_finish_on:
            span = longest_span(instance, node, in_working_time)
            from_finish_on = after_finish[node] = max(from_finish_on, from_start_on - span)
        if (through := least_work[node] + from_finish_on) > from_start_on:
            from_start_on = through
        for arc in into[node]:
            if arc.lag < 0 and arc.calendar and not in_working_time:
                continue  # it may reach back over any amount of closed time
            after = after_finish if arc.from_finish else after_start
            tail = arc.lag + (from_finish_on if arc.to_finish else from_start_on)
            if tail > after[arc.source]:
                after[arc.source] = tail
    return after_finish
