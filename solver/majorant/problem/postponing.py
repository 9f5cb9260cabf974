"""Activities that ask to start as late as possible."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Collection

from majorant.model.plan import HOUR, Span
from majorant.problem.following import Guide, follow
from majorant.problem.instance import LONG_AGO, NOBODY, NOWHERE, Arc, Mode
from majorant.problem.rules import by_target
from majorant.problem.setups import Setup, setups_of
from majorant.problem.timetable import WAIT, Reason, Timetable
from majorant.problem.usage import Usage, WorkingUsage

MOST_ROUNDS = 20
MOST_GAPS_TRIED = 200  # after which an activity keeps its place in the orders
POSTPONED: Reason = ("as_late_as_possible", NOBODY, NOBODY, 0)


def postponed(table: Timetable, wanted: Collection[int]) -> Timetable:
    """Each of these activities as late as it can go without delaying another, or passing its due date.

    The other work then closes up behind them, which may make more room, so this is repeated.
    """
    instance, cost = table.instance, table.cost
    late = {node for node in instance.free if node in wanted and node not in instance.pins} if wanted else None
    if not late:
        return table
    for round in range(MOST_ROUNDS):
        mover = _Mover(table)
        moved = [node for node in mover.latest_first(late) if mover.postpone(node)]
        if round and not moved:
            break
        guide = Guide(mover.start, mover.finish, table.mode)
        closed_up = follow(instance, guide, waits=late)
        if closed_up.cost > cost:  # through a lead, a pool or a maximum lag, sooner is not always better
            closed_up = follow(instance, guide, waits=range(len(instance.modes)))
        if closed_up.cost > cost:
            break
        table = closed_up
    for node in instance.free:
        other = table.reason[node][1]
        is_held = table.reason[node] is WAIT or (other != NOBODY and table.reason[other] is POSTPONED)
        if is_held and node in late:
            table.reason[node] = POSTPONED
    return table


class _Mover:
    """A copy of a timetable's times, in which one activity at a time is moved while the rest stand still."""

    def __init__(self, table: Timetable) -> None:
        self._table, self._instance = table, table.instance
        self.start, self.finish = table.start.copy(), table.finish.copy()
        self._free = set(self._instance.free)
        self._has_placeless_work = self._instance.has_placeless_work()
        self._pools = {resource: Usage(self._instance.supplies[resource]) for resource in table.usage}
        self._contours: dict[int, list[tuple[int, int]]] = defaultdict(list)  # (start, activity), in order
        supplies, by_start = self._instance.supplies, sorted(self._free, key=self.start.__getitem__)
        self._working = {number: WorkingUsage(each.levels, supplies[number]) for number, each in table.working.items()}
        self._setups = setups_of(self._instance, table.mode, by_start)
        self._max_lags = by_target([*self._instance.max_lags, *table.deadlines])
        for node in by_start:
            self._book(node, 1)

    def latest_first(self, nodes: Collection[int]) -> list[int]:
        return sorted((node for node in self._instance.free if node in nodes), key=self.finish.__getitem__)[::-1]

    def postpone(self, node: int) -> bool:
        instance, mode = self._instance, self._table.mode[node]
        start_by, finish_by = self._limits(node)
        if finish_by < self.finish[node]:
            return False
        self._book(node, -1)
        in_place = min([finish_by, *(self._next_start(node, resource) for resource, _ in mode.uses)])
        finish_by, found = finish_by if self._may_leave(node) else in_place, None
        for tries in range(2 * MOST_GAPS_TRIED):
            finish_by = min(finish_by, in_place) if tries == MOST_GAPS_TRIED else finish_by
            start, finish = _latest_fit(mode, start_by, finish_by, node in instance.uninterruptible)
            if start <= self.start[node] or finish_by < self.finish[node]:
                break
            finish = max(finish, self.finish[node])
            ends = [end for use in mode.uses if (end := self._must_end_by(node, *use, start, finish)) is not None]
            if not ends:
                found = self.start[node], self.finish[node] = start, finish
                break
            finish_by = min(ends)
        self._book(node, 1)
        return found is not None

    def _limits(self, node: int) -> Span:
        """The latest start and finish that leave its successors and the plan's finish alone, and miss no date."""
        start_by = finish_by = self._table.cost.finish - self._instance.tails[node]
        finish_by = min(finish_by, self._instance.dues.get(node, finish_by))
        for lag in self._max_lags.get(node, ()):
            time = lag.latest_target(lag.source_time(self.start, self.finish))
            start_by, finish_by = (
                (start_by, min(finish_by, time)) if lag.to_finish else (min(start_by, time), finish_by)
            )
        for arc in self._table.graph.out_of[node]:
            if arc.target in self._free:
                time = arc.before(self._target_time(arc))
                start_by, finish_by = (
                    (start_by, min(finish_by, time)) if arc.from_finish else (min(start_by, time), finish_by)
                )
        return start_by, finish_by

    def _target_time(self, arc: Arc) -> int:
        if self._instance.tails[arc.target] == LONG_AGO:  # a junction moves along
            return min(*self._limits(arc.target), self._table.cost.finish)
        return self.finish[arc.target] if arc.to_finish else self.start[arc.target]

    def _book(self, node: int, sign: int) -> None:
        for resource, amount in self._table.mode[node].uses:
            if resource in self._working:
                calendar = self._table.mode[node].calendar
                self._working[resource].add(node, self.start[node], self.finish[node], sign * amount, calendar)
            if resource in self._pools:
                self._pools[resource].add(node, self.start[node], self.finish[node], sign * amount)
            elif sign > 0:
                insort(self._contours[resource], (self.start[node], node))
            else:
                del self._contours[resource][bisect_left(self._contours[resource], (self.start[node], node))]

    def _neighbours(self, resource: int, time: int) -> tuple[int, int]:
        """On a contour, the last free activity to start before this time, and the next."""
        booked = self._contours[resource]
        place = bisect_left(booked, (time,))
        return booked[place - 1][1] if place else NOBODY, booked[place][1] if place < len(booked) else NOBODY

    def _trip(self, resource: int, origin: int, destination: int, start: int | None = None) -> int:
        """`start` is the origin's, if it is not booked."""
        supply, locations = self._instance.supplies[resource], self._instance.locations
        while supply.travel and origin != NOBODY and origin not in locations:
            origin, start = self._neighbours(resource, self.start[origin] if start is None else start)[0], None
        here = supply.location if origin == NOBODY else locations.get(origin, NOWHERE)
        return supply.trip(here, locations.get(destination, NOWHERE))

    def _arrival(self, resource: int, origin: int, destination: int) -> int:
        left = self._instance.supplies[resource].free_since if origin == NOBODY else self.finish[origin]
        return left + self._trip(resource, origin, destination)

    def _next_start(self, node: int, resource: int) -> int:
        _, after = self._neighbours(resource, self.start[node])
        if after == NOBODY:
            return self._table.cost.finish
        trip, changeover = self._setups.get((resource, after), Setup())
        supply = self._instance.supplies[resource]
        return supply.begins_by(self.start[after], changeover) - trip if changeover else self.start[after]

    def _may_leave(self, node: int) -> bool:
        """Whether its neighbours can do without it: the journey between them may be quicker by way of it."""
        if any(self._instance.supplies[resource].changeover for resource, _ in self._table.mode[node].uses):
            return False
        travels = any(self._instance.supplies[resource].travel for resource, _ in self._table.mode[node].uses)
        if self._has_placeless_work and travels and node in self._instance.locations:
            return False  # the travel of work further on would change too
        pairs = (
            (resource, *self._neighbours(resource, self.start[node])) for resource, _ in self._table.mode[node].uses
        )
        return all(
            after == NOBODY or self._arrival(r, before, after) <= self.start[after] for r, before, after in pairs
        )

    def _must_end_by(self, node: int, resource: int, amount: int, start: int, finish: int) -> int | None:
        """None if the resource is free between these times. Otherwise, the next finish that is worth trying."""
        working, calendar = self._working.get(resource), self._table.mode[node].calendar
        if working and (short := working.shortage(start, finish, amount, calendar)):
            return short[0]
        if resource in self._pools:
            return self._pools[resource].blocked_from(start, finish, amount)
        before, after = self._neighbours(resource, finish)
        if after != NOBODY and finish > (leaves := self.start[after] - self._trip(resource, node, after, start)):
            return leaves
        if self._arrival(resource, before, node) > start:
            return LONG_AGO if before == NOBODY else self.start[before]
        return None


def _latest_fit(mode: Mode, start_by: int, finish_by: int, unbroken: bool) -> Span:
    """Work cannot start at the very moment that its calendar closes, so it then starts up to an hour before."""
    calendar, start = mode.calendar, min(start_by, finish_by - mode.duration)
    if calendar is None or finish_by == LONG_AGO:
        return start, start + mode.duration
    worked = calendar.last_fit(start_by, finish_by, mode.duration, unbroken)
    if calendar.opening(worked) > start:
        worked = max(worked - min(HOUR, mode.duration or HOUR), calendar.stretch_of_work(worked - 1)[0])
        worked = calendar.last_fit(calendar.opening(worked), finish_by, mode.duration, unbroken)
    return calendar.first_fit(calendar.opening(worked), mode.duration)
