"""An instance cut down for the engines: only the free work, from time 0, in the largest tick that keeps it exact.

In a reduced instance every arc runs from a lower number to a higher one, and the modes' releases cover pins and all
that fixed work imposes, apart from travel and pools. A calendar that everything shares is gone: time is working time.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import gcd

from msgspec.structs import replace

from majorant.model.plan import DAY, HOUR, Span
from majorant.model.spans import merged, outside
from majorant.model.timeline import FOREVER, Timeline
from majorant.model.times import YEAR
from majorant.problem.features import shared_calendar
from majorant.problem.following import Guide
from majorant.problem.instance import LONG_AGO, NOBODY, Arc, Cost, Graph, Instance, Mode, Solution, Supply
from majorant.problem.rules import MaxLag, Stock
from majorant.problem.timetable import Timetable
from majorant.problem.varying import as_pools

SPARE_CALENDAR = 14 * DAY
NEVER = FOREVER // 8  # in ticks: when a capacity that is gone for good comes back, so that everything can be placed

Kind = list[tuple[Mode, int]]  # each mode, with its release


class Reduction:
    """`reference` is a timetable of the plan, which tells how far calendars must be laid out."""

    def __init__(self, instance: Instance, reference: Timetable) -> None:
        self._full, self._fixed = instance, Timetable(instance)
        self.nodes = _needed(instance)
        self._number = {node: activity for activity, node in enumerate(self.nodes)}
        self._arcs = [arc for node in self.nodes for arc in instance.graph.into[node] if arc.source in self._number]
        self._axis = shared_calendar(instance)
        self._origin = self._axis.worked(instance.now) if self._axis else instance.now
        self._floor, kind_of, kinds = self._sort_into_kinds()
        calendars = [] if self._axis else instance.calendars()
        varying = [number for number, supply in enumerate(instance.supplies) if supply.levels]
        unknown = _unknown_time(instance, reference) if calendars or varying else []
        self._pools = [
            (resource, *each)
            for resource in varying
            if (users := {mode.calendar for kind in kinds for mode, _ in kind if resource in dict(mode.uses)})
            for each in as_pools(instance.supplies[resource], users, outside(unknown, instance.now, FOREVER)).items()
        ]
        self._max_lags = [self._from_now(lag) for lag in instance.max_lags if lag.target in self._number]
        stretches = {calendar: _stretches(calendar, instance.now, unknown) for calendar in calendars}
        self.tick = 1
        self.tick = gcd(*set(self._lengths(kinds, list(stretches.values())))) or 1
        self.instance = self._instance(kind_of, kinds, stretches)
        fixed_cost = instance.cost(self._fixed.start, self._fixed.finish)  # what is not placed adds nothing
        self._fixed_slip, self._fixed_lateness = fixed_cost.pin_slip, fixed_cost.lateness

    def solution(self, table: Timetable) -> Solution:
        """A timetable as the engines take it."""
        now, modes = self._full.now, self._full.modes
        starts = [self._ticks(start) if (start := table.start[node]) > now else 0 for node in self.nodes]
        finishes = [self._ticks(table.finish[node]) for node in self.nodes]
        chosen = [modes[node].index(table.mode[node]) for node in self.nodes]
        return Solution(starts, chosen, self.instance.cost(starts, finishes)._replace(shortages=table.cost.shortages))

    def guide(self, starts: Sequence[int], modes: Sequence[int]) -> Guide:
        """An engine's start times and modes, in real time."""
        start, finish = list(self._fixed.start), list(self._fixed.finish)
        chosen: list[Mode | None] = list(self._fixed.mode)
        for node, ticks, index in zip(self.nodes, starts, modes, strict=True):
            mode = chosen[node] = self._full.modes[node][index]
            time = self._origin + int(ticks) % NEVER * self.tick
            if self._axis:
                time = self._axis.opening(time) if mode.calendar else self._axis.closing(time)
            start[node] = time
            finish[node] = mode.calendar.first_fit(time, mode.duration)[1] if mode.calendar else time + mode.duration
        return Guide(start, finish, chosen)

    def real_time(self, finish: int) -> int:
        """The soonest that an engine's finish of the plan can stand for."""
        time = self._origin + int(finish) % NEVER * self.tick
        return max(self._axis.closing(time) if self._axis else time, self._floor)

    def real_cost(self, cost: Cost) -> Cost:
        slip, lateness = self._fixed_slip + cost.pin_slip * self.tick, self._fixed_lateness + cost.lateness * self.tick
        return Cost(cost.shortages, slip, lateness, self.real_time(cost.finish))

    def reduced_bound(self, bound: Cost) -> Cost:
        """A lower bound in real time, as a bound for the engines."""
        slip, lateness = bound.pin_slip - self._fixed_slip, bound.lateness - self._fixed_lateness
        finish = (self._axis.worked(bound.finish) if self._axis else bound.finish) - self._origin
        least = Cost(0, *(max(0, -(-part // self.tick)) for part in (slip, lateness, finish)))
        return least._replace(finish=max(least.finish, self.instance.floor))

    def _ticks(self, time: int) -> int:
        return ((self._axis.worked(time) if self._axis else time) - self._origin) // self.tick

    def _from_now(self, lag: MaxLag) -> MaxLag:
        """A maximum lag from fixed work, as one from time 0."""
        if lag.source in self._number:
            return lag
        since, now = lag.source_time(self._fixed.start, self._fixed.finish), self._full.now
        passed = lag.calendar.worked(now) - lag.calendar.worked(since) if lag.calendar else now - since
        return replace(lag, source=NOBODY, lag=lag.lag - passed)

    def _free_since(self, supply: Supply) -> int:
        """Reduced calendars are open before time 0, so closed time that a changeover has waited out is skipped."""
        now, calendar = self._full.now, supply.calendar
        if supply.free_since == LONG_AGO or (supply.free_since <= now and not (supply.travel or supply.changeover)):
            return now
        if calendar and not supply.travel and supply.free_since < now:
            return now - calendar.worked(now) + calendar.worked(supply.free_since)
        return supply.free_since

    def _sort_into_kinds(self) -> tuple[int, list[int], list[Kind]]:
        """What fixed work and dates alone make of the plan's finish, each activity's kind, and the kinds.

        Most activities have the same modes and releases as many others, and are reduced once for them all.
        """
        full, fixed = self._full, self._fixed
        ends = [full.now, full.floor]
        numbers: dict[tuple[int, int, int], int] = {}
        kind_of: list[int] = []
        kinds: list[Kind] = []
        for node in self.nodes:
            modes, bounds = full.modes[node], fixed.bounds(node)
            ends.append(max(bounds[0], bounds[2], modes[0].release) + full.tails[node])
            kind_of.append(numbers.setdefault((id(modes), bounds[0], bounds[2]), len(kinds)))
            if len(numbers) > len(kinds):
                kinds.append([(mode, fixed.ready(node, mode, bounds, travels=False)[0]) for mode in modes])
        return max(ends), kind_of, kinds

    def _lengths(self, kinds: list[Kind], stretches: list[list[Span]]) -> Iterator[int]:
        """Every number that an engine will see, in microseconds."""
        full = self._full
        times = {full.now, self._floor, *full.pins.values()}
        times.update(release for kind in kinds for _, release in kind)
        times.update(edge for spans in stretches for span in spans for edge in span if edge < FOREVER)
        times.update(due for node, due in full.dues.items() if node in self._number)
        yield from (mode.duration for kind in kinds for mode, _ in kind)
        yield from {full.tails[node] for node in self.nodes} - {LONG_AGO}
        yield from {arc.lag for arc in self._arcs}
        yield from (lag.lag for lag in self._max_lags)
        if stretches and (self._max_lags or full.stocks):
            yield HOUR  # the timer's longest step past closed time
        for matrix in self._matrices():
            yield from {time for row in matrix for time in row}
        for supply in full.supplies:
            times.update([self._free_since(supply), *(until for until, _ in supply.busy)])
        times.update(
            time for _, _, pool in self._pools for each in pool.reserved for time in each[:2] if time < FOREVER
        )
        times.update(time for stock in full.stocks for time, _, _ in stock.changes)
        yield from map(self._ticks, times)

    def _matrices(self) -> list[Sequence[Sequence[int]]]:
        every = (matrix for supply in self._full.supplies for matrix in (supply.travel, supply.changeover) if matrix)
        return list({id(matrix): matrix for matrix in every}.values())

    def _uses(self, mode: Mode) -> tuple[tuple[int, int], ...]:
        amounts, pools = dict(mode.uses), enumerate(self._pools, len(self._full.supplies))
        more = [(n, amounts[own]) for n, (own, calendars, _) in pools if own in amounts and mode.calendar in calendars]
        return (*mode.uses, *more)

    def _stock(self, stock: Stock) -> Stock:
        amounts = [*stock.takes.values(), *stock.gives.values(), *(amount for _, amount, _ in stock.changes)]
        unit, number = gcd(*amounts) or 1, self._number
        return replace(
            stock,
            level=stock.level // unit,
            changes=tuple((self._ticks(time), amount // unit, NOBODY) for time, amount, _ in stock.changes),
            takes={number[node]: amount // unit for node, amount in stock.takes.items()},
            gives={number[node]: amount // unit for node, amount in stock.gives.items()},
        )

    def _instance(self, kind_of: list[int], kinds: list[Kind], stretches: dict[Timeline, list[Span]]) -> Instance:
        full, number, tick, ticks = self._full, self._number, self.tick, self._ticks
        calendars: dict[Timeline | None, Timeline] = {
            calendar: open_from_zero([(ticks(start), end if end == FOREVER else ticks(end)) for start, end in spans])
            for calendar, spans in stretches.items()
        }
        modes = [
            tuple(
                Mode(m.duration // tick, ticks(release), self._uses(m), calendars.get(m.calendar))
                for m, release in kind
            )
            for kind in kinds
        ]
        arcs = (
            Arc(
                number[a.source], number[a.target], a.from_finish, a.to_finish, a.lag // tick, calendars.get(a.calendar)
            )
            for a in self._arcs
        )
        matrices = {id(each): [[time // tick for time in row] for row in each] for each in self._matrices()}
        changes_over = any(supply.changeover for supply in full.supplies)
        pools = (
            replace(
                pool, reserved=tuple((ticks(a), NEVER if b == FOREVER else ticks(b), n) for a, b, n in pool.reserved)
            )
            for _, _, pool in self._pools
        )
        max_lags = [
            replace(
                x,
                source=number.get(x.source, NOBODY),
                target=number[x.target],
                lag=x.lag // tick,
                calendar=calendars.get(x.calendar),
            )
            for x in self._max_lags
        ]
        travels = any(supply.travel for supply in full.supplies)
        return Instance(
            modes=[modes[kind] for kind in kind_of],
            graph=Graph(len(number), arcs),
            supplies=[*(self._supply(supply, matrices, calendars) for supply in full.supplies), *pools],
            tails=[max(full.tails[node], 0) // tick for node in self.nodes],
            floor=ticks(self._floor),
            uninterruptible=frozenset(number[node] for node in full.uninterruptible if calendars),
            locations={number[node]: full.locations[node] for node in number if travels and node in full.locations},
            dues={number[node]: ticks(due) for node, due in sorted(full.dues.items()) if node in number},
            pins={number[node]: ticks(pin) for node, pin in full.pins.items() if node in number},
            weights={number[node]: weight for node, weight in full.weights.items() if node in number},
            families={number[node]: full.families[node] for node in number if changes_over and node in full.families},
            max_lags=max_lags,
            stocks=list(map(self._stock, full.stocks)),
            ties=[tuple((number[node], resources) for node, resources in tie) for tie in full.ties],
            unlisted={number[node]: Mode(mode.duration // tick, 0, ()) for node, mode in full.unlisted.items()},
        )

    def _supply(
        self, supply: Supply, matrices: Mapping[int, list[list[int]]], calendars: Mapping[Timeline | None, Timeline]
    ) -> Supply:
        return Supply(
            supply.capacity,
            tuple((self._ticks(until), amount) for until, amount in supply.busy),
            matrices.get(id(supply.travel)),
            supply.location,
            self._ticks(self._free_since(supply)),
            changeover=matrices.get(id(supply.changeover)),
            family=supply.family,
            calendar=calendars.get(supply.calendar),
        )


def open_from_zero(stretches: Sequence[Span]) -> Timeline:
    """A reduced instance's calendar. All time before 0 counts as open, and the last stretch runs on for ever."""
    return Timeline.of(merged([(-2 * FOREVER, 0), *stretches[:-1], (stretches[-1][0], 2 * FOREVER)]))


def _needed(instance: Instance) -> list[int]:
    """The free activities, without the junctions that lead only to fixed work."""
    needed = {node for node in instance.free if instance.tails[node] != LONG_AGO or node in instance.dues}
    if len(needed) < len(instance.free):
        for node in reversed(instance.free):
            if node not in needed and any(arc.target in needed for arc in instance.graph.out_of[node]):
                needed.add(node)
    return [node for node in instance.free if node in needed]


def _unknown_time(instance: Instance, reference: Timetable) -> list[Span]:
    """Where calendars need not be laid out: well past the plan's end, and in any wait of years within it."""
    times = (time for node in instance.free for time in (reference.start[node], reference.finish[node]))
    edges = sorted({instance.now, max(instance.now, reference.cost.finish), *times})
    lags = [arc.lag for arc in instance.graph.on_calendars]
    longest = max([0, *lags, *(mode.duration for nodes in instance.alike for mode in instance.modes[nodes[0]])])
    # A lead reaches further back over closed time than over open time, so for it a guess would be no relaxation.
    is_safe = min(lags, default=0) >= 0
    gaps = [(low, high) for low, high in pairwise(edges) if is_safe and high - low > max(2 * YEAR, 20 * longest)]
    spare = (edges[-1] - edges[0] - sum(high - low for low, high in gaps) + SPARE_CALENDAR) // DAY * DAY
    return merged([*((low + spare, high - spare) for low, high in gaps), (edges[-1] + spare, FOREVER)])


def _stretches(calendar: Timeline, now: int, unknown: list[Span]) -> list[Span]:
    """Unknown time counts as open unless all of it is closed. The timer has the last word, so that misleads nobody."""
    known = (span for low, high in outside(unknown, now, FOREVER) for span in calendar.stretches(low, high))
    guessed = ((low, high) for low, high in unknown if high == FOREVER or calendar.worked(high) > calendar.worked(low))
    return merged([*known, *guessed])
