"""Calendars and breakdowns, expanded over the stretch of time that a schedule covers."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from itertools import accumulate, zip_longest
from zoneinfo import ZoneInfo

from majorant.plan import DAY, Activity, Calendar, Micros, Plan, Span

MICROSECOND = timedelta(microseconds=1)
BLOCK = 64 * DAY  # windows are rounded out to this, so that successive schedules of a plan share expansions
WHOLE_DAY = ((0, DAY),)


class WorkingTime:
    """Open time within a window. The checks need nothing but `worked`, so none of them searches a calendar."""

    def __init__(self, window: Span, closed: Iterable[Span]) -> None:
        stretches = _gaps(window, closed)
        self._starts = [start for start, _ in stretches]
        self._ends = [end for _, end in stretches]
        self._before = [0, *accumulate(end - start for start, end in stretches)]

    def worked(self, until: Micros) -> Micros:
        begun = bisect_right(self._starts, until)
        if begun and (unspent := self._ends[begun - 1] - until) > 0:
            return self._before[begun] - unspent
        return self._before[begun]

    def is_open(self, start: Micros, end: Micros) -> bool:
        """Throughout."""
        begun = bisect_right(self._starts, start)
        return begun > 0 and end <= self._ends[begun - 1]


class WorkingTimes:
    """The working time of whatever a plan's calendars govern. None stands for always open."""

    def __init__(self, plan: Plan, first: Micros, last: Micros) -> None:
        self._plan = plan
        self._window = ((first // BLOCK - 1) * BLOCK, (last // BLOCK + 2) * BLOCK)
        self._known: dict[tuple[str | None, tuple[str, ...], bool], WorkingTime | None] = {}
        self.ever_close = bool(plan.calendars or plan.facts.switches)

    def named(self, calendar: str | None) -> WorkingTime | None:
        """No name is the plan's calendar."""
        return self._look_up((calendar, (), False))

    def of_work(self, activity: Activity, resources: tuple[str, ...]) -> WorkingTime | None:
        return self._look_up((activity.calendar, resources, activity.resource_calendars))

    def _look_up(self, key: tuple[str | None, tuple[str, ...], bool]) -> WorkingTime | None:
        try:
            return self._known[key]
        except KeyError:
            found = self._known[key] = self._combine(*key)
            return found

    def _combine(self, own: str | None, resources: tuple[str, ...], with_their_calendars: bool) -> WorkingTime | None:
        plan = self._plan
        names = {plan.calendar if own is None else own}
        if with_their_calendars:
            names.update(plan.resources[name].calendar for name in resources if name in plan.resources)
        calendars = frozenset(plan.calendars[name] for name in names if name is not None)
        breakdowns = frozenset(
            span for name in resources if name in plan.facts.switches for span in _breakdowns(plan, name)
        )
        if not calendars and not breakdowns:
            return None
        return _working_time(calendars, breakdowns, plan.start, plan.timezone, self._window)


def _breakdowns(plan: Plan, resource: str) -> Iterator[Span]:
    """The next report settles a `down`: an `up` ends it whatever `until` said, and another `down` takes over."""
    switches, assumed = plan.facts.switches[resource], plan.replanning.assumed_downtime
    for switch, following in zip_longest(switches, switches[1:]):
        if switch.up:
            continue
        if following and (following.up or switch.until is None or following.at < switch.until):
            yield switch.at, following.at
        elif switch.until is not None:
            yield switch.at, switch.until
        else:
            periods = max(0, plan.facts.now - switch.at) // assumed + 1
            yield switch.at, switch.at + periods * assumed


@lru_cache(maxsize=256)
def _working_time(
    calendars: frozenset[Calendar], breakdowns: frozenset[Span], origin: datetime | None, zone: str, window: Span
) -> WorkingTime:
    closed = list(breakdowns)
    for calendar in calendars:
        closed += _closed_time(calendar, origin, zone, window)
    return WorkingTime(window, closed)


@lru_cache(maxsize=128)
def _closed_time(calendar: Calendar, origin: datetime | None, zone: str, window: Span) -> tuple[Span, ...]:
    if origin is None or (calendar.week is None and not calendar.exceptions):
        return calendar.closed
    return (*calendar.closed, *_gaps(window, _shifts(calendar, origin, ZoneInfo(zone), window)))


def _shifts(calendar: Calendar, origin: datetime, zone: ZoneInfo, window: Span) -> Iterator[Span]:
    exceptions = dict(calendar.exceptions)
    first, last = (origin.toordinal() + edge // DAY for edge in window)
    origin = origin.astimezone(UTC)
    for ordinal in range(max(first, date.min.toordinal()), min(last, date.max.toordinal() - 2)):
        day = date.fromordinal(ordinal)
        # Adding to a zoned time moves its wall clock; subtracting a time in another zone gives real time.
        midnight = datetime.combine(day, time(), zone)
        for start, end in exceptions.get(day, WHOLE_DAY if calendar.week is None else calendar.week[day.weekday()]):
            yield (
                (midnight + start * MICROSECOND - origin) // MICROSECOND,
                (midnight + end * MICROSECOND - origin) // MICROSECOND,
            )


def _gaps(window: Span, spans: Iterable[Span]) -> list[Span]:
    """The parts of the window that no span covers."""
    covered, last = window
    gaps = []
    for start, end in sorted(spans):
        if start < end and start < last:
            if start > covered:
                gaps.append((covered, start))
            covered = max(covered, end)
    if covered < last:
        gaps.append((covered, last))
    return gaps
