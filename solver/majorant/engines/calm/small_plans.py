"""Calming for tiny plans, in plain Python so that it has nothing to load.

It brings the better solution back one move at a time, and then looks outward from the published one, ring by ring,
for anything nearer still.
"""

from collections import deque
from collections.abc import Iterator
from math import inf
from time import monotonic
from typing import NamedTuple

from majorant.engines.calm.distance import PublishedOrders
from majorant.engines.effort import Effort
from majorant.problem.instance import Solution
from majorant.problem.timetable import Timetable

_MOST_TRIES = 3000
_MOST_CENTRES = 100  # of rings; each limit comes to about a fifth of a second


class _Choice(NamedTuple):
    order: tuple[int, ...]
    modes: tuple[int, ...]


def nearest(published_orders: PublishedOrders, better: Solution, effort: Effort) -> Solution:
    search = _Search(published_orders, better, effort)
    search.come_back()
    search.look_outward()
    return search.best


class _Search:
    def __init__(self, published_orders: PublishedOrders, better: Solution, effort: Effort) -> None:
        self.published_orders, self.instance = published_orders, published_orders.instance
        self.best, self.target, self.distance = better, better.cost, published_orders.distance(better)
        self.deadline = inf if effort.time_limit is None else monotonic() + effort.time_limit
        self.interrupted = effort.interrupted
        self.tries = 0
        self.ancestors: list[set[int]] = [set() for _ in better.starts]
        for arc in self.instance.graph.arcs:
            self.ancestors[arc.target] |= self.ancestors[arc.source] | {arc.source}

    @property
    def is_over(self) -> bool:
        is_spent = self.tries >= _MOST_TRIES or monotonic() >= self.deadline
        return is_spent or self.distance <= self.published_orders.least_change or self.interrupted()

    def come_back(self) -> None:
        while any(not self.is_over and self._try(choice) for choice in self._moves(self._choice(self.best))):
            pass

    def look_outward(self) -> None:
        published = self._choice(self.published_orders.solution)
        seen, queue = {self._sequences(published)}, deque([(published, 1)])
        for _ in range(_MOST_CENTRES):
            if not queue:
                return
            centre, ring = queue.popleft()
            for choice in self._moves(centre):
                if self.is_over or ring >= self.distance + 1 - self.published_orders.least_change:
                    return
                if (sequences := self._sequences(choice)) not in seen:
                    seen.add(sequences)
                    queue.append((choice, ring + 1))
                    self._try(choice)

    def _try(self, choice: _Choice) -> bool:
        self.tries += 1
        # Distance depends on the order alone, so positions can stand in for starts until it is worth timing.
        positions = [choice.order.index(activity) for activity in range(len(choice.order))]
        distance = self.published_orders.distance(Solution(positions, choice.modes, self.target))
        if distance >= self.distance or (solution := self._timed(choice)).cost > self.target:
            return False
        self.best, self.distance = solution, distance
        return True

    def _choice(self, solution: Solution) -> _Choice:
        starts = solution.starts
        keys = [max(starts[each] for each in {activity, *above}) for activity, above in enumerate(self.ancestors)]
        return _Choice(tuple(sorted(range(len(keys)), key=keys.__getitem__)), tuple(solution.modes))

    def _moves(self, choice: _Choice) -> Iterator[_Choice]:
        """Each activity in each mode at each place. Those on its way that are linked to it go along."""
        order, modes = choice
        for origin, activity in enumerate(order):
            for destination in range(len(order)):
                low, high = min(origin, destination), max(origin, destination) + 1
                passed = order[low:high]
                if destination < origin:
                    behind = {each for each in passed if each != activity and each not in self.ancestors[activity]}
                else:
                    behind = {each for each in passed if each == activity or activity in self.ancestors[each]}
                moved = (*order[:low], *sorted(passed, key=behind.__contains__), *order[high:])
                for mode in range(len(self.instance.modes[activity])):
                    yield _Choice(moved, (*modes[:activity], mode, *modes[activity + 1 :]))

    def _sequences(self, choice: _Choice) -> object:
        """Equal for choices that give the same schedule."""
        uses = [(use[0], each) for each in choice.order for use in self.instance.modes[each][choice.modes[each]].uses]
        return choice.modes, tuple(sorted(uses, key=lambda use: use[0]))

    def _timed(self, choice: _Choice) -> Solution:
        table = Timetable(self.instance)
        for activity in choice.order:
            mode = self.instance.modes[activity][choice.modes[activity]]
            table.put(activity, table.slot(activity, mode, table.bounds(activity)))
        return Solution(table.start, list(choice.modes), table.cost)
