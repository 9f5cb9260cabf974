"""A schedule under construction: activities are put on it one at a time, each as early as it can go."""

from collections.abc import Mapping
from operator import add, itemgetter
from typing import NamedTuple

from msgspec import Struct

from majorant.plan import Micros
from majorant.schedule import HoldKind
from majorant.scheduling.actuals import Actual
from majorant.scheduling.network import Network, Way
from majorant.scheduling.ties import Tie
from majorant.scheduling.usage import LONG_AGO, Usage

NOBODY = -1

# Trying every old gap in a busy resource would be quadratic, so a large plan tries some and skips to the latest ones.
LEAST_TRIES = 16
TRIES_IN_ALL = 200_000

# What holds an activity back: the kind, the node that it waits for, and the resource.
Wait = tuple[HoldKind, int, int]
Slot = tuple[Micros, Micros, Way, Wait]

_NOW: Wait = ("now", NOBODY, NOBODY)
_NOT_BEFORE: Wait = ("not_before", NOBODY, NOBODY)
_PIN: Wait = ("pin", NOBODY, NOBODY)
_REPORTED: Wait = ("reported", NOBODY, NOBODY)


class Bounds(Struct, frozen=True, gc=False):
    """What an activity must wait for, whichever way it is done."""

    start: Micros
    start_wait: Wait
    finish: Micros
    finish_wait: Wait


class Score(NamedTuple):
    """Minimised in this order."""

    pin_slip: Micros
    lateness: Micros
    finish: Micros


class Timetable:
    """On a contour, work goes after all that is already there. On a resource with a capacity it may fill a gap."""

    def __init__(self, network: Network, actuals: Mapping[int, Actual]) -> None:
        self.network = network
        self.actuals = actuals
        nodes = len(network.activities)
        self.start = [LONG_AGO] * nodes  # LONG_AGO until placed, so a tie from it binds nothing
        self.finish = [LONG_AGO] * nodes
        self.way = [ways[0] for ways in network.ways]
        self.wait = [_REPORTED] * nodes
        self.free_at = [LONG_AGO] * len(network.capacity)
        self.last_on = [NOBODY] * len(network.capacity)
        self.usage = {resource: Usage(most) for resource, most in enumerate(network.capacity) if most > 1}
        self._patience = max(LEAST_TRIES, TRIES_IN_ALL // max(nodes, 1))
        for node, actual in sorted(actuals.items(), key=lambda item: (item[1].start, item[0])):
            self.put(node, (actual.start, actual.finish, self.way[node], _REPORTED))

    def put(self, node: int, slot: Slot) -> None:
        start, finish, way, self.wait[node] = slot
        self.start[node], self.finish[node], self.way[node] = start, finish, way
        for resource, amount in way.uses:
            if resource in self.usage:
                if finish > self.network.now:
                    self.usage[resource].add(node, start, finish, amount)
            elif finish >= self.free_at[resource]:
                self.free_at[resource], self.last_on[resource] = finish, node

    def bounds(self, node: int) -> Bounds:
        network = self.network
        activity = network.activities[node]
        start, start_wait = (network.now if node < network.count else LONG_AGO), _NOW
        finish, finish_wait = LONG_AGO, _NOT_BEFORE
        if activity.not_before is not None and activity.not_before > start:
            start, start_wait = activity.not_before, _NOT_BEFORE
        if activity.finish_not_before is not None:
            finish = activity.finish_not_before
        for tie in network.incoming[node]:
            time = self.finish[tie.source] if tie.from_finish else self.start[tie.source]
            if time == LONG_AGO:
                continue
            if tie.lag:
                time = tie.after(time)
            if tie.to_finish:
                if time > finish:
                    finish, finish_wait = time, ("link", tie.source, NOBODY)
            elif time >= start:
                start, start_wait = time, ("link", tie.source, NOBODY)
        if network.pins and network.pins.get(node, LONG_AGO) >= start and node in network.pins:
            start, start_wait = network.pins[node], _PIN
        return Bounds(start, start_wait, finish, finish_wait)

    def best_slot(self, node: int) -> Slot:
        """In whichever way ends soonest."""
        bounds, ways = self.bounds(node), self.network.ways[node]
        if len(ways) == 1:
            return self.slot(node, ways[0], bounds)
        return min([self.slot(node, way, bounds) for way in ways], key=itemgetter(1))

    def slot(self, node: int, way: Way, bounds: Bounds) -> Slot:
        start, wait = self.ready(node, way, bounds)
        slot = self._in_open_time(node, way, start, wait, bounds.finish)
        if self.usage:
            return self._with_room(node, slot, bounds.finish)
        return slot

    def ready(self, node: int, way: Way, bounds: Bounds, travel: bool = True) -> tuple[Micros, Wait]:
        """The earliest start by links and contours alone."""
        start, wait, finish = bounds.start, bounds.start_wait, bounds.finish
        if finish > start:
            if way.timeline is None or not way.duration:
                for_finish = finish - way.duration
            else:
                for_finish = way.timeline.opening(way.timeline.worked(finish) - way.duration)
            if for_finish > start:
                start, wait = for_finish, bounds.finish_wait
        for resource, _ in way.uses:
            if (previous := self.last_on[resource]) != NOBODY:
                free = self.free_at[resource]
                if travel and self.network.resources[resource].travel:
                    free += self.network.travel(resource, previous, node)
                if free > start or (free == start and wait is _NOW):
                    start, wait = free, ("resource", previous, resource)
        return start, wait

    def keeps(self, tie: Tie) -> bool:
        source = self.finish[tie.source] if tie.from_finish else self.start[tie.source]
        return tie.after(source) <= (self.finish[tie.target] if tie.to_finish else self.start[tie.target])

    def score(self) -> Score:
        network, finish = self.network, self.finish
        return Score(
            sum(self.start[node] - pin for node, pin in network.pins.items()),
            sum(max(finish[node] - due, 0) for node, due in network.dues.items()),
            max(map(add, finish, network.tails), default=0),
        )

    def _in_open_time(self, node: int, way: Way, start: Micros, wait: Wait, least_finish: Micros) -> Slot:
        timeline = way.timeline
        if timeline is None:
            return start, start + way.duration, way, wait
        worked = timeline.worked(start)
        if way.duration and not self.network.activities[node].interruptible:
            worked = timeline.next_unbroken(worked, way.duration)
        opens = timeline.opening(worked)
        finish = max(timeline.closing(worked + way.duration), least_finish) if way.duration else opens
        return opens, finish, way, ("calendar", wait[1], wait[2]) if opens > start else wait

    def _with_room(self, node: int, slot: Slot, least_finish: Micros) -> Slot:
        way = slot[2]
        shared = [(resource, amount, self.usage[resource]) for resource, amount in way.uses if resource in self.usage]
        tries = 0
        while True:
            for resource, amount, usage in shared:
                if (until := usage.blocked_until(slot[0], slot[1], amount)) is not None:
                    tries += 1
                    if tries == self._patience:
                        until = max(until, usage.recent_end(self._patience))
                    wait: Wait = ("resource", usage.ended_by[until], resource)
                    slot = self._in_open_time(node, way, until, wait, least_finish)
                    break
            else:
                return slot
