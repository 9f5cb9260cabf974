"""The search for tiny plans, in plain Python so that it has nothing to load.

It brings the better solution back one move at a time, and then looks outward from the published one, ring by ring,
for anything nearer still.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from math import inf
from time import monotonic
from typing import NamedTuple

from majorant.engines.calm.distance import Published
from majorant.engines.effort import Effort
from majorant.engines.instance import NOWHERE, Mode, Solution
from majorant.engines.timing import Timing, travel_time

MOST_ACTIVITIES = 16
_MOST_TRIES = 3000
_MOST_CENTRES = 100  # of rings; each limit comes to about a fifth of a second


class _Choice(NamedTuple):
    order: tuple[int, ...]
    modes: tuple[int, ...]


class _Booking(NamedTuple):
    start: int
    finish: int
    amount: int
    location: int


def nearest(home: Published, better: Solution, effort: Effort) -> Solution:
    search = _Search(home, better, effort)
    search.come_back()
    search.look_outward()
    return search.best


class _Search:
    def __init__(self, home: Published, better: Solution, effort: Effort) -> None:
        self.home, self.instance, self.timing = home, home.instance, Timing(home.instance)
        self.best, self.target, self.distance = better, better.cost, home.distance(better)
        self.deadline = inf if effort.time_limit is None else monotonic() + effort.time_limit
        self.interrupted = effort.interrupted
        self.tries = 0
        self.ancestors: list[set[int]] = [set() for _ in better.starts]
        for arc in self.instance.arcs:
            self.ancestors[arc.target] |= self.ancestors[arc.source] | {arc.source}

    @property
    def is_over(self) -> bool:
        is_spent = self.tries >= _MOST_TRIES or monotonic() >= self.deadline
        return is_spent or self.distance <= self.home.least_change or self.interrupted()

    def come_back(self) -> None:
        while any(not self.is_over and self._try(choice) for choice in self._moves(self._choice(self.best))):
            pass

    def look_outward(self) -> None:
        published = self._choice(self.home.solution)
        seen, queue = {self._sequences(published)}, deque([(published, 1)])
        for _ in range(_MOST_CENTRES):
            if not queue:
                return
            centre, ring = queue.popleft()
            for choice in self._moves(centre):
                if self.is_over or ring >= self.distance + 1 - self.home.least_change:
                    return
                if (sequences := self._sequences(choice)) not in seen:
                    seen.add(sequences)
                    queue.append((choice, ring + 1))
                    self._try(choice)

    def _try(self, choice: _Choice) -> bool:
        self.tries += 1
        # Distance depends on the order alone, so positions can stand in for starts until it is worth timing.
        positions = [choice.order.index(activity) for activity in range(len(choice.order))]
        distance = self.home.distance(Solution(positions, choice.modes, self.target))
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
        starts, finishes = [0] * len(choice.order), [0] * len(choice.order)
        booked: dict[int, list[_Booking]] = defaultdict(list)
        for activity in choice.order:
            mode = self.instance.modes[activity][choice.modes[activity]]
            location = self.instance.locations.get(activity, NOWHERE)
            least_start, least_finish = self.timing.link_bounds(activity, starts, finishes)
            while True:
                start, finish = self.timing.earliest(activity, mode, least_start, least_finish)
                least_start = max([start, *self._waits(booked, mode, location, start, finish)])
                if least_start == start:
                    break
            starts[activity], finishes[activity] = start, finish
            for resource, amount in mode.uses if mode.duration else ():
                booked[resource].append(_Booking(start, finish, amount, location))
        return Solution(starts, list(choice.modes), self.timing.cost(starts, finishes))

    def _waits(
        self, booked: dict[int, list[_Booking]], mode: Mode, location: int, start: int, finish: int
    ) -> Iterator[int]:
        """Times before which the mode's resources have no room for it."""
        for resource, amount in mode.uses if mode.duration else ():
            supply = self.instance.supplies[resource]
            bookings = [*(_Booking(0, until, held, NOWHERE) for until, held in supply.busy), *booked[resource]]
            if supply.capacity == 1:
                last = booked[resource][-1] if booked[resource] else _Booking(0, supply.free_since, 1, supply.location)
                yield last.finish + travel_time(supply, last.location, location)
                yield from (booking.finish for booking in bookings)
                continue
            for moment in (start, *(booking.start for booking in bookings if start < booking.start < finish)):
                running = [booking for booking in bookings if booking.start <= moment < booking.finish]
                if amount + sum(booking.amount for booking in running) > supply.capacity:
                    yield min(booking.finish for booking in running)
