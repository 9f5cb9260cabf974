"""What a schedule says of the whole plan: now, the finish, its bound, lateness and orders."""

from collections.abc import Iterator
from math import isfinite

from majorant.errors import Problem
from majorant.model.plan import Micros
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
    activities, rows = table.activities, table.rows
    dated = [row for row in table.todo if activities[row].due is not None or rows[row].late is not None]
    for row in dated:
        if not isfinite(stated := rows[row].late or 0) or table.read_number(stated) != table.lateness_of(row):
            yield table.fault("lateness", row, f"is late by {table.in_units(table.lateness_of(row))}, not {stated}")
    late = [(table.lateness_of(row), activities[row].priority) for row in (*dated, *table.past.late)]
    orders = _orders(table)
    late += ((time, table.plan.orders[id].priority) for id, _, _, time in orders)
    said = table.schedule.orders
    if [(x.id, *table.read_times([x.start, x.finish]), table.read_number(x.late)) for x in said] != orders:
        yield Problem("orders", "The orders' starts, finishes or lateness are not those of their activities.")
    plain, weighted = sum(time for time, _ in late), sum(time * priority for time, priority in late)
    stated, weighed = table.schedule.lateness or 0, table.schedule.weighted_lateness
    # A sum can outgrow the precision of the float that carries it.
    if not abs(stated * table.unit - plain) <= max(0.5, plain * 1e-14):
        yield Problem("lateness", f"The total lateness is {table.in_units(plain)}, not {stated}.")
    # A schedule that was saved before there were priorities has no weighted lateness.
    if weighed is not None and not abs(weighed * table.unit - weighted) <= max(1, weighted * 1e-12):
        yield Problem("lateness", f"The weighted lateness is {weighted / table.unit:g}, not {weighed}.")


def _orders(table: Readback) -> list[tuple[str, Micros, Micros, Micros]]:
    """The id, start, finish and lateness of each that has activities."""
    members: dict[str, list[int]] = {id: [] for id in table.plan.orders}
    for row, activity in enumerate(table.activities if members else ()):
        if activity.order:
            members[activity.order].append(row)
    found = []
    for id, rows in members.items():
        if rows:
            finish, due = max(map(table.finishes.__getitem__, rows)), table.plan.orders[id].due
            found.append(
                (id, min(map(table.starts.__getitem__, rows)), finish, 0 if due is None else max(0, finish - due))
            )
    return found
