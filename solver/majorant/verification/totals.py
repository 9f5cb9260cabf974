"""What a schedule says of the whole plan: now, the finish, its bound and lateness."""

from collections.abc import Iterator
from math import isfinite

from majorant.errors import Problem
from majorant.verification.readback import Readback


def check_totals(table: Readback) -> Iterator[Problem]:
    schedule = table.schedule
    now, finish, lower_bound = table.read_times([schedule.now, schedule.finish, schedule.lower_bound])
    if now != table.plan.facts.now:
        yield Problem("now", f"Now is {table.show(table.plan.facts.now)}, not {schedule.now}.")
    activities, finishes, past = table.activities, table.finishes, table.past
    ends = [finishes[row] + activities[row].tail for row in table.todo]
    if finish != (last := max(ends if past.end is None else [*ends, past.end], default=0)):
        yield Problem("finish", f"The plan finishes at {table.show(last)}, not {schedule.finish}.")
    if lower_bound > finish:
        yield Problem("lower_bound", f"The lower bound, {schedule.lower_bound}, is later than the finish.")
    elif schedule.optimal and lower_bound < finish:
        yield Problem("optimal", f"The schedule is called optimal, but its lower bound is only {schedule.lower_bound}.")
    yield from _check_lateness(table)


def _check_lateness(table: Readback) -> Iterator[Problem]:
    activities, rows, total = table.activities, table.rows, table.past.lateness
    for row in [row for row in table.todo if activities[row].due is not None or rows[row].late is not None]:
        total += (late := table.lateness_of(row))
        if not isfinite(stated := rows[row].late or 0) or table.read_number(stated) != late:
            yield table.fault("lateness", row, f"is late by {table.in_units(late)}, not {stated}")
    stated = table.schedule.lateness or 0
    # A sum can outgrow the precision of the float that carries it.
    if not abs(stated * table.unit - total) <= max(0.5, total * 1e-14):
        yield Problem("lateness", f"The total lateness is {table.in_units(total)}, not {stated}.")
