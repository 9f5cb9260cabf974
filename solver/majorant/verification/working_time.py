"""Calendars and breakdowns, expanded a block of time at a time, where a schedule has work."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from itertools import accumulate, count
from zoneinfo import ZoneInfo

from majorant.model.plan import DAY, Activity, Calendar, Micros, Plan, Span
from majorant.verification.downtime import breakdowns

MICROSECOND = timedelta(microseconds=1)
BLOCK = 64 * DAY
ALL_TIME = 1 << 62  # the block of calendars that have no shifts
MOST_BLOCKS = 2048
WHOLE_DAY = ((0, DAY),)

_Block = tuple[
    list[Micros], list[Micros], list[Micros]
]  # open stretches' starts and ends, and the open time before each


class WorkingTime:
    def __init__(
        self, calendars: frozenset[Calendar], down: frozenset[Span], origin: datetime | None, zone: str
    ) -> None:
        self._shifts = [(each, origin, zone) for each in calendars if origin and (each.week or each.exceptions)]
        self._closed = sorted([*down, *(span for calendar in calendars for span in calendar.closed)])
        self._length = BLOCK if self._shifts else ALL_TIME
        self._blocks: dict[int, _Block] = {}

    def is_open(self, start: Micros, end: Micros) -> bool:
        """Throughout."""
        number = start // self._length
        starts, ends, _ = self._blocks.get(number) or self._block(number)
        begun = bisect_right(starts, start)
        if begun and end <= ends[begun - 1]:
            return True
        edge = (number + 1) * self._length
        return end > edge and self.worked(start, end) == end - start

    def worked(self, since: Micros, until: Micros, enough: Micros = ALL_TIME) -> Micros:
        """The open time from one time to another, negative if that is backwards. Counting may stop past `enough`."""
        if until < since:
            return -self.worked(until, since, enough)
        total = -self._into_block(since)
        for number in range(since // self._length, until // self._length):
            if (total := total + self._block(number)[2][-1]) > enough:
                return total
        return total + self._into_block(until)

    def last_moment(self, since: Micros, work: Micros) -> Micros:
        """The last time at which just so much has been worked from `since`. It is an open one."""
        work += self._into_block(since)
        for number in count(since // self._length):
            starts, _, before = self._block(number)
            if work < before[-1]:
                break
            work -= before[-1]
        stretch = bisect_right(before, work) - 1
        return starts[stretch] + work - before[stretch]

    def open_within(self, since: Micros, until: Micros) -> Iterator[Span]:
        for number in range(since // self._length, (until - 1) // self._length + 1):
            starts, ends, _ = self._block(number)
            for stretch in range(bisect_right(ends, since), bisect_right(starts, until - 1)):
                yield max(starts[stretch], since), min(ends[stretch], until)

    def closes_after(self, time: Micros) -> Micros:
        """The end of the open stretch that this time is in."""
        while self.is_open(time, time + 1):
            starts, ends, _ = self._block(time // self._length)
            time = ends[bisect_right(starts, time) - 1]
        return time

    def _into_block(self, time: Micros) -> Micros:
        starts, ends, before = self._block(time // self._length)
        begun = bisect_right(starts, time)
        return before[begun] - max(ends[begun - 1] - time, 0) if begun else 0

    def _block(self, number: int) -> _Block:
        if (block := self._blocks.get(number)) is None:
            window = (number * self._length, (number + 1) * self._length)
            stretches = _gaps(window, self._closed)
            if stretches:
                off_shift = (span for shifts in self._shifts for span in _off_shift(*shifts, window))
                stretches = _gaps(window, [*self._closed, *off_shift])
            before = [0, *accumulate(end - start for start, end in stretches)]
            if len(self._blocks) >= MOST_BLOCKS:
                self._blocks.clear()
            block = self._blocks[number] = [start for start, _ in stretches], [end for _, end in stretches], before
        return block


class WorkingTimes:
    """The working time of whatever a plan's calendars govern. None stands for always open."""

    def __init__(self, plan: Plan, earlier: "WorkingTimes | None" = None) -> None:
        self._plan = plan
        self._known: dict[tuple[str | None, tuple[str, ...], bool, str | None], WorkingTime | None] = {}
        self._by_content: dict[object, WorkingTime] = {}
        self._earlier: dict[object, WorkingTime] = earlier._by_content if earlier else {}
        self.ever_close = bool(plan.calendars or plan.facts.switches or plan.facts.closures)
        self._has_places = bool(plan.locations or plan.facts.closures)

    def named(self, calendar: str | None) -> WorkingTime | None:
        """No name is the plan's calendar."""
        key = (calendar, (), False, None)
        return self._known[key] if key in self._known else self._combine(*key)

    def of_work(self, activity: Activity, resources: tuple[str, ...]) -> WorkingTime | None:
        key = (
            activity.calendar,
            resources,
            activity.resource_calendars,
            activity.location if self._has_places else None,
        )
        return self._known[key] if key in self._known else self._combine(*key)

    def of_breakdowns(self, resources: tuple[str, ...], place: str | None) -> WorkingTime | None:
        down = self._down(resources, place)
        return WorkingTime(frozenset(), down, self._plan.start, self._plan.timezone) if down else None

    def _down(self, resources: tuple[str, ...], place: str | None) -> frozenset[Span]:
        facts = self._plan.facts
        reported = (facts.closures.get(place or ""), *map(facts.switches.get, resources))
        return frozenset(span for switches in reported if switches for span in breakdowns(self._plan, switches))

    def _combine(
        self, own: str | None, resources: tuple[str, ...], with_their_calendars: bool, place: str | None
    ) -> WorkingTime | None:
        plan = self._plan
        names = {plan.calendar if own is None else own}
        if with_their_calendars:
            names.update(plan.resources[name].calendar for name in resources if name in plan.resources)
        if listed := plan.locations.get(place or ""):
            names.add(listed.calendar)
        calendars = frozenset(plan.calendars[name] for name in names if name is not None)
        down = self._down(resources, place)
        found = None
        if calendars or down:
            key = (calendars, down, plan.start, plan.timezone)
            found = self._by_content[key] = self._by_content.get(key) or self._earlier.get(key) or WorkingTime(*key)
        self._known[own, resources, with_their_calendars, place] = found
        return found


@lru_cache(maxsize=512)
def _off_shift(calendar: Calendar, origin: datetime, zone: str, block: Span) -> list[Span]:
    return _gaps(block, _shifts(calendar, origin, ZoneInfo(zone), block))


def _shifts(calendar: Calendar, origin: datetime, zone: ZoneInfo, window: Span) -> Iterator[Span]:
    exceptions = dict(calendar.exceptions)
    first, last = (origin.toordinal() + edge // DAY for edge in window)
    origin = origin.astimezone(UTC)
    for ordinal in range(max(first - 3, date.min.toordinal()), min(last + 3, date.max.toordinal() - 2)):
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
