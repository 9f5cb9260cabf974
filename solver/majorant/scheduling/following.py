"""Timing a plan in given orders: the repair of a published schedule, and the way back from an engine."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from majorant.plan import Micros
from majorant.scheduling.actuals import Actual
from majorant.scheduling.network import Network, Way
from majorant.scheduling.ties import Tie
from majorant.scheduling.timetable import Slot, Timetable
from majorant.scheduling.usage import LONG_AGO

MOST_PASSES = 8


class Guide(NamedTuple):
    """By node. The starts give the orders; a node without a way takes whichever ends soonest."""

    start: Sequence[Micros]
    finish: Sequence[Micros]
    way: Sequence[Way | None]


def follow(network: Network, actuals: Mapping[int, Actual], guide: Guide) -> Timetable:
    """Everything as early as the guide's orders allow. The orders give way only to a link or a pin."""
    table = _in_order(network, actuals, guide, spare_pins=False)
    if any(table.start[node] > pin for node, pin in network.pins.items()):
        return min(table, _in_order(network, actuals, guide, spare_pins=True), key=Timetable.score)
    return table


def _in_order(network: Network, actuals: Mapping[int, Actual], guide: Guide, spare_pins: bool) -> Timetable:
    """A lead, or a link to a finish, lets an activity start before its predecessor, and even precede it on a contour.

    It is then placed against the predecessor's last known times, and again until those hold still.
    """
    backward = {
        tie
        for ties in network.incoming
        for tie in ties
        if (tie.to_finish or tie.lag < 0)
        and guide.start[tie.target] <= guide.start[tie.source]
        and tie.source not in actuals
        and tie.target not in actuals
    }
    assumed: Guide | Timetable = guide
    sound = None
    for _ in range(MOST_PASSES if backward else 0):
        table = _one_pass(network, actuals, guide, backward, assumed, spare_pins)
        if all(table.keeps(tie) for tie in backward):
            sound = table
            if all(_source_time(table, tie) == _source_time(assumed, tie) for tie in backward):
                break
        assumed = table
    return sound or _one_pass(network, actuals, guide, set(), guide, spare_pins)


def _source_time(times: Guide | Timetable, tie: Tie) -> Micros:
    return times.finish[tie.source] if tie.from_finish else times.start[tie.source]


def _guided_slot(table: Timetable, guide: Guide, node: int) -> Slot:
    way = guide.way[node]
    return table.slot(node, way, table.bounds(node)) if way else table.best_slot(node)


def _one_pass(
    network: Network,
    actuals: Mapping[int, Actual],
    guide: Guide,
    backward: set[Tie],
    assumed: Guide | Timetable,
    spare_pins: bool,
) -> Timetable:
    table = Timetable(network, actuals)
    waiting = [len(ties) for ties in network.incoming]
    for tie in (*backward, *(tie for node in actuals for tie in network.outgoing[node])):
        waiting[tie.target] -= 1
    for tie in backward:
        table.start[tie.source], table.finish[tie.source] = assumed.start[tie.source], assumed.finish[tie.source]
    pins = _PinnedSlots(table, guide) if spare_pins else None
    # A pinned activity goes ahead of another that the guide starts at the same time.
    rank = [2 * start + 1 for start in guide.start]
    for node, pin in network.pins.items():
        rank[node] = 2 * pin if spare_pins else rank[node] - 1
    ready = [(rank[node], node) for node, count in enumerate(waiting) if not count and node not in actuals]
    heapify(ready)
    while ready or (pins and (ready := pins.give_up())):
        _, node = entry = heappop(ready)
        slot = _guided_slot(table, guide, node)
        if pins and pins.defers(entry, slot):
            continue
        table.put(node, slot)
        for deferred in pins.placed(node) if pins else ():
            heappush(ready, deferred)
        for tie in network.outgoing[node]:
            if not (backward and tie in backward):
                waiting[tie.target] -= 1
                if not waiting[tie.target] and tie.target not in actuals:
                    heappush(ready, (rank[tie.target], tie.target))
    return table


class _PinnedSlots:
    """Keeps other work out of the time that pinned activities will need, by putting it behind them."""

    def __init__(self, table: Timetable, guide: Guide) -> None:
        self._network = network = table.network
        self._slots: dict[int, dict[int, Slot]] = defaultdict(dict)  # by resource, then pinned node
        self._deferred: dict[int, list[tuple[Micros, int]]] = {}  # by pinned node
        self._needed_first: set[int] = set()
        for node in network.pins:
            slot = _guided_slot(table, guide, node)
            for resource, _ in slot[2].uses:
                self._slots[resource][node] = slot

    def defers(self, entry: tuple[Micros, int], slot: Slot) -> bool:
        node, network = entry[1], self._network
        if node in network.pins or node in self._needed_first:
            return False
        for resource, _ in slot[2].uses:
            for pinned, (start, finish, _, _) in self._slots[resource].items():
                in_the_way = slot[1] + network.travel(resource, node, pinned) > start
                if in_the_way and (network.capacity[resource] == 1 or slot[0] < finish):
                    self._deferred.setdefault(pinned, []).append(entry)
                    return True
        return False

    def placed(self, node: int) -> list[tuple[Micros, int]]:
        if node not in self._network.pins:
            return []
        for slots in self._slots.values():
            slots.pop(node, None)
        return self._deferred.pop(node, [])

    def give_up(self) -> list[tuple[Micros, int]]:
        """When nothing else can be placed, a pinned activity waits for deferred work: let that work go."""
        if not self._deferred:
            return []
        stack = [min(self._deferred, key=self._network.pins.__getitem__)]
        while stack:
            sources = {tie.source for tie in self._network.incoming[stack.pop()]} - self._needed_first
            self._needed_first |= sources
            stack += sources
        entries = sorted(entry for deferred in self._deferred.values() for entry in deferred)
        self._deferred.clear()
        return entries


def completed(network: Network, start: list[Micros], finish: list[Micros], way: list[Way | None]) -> Guide:
    """A guide in which each node that had no times follows its predecessors."""
    for node in network.topological:
        if start[node] == LONG_AGO:
            ends = [finish[tie.source] if tie.from_finish else start[tie.source] for tie in network.incoming[node]]
            not_before = network.activities[node].not_before
            start[node] = max(network.now, not_before or 0, *ends) if node < network.count else max(ends)
            finish[node] = start[node] + network.ways[node][0].duration
    return Guide(start, finish, way)
