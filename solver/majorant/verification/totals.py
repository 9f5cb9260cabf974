"""What a schedule says of the whole plan: now, the finish, its bound and lateness."""

from collections.abc import Iterator

from majorant.errors import Problem
from majorant.verification.timetable import Timetable


def check_totals(table: Timetable) -> Iterator[Problem]:
    schedule = table.schedule
    now, finish, lower_bound = table.read_times([schedule.now, schedule.finish, schedule.lower_bound])
    if now != table.plan.facts.now:
        yield Problem("now", f"Now is {table.show(table.plan.facts.now)}, not {schedule.now}.")
    ends = [end + activity.tail for end, activity in zip(table.finishes, table.activities, strict=True)]
    if finish != (last := max(ends, default=0)):
        yield Problem("finish", f"The plan finishes at {table.show(last)}, not {schedule.finish}.")
    if lower_bound > finish:
        yield Problem("lower_bound", f"The lower bound, {schedule.lower_bound}, is later than the finish.")
    yield from _check_lateness(table)


def _check_lateness(table: Timetable) -> Iterator[Problem]:
    total = 0
    for row, (activity, scheduled) in enumerate(zip(table.activities, table.rows, strict=True)):
        if activity.due is None and scheduled.late is None:
            continue
        late = 0 if activity.due is None else max(0, table.finishes[row] - activity.due)
        total += late
        if table.read_number(scheduled.late or 0) != late:
            yield table.fault("lateness", row, f"is late by {table.in_units(late)}, not {scheduled.late or 0}")
    stated = table.schedule.lateness or 0
    # A sum can outgrow the precision of the float that carries it.
    if not abs(stated * table.unit - total) <= max(0.5, total * 1e-14):
        yield Problem("lateness", f"The total lateness is {table.in_units(total)}, not {stated}.")
