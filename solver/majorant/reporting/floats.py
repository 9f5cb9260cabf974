"""How late each activity may be, through the links and the chosen orders."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from majorant.problem.compiling import CompiledPlan
from majorant.problem.instance import LONG_AGO, NOBODY
from majorant.problem.rules import by_target
from majorant.problem.setups import Setup
from majorant.problem.timetable import Timetable
from majorant.problem.usage import WorkingUsage

MOST_PASSES = 50
UNBOUNDED = -LONG_AGO


class Floats:
    """Of the unfinished activities that have any, in their own working time.

    `by_start` has the running work and then the rest in order of start.
    """

    def __init__(
        self, compiled: CompiledPlan, table: Timetable, by_start: Sequence[int], setups: Mapping[tuple[int, int], Setup]
    ) -> None:
        self._compiled, self._table, self._by_start, self._setups = compiled, table, by_start, setups
        self._free = set(table.instance.free) if table.graph.overlapping else set()
        self._max_lags = by_target([*table.instance.max_lags, *table.deadlines])
        self._takers: dict[int, list[int]] = defaultdict(list)  # by activity: those that its share of a pool passes to
        holders: dict[int, list[int]] = {pool: [] for pool in table.usage}
        for node in by_start if holders else ():
            for resource, _ in table.mode[node].uses:
                if resource in holders:
                    holders[resource].append(node)
        for pool, nodes in holders.items():
            for source, target in _handovers(compiled, table, pool, nodes):
                self._takers[source].append(target)
        self._order, self._read_too_soon = by_start, self._ahead_of_their_sources(by_start)
        if self._read_too_soon and len(table.order) == len(table.instance.free):
            placed = [*compiled.running, *table.order]
            if self._keeps_contours(placed) and len(early := self._ahead_of_their_sources(placed)) < len(
                self._read_too_soon
            ):
                self._order, self._read_too_soon = placed, early

    def _ahead_of_their_sources(self, order: Sequence[int]) -> list[int]:
        """A pass backwards through this order meets these only after work that they follow, so it is repeated."""
        table = self._table
        if order is self._by_start:
            arcs = table.graph.overlapping
            return [
                arc.target
                for arc in arcs
                if table.start[arc.source] >= table.start[arc.target] and arc.target in self._free
            ]
        place = {node: place for place, node in enumerate(order)}
        pairs = [(arc.source, arc.target) for arc in table.graph.arcs]
        pairs += ((source, target) for source, targets in self._takers.items() for target in targets)
        return [target for source, target in pairs if target in self._free and place.get(source, -1) > place[target]]

    def _keeps_contours(self, order: Sequence[int]) -> bool:
        """The order of placing does, except on the members of a team, which are named afterwards."""
        table, last = self._table, dict[int, int]()
        for node in order if self._compiled.pools.members else ():
            for resource, _ in table.mode[node].uses:
                if resource not in table.usage and node in self._free:
                    if last.get(resource, LONG_AGO) > table.start[node]:
                        return False
                    last[resource] = table.start[node]
        return True

    def against_finish(self) -> dict[int, int]:
        return self._floats(*self._latest_times(self._table.cost.finish, None))

    def against_dates(self) -> dict[int, int] | None:
        """Against due dates and `finish_by` too, and so perhaps negative. None if the plan has neither."""
        finish_by, dues = self._compiled.plan.finish_by, self._table.instance.dues
        if finish_by is None and not dues:
            return None
        return self._floats(*self._latest_times(self._table.cost.finish if finish_by is None else finish_by, dues))

    def _floats(self, latest_start: list[int], latest_finish: list[int]) -> dict[int, int]:
        layout, running, table = self._compiled.layout, self._compiled.running, self._table
        floats = {}
        for node in self._by_start:
            early, late = table.start[node], latest_start[node]
            if node in running:
                early, late = table.finish[node], latest_finish[node]
            if late != early and node < layout.count:
                calendar = table.mode[node].calendar or layout.own_calendars[node]
                floats[node] = calendar.worked(late) - calendar.worked(early) if calendar else late - early
        return floats

    def _latest_times(self, end: int, dues: Mapping[int, int] | None) -> tuple[list[int], list[int]]:
        """Work that has begun waits for nothing, so its latest times are unbounded as far as its predecessors know."""
        table, count = self._table, len(self._table.start)
        latest_start, latest_finish, of_running = [UNBOUNDED] * count, [UNBOUNDED] * count, {}
        for _ in range(MOST_PASSES):
            read = [(latest_start[node], latest_finish[node]) for node in self._read_too_soon]
            of_running = self._one_pass(end, dues, latest_start, latest_finish)
            if read == [(latest_start[node], latest_finish[node]) for node in self._read_too_soon]:
                break
        for node, finish in of_running.items():
            latest_finish[node] = finish if dues is not None else max(finish, table.finish[node])
        return latest_start, latest_finish

    def _one_pass(
        self, end: int, dues: Mapping[int, int] | None, latest_start: list[int], latest_finish: list[int]
    ) -> dict[int, int]:
        """Returns the latest finishes of running work."""
        table, running, setups, takers = self._table, self._compiled.running, self._setups, self._takers
        out_of, tails, supplies = table.graph.out_of, table.instance.tails, table.instance.supplies
        working = {number: WorkingUsage(each.levels, supplies[number]) for number, each in table.working.items()}
        next_on, of_running = [NOBODY] * len(supplies), {}
        own_calendars = self._compiled.layout.own_calendars
        for node in reversed(self._order):
            mode = table.mode[node]
            start_by = finish_by = UNBOUNDED if tails[node] < 0 else end - tails[node]  # a junction ends no plan
            if dues and node in dues and dues[node] < finish_by:
                finish_by = dues[node]
            for arc in out_of[node]:
                time = latest_finish[arc.target] if arc.to_finish else latest_start[arc.target]
                if arc.lag and time != UNBOUNDED:
                    time = arc.before(time)
                if not arc.from_finish:
                    start_by = time if time < start_by else start_by
                elif time < finish_by:
                    finish_by = time
            if node in self._max_lags:
                start_by, finish_by = self._within_max_lags(node, start_by, finish_by)
            for resource, _ in mode.uses:
                if (supply := supplies[resource]).capacity > 1:
                    finish_by = min([finish_by, *map(latest_start.__getitem__, takers.get(node, ()))])
                    continue
                if (following := next_on[resource]) != NOBODY:
                    time = latest_start[following]
                    if setups and (setup := setups.get((resource, following))):
                        time = supply.begins_by(time, setup.changeover) - setup.trip
                    finish_by = time if time < finish_by else finish_by
                if node not in running:
                    next_on[resource] = node
            if node in running:
                of_running[node] = finish_by
                continue
            if mode.calendar is None:
                start = start_by if start_by < finish_by - mode.duration else finish_by - mode.duration
                finish = start + mode.duration
            else:
                start, finish = _fit_before(table, node, start_by, finish_by)
            if dues is not None and node < len(own_calendars) and (calendar := mode.calendar or own_calendars[node]):
                # As in P6, a late finish is the end of a shift, and never the start of the next.
                closing = calendar.closing(calendar.worked(finish))
                finish = min(finish, closing if finish < table.finish[node] else max(closing, table.finish[node]))
                start = start if mode.calendar else min(start, finish)
            if working:
                start, finish = _with_capacity(table, working, node, start, finish)
            if dues is None and start < table.start[node]:
                start = table.start[node]
            latest_start[node] = start
            latest_finish[node] = (
                finish if finish > table.finish[node] or start < table.start[node] else table.finish[node]
            )
        return of_running

    def _within_max_lags(self, node: int, start_by: int, finish_by: int) -> tuple[int, int]:
        """A maximum lag counts from where its source is planned, so that a crew can use the float that it is shown."""
        starts, finishes = self._table.start, self._table.finish
        for lag in self._max_lags[node]:
            time = max(lag.latest_target(lag.source_time(starts, finishes)), lag.target_time(starts, finishes))
            start_by, finish_by = (
                (start_by, min(finish_by, time)) if lag.to_finish else (min(start_by, time), finish_by)
            )
        return start_by, finish_by


def _with_capacity(
    table: Timetable, working: Mapping[int, WorkingUsage], node: int, start: int, finish: int
) -> tuple[int, int]:
    """Moves latest times back until its varying capacities are there, beside the work that follows it."""
    mode = table.mode[node]
    uses = [(working[resource], amount) for resource, amount in mode.uses if resource in working]
    while uses and start > table.start[node]:
        ends = [short[0] for each, amount in uses if (short := each.shortage(start, finish, amount, mode.calendar))]
        if not ends:
            break
        finish = max(min(ends), table.finish[node])
        start, finish = _fit_before(table, node, start, finish) if mode.calendar else (finish - mode.duration, finish)
        if finish <= table.finish[node]:
            start = table.start[node]
    for each, amount in uses:
        each.add(node, max(start, table.start[node]), max(finish, table.finish[node]), amount, mode.calendar)
    return start, finish


def critical_path(compiled: CompiledPlan, table: Timetable) -> list[int]:
    """From whatever ends the plan, back through what each activity waits for, as far as finished work."""
    finish, tails, done = table.cost.finish, table.instance.tails, compiled.finished.by_node
    last = [node for node in compiled.open if table.finish[node] + tails[node] == finish]
    node = max(last, key=lambda node: (table.start[node], node), default=NOBODY)
    path: dict[int, None] = {}
    while node != NOBODY and node not in path and node not in done:
        path[node] = None
        node = table.reason[node][1]
    return [node for node in reversed(path) if node < compiled.layout.count]


def _fit_before(table: Timetable, node: int, start_by: int, finish_by: int) -> tuple[int, int]:
    """The latest start and finish on the activity's calendar, within these limits."""
    duration, calendar = table.mode[node].duration, table.mode[node].calendar
    assert calendar is not None
    if not duration:
        start = min(start_by, finish_by)
        if calendar.opening(worked := calendar.worked(start)) != start:
            start = calendar.closing(worked)  # a start milestone cannot wait in closed time
        return start, start
    worked = calendar.last_fit(start_by, finish_by, duration, node in table.instance.uninterruptible)
    return min(calendar.opening(worked), start_by), min(calendar.opening(worked + duration), finish_by)


def _handovers(
    compiled: CompiledPlan, table: Timetable, pool: int, holders: Sequence[int]
) -> Iterator[tuple[int, int]]:
    """Each activity takes the units that have been free the longest, which leaves the others the most float."""
    units: list[tuple[int, int, int]] = []  # (free from, activity, amount)
    spare = table.instance.supplies[pool].capacity
    for node in sorted(filter(compiled.running.__contains__, holders), key=table.finish.__getitem__, reverse=True):
        amount = min(dict(table.mode[node].uses)[pool], spare)
        spare -= amount
        insort(units, (table.finish[node], node, amount))
    for until, down in compiled.shortages.get(pool, ()):
        insort(units, (until, NOBODY, amount := min(down, spare)))
        spare -= amount
    units.insert(0, (LONG_AGO, NOBODY, spare))
    for node in holders:
        if node in compiled.running:
            continue
        wanted = needed = dict(table.mode[node].uses)[pool]
        while needed and units and units[0][0] <= table.start[node]:
            free_from, source, amount = units.pop(0)
            if amount > needed:
                units.insert(0, (free_from, source, amount - needed))
            needed = needed - amount if amount < needed else 0
            if source != NOBODY and amount:
                yield source, node
        insort(units, (table.finish[node], node, wanted - needed))
