"""A plan's times and calendars as P6 and MS Project keep them: on the wall clock, and split at midnight."""

from datetime import date, datetime, time, timedelta
from functools import reduce

from majorant.formats.source import refusal
from majorant.formats.work_calendar import ALL_DAY, ALWAYS, DAY, Hours, WorkCalendar, both, merged
from majorant.model.calendars import calendars_of
from majorant.model.plan import SECOND, Activity, Calendar, Micros, Plan, Span
from majorant.model.times import TimeScale

# A plan without dates starts here.
SOME_MONDAY = datetime(2001, 1, 1)
LAST_DAY = datetime(2149, 12, 31)  # that MS Project knows
MOST_CLOSED_DAYS = 20_000


class WallClock:
    """Those programs know no time zones, and count whole seconds at most."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.scale = TimeScale(plan)
        self.calendars: dict[tuple[str, ...], WorkCalendar] = {(): ALWAYS}

    def moment(self, time: Micros) -> datetime:
        if self._plan.start:
            return self.scale.to_datetime(time).replace(tzinfo=None, microsecond=0)
        if abs(time) // SECOND > (LAST_DAY - SOME_MONDAY).total_seconds():
            raise refusal(f"The plan is too long for MS Project, whose dates end in {LAST_DAY.year}.", "limit")
        return SOME_MONDAY + timedelta(seconds=time // SECOND)

    def calendar(self, id: str | None) -> WorkCalendar:
        if id and (id,) not in self.calendars:
            self.calendars[id,] = self._converted(self._plan.calendars[id])
        return self.calendars[id,] if id else ALWAYS

    def calendar_of(self, activity: Activity, resources: tuple[str, ...]) -> WorkCalendar:
        """The hours that the activity shares with its resources."""
        ids = tuple(calendar.id for calendar in calendars_of(self._plan, activity, resources))
        if ids not in self.calendars:
            each = [self.calendar(id) for id in ids]
            self.calendars[ids] = reduce(lambda a, b: a.combined(b, both, f"{a.name} and {b.name}"), each)
        return self.calendars[ids]

    def _converted(self, calendar: Calendar) -> WorkCalendar:
        shifts = calendar.week or (((0, DAY * SECOND),),) * 7
        unusual = dict(calendar.exceptions)

        def hours(today: tuple[Span, ...], yesterday: tuple[Span, ...]) -> Hours:
            spans = [
                (start // SECOND - back, end // SECOND - back)
                for back, day in ((0, today), (DAY, yesterday))
                for start, end in day
            ]
            return both(merged(spans), ALL_DAY)

        def on(day: date) -> Hours:
            return hours(*(unusual.get(each, shifts[each.weekday()]) for each in (day, day - timedelta(1))))

        days = (day + timedelta(later) for day in unusual if date.min < day < LAST_DAY.date() for later in (0, 1))
        exceptions = {day: on(day) for day in days}
        for start, end in ((self.moment(start), self.moment(end)) for start, end in calendar.closed):
            for number in range(min((end.date() - start.date()).days + 1, MOST_CLOSED_DAYS)):
                day = start.date() + timedelta(number)
                begins, ends = (int((edge - datetime.combine(day, time())).total_seconds()) for edge in (start, end))
                exceptions[day] = both(exceptions[day] if day in exceptions else on(day), ((0, begins), (ends, DAY)))
        return WorkCalendar(calendar.id, tuple(hours(shifts[day], shifts[day - 1]) for day in range(7)), exceptions)
