"""A reduced instance's links as a weighted graph, to which contours' orders can be added. Calendars are left out."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from heapq import heapify, heappop, heappush
from itertools import pairwise

from majorant.problem.instance import Instance, shortest


class DistanceGraph:
    """Each activity in its shortest mode, and each link as the least time from one start to another."""

    def __init__(self, instance: Instance) -> None:
        self.modes = [shortest(modes) for modes in instance.modes]
        self.durations = durations = [mode.duration for mode in self.modes]
        self.releases = [mode.release for mode in self.modes]
        self.own_tails = instance.tails
        self.successors: list[list[tuple[int, int]]] = [[] for _ in durations]
        for arc in instance.graph.arcs:
            distance = arc.lag + arc.from_finish * durations[arc.source] - arc.to_finish * durations[arc.target]
            self.successors[arc.source].append((arc.target, distance))
        self.topological: Sequence[int] = range(len(durations))

        members = defaultdict(list)
        for activity, mode in enumerate(self.modes):
            for resource, _ in mode.uses if mode.duration else ():
                if instance.supplies[resource].capacity == 1:
                    members[resource].append(activity)
        self.contours: dict[int, list[int]] = dict(members)

    def heads(self, at_least: Sequence[int] | None = None) -> list[int]:
        """The longest path to each start."""
        heads = list(self.releases if at_least is None else at_least)
        for activity in self.topological:
            for successor, distance in self.successors[activity]:
                if heads[activity] + distance > heads[successor]:
                    heads[successor] = heads[activity] + distance
        return heads

    def tails(self, at_least: Sequence[int] | None = None) -> list[int]:
        """The longest path from each finish."""
        tails, durations = list(self.own_tails if at_least is None else at_least), self.durations
        for activity in reversed(self.topological):
            for successor, distance in self.successors[activity]:
                tail = distance + durations[successor] + tails[successor] - durations[activity]
                if tail > tails[activity]:
                    tails[activity] = tail
        return tails

    def impose(self, contours: Iterable[Sequence[int]], wanted_starts: Mapping[int, int]) -> list[list[int]]:
        """Chain each contour in the order of `wanted_starts`, except where that would close a cycle."""
        self.topological = self._sorted_by(wanted_starts)
        position = {activity: place for place, activity in enumerate(self.topological)}
        orders = [sorted(members, key=position.__getitem__) for members in contours]
        for order in orders:
            for earlier, later in pairwise(order):
                self.successors[earlier].append((later, self.durations[earlier]))
        return orders

    def _sorted_by(self, wanted_starts: Mapping[int, int]) -> list[int]:
        """A topological order in which the activities with no wanted start go as soon as they can."""
        waiting = [0] * len(self.durations)
        for successors in self.successors:
            for successor, _ in successors:
                waiting[successor] += 1
        ready = [(wanted_starts.get(activity, -1), activity) for activity, count in enumerate(waiting) if not count]
        heapify(ready)
        order = []
        while ready:
            _, activity = heappop(ready)
            order.append(activity)
            for successor, _ in self.successors[activity]:
                waiting[successor] -= 1
                if not waiting[successor]:
                    heappush(ready, (wanted_starts.get(successor, -1), successor))
        return order
