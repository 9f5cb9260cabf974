"""Timing an instance in given orders: a published schedule's, or an engine's."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from heapq import heappop, heappush
from typing import NamedTuple

from majorant.problem.handovers import Handovers, first_in_first_out, one_after_another
from majorant.problem.instance import LONG_AGO, NOWHERE, Arc, Graph, Instance, Mode
from majorant.problem.rules import MaxLag
from majorant.problem.timetable import WAIT, Bounds, Slot, Timetable, no_sooner
from majorant.problem.waiting import keeping_max_lags, late_enough

MOST_PASSES = 8


class Guide(NamedTuple):
    """Times by activity, whose starts give the orders. An activity without a mode takes whichever ends soonest."""

    start: Sequence[int]
    finish: Sequence[int]
    mode: Sequence[Mode | None]


def follow(instance: Instance, guide: Guide, waits: Collection[int] = ()) -> Timetable:
    """Everything as early as the guide's orders allow. The orders give way only to a link or a pin.

    The activities in `waits` also start no sooner than the guide says.
    """
    table = _in_order(instance, guide, waits, spare_pins=False)
    if instance.pins and table.cost.pin_slip:
        return min(table, _in_order(instance, guide, waits, spare_pins=True), key=lambda each: each.cost)
    return table


def accept(instance: Instance, guide: Guide) -> Timetable:
    """An engine's start times as they are, with a reason for each. A wait that no rule explains stays if it pays."""
    table = follow(instance, guide, waits=range(len(instance.modes)))
    if WAIT in table.reason and (early := follow(instance, guide)).cost <= table.cost:
        return early
    return table


def completed(instance: Instance, start: list[int], finish: list[int], mode: list[Mode | None]) -> Guide:
    """A guide in which each activity that had no times follows its predecessors."""
    for node in [node for node in instance.free if start[node] == LONG_AGO]:
        ends = [finish[arc.source] if arc.from_finish else start[arc.source] for arc in instance.graph.into[node]]
        start[node] = max(instance.now, instance.modes[node][0].release, *ends)
        finish[node] = start[node] + instance.modes[node][0].duration
    return Guide(start, finish, mode)


class _Orders(NamedTuple):
    """What every pass keeps to."""

    guide: Guide
    waits: Collection[int]
    spares_pins: bool
    graph: Graph
    rank: Sequence[int] | Mapping[int, int]
    backward: set[Arc]  # the arcs whose target is placed before their source


def _in_order(instance: Instance, guide: Guide, waits: Collection[int], spare_pins: bool) -> Timetable:
    """A lead, or a link to a finish, lets an activity start before its predecessor, and even precede it on a contour.

    If the guide's orders cannot keep the stock, work that lacks material goes behind work that gives it.
    """
    free = set(instance.free) if instance.graph.overlapping else ()
    leads = {
        arc
        for arc in instance.graph.overlapping
        if arc.source in free and arc.target in free and guide.start[arc.target] <= guide.start[arc.source]
    }
    orders = _Orders(guide, waits, spare_pins, instance.graph, _ranks(instance, guide.start, spare_pins), leads)
    if not instance.stocks:
        table = keeping_max_lags(instance, {}, partial(_settled, instance, orders, True))
        assert table is not None
        return table

    def with_stock(handovers: Handovers, leads: set[Arc], never_fails: bool) -> Timetable | None:
        graph = Graph(instance.graph.count, [*instance.graph.arcs, *handovers.arcs])
        rank = orders.rank if spare_pins else {node: place for place, node in enumerate(handovers.order)}
        own = orders._replace(graph=graph, rank=rank, backward=leads | handovers.backward)
        if table := keeping_max_lags(instance, handovers.floors, partial(_settled, instance, own, never_fails)):
            table.deadlines = handovers.deadlines
        return table

    as_guided = with_stock(first_in_first_out(instance, *guide, leads), leads, False)
    if as_guided and not as_guided.cost.shortages:
        return as_guided
    tables = [as_guided, with_stock(one_after_another(instance, guide.start, guide.finish), set(), True)]
    return min(filter(None, tables), key=lambda each: each.cost)


def _settled(instance: Instance, orders: _Orders, never_fails: bool, floors: Mapping[int, Bounds]) -> Timetable | None:
    """The target of a backward arc is placed against its source's last known times, and again until those hold still.

    If they never do, the orders give way, or there is no timetable.
    """
    assumed: Guide | Timetable = orders.guide
    sound, backward = None, orders.backward
    for _ in range(MOST_PASSES if backward else 0):
        table = _one_pass(instance, orders, floors, assumed)
        if all(table.keeps(arc) for arc in backward):
            sound = table
            if all(_source_time(table, arc) == _source_time(assumed, arc) for arc in backward):
                break
        assumed = table
    if sound or (backward and not never_fails):
        return sound
    return _one_pass(instance, orders._replace(backward=set()), floors, orders.guide)


def _source_time(times: Guide | Timetable, arc: Arc) -> int:
    return times.finish[arc.source] if arc.from_finish else times.start[arc.source]


def _guided_slot(table: Timetable, guide: Guide, node: int, waits: Collection[int] = ()) -> Slot:
    bounds, mode = table.bounds(node), guide.mode[node]
    is_allowed = mode and (not table.instance.ties or mode in table.modes_left(node))
    slot = table.slot(node, mode, bounds) if mode and is_allowed else table.best_slot(node, bounds)
    if slot[0] < guide.start[node] and node in waits:
        start, finish, mode, _ = table.slot(node, slot[2], no_sooner(bounds, guide.start[node]))
        return start, finish, mode, WAIT
    return slot


def _one_pass(
    instance: Instance, orders: _Orders, floors: Mapping[int, Bounds], assumed: Guide | Timetable
) -> Timetable:
    """Place the activities in order of rank. One whose predecessor is not placed yet is blocked until it is."""
    guide, waits, spare_pins, graph, rank, backward = orders
    table, into, is_plain = Timetable(instance, graph, floors), graph.into, not waits and not instance.ties
    placed_at = table.start.copy()  # the timetable itself also holds assumed times
    for arc in backward:
        table.start[arc.source], table.finish[arc.source] = assumed.start[arc.source], assumed.finish[arc.source]
    modes, bounds, place = guide.mode, table.bounds, table.slot
    lags_from: dict[int, list[MaxLag]] = {}
    for lag in () if len(waits) == len(placed_at) else instance.max_lags:  # given times are taken as they are
        lags_from.setdefault(lag.source, []).append(lag)
    pins = _PinnedSlots(table, guide) if spare_pins else None
    coming = sorted(sorted(instance.free), key=rank.__getitem__)[::-1]
    blocked: dict[int, list[int]] = defaultdict(list)  # by the activity that they wait for
    released: list[tuple[int, int]] = []  # a heap; these rank before all that is coming
    while released or coming or (pins and (released := sorted((rank[node], node) for node in pins.give_up()))):
        node = heappop(released)[1] if released else coming.pop()
        for arc in into[node]:
            if placed_at[arc.source] == LONG_AGO and arc not in backward:
                blocked[arc.source].append(node)
                break
        else:
            mode = modes[node]
            slot = place(node, mode, bounds(node)) if mode and is_plain else _guided_slot(table, guide, node, waits)
            if node in lags_from:
                slot = late_enough(table, node, slot, lags_from[node], modes)
            if pins and pins.defers(node, slot):
                continue
            table.put(node, slot)
            placed_at[node] = slot[0]
            if blocked or pins:
                for other in (*blocked.pop(node, ()), *(pins.placed(node) if pins else ())):
                    heappush(released, (rank[other], other))
    return table


def _ranks(instance: Instance, start: Sequence[int], spare_pins: bool) -> Sequence[int] | Mapping[int, int]:
    """A pinned activity goes ahead of another that the guide starts at the same time."""
    if not instance.pins:
        return start
    rank = {node: 2 * start[node] + 1 for node in instance.free}
    for node in rank.keys() & instance.pins.keys():
        rank[node] = 2 * instance.pins[node] if spare_pins else rank[node] - 1
    return rank


class _PinnedSlots:
    """Keeps other work out of the time that pinned activities will need, by putting it behind them."""

    def __init__(self, table: Timetable, guide: Guide) -> None:
        self._instance = instance = table.instance
        self._into = table.graph.into
        self._slots: dict[int, dict[int, Slot]] = defaultdict(dict)  # by resource, then pinned activity
        self._deferred: dict[int, list[int]] = {}  # by pinned activity
        self._needed_first: set[int] = set()
        for node in instance.pins:
            slot = _guided_slot(table, guide, node)
            for resource, _ in slot[2].uses:
                self._slots[resource][node] = slot

    def defers(self, node: int, slot: Slot) -> bool:
        instance = self._instance
        if node in instance.pins or node in self._needed_first:
            return False
        for resource, _ in slot[2].uses:
            supply, here = instance.supplies[resource], instance.locations.get(node, NOWHERE)
            for pinned, (start, finish, _, _) in self._slots[resource].items():
                in_the_way = slot[1] + supply.trip(here, instance.locations.get(pinned, NOWHERE)) > start
                if in_the_way and (supply.capacity == 1 or slot[0] < finish):
                    self._deferred.setdefault(pinned, []).append(node)
                    return True
        return False

    def placed(self, node: int) -> list[int]:
        """The activities that were put behind this one."""
        if node not in self._instance.pins:
            return []
        for slots in self._slots.values():
            slots.pop(node, None)
        return self._deferred.pop(node, [])

    def give_up(self) -> list[int]:
        """When nothing else can be placed, a pinned activity waits for deferred work: let that work go."""
        if not self._deferred:
            return []
        stack = [min(self._deferred, key=self._instance.pins.__getitem__)]
        while stack:
            sources = {arc.source for arc in self._into[stack.pop()]} - self._needed_first
            self._needed_first |= sources
            stack += sources
        nodes = [node for deferred in self._deferred.values() for node in deferred]
        self._deferred.clear()
        return nodes
