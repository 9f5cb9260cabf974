"""Dispatching by apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo), as a start for a plan that is late.

In an overloaded shop it matters most which orders are let go late, and small moves are slow to find that out.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from math import log
from statistics import fmean

from majorant.problem.dispatching import Contours, contours_needed
from majorant.problem.following import Guide, follow
from majorant.problem.instance import NOWHERE, Instance, Mode, Solution, shortest
from majorant.problem.timetable import Timetable

# In usual durations: the slack, and the changeover, that make a job e times less urgent. The likeliest first.
SCALES = ((2, 0.5), (5, 1), (2, 2), (1, 1))
FLOW_FACTOR = 2  # work takes about this many times its duration to get through the queues


def dispatched(instance: Instance, count: int, is_over: Callable[[], bool]) -> Iterator[Solution]:
    """With the first `count` scales, or as many as there is time for."""
    for slack_scale, setup_scale in SCALES[:count]:
        if (table := _dispatch(instance, slack_scale, setup_scale, is_over)) is None:
            return
        table = follow(instance, Guide(table.start, table.finish, table.mode))
        modes = [own.index(mode) for own, mode in zip(instance.modes, table.mode, strict=True)]
        yield Solution(table.start, modes, table.cost)


def _dispatch(
    instance: Instance, slack_scale: float, setup_scale: float, is_over: Callable[[], bool]
) -> Timetable | None:
    """Of the work that can begin soonest, the most urgent goes first."""
    table, graph, needs = Timetable(instance), instance.graph, contours_needed(instance)
    durations = [shortest(modes).duration for modes in instance.modes]
    usual, (latest, weights) = max(1.0, fmean(durations)), _wanted(instance, durations)
    waiting = [len(arcs) for arcs in graph.into]
    queues: dict[Contours, dict[int, int]] = defaultdict(dict)  # of activities, with when each is ready

    def arrive(node: int) -> None:
        modes = instance.modes[node]
        queues[needs[id(modes)]][node] = max(table.bounds(node)[0], min(mode.release for mode in modes))

    def free_at(contours: tuple[int, ...]) -> int:
        return max(map(table.free_at.__getitem__, contours), default=instance.now)

    def urgency(time: int, offer: tuple[int, Mode]) -> float:
        """Its logarithm."""
        node, mode = offer
        family = instance.families.get(node, NOWHERE)
        setup = max((instance.supplies[each].change(table.family[each], family) for each, _ in mode.uses), default=0)
        slack = max(0, latest[node] - time - setup)
        return log(weights[node] / max(mode.duration, 1)) - (slack / slack_scale + setup / setup_scale) / usual

    for node in (node for node, count in enumerate(waiting) if not count):
        arrive(node)
    while queues:
        if is_over():
            return None
        times = {key: max(min(queue.values()), min(map(free_at, key))) for key, queue in queues.items()}
        time = min(times.values())
        offers = (
            (node, instance.modes[node][index])
            for key in times
            if times[key] == time
            for index, contours in enumerate(key)
            if free_at(contours) <= time
            for node, ready in queues[key].items()
            if ready <= time
        )
        node, _ = max(offers, key=partial(urgency, time))
        key = needs[id(instance.modes[node])]
        del queues[key][node]
        if not queues[key]:
            del queues[key]
        table.put(node, table.best_slot(node, table.bounds(node)))
        for arc in graph.out_of[node]:
            waiting[arc.target] -= 1
            if not waiting[arc.target]:
                arrive(arc.target)
    return table


def _wanted(instance: Instance, durations: list[int]) -> tuple[list[int], list[int]]:
    """By activity: when it should start for the dates that it leads to, and the greatest of their weights."""
    undated = max(instance.dues.values()) + sum(durations)
    latest, weights = [undated] * len(durations), [1] * len(durations)
    for node in reversed(instance.free):
        arcs = instance.graph.out_of[node]
        finish = min([instance.dues.get(node, undated), *(latest[arc.target] - FLOW_FACTOR * arc.lag for arc in arcs)])
        latest[node] = finish - FLOW_FACTOR * durations[node]
        weights[node] = max([instance.weights.get(node, 1), *(weights[arc.target] for arc in arcs)])
    return latest, weights
