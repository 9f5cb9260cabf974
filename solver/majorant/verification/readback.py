"""A schedule read back into microseconds, in columns that follow the plan's order."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cached_property
from itertools import compress, count
from operator import is_not
from typing import NamedTuple
from zoneinfo import ZoneInfo

from majorant.errors import Problem
from majorant.model.plan import DAY, HOUR, MINUTE, Micros, Plan
from majorant.model.schedule import Number, Schedule, ScheduledActivity, Time
from majorant.verification.working_time import WorkingTimes

MICROSECOND = timedelta(microseconds=1)
# Past this, some 140 years, a float no longer tells microseconds apart, and is read to the millisecond.
EXACT_IN_A_FLOAT = 2**52


class UnreadableError(Exception):
    """The schedule cannot be laid beside the plan, so no further check makes sense."""

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(problems)
        self.problems = problems


class Past(NamedTuple):
    """What the other checks need to know of finished work that is not checked again."""

    holders: dict[str, list[int]]  # by resource, in order of start
    late: list[int]  # rows
    end: Micros | None  # the latest finish plus tail


class Readback:
    """`todo` has the rows to check: all but the finished work of a schedule that has `passed`, if that is the same."""

    def __init__(self, plan: Plan, schedule: Schedule, passed: "Readback | None" = None) -> None:
        self.plan, self.schedule = plan, schedule
        self.ids, self.activities = list(plan.activities), list(plan.activities.values())
        self.rows = _in_the_order_of(self.ids, schedule.activities)
        # Without dates there are no nights, and the axis counts working days.
        day = DAY if plan.start or plan.calendar is None else plan.calendars[plan.calendar].day
        self.unit: Micros = {"minutes": MINUTE, "hours": HOUR, "days": day}[plan.unit]
        if passed and (passed.ids, passed.unit, passed.plan.start) != (self.ids, self.unit, plan.start):
            passed = None
        self.row_of: dict[str, int] = passed.row_of if passed else {id: row for row, id in enumerate(self.ids)}
        self._times: dict[Time, Micros] = passed._times if passed and len(passed._times) < 4 * len(self.ids) else {}
        self.calendars: WorkingTimes = WorkingTimes(plan, passed.calendars if passed else None)
        self.reports = list(map(plan.facts.reports.get, self.ids))

        open_rows = passed and [row for row in passed.todo if passed.rows[row].state != "finished"]
        if passed and open_rows and len(open_rows) < len(self.rows) and self._has_the_past_of(passed, open_rows):
            self.todo: Sequence[int] = open_rows
            self.past: Past = passed._with_its_finished_work()
            self.starts: list[Micros] = passed.starts.copy()
            self.finishes: list[Micros] = passed.finishes.copy()
            self.amounts: dict[int, dict[str, int]] = passed.amounts.copy()
            times = iter(
                self.read_times([time for row in self.todo for time in (self.rows[row].start, self.rows[row].finish)])
            )
            for row in self.todo:
                self.starts[row], self.finishes[row] = next(times), next(times)
                self.amounts.pop(row, None)
        else:
            self.todo, self.past, self.amounts = range(len(self.rows)), Past({}, [], None), {}
            self.starts = self.read_times([row.start for row in self.rows])
            self.finishes = self.read_times([row.finish for row in self.rows])
        # The check of activities fills in `amounts`, by row, where one is not 1; and these, for the check of links:
        self.overhanging: set[int] = set()  # the rows that finish in closed time after their work is done

    def read_times(self, times: Sequence[Time]) -> list[Micros]:
        origin, known = self.plan.start, self._times
        try:
            for time in set(times).difference(known):
                if origin is None:
                    known[time] = self.read_number(time)
                else:
                    known[time] = (datetime.fromisoformat(time) - origin) // MICROSECOND  # type: ignore[arg-type]
            return list(map(known.__getitem__, times))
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

    def warned_of(self, code: str) -> set[str]:
        return {id for warning in self.schedule.warnings if warning.code == code for id in warning.activities}

    def lateness_of(self, row: int) -> Micros:
        due = self.activities[row].due
        return 0 if due is None else max(0, self.finishes[row] - due)

    @cached_property
    def holders(self) -> dict[str, list[int]]:
        """By resource, the rows of `todo` that hold it, in order of start."""
        holders, rows = defaultdict(list), self.rows
        for row in sorted(self.todo, key=self.starts.__getitem__):
            for name in rows[row].uses:
                holders[name].append(row)
        return holders

    def _has_the_past_of(self, passed: "Readback", open_rows: list[int]) -> bool:
        is_open = set(open_rows)
        columns = (self.rows, passed.rows), (self.activities, passed.activities), (self.reports, passed.reports)
        return all(
            row in is_open or new[row] == old[row]
            for new, old in columns
            for row in compress(count(), map(is_not, new, old))
        )

    def _with_its_finished_work(self) -> "Past":
        done = {row for row in self.todo if self.rows[row].state == "finished"}
        holders = dict(self.past.holders)
        for name in {name for row in done for name in self.rows[row].uses}:
            rows = [*holders.get(name, ()), *(row for row in self.holders[name] if row in done)]
            holders[name] = sorted(rows, key=self.starts.__getitem__)
        ends = [self.finishes[row] + self.activities[row].tail for row in done]
        end = max(ends if self.past.end is None else [*ends, self.past.end], default=None)
        return Past(holders, [*self.past.late, *filter(self.lateness_of, done)], end)

    def show(self, time: Micros) -> str:
        if self.plan.start is None:
            return str(self.in_units(time))
        return (self.plan.start + time * MICROSECOND).astimezone(ZoneInfo(self.plan.timezone)).isoformat()

    def in_units(self, duration: Micros) -> Number:
        return duration / self.unit if duration % self.unit else duration // self.unit

    def fault(self, code: str, row: int, predicate: str, *others: str) -> Problem:
        subject = self.rows[row].id
        return Problem(code, f'"{subject}" {predicate}.', (subject, *others))


def _in_the_order_of(wanted: list[str], rows: Sequence[ScheduledActivity]) -> Sequence[ScheduledActivity]:
    ids = [row.id for row in rows]
    if ids == wanted:
        return rows
    if problems := list(_mismatches(wanted, Counter(ids))):
        raise UnreadableError(problems)
    by_id = dict(zip(ids, rows, strict=True))
    return [by_id[activity] for activity in wanted]


def _mismatches(wanted: list[str], counts: Counter[str]) -> Iterator[Problem]:
    for activity in wanted:
        if (times := counts.pop(activity, 0)) != 1:
            yield Problem("activities", f'"{activity}" is scheduled {times} times, not once.', (activity,))
    for activity in counts:
        yield Problem("activities", f'"{activity}" is scheduled, but is not in the plan.', (activity,))
