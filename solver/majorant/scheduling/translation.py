"""Between a network and an engine's integers: only the work that is free to move, on the plan's exact tick."""

from collections.abc import Iterator, Sequence
from math import gcd
from operator import add

from majorant.engines.instance import (
    ALWAYS_OPEN,
    FOREVER,
    NOWHERE,
    Arc,
    Cost,
    Instance,
    Mode,
    Openings,
    Solution,
    Supply,
)
from majorant.plan import DAY, UNLIMITED, Micros
from majorant.scheduling.following import Guide
from majorant.scheduling.network import Network, Way
from majorant.scheduling.timetable import NOBODY, Timetable
from majorant.scheduling.usage import LONG_AGO
from majorant.timeline import Timeline

SPARE_CALENDAR = 14 * DAY

Kind = list[tuple[Way, Micros]]  # each way, with its release


class Translation:
    """`settled` holds the work that stays where it is; `reach` is a finish that the engines will not need to pass."""

    def __init__(self, settled: Timetable, reach: Micros) -> None:
        self._settled = settled
        self._network = network = settled.network
        self.nodes = [node for node in network.topological if settled.start[node] == LONG_AGO]
        self._ties = [
            tie for node in self.nodes for tie in network.incoming[node] if settled.start[tie.source] == LONG_AGO
        ]
        used = [way.timeline for node in self.nodes for way in network.ways[node] if way.duration or way.timeline]
        timelines = list(dict.fromkeys([*used, *(tie.timeline for tie in self._ties if tie.lag)]))
        self._axis = timelines[0] if len(timelines) == 1 and _only_working_time_matters(network, self.nodes) else None
        self._origin = self._axis.worked(network.now) if self._axis else network.now
        self._calendars: dict[Timeline | None, int] = (
            {} if self._axis else {t: number for number, t in enumerate(filter(None, timelines))}
        )
        self.tick = 1
        self._floor, self._kind_of, self._kinds = self._sort_into_kinds()
        horizon = max(reach, network.now)
        horizon += (horizon - network.now + SPARE_CALENDAR) // DAY * DAY
        stretches = [timeline.stretches(network.now, horizon) for timeline in self._calendars if timeline]
        self.tick = gcd(*set(self._lengths(stretches))) or 1
        self.instance = self._instance(stretches, horizon)

    def solution(self, table: Timetable) -> Solution:
        network, instance = self._network, self.instance
        starts = [self._ticks(start) if (start := table.start[node]) > network.now else 0 for node in self.nodes]
        finishes = [self._ticks(table.finish[node]) for node in self.nodes]
        modes = [network.ways[node].index(table.way[node]) for node in self.nodes]
        cost = Cost(
            sum(starts[activity] - pin for activity, pin in instance.pins.items()),
            sum(max(finishes[activity] - due, 0) for activity, due in instance.dues.items()),
            max([instance.floor, *map(sum, zip(finishes, instance.tails, strict=True))]),
        )
        return Solution(starts, modes, cost)

    def guide(self, starts: Sequence[int], modes: Sequence[int]) -> Guide:
        start, finish = list(self._settled.start), list(self._settled.finish)
        ways: list[Way | None] = list(self._settled.way)
        for node, ticks, mode in zip(self.nodes, starts, modes, strict=True):
            way = ways[node] = self._network.ways[node][mode]
            time = self._origin + int(ticks) * self.tick
            if self._axis:
                time = self._axis.opening(time) if way.timeline else self._axis.closing(time)
            timeline = way.timeline if way.duration else None
            start[node] = time
            finish[node] = timeline.closing(timeline.worked(time) + way.duration) if timeline else time + way.duration
        return Guide(start, finish, ways)

    def finish_time(self, ticks: int) -> Micros:
        """The soonest real time that an engine's finish can stand for."""
        time = self._origin + int(ticks) * self.tick
        return max(self._axis.closing(time) if self._axis else time, self._floor)

    def _ticks(self, time: Micros) -> int:
        return ((self._axis.worked(time) if self._axis else time) - self._origin) // self.tick

    def _sort_into_kinds(self) -> tuple[Micros, list[int], list[Kind]]:
        """What fixed work and dates alone make of the plan's finish, each node's kind, and the kinds.

        Most activities have the same ways and releases as many others, and are translated once for them all.
        """
        network, settled = self._network, self._settled
        ends = list(settled.finish)
        numbers: dict[tuple[int, Micros, Micros], int] = {}
        kind_of: list[int] = []
        kinds: list[Kind] = []
        for node in self.nodes:
            ways, bounds = network.ways[node], settled.bounds(node)
            ends[node] = bounds.start if bounds.start > bounds.finish else bounds.finish
            kind_of.append(numbers.setdefault((id(ways), bounds.start, bounds.finish), len(kinds)))
            if len(numbers) > len(kinds):
                kinds.append(
                    [(way, max(settled.ready(node, way, bounds, travel=False)[0], network.now)) for way in ways]
                )
        floor = max([network.now, *map(add, ends, network.tails)])
        return floor, kind_of, kinds

    def _lengths(self, stretches: list[list[tuple[Micros, Micros]]]) -> Iterator[int]:
        """Every number that an engine will see, in microseconds."""
        network, settled = self._network, self._settled
        times = {network.now, self._floor, *network.pins.values()}
        times.update(release for kind in self._kinds for _, release in kind)
        times.update(edge for spans in stretches for span in spans for edge in span)
        yield from (way.duration for kind in self._kinds for way, _ in kind)
        times.update(due for node, due in network.dues.items() if settled.start[node] == LONG_AGO)
        yield from set(network.tails)
        for number, resource in enumerate(network.resources):
            if resource.travel:
                yield from (time for each in resource.travel.values() for time in each.values())
            if settled.last_on[number] != NOBODY and (resource.travel or settled.free_at[number] > network.now):
                times.add(settled.free_at[number])
        times.update(until for usage in settled.usage.values() for until, _ in usage.staircase(network.now))
        yield from {tie.lag for tie in self._ties}
        yield from map(self._ticks, times)

    def _instance(self, stretches: list[list[tuple[Micros, Micros]]], horizon: Micros) -> Instance:
        network, tick, ticks = self._network, self.tick, self._ticks
        number = {node: activity for activity, node in enumerate(self.nodes)}
        activities = [network.activities[node] for node in self.nodes]
        calendar_of = self._calendars.get
        places = _places(network)
        modes = [
            tuple(
                Mode(way.duration // tick, ticks(release), way.uses, calendar_of(way.timeline, ALWAYS_OPEN))
                for way, release in kind
            )
            for kind in self._kinds
        ]
        return Instance(
            modes=[modes[kind] for kind in self._kind_of],
            arcs=[
                Arc(
                    number[t.source],
                    number[t.target],
                    t.from_finish,
                    t.to_finish,
                    t.lag // tick,
                    calendar_of(t.timeline, ALWAYS_OPEN),
                )
                for t in self._ties
            ],
            supplies=[self._supply(resource, places) for resource in range(len(network.resources))],
            tails=[activity.tail // tick for activity in activities],
            floor=ticks(self._floor),
            calendars=[self._openings(spans, horizon) for spans in stretches],
            uninterruptible=frozenset(n for n, a in enumerate(activities) if not a.interruptible and self._calendars),
            locations={n: places[a.location] for n, a in enumerate(activities) if a.location and a.location in places},
            dues={n: ticks(a.due) for n, a in enumerate(activities) if a.due is not None},
            pins={number[node]: ticks(pin) for node, pin in network.pins.items() if node in number},
        )

    def _openings(self, spans: list[tuple[Micros, Micros]], horizon: Micros) -> Openings:
        """Past the horizon all is open. A result is timed again on the true calendars, so this misleads nobody."""
        starts, ends = [self._ticks(start) for start, _ in spans], [self._ticks(end) for _, end in spans]
        if ends and ends[-1] >= self._ticks(horizon):
            return Openings(starts, [*ends[:-1], FOREVER])
        return Openings([*starts, self._ticks(horizon)], [*ends, FOREVER])

    def _supply(self, number: int, places: dict[str, int]) -> Supply:
        network, settled = self._network, self._settled
        resource, last = network.resources[number], settled.last_on[number]
        if resource.capacity >= UNLIMITED:
            return Supply()  # no mode names it
        if number in settled.usage:
            stairs = settled.usage[number].staircase(network.now)
            return Supply(resource.capacity, tuple((self._ticks(until), amount) for until, amount in stairs))
        busy = ((self._ticks(settled.free_at[number]), 1),) if settled.free_at[number] > network.now else ()
        if not resource.travel:
            return Supply(1, busy)
        travel = [[0] * len(places) for _ in places]
        given = [
            (places[here], places[there], time)
            for here, each in resource.travel.items()
            for there, time in each.items()
        ]
        for here, there, time in (*((there, here, time) for here, there, time in given), *given):
            travel[here][there] = time // self.tick
        if last == NOBODY:
            return Supply(1, busy, travel)
        location = places.get(network.activities[last].location or "", NOWHERE)
        return Supply(1, busy, travel, location, self._ticks(settled.free_at[number]))


def _only_working_time_matters(network: Network, nodes: list[int]) -> bool:
    activities = (network.activities[node] for node in nodes)
    return (
        not network.pins
        and not any(resource.travel for resource in network.resources)
        and all(activity.interruptible and activity.due is None and not activity.tail for activity in activities)
    )


def _places(network: Network) -> dict[str, int]:
    """A number for each location that some resource has a travel time for."""
    tables = (resource.travel or {} for resource in network.resources)
    names = dict.fromkeys(name for table in tables for here, each in table.items() for name in (here, *each))
    return {name: number for number, name in enumerate(names)}
