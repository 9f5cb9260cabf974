"""A schedule read back into microseconds, in columns that follow the plan's order."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from majorant.errors import Problem
from majorant.plan import DAY, HOUR, MINUTE, Micros, Plan
from majorant.schedule import Number, Schedule, ScheduledActivity, Time
from majorant.verification.working_time import WorkingTimes

MICROSECOND = timedelta(microseconds=1)
# Past this, some 140 years, a float no longer tells microseconds apart, and is read to the millisecond.
EXACT_IN_A_FLOAT = 2**52


class UnreadableError(Exception):
    """The schedule cannot be laid beside the plan, so no further check makes sense."""

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(problems)
        self.problems = problems


class Timetable:
    def __init__(self, plan: Plan, schedule: Schedule) -> None:
        self.plan = plan
        self.schedule = schedule
        self.activities = list(plan.activities.values())
        self.rows = _in_the_order_of(plan, schedule.activities)
        self.row_of = dict(zip(plan.activities, range(len(self.rows)), strict=True))
        # Without dates there are no nights, and the axis counts working days.
        day = DAY if plan.start or plan.calendar is None else plan.calendars[plan.calendar].day
        self.unit = {"minutes": MINUTE, "hours": HOUR, "days": day}[plan.unit]
        self.starts = self.read_times([row.start for row in self.rows])
        self.finishes = self.read_times([row.finish for row in self.rows])

        now = plan.facts.now
        reported = [report.progress.at for report in plan.facts.reports.values() if report.progress]
        moments = [now, *reported, *self.starts, *self.finishes]
        self.calendars = WorkingTimes(plan, min(moments), max(moments))
        # Filled in by the check of activities, for the checks that follow it. Both are by row.
        self.amounts: dict[int, dict[str, int]] = {}  # only where an amount is not 1
        self.overhanging: set[int] = set()  # finishes in closed time after its work: a link must explain that

    def read_times(self, times: Sequence[Time]) -> list[Micros]:
        origin, unit = self.plan.start, self.unit
        try:
            if origin is None:
                return [time * unit if type(time) is int else self.read_number(time) for time in times]
            return [(datetime.fromisoformat(time) - origin) // MICROSECOND for time in times]  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError) as error:
            wanted = "a finite number" if origin is None else "ISO 8601 with an offset"
            raise UnreadableError([Problem("time", f"A time in the schedule is not {wanted}: {error}.")]) from None

    def read_number(self, number: Time) -> Micros:
        if isinstance(number, str):
            raise TypeError(f"found {number!r}")
        rough = number * self.unit
        if isinstance(rough, int) or abs(rough) < EXACT_IN_A_FLOAT / 4:  # the product has an error of its own
            return round(rough)
        exact = round(Fraction(number) * self.unit)
        return exact if abs(exact) < EXACT_IN_A_FLOAT else round(exact, -3)

    def show(self, time: Micros) -> str:
        if self.plan.start is None:
            return str(self.in_units(time))
        return (self.plan.start + time * MICROSECOND).astimezone(ZoneInfo(self.plan.timezone)).isoformat()

    def in_units(self, duration: Micros) -> Number:
        return duration / self.unit if duration % self.unit else duration // self.unit

    def fault(self, code: str, row: int, predicate: str, *others: str) -> Problem:
        subject = self.rows[row].id
        return Problem(code, f'"{subject}" {predicate}.', (subject, *others))


def _in_the_order_of(plan: Plan, rows: Sequence[ScheduledActivity]) -> Sequence[ScheduledActivity]:
    ids = [row.id for row in rows]
    if ids == list(plan.activities):
        return rows
    if problems := list(_mismatches(plan, Counter(ids))):
        raise UnreadableError(problems)
    by_id = dict(zip(ids, rows, strict=True))
    return [by_id[activity] for activity in plan.activities]


def _mismatches(plan: Plan, counts: Counter[str]) -> Iterator[Problem]:
    for activity in plan.activities:
        if counts[activity] != 1:
            yield Problem("activities", f'"{activity}" is scheduled {counts[activity]} times, not once.', (activity,))
    for activity in counts:
        if activity not in plan.activities:
            yield Problem("activities", f'"{activity}" is scheduled, but is not in the plan.', (activity,))
