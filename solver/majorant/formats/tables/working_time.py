"""The working week, and the unit of plain durations, that a table's own dates imply."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from itertools import pairwise, product
from typing import NamedTuple

from majorant.formats.tables.dating import read_week
from majorant.formats.tables.units import PLAN_UNITS, seconds_in
from majorant.formats.work_calendar import ALWAYS, DAY, DAY_NAMES, OFFICE_DAY, Hours, WorkCalendar, hours_of

# Monday to Friday, Monday to Saturday, Sunday to Thursday, and every day.
WEEKS = ({0, 1, 2, 3, 4}, {0, 1, 2, 3, 4, 5}, {6, 0, 1, 2, 3}, set(range(7)))
ONE_DAY = timedelta(days=1)


class Moment(NamedTuple):
    at: datetime
    has_clock: bool


class Span(NamedTuple):
    start: Moment
    finish: Moment
    duration: object  # as it was read from its cell, or None


class WorkingTime(NamedTuple):
    calendar: WorkCalendar
    day: int  # seconds of work
    includes_last_day: bool = True  # a finish with no time is the last day of work, not the day after

    def opening(self, start: Moment) -> datetime:
        hours = self.calendar.on(start.at.date())
        return start.at if start.has_clock or not hours else start.at + timedelta(seconds=hours[0][0])

    def closing(self, finish: Moment) -> datetime:
        if finish.has_clock:
            return finish.at
        last = finish.at if self.includes_last_day else finish.at - ONE_DAY
        hours = self.calendar.on(last.date())
        return last + timedelta(seconds=hours[-1][1] if hours else DAY)

    def worked(self, start: Moment, finish: Moment) -> int:
        return self.calendar.worked(self.opening(start), self.closing(finish))

    def is_open_for(self, span: Span) -> bool:
        if span.start.has_clock and span.finish.has_clock:
            start, finish = span.start.at, span.finish.at
            return bool(self.calendar.worked(start, start + timedelta(minutes=1))) and (
                not self.includes_last_day or bool(self.calendar.worked(finish - timedelta(minutes=1), finish))
            )
        days = (span.start, span.finish) if self.includes_last_day else (span.start,)
        return all(self.calendar.on(moment.at.date()) for moment in days)


class Fit(NamedTuple):
    rows: int  # whose dates agree with their durations
    exactly: int
    working_time: WorkingTime
    unit: str | None

    def holds_for(self, spans: Sequence[Span]) -> bool:
        """Holidays and typing errors may put up to half of them out."""
        return 2 * self.rows + bool(self.exactly) > len(spans)


def best_fit(spans: Sequence[Span], units: Sequence[str | None], week: str | None, *, has_finishes: bool) -> Fit:
    """Of equally good ones the first: the first of `units`, and an office's week for work that is counted in days."""
    fits = []
    for unit in units:
        in_days = all(_is_in_days(span.duration, unit) for span in spans) or any(
            str(s.duration)[-1] == "d" for s in spans
        )
        times = [stated_working_time(week)] if week else list(_usual_working_times(spans, in_days))
        for each, includes in product(times, (True, False) if has_finishes else (False,)):
            fit = _fit(spans, each._replace(includes_last_day=includes), unit)
            fits.append(fit if has_finishes else fit._replace(working_time=each))
    return max(fits, key=lambda fit: fit[:2])


def working_time_of(spans: Sequence[Span], week: str | None, *, in_days: bool) -> WorkingTime:
    """Where no durations tell: the first that is open on all the dates."""
    has_clocks = any(span.start.has_clock for span in spans)
    in_days = in_days and (not has_clocks or any(span.finish.at - span.start.at > ONE_DAY for span in spans))
    times = [stated_working_time(week)] if week else list(_usual_working_times(spans, in_days))
    pairs = list(pairwise(spans))
    same_day = sum(first.finish.at == second.start.at > first.start.at for first, second in pairs)
    day_after = sum(timedelta() < second.start.at - first.finish.at <= 3 * ONE_DAY for first, second in pairs)
    includes = has_clocks or same_day <= day_after or any(span.start == span.finish for span in spans)
    times = [each._replace(includes_last_day=includes) for each in times]
    lasting = [span for span in spans if span.start != span.finish or not has_clocks]
    return next((each for each in times if all(map(each.is_open_for, lasting))), times[-1])


def stated_working_time(week: str) -> WorkingTime:
    def second(clock: str) -> int:
        hours, minutes = map(int, clock.split(":"))
        return min(DAY, hours * 3600 + minutes * 60)

    days = read_week(week)
    hours = hours_of((second(start), second(end)) for start, end in next(iter(days.values())))
    return _weekly({DAY_NAMES.index(day) for day in days}, hours or ((0, DAY),))


def _usual_working_times(spans: Sequence[Span], in_days: bool) -> Iterator[WorkingTime]:
    always = WorkingTime(ALWAYS, DAY)
    if not in_days:
        yield always
    days = [OFFICE_DAY]
    if clocks := [_second(moment.at) for span in spans for moment in span[:2] if moment.has_clock]:
        days += [((min(clocks), max(clocks)),)] if max(clocks) - min(clocks) >= 6 * 3600 else []
    yield from (_weekly(week, hours) for hours, week in product(days, WEEKS))
    yield always


def _weekly(days: set[int], hours: Hours) -> WorkingTime:
    week = tuple(hours if day in days else () for day in range(7))
    return WorkingTime(WorkCalendar("week", week, {}), sum(end - start for start, end in hours))


def _fit(spans: Sequence[Span], each: WorkingTime, unit: str | None) -> Fit:
    times = 5 if unit == "w" else 1
    lengths = [
        seconds_in(span.duration, PLAN_UNITS.get(unit or ""), each.day)
        * (1 if isinstance(span.duration, str) else times)
        for span in spans
    ]
    # Parts of days leave the first and the last day of any row partly unused.
    slack = 2 * each.day if any(length % each.day for length in lengths) else 1
    rows = exactly = 0
    for span, length in zip(spans, lengths, strict=True):
        spare = each.worked(span.start, span.finish) - length if each.is_open_for(span) else -each.day
        is_exact = abs(spare) < 60
        rows += is_exact or (0 < spare < slack and each.includes_last_day and not span.finish.has_clock)
        exactly += is_exact
    return Fit(rows, exactly, each, unit)


def _is_in_days(duration: object, unit: str | None) -> bool:
    return duration.endswith("d") if isinstance(duration, str) else PLAN_UNITS.get(unit or "") == "days"


def _second(moment: datetime) -> int:
    return (moment - datetime.combine(moment, time())).seconds
