"""How much of a resource there is over time, where that varies, and when some work finds enough of it."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

from majorant.model.calendars import WEEK, calendar_timeline
from majorant.model.downtime import closures, downtimes
from majorant.model.plan import DAY, Micros, Plan, Span
from majorant.model.timeline import FOREVER, Timeline

Level = tuple[Micros, Micros, int]  # from, until, and how much there is


class Levels:
    """From `steady_from` on, the levels and all the plan's calendars repeat from week to week."""

    def __init__(self, plan: Plan, id: str) -> None:
        resource = plan.resources[id]
        self.most = resource.capacity
        self._rules = [
            (
                -FOREVER if each.since is None else each.since,
                FOREVER if each.until is None else each.until,
                calendar_timeline(plan, each.calendar) if each.calendar else None,
                each.capacity,
            )
            for each in resource.capacities
        ]
        self._down = [(each.start, each.end, each.amount) for each in downtimes(plan, id) if each.amount]
        spans = [each[:2] for each in self._rules] + [each[:2] for each in self._down]
        self._edges = {time for span in spans for time in span if abs(time) < FOREVER}
        self.steady_from = max([*self._edges, _last_irregular(plan)])
        self._pages: dict[int, tuple[list[Micros], list[Level]]] = {}  # with their ends first
        self._page_length = 4 * WEEK if plan.start else FOREVER

    def between(self, low: Micros, high: Micros) -> Iterator[Level]:
        for number in range(low // self._page_length, (high - 1) // self._page_length + 1):
            ends, levels = self._pages.get(number) or self._page(number)
            for step in range(bisect_right(ends, low), len(ends)):
                since, until, level = levels[step]
                if since >= high:
                    return
                yield since if since > low else low, until if until < high else high, level

    def least(self, low: Micros, high: Micros) -> int:
        number = low // self._page_length
        ends, levels = self._pages.get(number) or self._page(number)
        _, until, level = levels[bisect_right(ends, low)]
        return level if high <= until else min(level for _, _, level in self.between(low, high))

    def while_open(self, calendar: Timeline | None, low: Micros, high: Micros) -> Iterator[Level]:
        return (level for span in open_spans(calendar, low, high) for level in self.between(*span))

    def next_with(self, amount: int, time: Micros) -> Micros:
        """The first time from this one at which there is so much, or else one that is past hope."""
        hopeless = max(time, self.steady_from) + 3 * WEEK
        return next((since for since, _, level in self.between(time, hopeless) if level >= amount), hopeless)

    def is_past_hope(self, time: Micros, since: Micros) -> bool:
        """Whether work that has found no room from `since` up to this time never will. Clock changes are left aside."""
        return time > max(since, self.steady_from) + 2 * WEEK

    def _page(self, number: int) -> tuple[list[Micros], list[Level]]:
        levels = list(self._lay_out(number * self._page_length, (number + 1) * self._page_length))
        page = self._pages[number] = [until for _, until, _ in levels], levels
        return page

    def _lay_out(self, low: Micros, high: Micros) -> Iterator[Level]:
        shifts = (time for _, _, each, _ in self._rules if each for span in each.stretches(low, high) for time in span)
        for since, until in pairwise(sorted({low, high, *shifts, *(t for t in self._edges if low < t < high)})):
            level = self.most
            for first, last, calendar, capacity in self._rules:
                if first <= since < last and (calendar is None or calendar.worked(until) > calendar.worked(since)):
                    level = capacity
            yield since, until, max(0, level - sum(amount for a, b, amount in self._down if a <= since < b))


def varies(plan: Plan, id: str) -> bool:
    """Whether a resource needs `Levels`. Part of a pool that is down from now on is simply taken."""
    switches = plan.facts.switches.get(id, ())
    return bool(plan.resources[id].capacities) or any(each.amount and each.is_announced for each in switches)


def open_spans(calendar: Timeline | None, low: Micros, high: Micros) -> Sequence[Span]:
    return calendar.open_within(low, high) if calendar else [(low, high)] if low < high else []


def ever_has_room(levels: Levels, amount: int, calendar: Timeline | None, duration: Micros, unbroken: bool) -> bool:
    """Whether some work could be done at some time, were it alone."""
    start = 0
    while not levels.is_past_hope(start, 0):
        start, finish = calendar.first_fit(start, duration, unbroken) if calendar else (start, start + duration)
        short = next((until for _, until, level in levels.while_open(calendar, start, finish) if level < amount), None)
        if short is None:
            return True
        start = levels.next_with(amount, short)
    return False


def _last_irregular(plan: Plan) -> Micros:
    """The end of the last closure, exception or breakdown."""
    ends = [0, *(each.end for id in plan.facts.switches for each in downtimes(plan, id))]
    ends += (each.end for id in plan.facts.closures for each in closures(plan, id))
    for calendar in plan.calendars.values():
        ends += (end for _, end in calendar.closed[-1:])
        if plan.start and calendar.exceptions:
            ends.append(((calendar.exceptions[-1][0] - plan.start.date()).days + 3) * DAY)
    return max(ends)
