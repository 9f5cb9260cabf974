"""Floats, worked out again from the schedule's own orders; and whether late work is as late as it can be."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush
from math import isclose

from majorant.errors import Problem
from majorant.model.plan import DAY, HOUR, UNLIMITED, Link, Micros
from majorant.verification.capacities import at_places, is_varying
from majorant.verification.downtime import amount_down
from majorant.verification.links import Links
from majorant.verification.readback import Readback
from majorant.verification.resources import changeovers_of, trips_of
from majorant.verification.working_time import WorkingTime


def check_floats(table: Readback) -> Iterator[Problem]:
    """A pool or a stock has no one order. With those or with maximum lags, a float is checked to be no more than the
    links and the contours allow.
    """
    network = _Network(table)
    starts, finishes = network.latest_times()
    is_exact = not any(network.pools_of(row) or _has_other_limits(table, row) for row in network.open)
    has_dates = table.plan.finish_by is not None or table.schedule.lateness is not None
    for row in network.open:
        scheduled, activity = table.rows[row], table.activities[row]
        early, late = (table.starts, starts) if scheduled.state == "planned" else (table.finishes, finishes)
        runs_on = network.calendar(row)
        slack = _worked(runs_on or table.calendars.named(activity.calendar), early[row], late[row])
        calendar = table.plan.calendars.get(activity.calendar or table.plan.calendar or "")
        most = slack / (table.unit if table.plan.unit != "days" else calendar.day if calendar else DAY)
        if not isclose(scheduled.float, most) and (is_exact or scheduled.float > most):
            yield table.fault("float", row, f"has a float of {most:g}, not {scheduled.float}")
        elif (
            (total := scheduled.total_float) is not None
            and table.plan.finish_by is None
            and (total > most + 1e-9 if has_dates else total != scheduled.float)
        ):
            yield table.fault("float", row, f"cannot have a total float of {scheduled.total_float}")
        is_free = scheduled.state == "planned" and activity.id not in (
            *table.plan.facts.pins,
            *table.plan.facts.next_up,
        )
        if (
            activity.as_late_as_possible
            and is_free
            and not _has_other_limits(table, row)
            and network.could_start_later(row)
        ):
            yield table.fault("as_late_as_possible", row, "could start later without moving anything else")


def _has_other_limits(table: Readback, row: int) -> bool:
    plan, activity = table.plan, table.activities[row]
    return bool(
        activity.consumes
        or activity.produces
        or any(link.max_lag is not None for link in activity.after)
        or any(is_varying(plan, plan.resources[name]) for name in table.rows[row].uses)
        or ((place := plan.locations.get(activity.location or "")) and 1 < place.capacity < UNLIMITED)
    )


class _Network:
    """The unfinished work, each with the planned work that must follow it."""

    def __init__(self, table: Readback) -> None:
        self._table, self._links = table, Links(table)
        [self._end] = table.read_times([table.schedule.finish])
        self.open = [row for row, scheduled in enumerate(table.rows) if scheduled.state != "finished"]
        planned = {row for row in self.open if table.rows[row].state == "planned"}
        bound_by: dict[Link, list[int]] = defaultdict(list)
        for row in planned:
            for link in table.activities[row].after:
                bound_by[link].append(row)
        self._followers: dict[int, list[tuple[Link, list[int]]]] = defaultdict(list)
        # By row: the next on a resource, the travel, and the changeover with its calendar.
        self._changeovers: dict[int, list[tuple[int, Micros, Micros, WorkingTime | None]]] = defaultdict(list)
        for shared, rows in bound_by.items():
            for link, source in self._links.sources(shared):
                self._followers[source].append((link, rows))
        for name, holders in table.holders.items():
            following, trips = None, trips_of(table, table.plan.resources[name])
            changeovers = changeovers_of(table, table.plan.resources[name])
            for row in reversed(holders) if table.plan.resources[name].capacity == 1 else ():
                if following is not None:
                    trip = Link(table.ids[row], lag=min(trips.get(following, [0])), elapsed=True)
                    self._followers[row].append((trip, [following]))
                    if changeover := min(changeovers.get(following, [0])):
                        calendar = table.calendars.named(table.plan.resources[name].calendar)
                        self._changeovers[row].append((following, trip.lag, changeover, calendar))
                following = row if row in planned else following
        for place, rows in at_places(table).items():
            following = None
            for row in reversed(rows) if table.plan.locations[place].capacity == 1 else ():
                self._followers[row] += [] if following is None else [(Link(table.ids[row]), [following])]
                following = row if row in planned else following

    def pools_of(self, row: int) -> list[str]:
        return [
            name for name in self._table.rows[row].uses if 1 < self._table.plan.resources[name].capacity < UNLIMITED
        ]

    def latest_times(self) -> tuple[list[Micros], list[Micros]]:
        """From the end backwards, doing an activity again whenever one that follows it has moved."""
        table, leaders = self._table, defaultdict(list)
        for row in self.open:
            for _, rows in self._followers[row]:
                for follower in rows:
                    leaders[follower].append(row)
        starts, finishes = [self._end] * len(table.rows), [self._end] * len(table.rows)
        waiting, heap = set(self.open), [(-table.starts[row], row) for row in self.open]
        heapify(heap)
        while heap:
            waiting.remove(row := heappop(heap)[1])
            latest = self._fit(row, *self._limits(row, starts, finishes))
            if latest != (starts[row], finishes[row]):
                starts[row], finishes[row] = latest
                for leader in set(leaders[row]) - waiting:
                    waiting.add(leader)
                    heappush(heap, (-table.starts[leader], leader))
        return starts, finishes

    def could_start_later(self, row: int) -> bool:
        table = self._table
        activity, start = table.activities[row], table.starts[row]
        start_by, finish_by = self._limits(row, table.starts, table.finishes)
        dues = activity.due, table.plan.orders[activity.order].due if activity.order else None
        finish_by = min([finish_by, *(due for due in dues if due is not None)])
        calendar, start_by = self.calendar(row), min(start_by, finish_by)
        if calendar and not calendar.is_open(start_by, start_by + 1):
            # There is no last moment before a closing, so the last hour will do.
            start_by = _last(lambda time: calendar.worked(time, start_by) > 0, start, start_by) - HOUR
        latest, finish = self._fit(row, start_by, finish_by)
        return latest > start and all(self._has_room(row, name, finish) for name in self.pools_of(row))

    def _has_room(self, row: int, pool: str, until: Micros) -> bool:
        table, since = self._table, self._table.finishes[row]
        others = [each for each in table.holders[pool] if table.starts[each] <= until and table.finishes[each] > since]
        return all(
            sum(
                table.amounts.get(each, {}).get(pool, 1)
                for each in (row, *others)
                if each == row or table.starts[each] <= time < table.finishes[each]
            )
            <= table.plan.resources[pool].capacity - amount_down(table.plan, pool, time)
            for time in {max(since, table.starts[each]) for each in others}
        )

    def calendar(self, row: int) -> WorkingTime | None:
        table, activity = self._table, self._table.activities[row]
        waits = (
            table.starts[row] < table.finishes[row]
            or activity.milestone == "start"
            or table.rows[row].state != "planned"
        )
        return table.calendars.of_work(activity, table.rows[row].uses) if waits else None

    def _limits(self, row: int, starts: list[Micros], finishes: list[Micros]) -> tuple[Micros, Micros]:
        """The latest start and finish that let its followers keep these times."""
        limits = dict.fromkeys("SF", self._end - self._table.activities[row].tail)
        for link, rows in self._followers[row]:
            time = min(map((starts if link.type[1] == "S" else finishes).__getitem__, rows))
            limits[link.type[0]] = min(limits[link.type[0]], self._latest_source(link, row, time))
        for following, trip, work, calendar in self._changeovers[row]:
            arrival, start = self._table.finishes[row] + trip, starts[following]
            latest = (
                calendar.last_moment(arrival, max(0, calendar.worked(arrival, start) - work))
                if calendar
                else start - work
            )
            limits["F"] = min(limits["F"], latest - trip)
        return limits["S"], limits["F"]

    def _latest_source(self, link: Link, row: int, time: Micros) -> Micros:
        if (calendar := self._links.calendar(link, row)) is None:
            return time - link.lag
        own = (self._table.starts if link.type[0] == "S" else self._table.finishes)[row]
        latest = _last(lambda since: self._links.is_kept(link, row, time, since), own, max(own, self._end) + 1)
        # A lead into closed time has no last moment, only the limit that the moments before it approach.
        return latest + (link.lag < 0 and link.type[1] == "S" and not calendar.is_open(time, time + 1))

    def _fit(self, row: int, start_by: Micros, finish_by: Micros) -> tuple[Micros, Micros]:
        table, calendar = self._table, self.calendar(row)
        start, finish = table.starts[row], table.finishes[row]
        if table.rows[row].state != "planned":
            return start, max(finish, finish_by)
        work = _worked(calendar, start, finish)
        slack = min(_worked(calendar, start, start_by), _worked(calendar, start, finish_by) - work)
        if calendar is None or slack < 0:
            return start + max(slack, 0), finish + max(slack, 0)
        latest = calendar.last_moment(start, slack)
        if not work:  # a start milestone cannot wait in closed time
            limit = min(start_by, finish_by)
            latest = (
                latest
                if latest <= limit
                else _last(lambda time: calendar.worked(time, limit) > 0, start - 1, limit) + 1
            )
            return latest, latest
        while slack > 0 and not table.activities[row].interruptible and not calendar.is_open(latest, latest + work):
            slack = max(0, calendar.worked(start, calendar.closes_after(latest)) - work)
            latest = calendar.last_moment(start, slack)
        return max(start, min(latest, start_by)), max(finish, min(calendar.last_moment(start, slack + work), finish_by))


def _worked(calendar: WorkingTime | None, since: Micros, until: Micros) -> Micros:
    return calendar.worked(since, until) if calendar else until - since


def _last(holds: Callable[[Micros], bool], low: Micros, high: Micros) -> Micros:
    """By bisection, the last time up to `high` at which something still holds that holds at `low`."""
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if holds(middle) else (low, middle - 1)
    return low
